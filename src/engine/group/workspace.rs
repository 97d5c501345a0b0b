//! What one thread lends to the groups that it runs.

use super::outbox::Outbox;
use crate::engine::prefetch::Footprint;
use crate::engine::queue::{Delivery, Scratch};
use crate::engine::record::Log;

/// What an event costs beside its pulses, in pulses.
const EVENT_WORK: u64 = 30;

/// For so many events' worth of the running group, fetching is made up for when it starts.
const CATCHING_UP: usize = 16;

pub(in crate::engine) struct Workspace {
    pub(super) log: Log,
    pub(super) outbox: Outbox,
    pub(super) scratch: Scratch,
    /// Spikes of the running group that have yet to be sent to other groups.
    pub(super) departures: Vec<Departure>,
    /// Roughly the cost of the running group, in pulses.
    work: u64,
    /// What is left to fetch of the group that this thread will probably run next.
    upcoming: Footprint,
}

#[derive(Clone, Copy)]
pub(super) struct Departure {
    pub(super) time: f64,
    pub(super) member: u32,
    /// Numbered in its module.
    pub(super) neuron: u32,
}

impl Workspace {
    /// For a network of this many `groups`.
    pub(in crate::engine) fn new(groups: usize) -> Self {
        let (log, scratch, departures, upcoming) = Default::default();
        Self { log, outbox: Outbox::new(groups), scratch, departures, work: 0, upcoming }
    }

    pub(in crate::engine) fn log(&mut self) -> &mut Log {
        &mut self.log
    }

    /// Hands over the spikes that were sent to each group.
    pub(in crate::engine) fn drain_outbox(&mut self, post: impl FnMut(usize, &[Delivery])) {
        self.outbox.drain(post);
    }

    /// Starts to fetch the group that will run next.
    pub(in crate::engine) fn expect(&mut self, footprint: Footprint) {
        // A group with few events leaves most of the next one unfetched.
        (0..CATCHING_UP).for_each(|_| self.upcoming.fetch_some());
        self.upcoming = footprint;
    }

    /// The cost of the group that has just run, in pulses.
    pub(in crate::engine) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    pub(super) fn begin_group(&mut self, out_of_turn: bool) {
        self.log.begin_group(out_of_turn);
        // A group that failed may have left some.
        self.departures.clear();
    }

    #[inline(always)]
    pub(super) fn count_pulses(&mut self, pulses: usize) {
        self.work += pulses as u64;
    }

    #[inline(always)]
    pub(super) fn count_event(&mut self, pulses: usize) {
        self.work += EVENT_WORK + pulses as u64;
        self.upcoming.fetch_some();
    }
}
