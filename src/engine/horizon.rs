//! The parts that the queues of firings and of arrivals share.
//!
//! Both have two tiers. Events beyond a horizon lie unsorted, so adding or moving one is a store.
//! When the near tier runs out, one pass over the far tier moves the horizon and picks the events
//! before it, which are sorted once. The few that come later yet lie before the horizon go in a
//! heap. Where the horizon lies never changes the order.

use std::cmp::Ordering;

use super::order::earlier;
use super::sorting::Sorter;

/// A pass aims to pick at least this many events, to be worth its fixed cost.
const FEWEST: usize = 10;

pub(super) struct Horizon {
    pub(super) time: f64,
    /// No far event comes before this.
    pub(super) far_bound: f64,
    /// The bound before the last move.
    start: f64,
    stride: f64,
    share: f64,
}

/// An event in a queue: its time, and a number that means something to the queue.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) time: f64,
    pub(super) id: u32,
}

/// Working space for sorting, which all the groups of a thread share so that it stays in cache.
#[derive(Default)]
pub(super) struct Scratch {
    entries: Vec<Entry>,
    sorter: Sorter,
}

impl Scratch {
    /// Room for a pass to pick up to `count` entries into.
    #[inline]
    pub(super) fn entries(&mut self, count: usize) -> &mut [Entry] {
        if self.entries.len() < count {
            self.entries.resize(count, Entry::default());
        }
        &mut self.entries[..count]
    }
}

impl Horizon {
    /// A horizon whose passes aim to pick this `share` of the far events.
    pub(super) fn new(share: f64) -> Self {
        Self { time: 0.0, far_bound: f64::INFINITY, start: 0.0, stride: 0.125, share }
    }

    #[inline]
    pub(super) fn note_far(&mut self, time: f64) {
        self.far_bound = earlier(self.far_bound, time);
    }

    /// Moves beyond the first far event.
    #[inline]
    pub(super) fn advance(&mut self) -> f64 {
        self.start = self.far_bound;
        self.time = (self.start + self.stride).next_up();
        self.time
    }

    /// Ends a pass that picked `count` entries into the scratch space and `left` the times `far`.
    /// Sets the entries in `near`, latest first, ordering those of one time by `tie`.
    #[inline]
    pub(super) fn settle(
        &mut self,
        scratch: &mut Scratch,
        count: usize,
        left: usize,
        far: impl Iterator<Item = f64>,
        near: &mut Vec<Entry>,
        tie: impl Fn(u32, u32) -> Ordering,
    ) {
        let aim = FEWEST.max(((count + left) as f64 * self.share) as usize);
        self.stride = (self.stride * if count < aim { 1.125 } else { 0.875 }).clamp(1e-6, 2.0);
        // The exact bound takes another pass, which pays only where events are few and far between.
        self.far_bound =
            if count > 1 && left > 0 { self.time } else { far.fold(f64::INFINITY, earlier) };

        let latest_first = |a: &Entry, b: &Entry| {
            b.time.to_bits().cmp(&a.time.to_bits()).then_with(|| tie(b.id, a.id))
        };
        let (picked, stretch) = (&scratch.entries[..count], self.time..self.start);
        scratch.sorter.sort(picked, near, stretch, |entry| entry.time, latest_first);
    }
}

/// The places of those of up to 64 `flags` that are set, counted from the last. Gathering them in
/// a mask saves a branch for each, which no processor could predict.
#[inline(always)]
pub(super) fn places(flags: impl Iterator<Item = bool>) -> Places {
    Places(flags.fold(0, |mask, flag| 2 * mask + u64::from(flag)))
}

pub(super) struct Places(u64);

impl Iterator for Places {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let place = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(place)
    }
}
