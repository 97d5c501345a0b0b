//! What a change between two runs does to neurons with motions of their own.

use super::{ACTIVE, Individuals};
use crate::engine::queue::FiringQueue;

impl Individuals {
    /// As a firing does, with a `recovery` and a `release` that may differ by rounding.
    pub(in crate::engine) fn hold(
        &mut self,
        neuron: usize,
        (recovery, release): (f64, f64),
        now: f64,
        firings: &mut FiringQueue,
    ) {
        self.make_refractory(neuron, recovery, release);
        self.expect_crossing(neuron, now, firings);
    }

    /// Lets a [new](Self::new) neuron go on from its state, unless it is about to fire.
    pub(in crate::engine) fn take_up(
        &mut self,
        neuron: usize,
        now: f64,
        firings: &mut FiringQueue,
    ) {
        if firings.due(self.base + neuron) <= now {
            self.watch(neuron, ACTIVE, now, now);
        } else {
            self.settle(neuron, self.details[neuron].state, now, firings);
        }
    }

    /// Ends all refractory periods, before every neuron is given a new state.
    pub(in crate::engine) fn restart(&mut self, origin: f64) {
        self.scale.set_origin(origin);
        self.muted.clear();
        self.details.iter_mut().for_each(|detail| detail.recovery = 0.0);
    }

    /// For each neuron, when pulses count again and when its state moves again.
    pub(in crate::engine) fn refractory_ends(&self) -> impl Iterator<Item = (f64, f64)> {
        self.details.iter().map(|detail| (detail.recovery, detail.clock))
    }
}
