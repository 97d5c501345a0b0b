//! The pulses on their way to a group.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::horizon::{Entry, Horizon, Scratch};
use super::order::earlier;
use super::post::Pulse;
use super::warming::Footprint;
use crate::cpu::prefetch_at;

/// A queue of pulses in the order of arrival.
pub(super) struct Arrivals {
    /// The pulses stay in place here, while their small entries are moved and sorted.
    slots: Vec<Pulse>,
    free_slots: Vec<u32>,
    far: Vec<Entry>,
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
            horizon: Horizon::new(),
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
        let id = self.free_slots.pop().unwrap_or(self.slots.len() as u32);
        match self.slots.get_mut(id as usize) {
            Some(slot) => *slot = pulse,
            None => self.slots.push(pulse),
        }
        self.far.push(Entry { time: pulse.time, id });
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
        let horizon = self.horizon.advance();
        let (far, slots) = (self.far.as_mut_slice(), &self.slots);
        let (picked, mut count) = (scratch.entries(far.len()), 0);
        // Each is written to both lists and kept in one, since a branch could not be predicted.
        for place in 0..far.len() {
            let entry = far[place];
            far[place - count] = entry;
            picked[count] = entry;
            count += usize::from(entry.time < horizon);
        }
        picked[..count].iter().for_each(|entry| prefetch_at(slots, entry.id as usize));
        self.far.truncate(self.far.len() - count);
        let times = self.far.iter().map(|entry| entry.time);
        let tie = |a: u32, b: u32| slots[a as usize].cmp(&slots[b as usize]);
        self.horizon.settle(scratch, count, times, &mut self.near, tie);
    }

    /// The pulses that the last move of the horizon found to arrive soon.
    pub(super) fn imminent(&self) -> impl Iterator<Item = &Pulse> {
        self.near.iter().rev().map(|entry| &self.slots[entry.id as usize])
    }

    /// In no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Pulse> {
        let slotted = self.far.iter().chain(&self.near).map(|entry| &self.slots[entry.id as usize]);
        slotted.chain(self.late.iter().map(|Reverse(late)| late))
    }
}
