//! Saves and restores the neurons with motions of their own.

use super::{ACTIVE, Individuals};
use crate::engine::queue::FiringQueue;

/// Stands for the clock of a neuron that is not watched.
const NO_CLOCK: f64 = -1.0;

impl Individuals {
    /// For each neuron, its level and no clock, or its state and its clock.
    pub(in crate::engine) fn levels_and_clocks(&self) -> (Vec<f64>, Vec<f64>) {
        let neurons = self.levels.iter().zip(&self.details);
        let saved = neurons.map(|(level, detail)| match level.is_watched() {
            true => (detail.state, detail.clock),
            false => (level.value, NO_CLOCK),
        });
        saved.unzip()
    }

    /// Takes those up, once the `firings` are queued.
    pub(in crate::engine) fn restore(
        &mut self,
        (levels, clocks): (&[f64], &[f64]),
        firings: &FiringQueue,
    ) {
        for (neuron, (&level, &clock)) in levels.iter().zip(clocks).enumerate() {
            let due = firings.due(self.base + neuron);
            let crossing = match level {
                // What is due in a refractory period is the rest of a burst.
                _ if due == f64::INFINITY || self.is_refractory(neuron, due) => f64::INFINITY,
                ACTIVE => clock,
                state => clock + self.motion(neuron).time_to_cross(state),
            };
            self.watch(neuron, level, clock, crossing);
            if clock == NO_CLOCK {
                self.levels[neuron].value = level;
            } else if crossing == f64::INFINITY && self.details[neuron].recovery > 0.0 {
                self.mute(neuron);
            }
        }
    }

    /// The recovery of each neuron that has not been seen to recover by `now`.
    pub(in crate::engine) fn recoveries(&self, now: f64) -> impl Iterator<Item = (f64, usize)> {
        let is_held = move |&neuron: &usize| {
            self.levels[neuron].is_muted() || self.is_refractory(neuron, now)
        };
        (0..self.levels.len()).filter(is_held).map(|neuron| (self.details[neuron].recovery, neuron))
    }

    pub(in crate::engine) fn restore_recovery(&mut self, neuron: usize, time: f64) {
        self.details[neuron].recovery = time;
    }
}
