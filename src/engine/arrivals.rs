//! The pulses on their way to a group.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::horizon::{Entry, Horizon, Scratch, places};
use super::order::earlier;
use super::post::Pulse;
use super::warming::Footprint;
use crate::cpu::prefetch_at;

/// Of the far pulses, for one pass.
const SHARE: f64 = 1.0 / 5.0;

/// A queue of pulses in the order of arrival.
pub(super) struct Arrivals {
    /// The pulses stay in place here, while their small entries are moved and sorted.
    slots: Vec<Pulse>,
    free_slots: Vec<u32>,
    /// For each slot, the time of its pulse if that lies beyond the horizon, or else infinity.
    far: Vec<f64>,
    horizon: Horizon,
    /// Latest first.
    near: Vec<Entry>,
    late: BinaryHeap<Reverse<Pulse>>,
    /// The first time in `near` and `late`.
    near_time: f64,
}

impl Arrivals {
    pub(super) fn new() -> Self {
        let (slots, free_slots, far, near, late) = Default::default();
        Self {
            slots,
            free_slots,
            far,
            horizon: Horizon::new(SHARE),
            near,
            late,
            near_time: f64::INFINITY,
        }
    }

    pub(super) fn trace(&self, footprint: &mut Footprint) {
        footprint.add(&self.slots[..self.slots.len().min(64)]);
        footprint.add(&self.far);
        footprint.add(&self.near);
        footprint.add(&self.free_slots);
    }

    #[inline]
    pub(super) fn push(&mut self, pulse: Pulse) {
        if pulse.time < self.horizon.time {
            self.late.push(Reverse(pulse));
            self.near_time = earlier(self.near_time, pulse.time);
            return;
        }
        if let Some(id) = self.free_slots.pop() {
            (self.slots[id as usize], self.far[id as usize]) = (pulse, pulse.time);
        } else {
            self.slots.push(pulse);
            self.far.push(pulse.time);
        }
        self.horizon.note_far(pulse.time);
    }

    /// No pulse arrives before this.
    #[inline]
    pub(super) fn next_time(&self) -> f64 {
        earlier(self.near_time, self.horizon.far_bound)
    }

    /// Takes the pulse that arrives at [`next_time`](Self::next_time). If that was only a bound,
    /// it gives `None` and tightens the bound.
    #[inline]
    pub(super) fn pop(&mut self, scratch: &mut Scratch) -> Option<Pulse> {
        let first_near = self.near.last().map(|entry| &self.slots[entry.id as usize]);
        let pulse = match (first_near, self.late.peek()) {
            (Some(&near), late) if late.is_none_or(|Reverse(late)| near < *late) => {
                self.free_slots.push(self.near.pop()?.id);
                Some(near)
            }
            (_, Some(_)) => self.late.pop().map(|Reverse(late)| late),
            (_, None) => {
                self.move_horizon(scratch);
                None
            }
        };
        self.near_time = self.near.last().map_or(f64::INFINITY, |entry| entry.time);
        if let Some(Reverse(late)) = self.late.peek() {
            self.near_time = earlier(self.near_time, late.time);
        }
        pulse
    }

    #[inline(never)]
    fn move_horizon(&mut self, scratch: &mut Scratch) {
        if self.free_slots.len() > 32 + self.slots.len() / 4 * 3 {
            self.close_gaps();
        }
        let (horizon, slots) = (self.horizon.advance(), &self.slots);
        let waiting = slots.len() - self.free_slots.len();
        let (picked, mut count) = (scratch.entries(waiting), 0);
        for (times, first) in self.far.chunks_mut(64).zip((0..).step_by(64)) {
            for place in places(times.iter().rev().map(|&time| time < horizon)) {
                let time = std::mem::replace(&mut times[place], f64::INFINITY);
                picked[count] = Entry { time, id: (first + place) as u32 };
                prefetch_at(slots, first + place);
                count += 1;
            }
        }
        let tie = |a: u32, b: u32| slots[a as usize].cmp(&slots[b as usize]);
        let times = self.far.iter().copied();
        self.horizon.settle(scratch, count, waiting - count, times, &mut self.near, tie);
    }

    /// After a storm of pulses, keeps the passes over the few that are left short.
    #[cold]
    fn close_gaps(&mut self) {
        let mut times = self.far.iter();
        self.slots.retain(|_| times.next().is_some_and(|time| time.is_finite()));
        self.far.retain(|time| time.is_finite());
        self.free_slots.clear();
    }

    /// The pulses that the last move of the horizon found to arrive soon.
    pub(super) fn imminent(&self) -> impl Iterator<Item = &Pulse> {
        self.near.iter().rev().map(|entry| &self.slots[entry.id as usize])
    }

    /// In no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Pulse> {
        let far = self.slots.iter().zip(&self.far).filter(|(_, time)| time.is_finite());
        let late = self.late.iter().map(|Reverse(late)| late);
        far.map(|(pulse, _)| pulse).chain(self.imminent()).chain(late)
    }
}
