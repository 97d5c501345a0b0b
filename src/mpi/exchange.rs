//! The engine's exchange between windows, over MPI.

use std::time::Instant;

use super::deal::Deal;
use super::transport::Purpose;
use super::wire::{Reader, Writer};
use super::{Cluster, Recording, Traffic};
use crate::engine::queue::Delivery;
use crate::engine::record::Log;
use crate::engine::schedule::exchange::{Exchange, Outlook, Summary, Terms};
use crate::engine::schedule::mailbox::Mailboxes;
use crate::sink::Interest;
use crate::{ModuleId, RunError};

pub(super) struct RankExchange<'a> {
    pub(super) cluster: &'a Cluster,
    pub(super) deal: Deal,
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

    /// The spikes for each other rank.
    fn sort_spikes(&self, mailboxes: &Mailboxes) -> Vec<Writer> {
        let mut spikes: Vec<_> = (0..self.cluster.ranks()).map(|_| Writer::default()).collect();
        mailboxes.drain_outgoing(|group, deliveries| {
            for &rank in self.deal.holders(group).iter().filter(|&&it| it != self.cluster.rank()) {
                spikes[rank].word(group as u64);
                spikes[rank].list(deliveries);
            }
        });
        spikes
    }

    fn pack(&self, rank: usize, summary: &Summary, parcel: &mut Writer) {
        let Summary { outlook, volume, halted, broken, ref logs } = *summary;
        let Outlook { next_due, known_until, drawn_until, opaque_period } = outlook;
        parcel.0.extend([next_due, known_until, drawn_until, opaque_period].map(f64::to_bits));
        parcel.0.extend([volume, halted.into(), broken.into()]);
        let logs = if self.sends_logs_to(rank) { &logs[..] } else { &[] };
        parcel.word(logs.len() as u64);
        logs.iter().for_each(|log| parcel.log(log));
    }
}

fn unpack(mut parcel: Reader<'_>, mailboxes: &Mailboxes, summary: &mut Summary) {
    let [next_due, known_until, drawn_until, opaque_period] =
        [(); 4].map(|()| f64::from_bits(parcel.word()));
    summary.outlook.join(Outlook { next_due, known_until, drawn_until, opaque_period });
    summary.volume += parcel.word();
    summary.halted |= parcel.word() == 1;
    summary.broken |= parcel.word() == 1;
    for _ in 0..parcel.word() {
        parcel.log_into(&mut summary.logs[0]);
    }
    let mut deliveries: Vec<Delivery> = Vec::new();
    while !parcel.is_empty() {
        let group = parcel.word() as usize;
        deliveries.clear();
        deliveries.extend(parcel.list::<_, Delivery>());
        mailboxes.post_here(group, &deliveries);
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

    fn trade(&mut self, mailboxes: &Mailboxes, summary: &mut Summary) -> Result<(), RunError> {
        let transport = &self.cluster.transport;
        let (began, waited, own) = (Instant::now(), transport.waited.get(), transport.rank());
        let (spikes, mut words) = (self.sort_spikes(mailboxes), 0);
        let parcels = transport.all_to_all(Purpose::Trade, |rank, parcel| {
            if rank != own {
                self.pack(rank, summary, parcel);
                parcel.0.extend(&spikes[rank].0);
            }
            words = parcel.0.len();
        })?;
        if own != 0 && self.sends_logs_to(0) {
            summary.logs.iter_mut().for_each(Log::clear);
        }
        parcels
            .iter()
            .filter(|parcel| !parcel.is_empty())
            .for_each(|parcel| unpack(parcel, mailboxes, summary));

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
