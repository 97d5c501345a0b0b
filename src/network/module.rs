//! The description of a module.

use std::ops::Range;
use std::sync::Arc;

use super::synapse::{self, Limits};
use super::{Class, Synapse, Weight};
use crate::digest::Digest;
use crate::parameter::{self, Checked, ParameterError};
use crate::random::SeededRng;
use crate::{Neuron, Stdp};

/// A population of neurons whose synapses among themselves have no delay: one brain region.
///
/// The first neurons are excitatory and the rest inhibitory. A new module has the paper's
/// [`Neuron`], 80% excitatory neurons, amplitudes of ±1, weights of 0.04, random initial states
/// and no synapses yet.
///
/// ```
/// use lifl::{Class, Decay, Module, Neuron};
///
/// let cortex = Module::new(1_000)
///     .name("V1")
///     .small_world(80, 0.2)
///     .weight(0.02)
///     .weight_between(Class::Inhibitory, Class::Excitatory, 0.1)
///     .neuron_of(Class::Inhibitory, Neuron::new().decay(Decay::Exponential(10.0)));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Module {
    pub(super) name: Option<String>,
    pub(crate) size: usize,
    excitatory: Excitatory,
    /// For the excitatory and the inhibitory neurons, as are the other pairs.
    pub(crate) neurons: [Neuron; 2],
    pub(crate) amplitudes: [f64; 2],
    pub(super) topology: Topology,
    /// By sender, then receiver.
    weights: Option<[[Weight; 2]; 2]>,
    pub(super) max_weight: Option<f64>,
    pub(crate) stdp: Option<Stdp>,
    initial: Initial,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Excitatory {
    Ratio(f64),
    Count(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Topology {
    SmallWorld { degree: usize, rewiring: f64 },
    Listed(Arc<[Synapse]>),
}

#[derive(Clone, Debug, PartialEq)]
enum Initial {
    Uniform,
    Same(f64),
    Listed(Arc<[f64]>),
}

impl Module {
    /// A module of `size` neurons.
    pub fn new(size: usize) -> Self {
        Self {
            name: None,
            size,
            excitatory: Excitatory::Ratio(0.8),
            neurons: [Neuron::new(); 2],
            amplitudes: [1.0, -1.0],
            topology: Topology::SmallWorld { degree: 0, rewiring: 0.0 },
            weights: None,
            max_weight: None,
            stdp: None,
            initial: Initial::Uniform,
        }
    }

    /// Sets the name that errors and output use.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Makes this share of the neurons excitatory, rounded to the nearest number.
    pub fn excitatory_ratio(mut self, ratio: f64) -> Self {
        self.excitatory = Excitatory::Ratio(ratio);
        self
    }

    /// Makes exactly this many neurons excitatory.
    pub fn excitatory(mut self, count: usize) -> Self {
        self.excitatory = Excitatory::Count(count);
        self
    }

    /// Sets the parameters of all neurons.
    pub fn neuron(self, neuron: Neuron) -> Self {
        self.neuron_of(Class::All, neuron)
    }

    /// Sets the parameters of the neurons of one class.
    pub fn neuron_of(mut self, class: Class, neuron: Neuron) -> Self {
        self.neurons[class.places()].fill(neuron);
        self
    }

    /// Sets the amplitudes that neurons send. A pulse adds amplitude × weight to its target's
    /// state. The inhibitory one is negative, with whichever sign it is given.
    pub fn amplitudes(mut self, excitatory: f64, inhibitory: f64) -> Self {
        self.amplitudes = [excitatory, -inhibitory.abs()];
        self
    }

    /// Wires the neurons as a directed Watts–Strogatz graph.
    ///
    /// They sit on a ring in random order, and each sends to its `degree` nearest neighbours.
    /// Each link then moves to a random target with probability `rewiring`. The degree is even
    /// and below the module's size.
    pub fn small_world(mut self, degree: usize, rewiring: f64) -> Self {
        self.topology = Topology::SmallWorld { degree, rewiring };
        self
    }

    /// Wires the neurons with exactly these synapses, which have their own weights and no delay.
    pub fn listed(mut self, synapses: impl IntoIterator<Item = Synapse>) -> Self {
        self.topology = Topology::Listed(synapses.into_iter().collect());
        self.weights = None;
        self
    }

    /// Sets the weights of all small-world synapses.
    pub fn weight(self, weight: impl Into<Weight>) -> Self {
        self.weight_between(Class::All, Class::All, weight)
    }

    /// Sets the weights of the small-world synapses from one class to another.
    pub fn weight_between(mut self, from: Class, to: Class, weight: impl Into<Weight>) -> Self {
        let (mut weights, weight) = (self.weights(), weight.into());
        for by_receiver in &mut weights[from.places()] {
            by_receiver[to.places()].fill(weight);
        }
        self.weights = Some(weights);
        self
    }

    /// Bounds the weight of every synapse that ends here, in place of the network's bound.
    pub fn max_weight(mut self, max_weight: f64) -> Self {
        self.max_weight = Some(max_weight);
        self
    }

    /// Makes every synapse that ends here plastic, those of edges too. It needs a maximum weight.
    pub fn stdp(mut self, stdp: Stdp) -> Self {
        self.stdp = Some(stdp);
        self
    }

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

    /// The number of neurons of a class.
    pub fn count(&self, class: Class) -> usize {
        self.members(class).len()
    }

    pub(super) fn members(&self, class: Class) -> Range<usize> {
        let boundary = match self.excitatory {
            Excitatory::Ratio(ratio) => (ratio * self.size as f64).round() as usize,
            Excitatory::Count(count) => count,
        };
        match class {
            Class::All => 0..self.size,
            Class::Excitatory => 0..boundary,
            Class::Inhibitory => boundary..self.size,
        }
    }

    pub(super) fn weights(&self) -> [[Weight; 2]; 2] {
        self.weights.unwrap_or([[Weight::fixed(0.04); 2]; 2])
    }

    pub(crate) fn weight_bound(&self) -> f64 {
        self.max_weight.unwrap_or(f64::INFINITY)
    }

    /// Whether the weights need an array, rather than one value for each pair of classes.
    pub(super) fn has_varied_weights(&self) -> bool {
        matches!(self.topology, Topology::Listed(_))
            || !self.weights().as_flattened().iter().all(Weight::is_fixed)
    }

    pub(super) fn synapse_count(&self) -> u64 {
        match &self.topology {
            Topology::SmallWorld { degree, .. } => {
                (self.size as u64).saturating_mul(*degree as u64)
            }
            Topology::Listed(synapses) => synapses.len() as u64,
        }
    }

    pub(crate) fn draw_states(&self, rng: &mut SeededRng) -> Vec<f64> {
        match &self.initial {
            Initial::Uniform => (0..self.size).map(|_| rng.uniform()).collect(),
            Initial::Same(state) => vec![*state; self.size],
            Initial::Listed(states) => states.to_vec(),
        }
    }

    pub(super) fn check(&self) -> Checked {
        parameter::count("number of neurons", self.size, 1..=u32::MAX as usize)?;
        match self.excitatory {
            Excitatory::Ratio(ratio) => parameter::fraction("excitatory ratio", ratio)?,
            Excitatory::Count(count) => {
                parameter::count("number of excitatory neurons", count, 0..=self.size)?;
            }
        }
        let [excitatory, inhibitory] = self.neurons.map(|neuron| neuron.check());
        if excitatory == inhibitory {
            excitatory?;
        } else {
            excitatory.map_err(|error| error.of("the excitatory neurons"))?;
            inhibitory.map_err(|error| error.of("the inhibitory neurons"))?;
        }
        parameter::signed("excitatory amplitude", self.amplitudes[0])?;
        parameter::signed("inhibitory amplitude", self.amplitudes[1])?;
        self.check_plasticity()?;
        self.check_synapses()?;
        self.check_initial_states()
    }

    fn check_plasticity(&self) -> Checked {
        self.stdp.as_ref().map_or(Ok(()), Stdp::check)?;
        match self.max_weight {
            Some(max_weight) => parameter::positive("maximum weight", max_weight),
            None if self.stdp.is_none() => Ok(()),
            None => Err(ParameterError::new(
                "maximum weight",
                format_args!("not set"),
                "set on the module or the network for STDP",
            )),
        }
    }

    fn check_synapses(&self) -> Checked {
        match &self.topology {
            &Topology::SmallWorld { degree, rewiring } => {
                if degree % 2 == 1 || degree >= self.size {
                    let allowed = format!("even and below the module's {} neurons", self.size);
                    return Err(ParameterError::new("small-world degree k", degree, allowed));
                }
                parameter::fraction("rewiring probability", rewiring)?;
                self.weights().as_flattened().iter().try_for_each(Weight::check)
            }
            Topology::Listed(_) if self.weights.is_some() => Err(super::weight_beside_list()),
            Topology::Listed(synapses) => Limits {
                senders: self.size,
                receivers: self.size,
                max_weight: self.weight_bound(),
                max_delay: 0.0,
            }
            .check(synapses),
        }
    }

    fn check_initial_states(&self) -> Checked {
        match &self.initial {
            Initial::Uniform => Ok(()),
            Initial::Same(state) => parameter::non_negative("initial state", *state),
            Initial::Listed(states) if states.len() != self.size => {
                let allowed = format!("{}, one for each neuron", self.size);
                Err(ParameterError::new("number of initial states", states.len(), allowed))
            }
            Initial::Listed(states) => {
                states.iter().enumerate().try_for_each(|(neuron, &state)| {
                    parameter::non_negative("initial state", state)
                        .map_err(|error| error.of(format_args!("neuron {neuron}")))
                })
            }
        }
    }

    /// Covers all that bears on the spikes, so not the name.
    pub(super) fn digest(&self, digest: &mut Digest) {
        digest
            .counts(&[self.size, self.count(Class::Excitatory), self.stdp.is_some().into()])
            .numbers(&[self.amplitudes[0], self.amplitudes[1], self.weight_bound()]);
        self.neurons.iter().for_each(|neuron| neuron.digest(digest));
        self.weights().as_flattened().iter().for_each(|weight| weight.digest(digest));
        self.stdp.iter().for_each(|stdp| stdp.digest(digest));
        match &self.topology {
            Topology::SmallWorld { degree, rewiring } => {
                digest.word(0).counts(&[*degree]).numbers(&[*rewiring]);
            }
            Topology::Listed(synapses) => synapse::digest(synapses, digest.word(1)),
        }
        match &self.initial {
            Initial::Uniform => digest.numbers(&[]),
            Initial::Same(state) => digest.numbers(&[*state]),
            Initial::Listed(states) => digest.numbers(states),
        };
    }
}
