//! The engine's exchange between windows, over MPI.

use std::time::Instant;

use super::transport::Purpose;
use super::wire::{Reader, Writer};
use super::{Cluster, Recording, Traffic};
use crate::engine::exchange::{Exchange, Harvest, Terms};
use crate::engine::journal::Log;
use crate::engine::post::{Mailboxes, Pulse};
use crate::sink::Interest;
use crate::{ModuleId, RunError};

pub(super) struct RankExchange<'a> {
    pub(super) cluster: &'a Cluster,
    /// The groups of each rank.
    pub(super) groups: Vec<Vec<usize>>,
    pub(super) own_modules: Vec<ModuleId>,
    pub(super) traffic: Traffic,
}

impl RankExchange<'_> {
    /// Leaves the first failing rank its own error, and gives the others a copy.
    fn agree<T>(&self, result: Result<T, RunError>) -> Result<T, RunError> {
        let failure = result.as_ref().err().map(RunError::to_string);
        match self.cluster.transport.first_failure(failure) {
            Err(first) if first.rank != self.cluster.rank() || result.is_ok() => Err(first.into()),
            _ => result,
        }
    }

    fn sends_logs_to(&self, rank: usize) -> bool {
        self.cluster.recording == Recording::Gathered && rank == 0
    }

    fn pack(&self, rank: usize, mailboxes: &Mailboxes, harvest: &Harvest, parcel: &mut Writer) {
        let Harvest { next_due, volume, halted, broken, ref logs } = *harvest;
        parcel.0.extend([next_due.to_bits(), volume, halted.into(), broken.into()]);
        let logs = if self.sends_logs_to(rank) { &logs[..] } else { &[] };
        parcel.word(logs.len() as u64);
        logs.iter().for_each(|log| parcel.log(log));
        for &group in &self.groups[rank] {
            mailboxes[group].collect(|pulses| {
                if !pulses.is_empty() {
                    parcel.word(group as u64);
                    parcel.list(pulses);
                }
            });
        }
    }
}

fn unpack(mut parcel: Reader<'_>, mailboxes: &Mailboxes, harvest: &mut Harvest) {
    harvest.next_due = harvest.next_due.min(f64::from_bits(parcel.word()));
    harvest.volume += parcel.word();
    harvest.halted |= parcel.word() == 1;
    harvest.broken |= parcel.word() == 1;
    for _ in 0..parcel.word() {
        parcel.log_into(&mut harvest.logs[0]);
    }
    let mut pulses: Vec<Pulse> = Vec::new();
    while !parcel.is_empty() {
        let group = parcel.word() as usize;
        pulses.clear();
        pulses.extend(parcel.list::<_, Pulse>());
        mailboxes[group].post(&pulses);
    }
}

impl Exchange for RankExchange<'_> {
    fn open(&mut self, stop: f64, wanted: Result<Interest, RunError>) -> Result<Terms, RunError> {
        let wanted = self.agree(wanted)?;
        let transport = &self.cluster.transport;
        transport.compare((stop + 0.0).to_bits(), "stop time")?;
        let delivered = match self.cluster.recording {
            Recording::Gathered if transport.rank() == 0 => wanted,
            Recording::Gathered => Interest::NOTHING,
            Recording::PerRank => wanted.only(self.own_modules.iter().copied()),
        };
        let parcels =
            transport.all_to_all(Purpose::Share, |_, parcel| parcel.interest(&delivered))?;
        let recorded =
            parcels.iter().fold(Interest::NOTHING, |all, mut parcel| all | parcel.interest());
        Ok(Terms { recorded, delivered })
    }

    fn trade(&mut self, mailboxes: &Mailboxes, harvest: &mut Harvest) -> Result<(), RunError> {
        let transport = &self.cluster.transport;
        let (began, waited, own) = (Instant::now(), transport.waited.get(), transport.rank());
        let mut words = 0;
        let parcels = transport.all_to_all(Purpose::Trade, |rank, parcel| {
            if rank != own {
                self.pack(rank, mailboxes, harvest, parcel);
            }
            words = parcel.0.len();
        })?;
        if own != 0 && self.sends_logs_to(0) {
            harvest.logs.iter_mut().for_each(Log::clear);
        }
        parcels
            .iter()
            .filter(|parcel| !parcel.is_empty())
            .for_each(|parcel| unpack(parcel, mailboxes, harvest));

        let waiting = transport.waited.get() - waited;
        self.traffic.exchanges += 1;
        self.traffic.bytes_sent += (words * size_of::<u64>()) as u64;
        self.traffic.waiting += waiting;
        self.traffic.transfer += began.elapsed().saturating_sub(waiting);
        Ok(())
    }

    fn close(&mut self, result: Result<(), RunError>) -> Result<(), RunError> {
        self.agree(result)
    }
}
