//! The pulses on their way to a group.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::horizon::Horizon;
use super::order::earlier;
use super::post::Pulse;

/// A queue of pulses in the order of arrival.
pub(super) struct Arrivals {
    far: Vec<Pulse>,
    horizon: Horizon,
    /// Those of the last pass, latest first.
    picked: Vec<Pulse>,
    /// Those before the horizon that came since.
    late: BinaryHeap<Reverse<Pulse>>,
}

impl Arrivals {
    pub(super) fn new() -> Self {
        Self {
            far: Vec::new(),
            horizon: Horizon::new(),
            picked: Vec::new(),
            late: BinaryHeap::new(),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, pulse: Pulse) {
        if pulse.time < self.horizon.time {
            self.late.push(Reverse(pulse));
        } else {
            self.horizon.note_far(pulse.time);
            self.far.push(pulse);
        }
    }

    #[inline]
    pub(super) fn next_time(&self) -> f64 {
        let picked = self.picked.last().map_or(self.horizon.far_bound, |pulse| pulse.time);
        self.late.peek().map_or(picked, |Reverse(late)| earlier(late.time, picked))
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Pulse> {
        match self.late.peek() {
            Some(Reverse(late)) if self.picked.last().is_none_or(|picked| late < picked) => {
                return self.late.pop().map(|Reverse(late)| late);
            }
            None if self.picked.is_empty() => self.move_horizon(),
            _ => {}
        }
        self.picked.pop()
    }

    fn move_horizon(&mut self) {
        let horizon = self.horizon.advance();
        let mut place = 0;
        while let Some(pulse) = self.far.get(place) {
            if pulse.time < horizon {
                self.picked.push(self.far.swap_remove(place));
            } else {
                self.horizon.note_far(pulse.time);
                place += 1;
            }
        }
        self.horizon.adapt(self.picked.len(), self.far.len());
        self.picked.sort_unstable_by(|a, b| b.cmp(a));
    }

    /// In no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Pulse> {
        self.far.iter().chain(&self.picked).chain(self.late.iter().map(|Reverse(late)| late))
    }
}
