//! A value for each neuron of a module, listed or drawn.

use std::ops::Range;
use std::sync::Arc;

use super::Module;
use crate::digest::Digest;
use crate::parameter::{Checked, ParameterError};
use crate::random::SeededRng;
use crate::{Class, Distribution};

/// The neurons that draw from one part of a stream. It is part of what a seed means.
const BLOCK: usize = 256;

/// One value for each neuron of a [`Module`], in place of that of its [`Neuron`](crate::Neuron). A
/// number, a list or a [`Distribution`] converts to it.
///
/// ```
/// use lifl::{Class, Distribution, Module, PerNeuron};
///
/// let cortex = Module::new(100)
///     .exponential_decays(Distribution::normal(20.0, 4.0).at_least(5.0))
///     .biases((0..100).map(|neuron| 0.001 * f64::from(neuron)).collect::<Vec<_>>())
///     .refractory_periods(PerNeuron::of(Class::Inhibitory, Distribution::uniform(1.0, 2.0)));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct PerNeuron {
    pub(super) values: Values,
    /// The neurons that get them.
    pub(super) class: Class,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Values {
    /// One for each neuron of the class.
    Listed(Arc<[f64]>, Class),
    Drawn(Distribution),
}

impl PerNeuron {
    /// Values for the neurons of one class alone. A list has one for each of those.
    pub fn of(class: Class, values: impl Into<Self>) -> Self {
        let values = match values.into().values {
            Values::Listed(list, _) => Values::Listed(list, class),
            drawn => drawn,
        };
        Self { values, class }
    }

    /// Gives one class its part of the values for all neurons.
    #[cfg(feature = "config")]
    pub(crate) fn only_for(self, class: Class) -> Self {
        Self { class, ..self }
    }

    /// Each neuron of a `module` that gets a value, in order, with that value. Errors call it `name`.
    pub(crate) fn resolve(
        &self,
        module: &Module,
        name: &str,
        stream: &SeededRng,
    ) -> Result<Vec<(usize, f64)>, ParameterError> {
        self.values.check(module, name)?;
        let mut values = Vec::with_capacity(module.count(self.class));
        for place in self.class.places() {
            let keep = |neuron, value| values.push((neuron, value));
            self.values.visit(module, place, 0..module.size, stream, keep);
        }
        Ok(values)
    }

    pub(crate) fn is_random(&self) -> bool {
        matches!(&self.values, Values::Drawn(distribution) if distribution.fixed().is_none())
    }
}

impl Values {
    pub(super) fn is_drawn(&self) -> bool {
        matches!(self, Self::Drawn(_))
    }

    /// Hands over those of the `neurons` that are in the class at this `place`, with their values.
    /// These do not depend on which others are asked for.
    pub(super) fn visit(
        &self,
        module: &Module,
        place: usize,
        neurons: Range<usize>,
        stream: &SeededRng,
        mut receive: impl FnMut(usize, f64),
    ) {
        let members = module.members(Class::BOTH[place]);
        let wanted = neurons.start.max(members.start)..neurons.end.min(members.end);
        match self {
            Self::Listed(list, class) => {
                let first = module.members(*class).start;
                wanted.for_each(|neuron| receive(neuron, list[neuron - first]));
            }
            Self::Drawn(distribution) => {
                for block in wanted.start / BLOCK..wanted.end.div_ceil(BLOCK) {
                    let mut rng = stream.clone().at_block(2 * block + place);
                    for neuron in
                        members.start.max(block * BLOCK)..wanted.end.min((block + 1) * BLOCK)
                    {
                        let value = distribution.draw(&mut rng);
                        if neuron >= wanted.start {
                            receive(neuron, value);
                        }
                    }
                }
            }
        }
    }

    pub(super) fn check(&self, module: &Module, name: &str) -> Checked {
        match self {
            Self::Listed(list, class) if list.len() != module.count(*class) => {
                let kind = match class {
                    Class::All => "",
                    Class::Excitatory => "excitatory ",
                    Class::Inhibitory => "inhibitory ",
                };
                let allowed = format!("{}, one for each {kind}neuron", module.count(*class));
                Err(ParameterError::new(
                    &format!("number of values for the {name}"),
                    list.len(),
                    allowed,
                ))
            }
            Self::Listed(..) => Ok(()),
            Self::Drawn(distribution) => distribution.check(name),
        }
    }

    pub(super) fn digest(&self, module: &Module, place: usize, digest: &mut Digest) {
        match self {
            Self::Listed(list, class) => {
                let (first, members) =
                    (module.members(*class).start, module.members(Class::BOTH[place]));
                digest.numbers(&list[members.start - first..members.end - first]);
            }
            Self::Drawn(distribution) => distribution.digest(digest),
        }
    }
}

impl From<Distribution> for PerNeuron {
    fn from(distribution: Distribution) -> Self {
        Self { values: Values::Drawn(distribution), class: Class::All }
    }
}

impl From<f64> for PerNeuron {
    fn from(value: f64) -> Self {
        Distribution::from(value).into()
    }
}

impl From<&[f64]> for PerNeuron {
    fn from(values: &[f64]) -> Self {
        Self { values: Values::Listed(values.into(), Class::All), class: Class::All }
    }
}

impl From<Vec<f64>> for PerNeuron {
    fn from(values: Vec<f64>) -> Self {
        values[..].into()
    }
}

impl<const N: usize> From<[f64; N]> for PerNeuron {
    fn from(values: [f64; N]) -> Self {
        values[..].into()
    }
}
