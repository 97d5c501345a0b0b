//! The parts that the queues of firings and of deliveries share.
//!
//! Both have two tiers. Events beyond a horizon lie unsorted, so adding or moving one is a store.
//! When the near tier runs out, one pass over the far tier moves the horizon and picks the events
//! before it, which are sorted once. The few that come later yet lie before the horizon go in a
//! heap. Where the horizon lies never changes the order.

use std::ops::Range;

use super::order::earlier;
use super::sorting::Sorter;

pub(super) struct Horizon {
    time: f64,
    far_bound: f64,
    /// The far bound before the last move.
    start: f64,
    stride: f64,
    longest_stride: f64,
}

/// A coming spike: its time, and the neuron's number in the group.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) time: f64,
    pub(super) id: u32,
}

/// Working space for the passes, which all the groups of a thread share so that it stays in cache.
#[derive(Default)]
pub(in crate::engine) struct Scratch {
    pub(super) entries: Vec<Entry>,
    /// For each picked delivery: its index, and the synapse and the time at which it goes on.
    pub(super) cursors: Vec<(u32, u32, f64)>,
    pub(super) sorter: Sorter,
}

impl Horizon {
    /// A pass aims to pick at least this many events, to be worth its fixed cost.
    pub(super) const FEWEST: usize = 10;

    pub(super) fn new(longest_stride: f64) -> Self {
        Self { time: 0.0, far_bound: f64::INFINITY, start: 0.0, stride: 0.125, longest_stride }
    }

    #[inline(always)]
    pub(super) fn time(&self) -> f64 {
        self.time
    }

    /// No far event comes before this.
    #[inline(always)]
    pub(super) fn far_bound(&self) -> f64 {
        self.far_bound
    }

    #[inline(always)]
    pub(super) fn note_far(&mut self, time: f64) {
        self.far_bound = earlier(self.far_bound, time);
    }

    /// Moves beyond the first far event.
    #[inline]
    pub(super) fn advance(&mut self) {
        self.start = self.far_bound;
        self.time = (self.start + self.stride).next_up();
    }

    pub(super) fn can_retreat(&self) -> bool {
        self.time > self.start.next_up()
    }

    /// Takes back most of the last move.
    pub(super) fn retreat(&mut self) {
        self.stride = (self.time - self.start) / 8.0;
        self.time = (self.start + self.stride).next_up().min(self.time.next_down());
    }

    /// From where the last move began to the horizon.
    #[inline]
    pub(super) fn stretch(&self) -> Range<f64> {
        self.start..self.time
    }

    /// Ends a pass that picked `count` events, which may be `enough`, and left the times `far`.
    #[inline]
    pub(super) fn settle(
        &mut self,
        count: usize,
        enough: bool,
        far: impl ExactSizeIterator<Item = f64>,
    ) {
        self.stride =
            (self.stride * if enough { 0.875 } else { 1.125 }).clamp(1e-6, self.longest_stride);
        // The exact bound takes another pass, which pays only where events are few and far between.
        self.far_bound =
            if count > 1 && far.len() > 0 { self.time } else { far.fold(f64::INFINITY, earlier) };
    }
}

/// The places of those of up to 64 `flags` that are set, counted from the last. Gathering them in
/// a mask saves a branch for each, which no processor could predict.
#[inline(always)]
pub(in crate::engine) fn places(flags: impl Iterator<Item = bool>) -> Places {
    Places(flags.fold(0, |mask, flag| 2 * mask + u64::from(flag)))
}

pub(in crate::engine) struct Places(u64);

impl Places {
    /// Those of the bits that are set in a `mask`, counted from the lowest.
    #[inline(always)]
    pub(in crate::engine) fn new(mask: u64) -> Self {
        Self(mask)
    }
}

impl Iterator for Places {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let place = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(place)
    }
}
