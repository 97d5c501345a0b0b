//! Carries delayed pulses from group to group.

use std::cmp::Ordering;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crossbeam::utils::CachePadded;

use super::order::{Rank, earlier};
use crate::parallel::lock;

/// A spike on its way down one edge synapse. Pulses compare by their place in the order of events.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pulse {
    pub(crate) time: f64,
    pub(crate) rank: Rank,
    pub(crate) sent_at: f64,
    /// The synapse's initial signed weight, which a plastic receiver replaces with its own.
    pub(crate) weight: f64,
    pub(crate) edge: u32,
    pub(crate) target: u32,
}

impl Ord for Pulse {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // Two spikes can round to one arrival time; then only the time of sending differs.
        let sent = || self.sent_at.total_cmp(&other.sent_at);
        self.rank.at(self.time).cmp(&other.rank.at(other.time)).then_with(sent)
    }
}

impl PartialOrd for Pulse {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Pulse {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Pulse {}

/// Where the pulses for one group wait until it next runs.
pub(crate) struct Mailbox {
    pulses: Mutex<Vec<Pulse>>,
    /// The bits of a time before which the group has nothing to do. They sort as times do.
    due: AtomicU64,
}

pub(crate) type Mailboxes = [CachePadded<Mailbox>];

impl Mailbox {
    pub(super) fn new() -> Self {
        Self { pulses: Mutex::default(), due: f64::INFINITY.to_bits().into() }
    }

    #[inline]
    pub(super) fn due(&self) -> f64 {
        f64::from_bits(self.due.load(Relaxed))
    }

    #[inline]
    pub(super) fn wake_by(&self, time: f64) {
        self.due.fetch_min(time.to_bits(), Relaxed);
    }

    /// Gives the earliest of their times.
    #[inline]
    pub(crate) fn post(&self, pulses: &[Pulse]) -> f64 {
        let earliest = pulses.iter().fold(f64::INFINITY, |time, pulse| earlier(time, pulse.time));
        let mut waiting = lock(&self.pulses);
        waiting.extend_from_slice(pulses);
        self.wake_by(earliest);
        earliest
    }

    /// Empties the box. Its owner must then say when it next has work.
    #[inline]
    pub(crate) fn collect(&self, receive: impl FnOnce(&[Pulse])) {
        let mut waiting = lock(&self.pulses);
        self.due.store(f64::INFINITY.to_bits(), Relaxed);
        receive(&waiting);
        waiting.clear();
    }

    pub(super) fn waiting(&self) -> Vec<Pulse> {
        lock(&self.pulses).clone()
    }
}

/// The pulses that one thread has sent in this window, so that it locks each mailbox once.
pub(super) struct Outbox {
    by_group: Vec<Vec<Pulse>>,
    addressed: Vec<usize>,
}

impl Outbox {
    pub(super) fn new(groups: usize) -> Self {
        Self { by_group: vec![Vec::new(); groups], addressed: Vec::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, group: usize, pulse: Pulse) {
        let pulses = &mut self.by_group[group];
        if pulses.is_empty() {
            self.addressed.push(group);
        }
        pulses.push(pulse);
    }

    /// Gives the earliest time among the pulses.
    pub(super) fn post(&mut self, mailboxes: &Mailboxes) -> f64 {
        self.addressed.drain(..).fold(f64::INFINITY, |earliest, group| {
            let time = mailboxes[group].post(&self.by_group[group]);
            self.by_group[group].clear();
            earlier(earliest, time)
        })
    }
}
