//! The state of a run as a stream of records, each of which can be written and read alone.
//!
//! So the ranks of a cluster write their shares one after another, and a reader keeps only what it
//! runs. Stored files depend on the variants of [`Record`], on their fields and on their order.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::saved::{EndedSum, Injection, Module, Run, Stimulus};
use crate::engine::changes::History;

/// The most spikes or injections in one record.
const BATCH: usize = 1 << 16;

/// Each record follows its length in bytes, as a little-endian `u64`.
const PREFIX: usize = 8;

/// The slices of a module, and the blocks of a stimulus, come in the order of their neurons.
#[derive(Serialize, Deserialize)]
enum Record<'a> {
    /// Begins a rank's share. Only the spikes and the pulses differ among the ranks.
    Head {
        fingerprint: u64,
        seed: u64,
        time: f64,
        spikes: u64,
        pulses: u64,
        injected: u64,
        first_whole_bin: u64,
    },
    Module(usize, Cow<'a, Module>),
    Stimulus(usize, Cow<'a, Stimulus>),
    InFlight(Cow<'a, [(u32, f64)]>),
    Injections(Cow<'a, [Injection]>),
    /// With the number of the rank.
    Attachment(usize, Cow<'a, [u8]>),
    /// Follows the first head, if anything has been changed between runs.
    History(Cow<'a, History>),
    EndedSum(Cow<'a, EndedSum>),
}

impl Run {
    /// Appends the records of this share of a `rank` to `bytes`. One process is rank 0.
    pub(crate) fn write(&self, rank: usize, attachment: &[u8], mut bytes: Vec<u8>) -> Vec<u8> {
        let Self { fingerprint, seed, time, spikes, pulses, injected, first_whole_bin, .. } = *self;
        let head =
            Record::Head { fingerprint, seed, time, spikes, pulses, injected, first_whole_bin };
        // Rank 0 names every module and stimulus, so that a reader needs no count.
        let modules = self.modules.iter().enumerate();
        let modules = modules.filter(|(_, it)| rank == 0 || !it.levels.is_empty());
        let stimuli = self.stimuli.iter().enumerate();
        let stimuli =
            stimuli.filter(|(_, it)| rank == 0 || it.train.is_some() || !it.blocks.is_empty());
        let history = self.history.as_ref().filter(|_| rank == 0);
        let records = std::iter::once(head)
            .chain(history.map(|it| Record::History(Cow::Borrowed(it))))
            .chain(modules.map(|(index, it)| Record::Module(index, Cow::Borrowed(it))))
            .chain(stimuli.map(|(index, it)| Record::Stimulus(index, Cow::Borrowed(it))))
            .chain(self.in_flight.chunks(BATCH).map(|batch| Record::InFlight(batch.into())))
            .chain(self.injections.chunks(BATCH).map(|batch| Record::Injections(batch.into())))
            .chain(self.ended_sums.iter().map(|it| Record::EndedSum(Cow::Borrowed(it))))
            .chain([Record::Attachment(rank, attachment.into())]);
        for record in records {
            let start = bytes.len();
            bytes.extend([0; PREFIX]);
            bytes =
                postcard::to_extend(&record, bytes).expect("numbers and lists always serialize");
            let length = (bytes.len() - start - PREFIX) as u64;
            bytes[start..][..PREFIX].copy_from_slice(&length.to_le_bytes());
        }
        bytes
    }
}

/// What a part of the state belongs to.
#[cfg_attr(not(all(feature = "mpi", feature = "run-directory")), expect(dead_code))]
pub(crate) enum Owner {
    Module(usize),
    Stimulus(usize),
    /// Of a spike in flight, numbered in the whole network.
    Sender(u32),
}

/// Puts together what one rank `wants` of the records, and leaves the rest empty.
pub(crate) struct Reader<F> {
    rank: usize,
    wants: F,
    run: Run,
    attachment: Option<Vec<u8>>,
}

impl<F: Fn(Owner) -> bool> Reader<F> {
    pub(crate) fn new(rank: usize, wants: F) -> Self {
        Self { rank, wants, run: Run::default(), attachment: None }
    }

    /// Takes in the whole records at the start of `bytes`, and gives the rest. `None` if one is
    /// malformed.
    pub(crate) fn read<'a>(&mut self, mut bytes: &'a [u8]) -> Option<&'a [u8]> {
        while let Some((&length, body)) = bytes.split_first_chunk::<PREFIX>()
            && let Some((record, rest)) =
                body.split_at_checked(u64::from_le_bytes(length).try_into().ok()?)
        {
            self.take(postcard::from_bytes(record).ok()?)?;
            bytes = rest;
        }
        Some(bytes)
    }

    /// The state, and the rank's attachment if it wrote a share.
    pub(crate) fn finish(mut self) -> (Run, Option<Vec<u8>>) {
        self.run.tidy();
        (self.run, self.attachment)
    }

    fn take(&mut self, record: Record<'_>) -> Option<()> {
        let Self { run, wants, .. } = self;
        match record {
            Record::Head { fingerprint, seed, time, spikes, pulses, injected, first_whole_bin } => {
                (run.fingerprint, run.seed, run.time) = (fingerprint, seed, time);
                (run.injected, run.first_whole_bin) = (injected, first_whole_bin);
                // The totals so far become rank 0's, since those of the ranks are added up.
                if self.rank == 0 {
                    run.spikes = run.spikes.checked_add(spikes)?;
                    run.pulses = run.pulses.checked_add(pulses)?;
                }
            }
            Record::Module(index, slice) => {
                let module = entry(&mut run.modules, index)?;
                // Every rank must know whose signal is being recorded.
                module.signal = module.signal.or(slice.signal);
                if wants(Owner::Module(index)) {
                    module.append(slice.into_owned());
                }
            }
            Record::Stimulus(index, share) => {
                let stimulus = entry(&mut run.stimuli, index)?;
                let slot = run.history.as_ref().and_then(|it| it.stimuli().get(index)?.module());
                if wants(slot.map_or(Owner::Stimulus(index), |it| Owner::Module(it.index()))) {
                    // The ranks that share a module each have the same train.
                    let Stimulus { train, blocks } = share.into_owned();
                    stimulus.train = stimulus.train.take().or(train);
                    stimulus.blocks.extend(blocks);
                }
            }
            Record::InFlight(spikes) => {
                run.in_flight.extend(spikes.iter().filter(|it| wants(Owner::Sender(it.0))));
            }
            Record::Injections(pulses) => {
                let own = pulses.iter().filter(|pulse| wants(Owner::Module(pulse.module)));
                run.injections.extend(own.cloned());
            }
            Record::Attachment(rank, bytes) if rank == self.rank => {
                self.attachment = Some(bytes.into_owned());
            }
            Record::Attachment(..) => {}
            Record::History(history) => run.history = Some(history.into_owned()),
            Record::EndedSum(sum) => {
                run.ended_sums.extend(wants(Owner::Module(sum.module)).then(|| sum.into_owned()));
            }
        }
        Some(())
    }
}

/// The item at `index`, which may be the next new one.
fn entry<T: Default>(items: &mut Vec<T>, index: usize) -> Option<&mut T> {
    if index == items.len() {
        items.push(T::default());
    }
    items.get_mut(index)
}
