//! Reads states, without changing any.

use super::{ACTIVE, Membranes};
use crate::Neuron;
use crate::engine::queue::FiringQueue;

impl Membranes {
    /// When an active neuron fires.
    pub(in crate::engine) fn firing_time(
        &self,
        neuron: usize,
        firings: &FiringQueue,
    ) -> Option<f64> {
        match &self.individuals {
            Some(individuals) => individuals.firing_time(neuron, self.now, firings),
            None => (self.levels[neuron] == ACTIVE).then(|| firings.due(self.base + neuron)),
        }
    }

    /// Whether a pulse now would be ignored.
    #[inline]
    pub(in crate::engine) fn is_deaf(&self, neuron: usize, firings: &FiringQueue) -> bool {
        match &self.individuals {
            Some(individuals) => individuals.is_deaf(neuron, self.now, firings),
            None => self.levels[neuron].is_nan() || firings.due(self.base + neuron) <= self.now,
        }
    }

    /// The state at the time of the last [`advance`](Self::advance).
    #[inline]
    pub(in crate::engine) fn present_state(&self, neuron: usize, firings: &FiringQueue) -> f64 {
        if self.has_origin && self.levels[neuron].is_finite() {
            self.frames[self.class(neuron)].state(self.levels[neuron])
        } else {
            self.state_at(neuron, self.now, firings)
        }
    }

    /// A copy in which all have recovered that can by `now`. When that is noticed depends on the
    /// slices, and what is read or saved must not.
    pub(super) fn recovered_by(&self, now: f64) -> Self {
        let mut copy = self.clone();
        copy.recover(now.min(self.origin_expiry().next_down()));
        copy
    }

    /// The states at `time`, before which no events are left.
    pub(in crate::engine) fn states_at(&self, time: f64, firings: &FiringQueue) -> Vec<f64> {
        let copy = (self.next_recovery <= time).then(|| self.recovered_by(time));
        let current = copy.as_ref().unwrap_or(self);
        let mut states: Vec<_> =
            (0..self.len).map(|it| current.state_at(it, time, firings)).collect();
        for &(end, neuron) in current.recovering.iter().flatten().filter(|&&(end, _)| end < time) {
            let Neuron { decay, reset, floor, .. } = *self.neuron(neuron as usize);
            states[neuron as usize] = decay.over(time - end).apply(reset, floor);
        }
        states
    }

    /// The state at `time`, before which the neuron has no events left.
    pub(super) fn state_at(&self, neuron: usize, time: f64, firings: &FiringQueue) -> f64 {
        if let Some(individuals) = &self.individuals {
            return individuals.state_at(neuron, time, firings);
        }
        let (level, parameters) = (self.levels[neuron], self.neuron(neuron));
        if level.is_nan() {
            parameters.reset
        } else if level == ACTIVE {
            parameters.rising_state(firings.due(self.base + neuron) - time)
        } else {
            let since = self.clocks.get(neuron).unwrap_or(&self.origin);
            parameters.decay.over(time - since).apply(level, parameters.floor)
        }
    }
}
