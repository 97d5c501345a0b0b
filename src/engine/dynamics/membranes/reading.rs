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
    #[cfg(feature = "snapshot")]
    pub(super) fn recovered_by(&self, now: f64) -> Self {
        let mut copy = self.clone();
        copy.recover(now.min(self.origin_expiry().next_down()));
        copy
    }

    /// The states at `time`, before which no events are left.
    pub(in crate::engine) fn states_at(&self, time: f64, firings: &FiringQueue) -> Vec<f64> {
        let mut states = Vec::new();
        self.read_states(&Vec::from_iter(0..self.len), time, firings, &mut states);
        states
    }

    /// Appends those of some `neurons`, which are in ascending order.
    #[inline(always)]
    pub(in crate::engine) fn read_states(
        &self,
        neurons: &[usize],
        time: f64,
        firings: &FiringQueue,
        states: &mut Vec<f64>,
    ) {
        if self.has_origin && self.alike {
            self.read_class(0, neurons, time, firings, states);
        } else {
            self.read_unlike(neurons, time, firings, states);
        }
    }

    #[inline(never)]
    fn read_unlike(
        &self,
        neurons: &[usize],
        time: f64,
        firings: &FiringQueue,
        states: &mut Vec<f64>,
    ) {
        if !self.has_origin {
            return states.extend(neurons.iter().map(|&it| self.state_at(it, time, firings)));
        }
        let (excitatory, inhibitory) =
            neurons.split_at(neurons.partition_point(|&it| it < self.excitatory));
        self.read_class(0, excitatory, time, firings, states);
        self.read_class(1, inhibitory, time, firings, states);
    }

    /// For `neurons` that share an origin and a `class`, and so their decay.
    #[inline(always)]
    fn read_class(
        &self,
        class: usize,
        neurons: &[usize],
        time: f64,
        firings: &FiringQueue,
        states: &mut Vec<f64>,
    ) {
        let (parameters, levels) = (&self.neurons[class], self.levels.as_slice());
        let Neuron { decay, reset, floor, .. } = *parameters;
        let (leak, first) = (decay.over(time - self.origin), states.len());
        states.extend(neurons.iter().map(move |&neuron| {
            if levels[neuron] < ACTIVE {
                return leak.apply(levels[neuron], floor);
            }
            std::hint::cold_path();
            match levels[neuron] {
                ACTIVE => parameters.rising_state(firings.due(self.base + neuron) - time),
                _ => reset,
            }
        }));
        // A state of 0 stays as it is.
        if reset != 0.0 && self.next_recovery <= time {
            self.read_recovered(class, neurons, time, &mut states[first..]);
        }
    }

    /// Gives the `neurons` whose recovery nothing has noticed yet the `states` that they would have
    /// if something had.
    #[inline(never)]
    fn read_recovered(&self, class: usize, neurons: &[usize], time: f64, states: &mut [f64]) {
        let Neuron { decay, reset, floor, .. } = self.neurons[class];
        let (leak, expiry) = (decay.over(time - self.origin), self.origin_expiry());
        for &(end, neuron) in self.recovering[class].iter().take_while(|&&(end, _)| end <= time) {
            let Ok(place) = neurons.binary_search(&(neuron as usize)) else { continue };
            states[place] = match end < expiry {
                true => leak.apply(self.frames[class].level(reset, end - self.origin), floor),
                false => decay.over(time - end).apply(reset, floor),
            };
        }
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
