//! The description of a module.

mod individual;
mod initial;
mod per_neuron;
mod plasticity;

use std::ops::Range;
use std::sync::Arc;

pub use per_neuron::PerNeuron;

use self::individual::Individual;
use self::initial::Initial;
use super::listing::Listing;
use super::projection::RunOrder;
use super::synapse::Limits;
use super::{AnyWeight, Class, Synapse};
use crate::Neuron;
use crate::digest::Digest;
use crate::learning::Assignment;
use crate::parameter::{self, Checked, ParameterError};

const DEFAULT_RATIO: f64 = 0.8;

const BOUND_THE_DRAWS: &str = "if it is drawn, give the distribution a bound";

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
    individual: [Individual; 2],
    pub(crate) amplitudes: [f64; 2],
    pub(super) topology: Topology,
    /// By sender, then receiver.
    weights: Option<[[AnyWeight; 2]; 2]>,
    pub(super) max_weight: Option<f64>,
    /// By the class of the sender.
    pub(crate) rules: [Assignment; 2],
    initial: Initial,
}

#[derive(Clone, Copy, Debug)]
enum Excitatory {
    /// Only warnings care whether it `is_stated`.
    Ratio {
        ratio: f64,
        is_stated: bool,
    },
    Count(usize),
}

impl PartialEq for Excitatory {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Ratio { ratio, .. }, Self::Ratio { ratio: other, .. }) => ratio == other,
            (Self::Count(count), Self::Count(other)) => count == other,
            _ => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Topology {
    SmallWorld { degree: usize, rewiring: f64 },
    Listed(Arc<Listing>),
}

