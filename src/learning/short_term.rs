//! Short-term depression and facilitation.

use super::{Now, PlasticSynapse, Rule, Side};
use crate::math::exp;
use crate::parameter::{self, Checked};

/// Short-term depression and facilitation, after Tsodyks and Markram. It scales pulses, and leaves
/// the weight alone.
///
/// A pulse uses the share `u` of the synapse's resources `x`, and has `u·x` times the weight. Between
/// pulses `x` recovers towards 1 and `u` decays towards 0. A pulse first raises `u` by `U·(1 − u)`, so
/// one that comes after a long rest has `U` times the weight.
///
/// ```
/// use lifl::learning::ShortTerm;
/// use lifl::{Class, Module};
///
/// let depressing = ShortTerm::new().utilisation(0.5).tau_recovery(800.0);
/// let facilitating = ShortTerm::new().utilisation(0.1).tau_recovery(100.0).tau_facilitation(1_000.0);
/// let cortex = Module::new(100)
///     .small_world(20, 0.5)
///     .short_term_from(Class::Excitatory, depressing)
///     .short_term_from(Class::Inhibitory, facilitating);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct ShortTerm {
    utilisation: f64,
    tau_recovery: f64,
    tau_facilitation: f64,
}

impl Default for ShortTerm {
    fn default() -> Self {
        Self::new()
    }
}

impl ShortTerm {
    /// A depressing synapse: a utilisation of 0.5, recovery in 800 ms, and no facilitation.
    pub const fn new() -> Self {
        Self { utilisation: 0.5, tau_recovery: 800.0, tau_facilitation: 0.0 }
    }

    /// Sets `U`, the share of its resources that a rested synapse uses for a pulse, from 0 to 1.
    #[doc(alias = "utilization")]
    pub const fn utilisation(mut self, share: f64) -> Self {
        self.utilisation = share;
        self
    }

    /// Sets the time constant with which the resources recover, in ms. With 0 there is no depression.
    pub const fn tau_recovery(mut self, tau: f64) -> Self {
        self.tau_recovery = tau;
        self
    }

    /// Sets the time constant with which facilitation fades, in ms. With 0 there is none.
    pub const fn tau_facilitation(mut self, tau: f64) -> Self {
        self.tau_facilitation = tau;
        self
    }
}

impl Rule for ShortTerm {
    type Synapse = ();
    /// The time of the last pulse, its `u`, and `1 − x` before it.
    type Neuron = [f64; 3];
    const ACTS_ON_SPIKES: bool = false;

    #[inline]
    fn note_spike(&self, neuron: &mut [f64; 3], side: Side, now: &Now) {
        if side == Side::Sender {
            let [last, share, spent] = *neuron;
            let decay = |tau: f64| if tau > 0.0 { exp((last - now.time()) / tau) } else { 0.0 };
            let spent = (spent + share * (1.0 - spent)) * decay(self.tau_recovery);
            let share = share * decay(self.tau_facilitation);
            *neuron = [now.time(), share + self.utilisation * (1.0 - share), spent];
        }
    }

    #[inline(always)]
    fn on_arrival(&self, synapse: &mut PlasticSynapse<'_, Self>) {
        let [_, share, spent] = *synapse.sender;
        synapse.scale *= share * (1.0 - spent);
    }

    fn check(&self, _: Option<f64>) -> Checked {
        parameter::fraction("short-term utilisation", self.utilisation)?;
        parameter::non_negative("short-term time constant tau_recovery (ms)", self.tau_recovery)?;
        let facilitation = "short-term time constant tau_facilitation (ms)";
        parameter::non_negative(facilitation, self.tau_facilitation)
    }

    fn signature(&self) -> String {
        let numbers = [self.utilisation, self.tau_recovery, self.tau_facilitation];
        numbers.map(|number| number.to_bits().to_string()).join(" ")
    }
}
