//! What a change between two runs does to neurons that keep their own clocks.

use super::Individuals;
use crate::engine::queue::FiringQueue;

impl Individuals {
    /// Keeps a neuron at its reset, and deaf until its `recovery`. Its state moves again from its
    /// `release`, which may differ from that by rounding.
    pub(in crate::engine) fn hold(
        &mut self,
        neuron: usize,
        (recovery, release): (f64, f64),
        now: f64,
        firings: &mut FiringQueue,
    ) {
        (self.states[neuron], self.clocks[neuron]) = (self.neuron(neuron).reset, release);
        self.recoveries[neuron] = recovery;
        self.expect_crossing(neuron, now, firings);
    }
}
