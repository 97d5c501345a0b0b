//! What a change between two runs does to the states. Every slice of a module gets the same calls,
//! since they may move its origin.

use super::individual::{Individuals, Scale, Survey};
use super::{LARGEST_MOTIF, Membranes};
use crate::engine::queue::FiringQueue;

impl Membranes {
    /// Puts the neurons of the module that are named in these `states`, unless they are refractory.
    pub(in crate::engine) fn set_states(
        &mut self,
        states: impl IntoIterator<Item = (usize, f64)>,
        now: f64,
        firings: &mut FiringQueue,
    ) {
        self.advance(now);
        for (neuron, state) in states {
            let Some(neuron) = self.own(neuron) else { continue };
            match &mut self.individuals {
                Some(individuals) if individuals.is_refractory(neuron, now) => {}
                Some(individuals) => _ = individuals.settle(neuron, state, now, firings),
                None if self.levels[neuron].is_nan() => {}
                None => {
                    self.clocks.get_mut(neuron).into_iter().for_each(|clock| *clock = now);
                    self.set_state(neuron, state, firings);
                }
            }
        }
    }

    /// Forgets all that has happened, and starts its own neurons in these `states`.
    pub(in crate::engine) fn restart(
        &mut self,
        states: &[f64],
        now: f64,
        firings: &mut FiringQueue,
    ) {
        (self.recovering, self.next_recovery) = (Default::default(), f64::INFINITY);
        self.origin = if self.span.is_finite() { now } else { self.origin };
        self.levels.fill(0.0);
        self.individuals.iter_mut().for_each(|individuals| individuals.restart(self.origin));
        self.set_states((self.first..).zip(states.iter().copied()), now, firings);
    }

    /// Cancels all firings, and makes every neuron refractory until `end`.
    pub(in crate::engine) fn hold_until(&mut self, end: f64, now: f64, firings: &mut FiringQueue) {
        self.recovering = Default::default();
        for neuron in 0..self.len {
            firings.take(self.base + neuron);
            match &mut self.individuals {
                Some(individuals) => individuals.hold(neuron, (end, end), now, firings),
                None => self.silence(neuron, end),
            }
        }
        self.next_recovery = self.next_recovery.min(end);
    }

    /// Takes one bias for each neuron of the module. From here on each has a motion of its own.
    pub(in crate::engine) fn set_biases(
        &mut self,
        biases: &[f64],
        now: f64,
        firings: &mut FiringQueue,
    ) {
        if self.len == 0 {
            return;
        }
        self.prepare(now);
        let survey = self.individuals.as_ref().map(|it| it.scale().survey());
        let survey =
            survey.unwrap_or_else(|| self.neurons.iter().fold(Survey::default(), Survey::with));
        let scale = Scale::new(survey.with_biases(biases), biases.len() > LARGEST_MOTIF, now);
        let span = scale.span();
        let neurons = biases[self.first..][..self.len].iter().enumerate().map(|(neuron, &bias)| {
            let parameters = self.individuals.as_ref().map(|it| it.parameters(neuron));
            (
                self.state_at(neuron, now, firings),
                parameters.unwrap_or(*self.neuron(neuron)).bias(bias),
            )
        });
        let mut biased = Individuals::new(
            neurons,
            scale,
            (self.neurons, self.excitatory),
            (self.first, self.base),
        );
        for (neuron, (recovery, release)) in self.refractory_ends().into_iter().enumerate() {
            let due = firings.due(self.base + neuron);
            if now < recovery {
                // The rest of a burst still comes, but a crossing by the old bias does not.
                if due >= recovery {
                    firings.take(self.base + neuron);
                }
                biased.hold(neuron, (recovery, release), now, firings);
            } else {
                biased.take_up(neuron, now, firings);
            }
        }
        (self.recovering, self.next_recovery) = (Default::default(), biased.next_recovery());
        (self.individuals, self.levels, self.clocks) = (Some(biased.into()), vec![], vec![]);
        (self.has_origin, self.origin, self.span) = (false, now, span);
    }

    /// For each neuron, when pulses count again and when its state moves again.
    fn refractory_ends(&self) -> Vec<(f64, f64)> {
        if let Some(individuals) = &self.individuals {
            return individuals.refractory_ends().collect();
        }
        let mut ends = vec![(0.0, 0.0); self.len];
        for &(end, neuron) in self.recovering.iter().flatten() {
            ends[neuron as usize] = (end, end);
        }
        ends
    }
}
