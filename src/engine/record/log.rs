//! The events that one thread records in one window.

use std::ops::Range;

use crate::ModuleId;
use crate::engine::queue::Stamp;
use crate::sink::Burning;
use crate::stimulus::StimulusId;

/// Each event has the stamp by which the logs are merged. Those that share one are in order.
#[derive(Default)]
pub(crate) struct Log {
    /// Of the running event. An event can cause one that ranks lower in the same instant, which then
    /// keeps the stamp of its cause, exactly where a single queue for the whole network would put it.
    stamp: Stamp,
    /// Whether the running group takes the pulses of different neurons in any order.
    out_of_turn: bool,
    pub(crate) firings: Vec<FiringEntry>,
    pub(crate) inputs: Vec<InputEntry>,
    pub(crate) burnings: Vec<Burning>,
    /// The stretches of `burnings` that share a stamp, each with its length.
    pub(crate) burning_runs: Vec<(Stamp, usize)>,
    pub(crate) signal: Vec<SignalEntry>,
    pub(crate) samples: Vec<SampleEntry>,
    /// The values of the `samples`, one after the other.
    pub(crate) sampled: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(crate) struct FiringEntry {
    pub(crate) stamp: Stamp,
    pub(crate) module: u32,
    pub(crate) neuron: u32,
}

#[derive(Clone)]
pub(crate) struct InputEntry {
    pub(crate) stamp: Stamp,
    pub(crate) module: u32,
    pub(crate) stimulus: u32,
    pub(crate) sources: Range<u32>,
}

/// The sum of a part of a module's bin so far. It replaces any from an earlier window.
#[derive(Clone, Copy)]
pub(crate) struct SignalEntry {
    pub(crate) bin: u64,
    pub(crate) module: u32,
    /// Each block of background has a sum of its own, since slices cannot share one. All other
    /// pulses are in part 0.
    pub(crate) part: u32,
    pub(crate) sum: f64,
}

/// Some columns of consecutive rows of samples.
#[derive(Clone, Copy)]
pub(crate) struct SampleEntry {
    /// Its place among all the taps of the run.
    pub(crate) tap: u32,
    pub(crate) first_column: u32,
    pub(crate) columns: usize,
    /// The number of the first row on its grid.
    pub(crate) first_row: u64,
    pub(crate) rows: usize,
}

impl Log {
    pub(in crate::engine) fn begin_group(&mut self, out_of_turn: bool) {
        (self.stamp, self.out_of_turn) = (Stamp::default(), out_of_turn);
    }

    pub(in crate::engine) fn stamp(&self) -> Stamp {
        self.stamp
    }

    #[inline(always)]
    pub(in crate::engine) fn begin_firing(&mut self, stamp: Stamp) {
        if stamp.time() == self.stamp.time() {
            std::hint::cold_path();
            self.stamp = self.stamp.max(stamp.in_round_of(self.stamp));
        } else {
            self.stamp = stamp;
        }
    }

    /// Comes when the summed pulses of the instant at `time` act.
    pub(in crate::engine) fn begin_round(&mut self, time: f64) {
        self.stamp = self.stamp.next_round(time);
    }

    /// Comes before an event that is taken out of turn, and has exactly this `stamp`.
    pub(in crate::engine) fn begin_at(&mut self, stamp: Stamp) {
        self.stamp = stamp;
    }

    /// Needed only before a pulse that is recorded, or makes a neuron fire at once.
    #[inline(always)]
    pub(in crate::engine) fn begin_pulse(&mut self, stamp: Stamp) {
        let stamp = stamp.in_round_of(self.stamp);
        if self.out_of_turn || stamp > self.stamp {
            self.stamp = stamp;
        }
    }

    #[inline]
    pub(in crate::engine) fn note_firing(&mut self, module: ModuleId, neuron: usize) {
        let (module, neuron) = (module.index() as u32, neuron as u32);
        self.firings.push(FiringEntry { stamp: self.stamp, module, neuron });
    }

    pub(in crate::engine) fn note_input(
        &mut self,
        module: ModuleId,
        id: StimulusId,
        sources: Range<usize>,
    ) {
        let (module, stimulus) = (module.index() as u32, id.index() as u32);
        let sources = sources.start as u32..sources.end as u32;
        self.inputs.push(InputEntry { stamp: self.stamp, module, stimulus, sources });
    }

    #[inline]
    pub(in crate::engine) fn note_burning(&mut self, burning: Burning) -> &mut Burning {
        match self.burning_runs.last_mut() {
            Some((stamp, len)) if *stamp == self.stamp => *len += 1,
            _ => self.burning_runs.push((self.stamp, 1)),
        }
        self.burnings.push_mut(burning)
    }

    /// Takes the `values` of an `entry`, row by row.
    pub(in crate::engine) fn note_samples(
        &mut self,
        entry: SampleEntry,
        values: impl IntoIterator<Item = f64>,
    ) {
        self.samples.push(entry);
        self.sampled.extend(values);
    }

    /// The number of events that sinks will get.
    pub(in crate::engine) fn volume(&self) -> u64 {
        let inputs: usize = self.inputs.iter().map(|input| input.sources.len()).sum();
        (self.firings.len() + self.burnings.len() + inputs) as u64
    }

    pub(crate) fn clear(&mut self) {
        self.firings.clear();
        self.inputs.clear();
        self.burnings.clear();
        self.burning_runs.clear();
        self.signal.clear();
        self.samples.clear();
        self.sampled.clear();
    }
}
