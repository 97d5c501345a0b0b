//! What a change between two runs does to the states. Every slice of a module gets the same calls,
//! since they may move its origin.

use super::individual::Individuals;
use super::{ACTIVE, Membranes};
use crate::Neuron;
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
                Some(individuals) if now < individuals.recoveries[neuron] => {}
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
        self.origin = if self.has_origin { now } else { self.origin };
        self.levels.fill(0.0);
        self.individuals.iter_mut().for_each(|individuals| individuals.recoveries.fill(0.0));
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
    }

    /// Takes one bias for each neuron of the module. From here on its neurons keep their own clocks.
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
        let states = (0..self.len).map(|neuron| self.state_at(neuron, now, firings)).collect();
        let (laws, border) = self.laws_with(&biases[self.first..][..self.len]);
        let mut biased = Individuals::unsettled(states, laws, border, (self.first, self.base));
        for (neuron, (recovery, release)) in self.refractory_ends().into_iter().enumerate() {
            let due = firings.due(self.base + neuron);
            if now < recovery {
                // The rest of a burst still comes, but a crossing by the old bias does not.
                if due >= recovery {
                    firings.take(self.base + neuron);
                }
                biased.hold(neuron, (recovery, release), now, firings);
            } else if due <= now {
                biased.states[neuron] = ACTIVE;
            } else {
                biased.settle(neuron, biased.states[neuron], now, firings);
            }
        }
        (self.individuals, self.levels, self.clocks) = (Some(biased.into()), vec![], vec![]);
        (self.recovering, self.next_recovery) = (Default::default(), f64::INFINITY);
        (self.has_origin, self.origin, self.span) = (false, 0.0, f64::INFINITY);
    }

    /// The parameters of each neuron, or of each class and then the first inhibitory neuron too.
    fn laws_with(&self, biases: &[f64]) -> (Vec<Neuron>, Option<usize>) {
        let laws = biases.iter().enumerate().map(|(neuron, &bias)| self.neuron(neuron).bias(bias));
        let laws: Vec<_> = laws.collect();
        let (excitatory, inhibitory) = laws.split_at(self.excitatory);
        if [excitatory, inhibitory].iter().all(|class| class.is_sorted_by(|a, b| a == b)) {
            (vec![laws[0], laws[self.len - 1]], Some(self.excitatory))
        } else {
            (laws, None)
        }
    }

    /// For each neuron, when pulses count again and when its state moves again.
    fn refractory_ends(&self) -> Vec<(f64, f64)> {
        if let Some(Individuals { recoveries, clocks, .. }) = self.individuals.as_deref() {
            return recoveries.iter().copied().zip(clocks.iter().copied()).collect();
        }
        let mut ends = vec![(0.0, 0.0); self.len];
        for &(end, neuron) in self.recovering.iter().flatten() {
            ends[neuron as usize] = (end, end);
        }
        ends
    }
}
