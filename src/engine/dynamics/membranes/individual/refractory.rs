//! The refractory periods of neurons with motions of their own.

use std::cmp::Reverse;

use super::level::Level;
use super::{Detail, Individuals};

impl Individuals {
    /// Takes note of a spike, and says whether it begins a firing.
    #[inline]
    pub(in crate::engine) fn spike(&mut self, neuron: usize, time: f64) -> bool {
        let begins = !self.is_refractory(neuron, time);
        if begins {
            let parameters = self.class(neuron).0.refractory(self.refractory_periods[neuron]);
            self.make_refractory(
                neuron,
                parameters.recovery_time(time),
                parameters.release_time(time),
            );
        }
        begins
    }

    /// Keeps a neuron at its reset, and deaf until its `recovery`. Its state moves again from its
    /// `release`, which may differ from that by rounding.
    #[inline(always)]
    pub(super) fn make_refractory(&mut self, neuron: usize, recovery: f64, release: f64) {
        self.watch(neuron, self.class(neuron).0.reset, release, f64::INFINITY);
        self.details[neuron].recovery = recovery;
        self.mute(neuron);
    }

    #[inline(always)]
    pub(super) fn mute(&mut self, neuron: usize) {
        self.levels[neuron].mute();
        let recovery = self.details[neuron].recovery;
        if recovery.is_finite() {
            self.muted.push(Reverse((recovery.to_bits(), neuron as u32)));
        }
    }

    #[inline(always)]
    pub(in crate::engine) fn is_refractory(&self, neuron: usize, now: f64) -> bool {
        now < self.details[neuron].recovery
    }

    #[inline(always)]
    pub(in crate::engine) fn next_recovery(&self) -> f64 {
        self.muted.peek().map_or(f64::INFINITY, |&Reverse((bits, _))| f64::from_bits(bits))
    }

    /// Gives levels to the neurons that recover by `time`, and gives the next recovery.
    #[inline(never)]
    pub(in crate::engine) fn recover(&mut self, time: f64) -> f64 {
        while self.next_recovery() <= time
            && let Some(Reverse((bits, neuron))) = self.muted.pop()
        {
            let neuron = neuron as usize;
            let (motion, Detail { state, clock, recovery, .. }) =
                (self.motion(neuron), self.details[neuron]);
            if self.levels[neuron].is_muted() && recovery.to_bits() == bits {
                self.scale.store(&mut self.levels[neuron], &motion, state, clock);
            }
        }
        self.next_recovery()
    }

    /// The level that a neuron has at `time`, whether or not its recovery has been noticed. That
    /// depends on the slices, and what is read must not.
    #[inline]
    pub(super) fn level_at(&self, neuron: usize, time: f64) -> Level {
        let (mut level, Detail { state, clock, recovery, .. }) =
            (self.levels[neuron], self.details[neuron]);
        if level.is_muted() && recovery <= time && self.scale.holds_at(recovery) {
            self.scale.clone().store(&mut level, &self.motion(neuron), state, clock);
        }
        level
    }
}
