//! The rule of spike-timing-dependent plasticity.

use crate::digest::Digest;
use crate::parameter::{self, Checked};

/// Spike-timing-dependent plasticity with soft bounds and nearest-neighbour pairing.
///
/// Given to a [`Module`](crate::Module), it acts on every synapse that ends there.
///
/// ```
/// use lifl::Stdp;
///
/// let rule = Stdp::new().learning_rates(0.1, 0.1);
/// assert!(rule.apply(0.5, 1.0, 5.0) > 0.5); // the pulse came 5 ms before the spike
/// assert!(rule.apply(0.5, 1.0, -5.0) < 0.5);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Stdp {
    pub(crate) eta_plus: f64,
    pub(crate) eta_minus: f64,
    pub(crate) tau_plus: f64,
    pub(crate) tau_minus: f64,
    timeout: f64,
}

impl Default for Stdp {
    fn default() -> Self {
        Self::new()
    }
}

impl Stdp {
    /// Learning rates of 0.01 and 0.05, time constants of 15 and 30 ms, and a timeout of 3.
    pub const fn new() -> Self {
        Self { eta_plus: 0.01, eta_minus: 0.05, tau_plus: 15.0, tau_minus: 30.0, timeout: 3.0 }
    }

    /// Sets `η₊` of potentiation and `η₋` of depression, each from 0 to 1.
    pub const fn learning_rates(mut self, eta_plus: f64, eta_minus: f64) -> Self {
        self.eta_plus = eta_plus;
        self.eta_minus = eta_minus;
        self
    }

    /// Sets `τ₊` of potentiation and `τ₋` of depression, in ms.
    pub const fn time_constants(mut self, tau_plus: f64, tau_minus: f64) -> Self {
        self.tau_plus = tau_plus;
        self.tau_minus = tau_minus;
        self
    }

    /// Skips pairs that lie further apart than this many times the longer time constant.
    pub const fn timeout(mut self, time_constants: f64) -> Self {
        self.timeout = time_constants;
        self
    }

    /// The weight after one pair, where the spike came `lag` ms after the pulse arrived.
    pub fn apply(&self, weight: f64, max_weight: f64, lag: f64) -> f64 {
        if lag.abs() > self.reach() {
            weight
        } else if lag >= 0.0 {
            potentiate(weight, max_weight, self.eta_plus * crate::math::exp(-lag / self.tau_plus))
        } else {
            depress(weight, self.eta_minus * crate::math::exp(lag / self.tau_minus))
        }
    }

    /// The longest lag that pairs, in ms.
    #[inline]
    pub(crate) fn reach(&self) -> f64 {
        self.timeout * self.tau_plus.max(self.tau_minus)
    }

    pub(crate) fn check(&self) -> Checked {
        parameter::fraction("STDP learning rate eta_plus", self.eta_plus)?;
        parameter::fraction("STDP learning rate eta_minus", self.eta_minus)?;
        parameter::positive("STDP time constant tau_plus (ms)", self.tau_plus)?;
        parameter::positive("STDP time constant tau_minus (ms)", self.tau_minus)?;
        parameter::non_negative("STDP timeout", self.timeout)
    }

    pub(crate) fn digest(&self, digest: &mut Digest) {
        let Self { eta_plus, eta_minus, tau_plus, tau_minus, timeout } = *self;
        digest.numbers(&[eta_plus, eta_minus, tau_plus, tau_minus, timeout]);
    }
}

/// Closes `share` of the gap to the bound, which rounding may not cross.
#[inline]
pub(crate) fn potentiate(weight: f64, max_weight: f64, share: f64) -> f64 {
    let raised = weight + (max_weight - weight) * share;
    if raised < max_weight { raised } else { max_weight }
}

#[inline]
pub(crate) fn depress(weight: f64, share: f64) -> f64 {
    let lowered = weight - weight * share;
    if lowered > 0.0 { lowered } else { 0.0 }
}
