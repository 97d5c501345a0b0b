//! Parameters that differ from neuron to neuron.

use std::ops::Range;

use super::Module;
use super::per_neuron::{PerNeuron, Values};
use crate::digest::Digest;
use crate::parameter::Checked;
use crate::random::{Purpose, SeededRng};
use crate::{Class, Decay, Neuron};

/// How many neurons are checked at a time.
pub(super) const BATCH: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Parameter {
    ThresholdConstant,
    LinearDecay,
    ExponentialDecay,
    Bias,
    Refractory,
}

/// The parameters in which the neurons of one class differ, in the order of their streams.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Individual(Vec<(Parameter, Values)>);

impl Parameter {
    fn name(self) -> &'static str {
        match self {
            Self::ThresholdConstant => "threshold constant",
            Self::LinearDecay => "linear decay",
            Self::ExponentialDecay => "exponential decay",
            Self::Bias => "bias",
            Self::Refractory => "refractory period",
        }
    }

    fn purpose(self) -> Purpose {
        match self {
            Self::ThresholdConstant => Purpose::Thresholds,
            Self::LinearDecay | Self::ExponentialDecay => Purpose::Decays,
            Self::Bias => Purpose::Biases,
            Self::Refractory => Purpose::RefractoryPeriods,
        }
    }

    fn set(self, neuron: Neuron, value: f64) -> Neuron {
        match self {
            Self::ThresholdConstant => neuron.threshold_constant(value),
            Self::LinearDecay => neuron.decay(Decay::Linear(value)),
            Self::ExponentialDecay => neuron.decay(Decay::Exponential(value)),
            Self::Bias => neuron.bias(value),
            Self::Refractory => neuron.refractory(value),
        }
    }
}

impl Module {
    /// Gives each neuron its own [`c`](Neuron::threshold_constant), and so a threshold of `1 + c`.
    pub fn threshold_constants(self, values: impl Into<PerNeuron>) -> Self {
        self.vary(Parameter::ThresholdConstant, values.into())
    }

    /// Gives each neuron its own [linear decay](Decay::Linear), per ms.
    pub fn linear_decays(self, values: impl Into<PerNeuron>) -> Self {
        self.vary(Parameter::LinearDecay, values.into())
    }

    /// Gives each neuron an [exponential decay](Decay::Exponential) with its own time constant, in ms.
    pub fn exponential_decays(self, values: impl Into<PerNeuron>) -> Self {
        self.vary(Parameter::ExponentialDecay, values.into())
    }

    /// Gives each neuron its own [bias](Neuron::bias), per ms.
    pub fn biases(self, values: impl Into<PerNeuron>) -> Self {
        self.vary(Parameter::Bias, values.into())
    }

    /// Gives each neuron its own [refractory period](Neuron::refractory), in ms.
    pub fn refractory_periods(self, values: impl Into<PerNeuron>) -> Self {
        self.vary(Parameter::Refractory, values.into())
    }

    fn vary(mut self, parameter: Parameter, values: PerNeuron) -> Self {
        let stream = |parameter: Parameter| parameter.purpose() as u8;
        for Individual(varied) in &mut self.individual[values.class.places()] {
            varied.retain(|&(other, _)| stream(other) != stream(parameter));
            varied.push((parameter, values.values.clone()));
            varied.sort_by_key(|&(parameter, _)| stream(parameter));
        }
        self
    }

    /// Each parameter that varies in a class, with the place of the class.
    fn varied(&self) -> impl Iterator<Item = (usize, Parameter, &Values)> {
        self.individual.iter().enumerate().flat_map(|(place, Individual(varied))| {
            varied.iter().map(move |(parameter, values)| (place, *parameter, values))
        })
    }

    /// Whether neurons of one class differ.
    pub(crate) fn has_individual_neurons(&self) -> bool {
        self.varied().next().is_some()
    }

    /// Whether a bias may drive some neuron up.
    pub(crate) fn may_have_bias(&self) -> bool {
        self.neurons.iter().any(|it| it.bias > 0.0)
            || self.varied().any(|it| it.1 == Parameter::Bias)
    }

    /// Whether the threshold of the `Neuron` at this place is replaced, so that it need not be valid.
    pub(super) fn replaces_threshold(&self, place: usize) -> bool {
        self.varied().any(|it| it.0 == place && it.1 == Parameter::ThresholdConstant)
    }

    /// The parameters of some `neurons` of the module that has this `index` in its network.
    pub(crate) fn individual_neurons(
        &self,
        seed: u64,
        index: usize,
        neurons: Range<usize>,
    ) -> Vec<Neuron> {
        let excitatory = self.count(Class::Excitatory);
        let of_class = |neuron| self.neurons[usize::from(neuron >= excitatory)];
        let mut all: Vec<_> = neurons.clone().map(of_class).collect();
        for (place, parameter, values) in self.varied() {
            let rng = SeededRng::stream(seed, parameter.purpose(), index);
            values.visit(self, place, neurons.clone(), &rng, |neuron, value| {
                let neuron = &mut all[neuron - neurons.start];
                *neuron = parameter.set(*neuron, value);
            });
        }
        all
    }

    /// Checks the lists and distributions, but not yet the values that they give.
    pub(super) fn check_individual(&self) -> Checked {
        self.varied().try_for_each(|(_, parameter, values)| values.check(self, parameter.name()))
    }

    pub(super) fn check_each_neuron(&self, seed: u64, index: usize) -> Checked {
        for first in (0..self.size).step_by(BATCH).take_while(|_| self.has_individual_neurons()) {
            let neurons = self.individual_neurons(seed, index, first..self.size.min(first + BATCH));
            for (neuron, number) in neurons.iter().zip(first..) {
                neuron.check().map_err(|error| {
                    let error = error.of(format_args!("neuron {number}"));
                    let place = usize::from(number >= self.count(Class::Excitatory));
                    let is_drawn = self.varied().any(|it| it.0 == place && it.2.is_drawn());
                    if is_drawn { error.advising(super::BOUND_THE_DRAWS) } else { error }
                })?;
            }
        }
        Ok(())
    }

    pub(super) fn digest_individual(&self, digest: &mut Digest) {
        for (place, parameter, values) in self.varied() {
            values.digest(self, place, digest.text(parameter.name()).counts(&[place]));
        }
    }
}
