//! A single synapse, as users list it and read it back.

use super::weight::check_weight;
use crate::parameter::{self, Checked, LARGEST, ParameterError};

/// One synapse of a module or of an edge. Neurons are numbered from 0 within their module.
///
/// ```
/// use lifl::{Module, Synapse};
///
/// let chain = Module::new(3).listed([Synapse::new(0, 1, 1.2), Synapse::new(1, 2, 1.2)]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Synapse {
    /// The sending neuron.
    pub from: usize,
    /// The receiving neuron.
    pub to: usize,
    /// The weight, from 0 to the maximum weight.
    pub weight: f64,
    /// The delay in ms, which is 0 inside a module.
    pub delay: f64,
    /// Whether it delivers the opposite of its sender's sign.
    pub inverted: bool,
}

impl Synapse {
    /// A synapse without delay.
    pub const fn new(from: usize, to: usize, weight: f64) -> Self {
        Self { from, to, weight, delay: 0.0, inverted: false }
    }

    /// Sets the delay in ms, for a synapse of an [`Edge`](crate::Edge).
    pub const fn delay(mut self, delay: f64) -> Self {
        self.delay = delay;
        self
    }

    /// Makes it deliver the opposite of its sender's sign.
    pub const fn inverted(mut self) -> Self {
        self.inverted = true;
        self
    }

    /// The weight as it is stored: with a minus sign if it is inverted, even at 0.
    pub(crate) fn signed_weight(&self) -> f64 {
        if self.inverted { -self.weight.abs() } else { self.weight.abs() }
    }

    pub(crate) fn with_signed_weight(self, weight: f64) -> Self {
        Self { weight: weight.abs(), inverted: weight.is_sign_negative(), ..self }
    }
}

/// What the listed synapses of a module or an edge must keep within.
pub(super) struct Limits {
    pub(super) senders: usize,
    pub(super) receivers: usize,
    pub(super) max_weight: f64,
    pub(super) max_delay: f64,
}

impl Limits {
    /// Whether [`check`](Self::check) passes, at a fraction of its cost.
    #[inline]
    pub(super) fn admit(&self, synapse: &Synapse) -> bool {
        synapse.from < self.senders
            && synapse.to < self.receivers
            && (0.0..=self.max_weight.min(LARGEST)).contains(&synapse.weight)
            && (0.0..=self.max_delay).contains(&synapse.delay)
    }

    pub(super) fn check(&self, synapse: &Synapse) -> Checked {
        parameter::index("sending neuron", synapse.from, self.senders)?;
        parameter::index("receiving neuron", synapse.to, self.receivers)?;
        check_weight("weight", synapse.weight, self.max_weight.min(LARGEST))?;
        if self.max_delay == 0.0 && synapse.delay != 0.0 {
            let allowed =
                "0 inside a module; list delayed synapses on an edge from the module to itself";
            return Err(ParameterError::new("delay (ms)", synapse.delay, allowed));
        }
        parameter::within("delay (ms)", synapse.delay, 0.0..=self.max_delay)
    }
}