impl Module {
    /// A module of `size` neurons.
    pub fn new(size: usize) -> Self {
        Self {
            name: None,
            size,
            excitatory: Excitatory::Ratio { ratio: DEFAULT_RATIO, is_stated: false },
            neurons: [Neuron::new(); 2],
            individual: Default::default(),
            amplitudes: [1.0, -1.0],
            topology: Topology::SmallWorld { degree: 0, rewiring: 0.0 },
            weights: None,
            max_weight: None,
            rules: Default::default(),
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
        self.excitatory = Excitatory::Ratio { ratio, is_stated: true };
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
    ///
    /// Each has the sign of its sender, and by default the last fifth of the neurons inhibit. Delayed
    /// synapses go on an [`Edge`](crate::Edge) from the module to itself.
    pub fn listed(mut self, synapses: impl IntoIterator<Item = Synapse>) -> Self {
        self.topology = Topology::Listed(Listing::new(synapses, RunOrder::Place));
        self.weights = None;
        self
    }

    /// Sets the weights of all small-world synapses.
    pub fn weight(self, weight: impl Into<AnyWeight>) -> Self {
        self.weight_between(Class::All, Class::All, weight)
    }

    /// Sets the weights of the small-world synapses from one class to another.
    pub fn weight_between(mut self, from: Class, to: Class, weight: impl Into<AnyWeight>) -> Self {
        let (mut weights, weight) = (self.weights(), weight.into());
        for by_receiver in &mut weights[from.places()] {
            by_receiver[to.places()].fill(weight.clone());
        }
        self.weights = Some(weights);
        self
    }

    /// Bounds the weight of every synapse that ends here, in place of the network's bound.
    pub fn max_weight(mut self, max_weight: f64) -> Self {
        self.max_weight = Some(max_weight);
        self
    }

    /// The number of neurons of a class.
    pub fn count(&self, class: Class) -> usize {
        self.members(class).len()
    }

    pub(super) fn members(&self, class: Class) -> Range<usize> {
        let boundary = match self.excitatory {
            Excitatory::Ratio { ratio, .. } => (ratio * self.size as f64).round() as usize,
            Excitatory::Count(count) => count,
        };
        match class {
            Class::All => 0..self.size,
            Class::Excitatory => 0..boundary,
            Class::Inhibitory => boundary..self.size,
        }
    }

    pub(crate) fn has_default_classes(&self) -> bool {
        matches!(self.excitatory, Excitatory::Ratio { is_stated: false, .. })
    }

    /// Says that its classes are meant as they are, so that no warning doubts them.
    #[cfg(feature = "config")]
    pub(crate) fn confirm_classes(self) -> Self {
        if self.has_default_classes() { self.excitatory_ratio(DEFAULT_RATIO) } else { self }
    }

    pub(super) fn listing(&self) -> Option<&Listing> {
        match &self.topology {
            Topology::Listed(listing) => Some(listing),
            Topology::SmallWorld { .. } => None,
        }
    }

    pub(super) fn weights(&self) -> [[AnyWeight; 2]; 2] {
        self.weights.clone().unwrap_or_else(|| [[0.04; 2]; 2].map(|row| row.map(AnyWeight::from)))
    }

    pub(crate) fn weight_bound(&self) -> f64 {
        self.max_weight.unwrap_or(f64::INFINITY)
    }

    /// Whether the weights need an array, rather than one value for each pair of classes.
    pub(super) fn has_varied_weights(&self) -> bool {
        matches!(self.topology, Topology::Listed(_))
            || !self.weights().as_flattened().iter().all(AnyWeight::is_fixed)
    }

    pub(crate) fn synapse_count(&self) -> u64 {
        match &self.topology {
            Topology::SmallWorld { degree, .. } => {
                (self.size as u64).saturating_mul(*degree as u64)
            }
            Topology::Listed(synapses) => synapses.len() as u64,
        }
    }

    pub(super) fn check(&self) -> Checked {
        parameter::count("number of neurons", self.size, 1..=u32::MAX as usize)?;
        match self.excitatory {
            Excitatory::Ratio { ratio, .. } => parameter::fraction("excitatory ratio", ratio)?,
            Excitatory::Count(count) => {
                parameter::count("number of excitatory neurons", count, 0..=self.size)?;
            }
        }
        let [excitatory, inhibitory] = [0, 1].map(|place| {
            if self.replaces_threshold(place) { Ok(()) } else { self.neurons[place].check() }
        });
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
        self.check_individual()?;
        self.check_initial_states()
    }

    /// Checks what is drawn or listed for each neuron of the module with this `index`.
    pub(super) fn check_draws(&self, seed: u64, index: usize) -> Checked {
        self.check_each_neuron(seed, index)?;
        self.check_drawn_states(seed, index)
    }

    fn check_synapses(&self) -> Checked {
        match &self.topology {
            &Topology::SmallWorld { degree, rewiring } => {
                if degree % 2 == 1 || degree >= self.size {
                    let allowed = format!("even and below the module's {} neurons", self.size);
                    return Err(ParameterError::new("small-world degree k", degree, allowed));
                }
                parameter::fraction("rewiring probability", rewiring)?;
                self.weights().as_flattened().iter().try_for_each(AnyWeight::check)
            }
            Topology::Listed(_) if self.weights.is_some() => Err(super::weight_beside_list()),
            Topology::Listed(synapses) => synapses.check(&Limits {
                senders: self.size,
                receivers: self.size,
                max_weight: self.weight_bound(),
                max_delay: 0.0,
            }),
        }
    }

    /// Covers all that bears on the spikes, so not the name.
    pub(super) fn digest(&self, digest: &mut Digest) {
        digest
            .counts(&[self.size, self.count(Class::Excitatory), self.plain_stdp().is_some().into()])
            .numbers(&[self.amplitudes[0], self.amplitudes[1], self.weight_bound()]);
        self.neurons.iter().for_each(|neuron| neuron.digest(digest));
        self.weights().as_flattened().iter().for_each(|weight| weight.digest(digest));
        self.digest_rules(digest);
        match &self.topology {
            Topology::SmallWorld { degree, rewiring } => {
                digest.word(0).counts(&[*degree]).numbers(&[*rewiring]);
            }
            Topology::Listed(synapses) => synapses.digest(digest.word(1)),
        }
        self.initial.digest(digest);
        self.digest_individual(digest);
    }
}
