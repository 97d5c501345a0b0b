//! The states in which the neurons of a module start.

use std::ops::Range;
use std::sync::Arc;

use super::individual::BATCH;
use super::per_neuron::Values;
use super::{BOUND_THE_DRAWS, Module};
use crate::digest::Digest;
use crate::parameter::{self, Checked, LARGEST, ParameterError};
use crate::random::{Purpose, SeededRng};
use crate::{Class, Distribution};

const NAME: &str = "initial state";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Initial {
    Uniform,
    Same(f64),
    Listed(Arc<[f64]>),
    Drawn(Distribution),
}

impl Module {
    /// Starts every neuron in this state, rather than uniformly in [0, 1).
    pub fn initial_state(mut self, state: f64) -> Self {
        self.initial = Initial::Same(state);
        self
    }

    /// Starts the neurons in these states, one for each.
    pub fn initial_states(mut self, states: impl IntoIterator<Item = f64>) -> Self {
        self.initial = Initial::Listed(states.into_iter().collect());
        self
    }

    /// Draws the initial states from a distribution, which must not go below the floor.
    pub fn initial_distribution(mut self, states: Distribution) -> Self {
        self.initial = Initial::Drawn(states);
        self
    }

    /// Those of some of its `neurons`.
    pub(crate) fn draw_states(&self, neurons: Range<usize>, rng: &mut SeededRng) -> Vec<f64> {
        match &self.initial {
            Initial::Uniform => {
                // A draw takes two words of the stream.
                rng.seek(2 * neurons.start as u128);
                neurons.map(|_| rng.uniform()).collect()
            }
            Initial::Same(state) => vec![*state; neurons.len()],
            Initial::Listed(states) => states[neurons].to_vec(),
            Initial::Drawn(distribution) => {
                let (values, mut states) = (Values::Drawn(distribution.clone()), Vec::new());
                for place in 0..2 {
                    values.visit(self, place, neurons.clone(), rng, |_, state| states.push(state));
                }
                states
            }
        }
    }

    pub(crate) fn may_start_active(&self) -> bool {
        match &self.initial {
            Initial::Uniform => false,
            Initial::Same(state) => *state >= 1.0,
            Initial::Listed(states) => states.iter().any(|&state| state >= 1.0),
            Initial::Drawn(_) => true,
        }
    }

    /// Errors call the `state` by this `name`.
    pub(crate) fn check_state(&self, name: &str, neuron: usize, state: f64) -> Checked {
        let floor = self.neurons[usize::from(neuron >= self.count(Class::Excitatory))].floor;
        parameter::within(name, state, floor.max(-LARGEST)..=LARGEST)
    }

    /// Checks the `states` of the neurons from the `first` on.
    fn check_states(&self, first: usize, states: &[f64]) -> Checked {
        states.iter().zip(first..).try_for_each(|(&state, neuron)| {
            self.check_state(NAME, neuron, state)
                .map_err(|error| error.of(format_args!("neuron {neuron}")))
        })
    }

    pub(super) fn check_initial_states(&self) -> Checked {
        match &self.initial {
            Initial::Uniform => Ok(()),
            &Initial::Same(state) => {
                self.check_state(NAME, 0, state).and(self.check_state(NAME, self.size - 1, state))
            }
            Initial::Listed(states) if states.len() != self.size => {
                let allowed = format!("{}, one for each neuron", self.size);
                Err(ParameterError::new("number of initial states", states.len(), allowed))
            }
            Initial::Listed(states) => self.check_states(0, states),
            Initial::Drawn(distribution) => distribution.check(NAME),
        }
    }

    pub(super) fn check_drawn_states(&self, seed: u64, index: usize) -> Checked {
        self.check_states_from(SeededRng::stream(seed, Purpose::InitialStates, index))
    }

    /// Checks the initial states that this stream gives.
    pub(crate) fn check_states_from(&self, mut rng: SeededRng) -> Checked {
        let Initial::Drawn(_) = self.initial else { return Ok(()) };
        (0..self.size).step_by(BATCH).try_for_each(|first| {
            let states = self.draw_states(first..self.size.min(first + BATCH), &mut rng);
            self.check_states(first, &states).map_err(|error| error.advising(BOUND_THE_DRAWS))
        })
    }
}

impl Initial {
    pub(super) fn digest(&self, digest: &mut Digest) {
        match self {
            Self::Uniform => _ = digest.numbers(&[]),
            Self::Same(state) => _ = digest.numbers(&[*state]),
            Self::Listed(states) => _ = digest.numbers(states),
            Self::Drawn(distribution) => distribution.digest(digest),
        }
    }
}
