//! The parts that the queues of firings and of arrivals share.
//!
//! Both have two tiers. Events beyond a horizon lie unsorted, so adding or moving one is a store.
//! When the near tier runs out, one pass over the far tier moves the horizon and picks the events
//! before it, which are sorted once. Where the horizon lies never changes the order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::order::{Stamp, earlier, time_of};

/// A pass aims to pick one far event in this many.
const SHARE: usize = 8;

/// But at least this many, to be worth its fixed cost.
const FEWEST: usize = 12;

pub(super) struct Horizon {
    pub(super) time: f64,
    /// No far event comes before this.
    pub(super) far_bound: f64,
    stride: f64,
}

impl Horizon {
    pub(super) fn new() -> Self {
        Self { time: 0.0, far_bound: f64::INFINITY, stride: 0.125 }
    }

    #[inline]
    pub(super) fn note_far(&mut self, time: f64) {
        self.far_bound = earlier(self.far_bound, time);
    }

    /// Moves beyond the first far event. The pass that follows notes the ones that stay far.
    #[inline]
    pub(super) fn advance(&mut self) -> f64 {
        self.time = (self.far_bound + self.stride).next_up();
        self.far_bound = f64::INFINITY;
        self.time
    }

    /// Adapts the stride to how many events the last pass `picked` and how many it `left`.
    #[inline]
    pub(super) fn adapt(&mut self, picked: usize, left: usize) {
        let aim = FEWEST.max((picked + left) / SHARE);
        let factor = if picked < aim { 1.125 } else { 0.875 };
        self.stride = (self.stride * factor).clamp(1e-6, 2.0);
    }
}

/// The events before the horizon, as stamps.
#[derive(Default)]
pub(super) struct Near {
    /// Those of the last pass, latest first.
    pub(super) picked: Vec<Stamp>,
    /// Those that came since.
    late: BinaryHeap<Reverse<Stamp>>,
}

impl Near {
    #[inline]
    pub(super) fn push(&mut self, stamp: Stamp) {
        self.late.push(Reverse(stamp));
    }

    #[inline]
    pub(super) fn sort_picked(&mut self) {
        self.picked.sort_unstable_by(|a, b| b.cmp(a));
    }

    #[inline]
    pub(super) fn next_time(&self) -> Option<f64> {
        let picked = self.picked.last().copied();
        match self.late.peek() {
            None => picked,
            Some(&Reverse(late)) => Some(picked.map_or(late, |picked| picked.min(late))),
        }
        .map(time_of)
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Stamp> {
        match self.late.peek() {
            Some(Reverse(late)) if self.picked.last().is_none_or(|picked| late < picked) => {
                self.late.pop().map(|Reverse(late)| late)
            }
            _ => self.picked.pop(),
        }
    }
}
