//! The rule of spike-timing-dependent plasticity.

use crate::digest::Digest;
use crate::learning::{Now, PlasticSynapse, Rule, Side, Trace, masked};
use crate::math::exp;
use crate::parameter::{self, Checked, ParameterError};

/// Spike-timing-dependent plasticity. By default it is the paper's rule, with soft bounds and
/// nearest-neighbour pairing.
///
/// Given to a [`Module`](crate::Module::stdp), it acts on every synapse that ends there. An
/// [`Edge`](crate::Edge::stdp) can have its own.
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
    bounds: Bounds,
    pairing: Pairing,
}

/// How [`Stdp`] keeps a weight between 0 and the maximum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bounds {
    /// A change is a share of the way to the bound that it moves towards.
    #[default]
    Soft,
    /// A change is a share of the maximum weight, and is cut off at the bounds.
    Hard,
}

/// Which spikes and arrivals [`Stdp`] pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pairing {
    /// A spike with the last arrival, and an arrival with the last spike.
    #[default]
    Nearest,
    /// A spike with every earlier arrival, and an arrival with every earlier spike. The pairs of one
    /// event make one change, and there is no timeout.
    All,
}

impl Default for Stdp {
    fn default() -> Self {
        Self::new()
    }
}

impl Stdp {
    /// Learning rates of 0.01 and 0.05, time constants of 15 and 30 ms, and a timeout of 3.
    pub const fn new() -> Self {
        Self {
            eta_plus: 0.01,
            eta_minus: 0.05,
            tau_plus: 15.0,
            tau_minus: 30.0,
            timeout: 3.0,
            bounds: Bounds::Soft,
            pairing: Pairing::Nearest,
        }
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

    /// Sets how weights are kept within their range.
    pub const fn bounds(mut self, bounds: Bounds) -> Self {
        self.bounds = bounds;
        self
    }

    /// Sets which spikes and arrivals pair.
    pub const fn pairing(mut self, pairing: Pairing) -> Self {
        self.pairing = pairing;
        self
    }

    /// The weight after one pair, where the spike came `lag` ms after the pulse arrived.
    pub fn apply(&self, weight: f64, max_weight: f64, lag: f64) -> f64 {
        if self.is_the_papers() {
            return self.pair_softly(weight, max_weight, lag);
        }
        let size = |tau: f64| masked(self.pairs(lag.abs()), exp(-lag.abs() / tau));
        let [gain, loss] = [size(self.tau_plus), size(self.tau_minus)];
        let change = if lag >= 0.0 {
            self.gain(weight, max_weight) * gain
        } else {
            -self.loss(weight, max_weight) * loss
        };
        (weight + change).min(max_weight).max(0.0)
    }

    pub(crate) fn is_the_papers(&self) -> bool {
        (self.bounds, self.pairing) == (Bounds::Soft, Pairing::Nearest)
    }

    #[inline]
    pub(crate) fn pair_softly(&self, weight: f64, max_weight: f64, lag: f64) -> f64 {
        if lag.abs() > self.reach() {
            weight
        } else if lag >= 0.0 {
            potentiate(weight, max_weight, self.eta_plus * exp(-lag / self.tau_plus))
        } else {
            depress(weight, self.eta_minus * exp(lag / self.tau_minus))
        }
    }

    /// The longest lag that pairs, in ms.
    #[inline]
    pub(crate) fn reach(&self) -> f64 {
        self.timeout * if self.tau_plus > self.tau_minus { self.tau_plus } else { self.tau_minus }
    }

    /// Whether a spike and an arrival pair that lie `gap` ms apart.
    #[inline(always)]
    fn pairs(&self, gap: f64) -> bool {
        (self.pairing == Pairing::All) | (gap <= self.reach())
    }

    /// What a pair with no lag adds.
    #[inline(always)]
    fn gain(&self, weight: f64, max_weight: f64) -> f64 {
        self.eta_plus * if self.bounds == Bounds::Soft { max_weight - weight } else { max_weight }
    }

    /// What a pair takes off as its lag comes up to 0.
    #[inline(always)]
    fn loss(&self, weight: f64, max_weight: f64) -> f64 {
        self.eta_minus * if self.bounds == Bounds::Soft { weight } else { max_weight }
    }

    /// The summed size of the pairs with the events that left a `trace`.
    #[inline(always)]
    fn pairs_with(&self, trace: &Trace, now: &Now) -> f64 {
        masked(self.pairs(now.time() - trace.last_time()), trace.at(now))
    }

    /// The paper's rule, as the first release hashed it.
    pub(crate) fn digest(&self, digest: &mut Digest) {
        digest.numbers(&self.numbers());
    }

    fn numbers(&self) -> [f64; 5] {
        [self.eta_plus, self.eta_minus, self.tau_plus, self.tau_minus, self.timeout]
    }
}

impl Rule for Stdp {
    type Synapse = ();
    type Neuron = Trace;

    #[inline(always)]
    fn note_spike(&self, trace: &mut Trace, side: Side, now: &Now) {
        let tau = if side == Side::Sender { self.tau_plus } else { self.tau_minus };
        match self.pairing {
            Pairing::Nearest => trace.set(1.0, tau, now),
            Pairing::All => trace.add(1.0, tau, now),
        }
    }

    #[inline(always)]
    fn on_arrival(&self, synapse: &mut PlasticSynapse<'_, Self>) {
        let PlasticSynapse { weight, max_weight, receiver, now, .. } = *synapse;
        let mut earlier = self.pairs_with(receiver, now);
        // A spike of this very instant has a lag of 0, which potentiates.
        if receiver.last_time() == now.time() {
            earlier -= 1.0;
            synapse.weight += self.gain(weight, max_weight);
        }
        synapse.weight -= self.loss(weight, max_weight) * earlier;
    }

    #[inline(always)]
    fn on_spike(&self, synapse: &mut PlasticSynapse<'_, Self>) {
        let earlier = self.pairs_with(synapse.sender, synapse.now);
        synapse.weight += self.gain(synapse.weight, synapse.max_weight) * earlier;
    }

    fn check(&self, max_weight: Option<f64>) -> Checked {
        parameter::fraction("STDP learning rate eta_plus", self.eta_plus)?;
        parameter::fraction("STDP learning rate eta_minus", self.eta_minus)?;
        parameter::positive("STDP time constant tau_plus (ms)", self.tau_plus)?;
        parameter::positive("STDP time constant tau_minus (ms)", self.tau_minus)?;
        parameter::non_negative("STDP timeout", self.timeout)?;
        let remedy = "set on the module or the network for STDP";
        let unset = || ParameterError::new("maximum weight", format_args!("not set"), remedy);
        max_weight.map(drop).ok_or_else(unset)
    }

    fn signature(&self) -> String {
        let numbers = self.numbers().map(|number| number.to_bits().to_string()).join(" ");
        format!("{numbers} {} {}", self.bounds as u8, self.pairing as u8)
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
