//! What one thread produces in one window.

use std::any::Any;
use std::ops::Range;

use super::RunError;
use super::horizon::Scratch;
use super::order::{Rank, Stamp};
use super::pacing::Load;
use super::post::Outbox;
use super::warming::Footprint;
use crate::sink::Burning;

pub(super) struct Journal {
    /// The highest stamp so far in the running group. An event can cause one that ranks lower in
    /// the same instant, and sorting by this keeps the two together, exactly where a single queue
    /// for the whole network would put them.
    pub(super) stamp: Stamp,
    pub(super) log: Log,
    pub(super) outbox: Outbox,
    /// No group that this thread saw, and no pulse that it sent, is due before this.
    pub(super) next_due: f64,
    /// Roughly the cost of the running group, in pulses.
    pub(super) work: u64,
    /// That of the groups before it in this window.
    pub(super) load: Load,
    pub(super) fault: Option<Fault>,
    pub(super) scratch: Scratch,
    /// What is left to fetch of the group that this thread will probably run next.
    pub(super) upcoming: Footprint,
    /// Spikes of the running group that have yet to go down their axons to other groups.
    pub(super) departures: Vec<Departure>,
}

#[derive(Clone, Copy)]
pub(super) struct Departure {
    pub(super) time: f64,
    pub(super) member: u32,
    pub(super) neuron: u32,
}

/// The recorded events of some groups, each group's in order.
#[derive(Default)]
pub(crate) struct Log {
    pub(crate) firings: Vec<FiringEntry>,
    pub(crate) inputs: Vec<InputEntry>,
    pub(crate) burnings: Vec<Burning>,
    /// The stretches of `burnings` that share a stamp, each with its length.
    pub(crate) burning_runs: Vec<(Stamp, usize)>,
    pub(crate) signal: Vec<SignalEntry>,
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

/// The sum of a module's bin so far. It replaces any from an earlier window.
#[derive(Clone, Copy)]
pub(crate) struct SignalEntry {
    pub(crate) bin: u64,
    pub(crate) module: u32,
    pub(crate) sum: f64,
}

/// What stopped a group in the middle of a window.
pub(super) enum Fault {
    Error(Stamp, RunError),
    Panic(Box<dyn Any + Send>),
}

impl Journal {
    pub(super) fn new(groups: usize) -> Self {
        Self {
            stamp: 0,
            log: Log::default(),
            outbox: Outbox::new(groups),
            next_due: f64::INFINITY,
            work: 0,
            load: Load::default(),
            fault: None,
            scratch: Scratch::default(),
            upcoming: Footprint::default(),
            departures: Vec::new(),
        }
    }

    pub(super) fn begin_group(&mut self) {
        self.stamp = 0;
        // A group that failed may have left some.
        self.departures.clear();
    }

    #[inline]
    pub(super) fn begin_event(&mut self, time: f64, rank: Rank) {
        /// What an event costs beside its pulses.
        const EVENT_WORK: u64 = 30;
        self.stamp = self.stamp.max(rank.at(time));
        self.work += EVENT_WORK;
        self.upcoming.fetch_some();
    }

    #[inline]
    pub(super) fn note_burning(&mut self, burning: Burning) {
        match self.log.burning_runs.last_mut() {
            Some((stamp, len)) if *stamp == self.stamp => *len += 1,
            _ => self.log.burning_runs.push((self.stamp, 1)),
        }
        self.log.burnings.push(burning);
    }
}

impl Log {
    /// The number of events that sinks will get.
    pub(super) fn volume(&self) -> u64 {
        let inputs: usize = self.inputs.iter().map(|input| input.sources.len()).sum();
        (self.firings.len() + self.burnings.len() + inputs) as u64
    }

    pub(crate) fn clear(&mut self) {
        self.firings.clear();
        self.inputs.clear();
        self.burnings.clear();
        self.burning_runs.clear();
        self.signal.clear();
    }
}

impl Fault {
    /// Keeps a panic or else the earliest error, whichever threads met them.
    pub(super) fn keep_first(self, kept: &mut Option<Self>) {
        let stamp = |fault: &Self| match fault {
            Self::Error(stamp, _) => Some(*stamp),
            Self::Panic(_) => None,
        };
        if kept.as_ref().is_none_or(|kept| stamp(&self) < stamp(kept)) {
            *kept = Some(self);
        }
    }
}
