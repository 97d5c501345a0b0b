//! The LIFL neuron: its parameters and equations.

mod cell;
mod functions;
mod motion;
mod rise;

pub use cell::Cell;
pub(crate) use functions::{exp_of_any, exp_of_small};
pub(crate) use motion::{Drift, Motion};
pub(crate) use rise::Rise;

use crate::digest::Digest;
use crate::parameter::{self, Checked, ParameterError};

/// How the state of a neuron falls while it is below threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Decay {
    /// By this much each ms, towards 0.
    Linear(f64),
    /// With this time constant, in ms.
    Exponential(f64),
}

/// What a [`Decay`] does over some span of time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leak {
    pub(crate) loss: f64,
    pub(crate) factor: f64,
}

impl Decay {
    #[inline]
    pub(crate) fn over(self, span: f64) -> Leak {
        match self {
            Self::Linear(slope) => Leak { loss: slope * span, factor: 1.0 },
            Self::Exponential(tau) => Leak { loss: 0.0, factor: crate::math::exp(-span / tau) },
        }
    }
}

impl Leak {
    /// For a `floor` of 0, or for none under an exponential decay.
    #[inline]
    pub(crate) fn apply(self, state: f64, floor: f64) -> f64 {
        (state - self.loss).max(floor) * self.factor
    }
}

/// Ties the state of an active neuron to the time until it fires. A LIF neuron has `a = 0`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve {
    pub(crate) threshold: f64,
    a: f64,
    b: f64,
}

impl Curve {
    #[inline]
    pub(crate) fn latency(&self, state: f64) -> f64 {
        let latency = self.a / (state - 1.0) - self.b;
        if latency > 0.0 { latency } else { 0.0 }
    }

    #[inline]
    pub(crate) fn rising_state(&self, remaining: f64) -> f64 {
        1.0 + self.a / (remaining + self.b)
    }
}

/// The parameters of a leaky integrate-and-fire neuron with latency (LIFL).
///
/// Below the threshold `1 + c` its state `S` decays. At or above it the neuron fires after
/// `a/(S − 1) − b` ms, and pulses that arrive meanwhile move or cancel that firing.
///
/// ```
/// use lifl::{Decay, Neuron};
///
/// let bursting = Neuron::new().decay(Decay::Exponential(20.0)).refractory(5.0).burst(3, 2.0);
/// assert_eq!(bursting.latency(1.5), Some(2.0));
/// assert_eq!(bursting.latency(0.9), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Neuron {
    a: f64,
    b: f64,
    pub(crate) c: f64,
    lif: bool,
    pub(crate) decay: Decay,
    pub(crate) refractory: f64,
    pub(crate) burst_spikes: usize,
    burst_interval: f64,
    pub(crate) reset: f64,
    pub(crate) floor: f64,
    pub(crate) bias: f64,
    pub(crate) sum_simultaneous: bool,
}

impl Default for Neuron {
    fn default() -> Self {
        Self::new()
    }
}

impl Neuron {
    /// The paper's pyramidal cell: `a = 1`, `b = 0`, `c = 0.04`, a linear decay of 0.07 per ms,
    /// 2 ms refractory, and no bursts.
    pub const fn new() -> Self {
        Self {
            a: 1.0,
            b: 0.0,
            c: 0.04,
            lif: false,
            decay: Decay::Linear(0.07),
            refractory: 2.0,
            burst_spikes: 1,
            burst_interval: 0.0,
            reset: 0.0,
            floor: 0.0,
            bias: 0.0,
            sum_simultaneous: false,
        }
    }

    /// The textbook neuron without latency, with this membrane `time_constant` in ms. It is NEST's
    /// `iaf_psc_delta_ps`.
    ///
    /// It decays exponentially, fires at a threshold of exactly 1, has no floor, and sums
    /// simultaneous pulses. It resets to 0 and is refractory for 2 ms.
    pub const fn leaky_integrate_and_fire(time_constant: f64) -> Self {
        let neuron = Self::new().lif(true).threshold_constant(0.0).sum_simultaneous(true);
        neuron.decay(Decay::Exponential(time_constant)).floor(f64::NEG_INFINITY)
    }

    /// Sets `a > 0` and `b ≥ 0`, both in ms, of the latency `a/(S − 1) − b`.
    pub const fn latency_curve(mut self, a: f64, b: f64) -> Self {
        self.a = a;
        self.b = b;
        self
    }

    /// Sets `c`, which puts the threshold at `1 + c`. It lies above 0 and below `a/b`. A LIF neuron
    /// may have 0.
    pub const fn threshold_constant(mut self, c: f64) -> Self {
        self.c = c;
        self
    }

    /// Sets how the state falls below threshold.
    pub const fn decay(mut self, decay: Decay) -> Self {
        self.decay = decay;
        self
    }

    /// Sets how long pulses are ignored after the last spike of a firing, in ms.
    pub const fn refractory(mut self, period: f64) -> Self {
        self.refractory = period;
        self
    }

    /// Makes each firing a burst of `spikes`, `interval` ms apart.
    pub const fn burst(mut self, spikes: usize, interval: f64) -> Self {
        self.burst_spikes = spikes;
        self.burst_interval = interval;
        self
    }

    /// Sets whether this is a plain LIF neuron, which fires the instant it reaches the threshold.
    pub const fn lif(mut self, lif: bool) -> Self {
        self.lif = lif;
        self
    }

    /// Sets the state after a firing, which is held through the refractory period. It lies from the
    /// floor up to, but not at, the threshold. The default is 0.
    pub const fn reset(mut self, state: f64) -> Self {
        self.reset = state;
        self
    }

    /// Sets the lowest state: at most 0, which is the default, or `f64::NEG_INFINITY` for none.
    /// Decay is towards 0 from either side.
    pub const fn floor(mut self, state: f64) -> Self {
        self.floor = state;
        self
    }

    /// Sets a constant current of either sign, in state per ms. It acts below and above the
    /// threshold, but not in the refractory period.
    ///
    /// ```
    /// use lifl::{Cell, Decay, Neuron};
    ///
    /// let neuron = Neuron::new().lif(true).threshold_constant(0.0);
    /// let cell = Cell::new(neuron.decay(Decay::Exponential(10.0)).bias(0.15))?;
    /// assert!((cell.next_spike().unwrap() - 10.0 * 3f64.ln()).abs() < 1e-12);
    /// # Ok::<(), lifl::ParameterError>(())
    /// ```
    pub const fn bias(mut self, current: f64) -> Self {
        self.bias = current;
        self
    }

    /// Sets whether the delayed and external pulses of one instant are added up before the floor
    /// and the threshold apply, as in NEST.
    ///
    /// LIF networks with equal delays need this. Without it their excitatory pulses come first, and
    /// fire a neuron before the inhibition of the same instant is seen.
    pub const fn sum_simultaneous(mut self, sum: bool) -> Self {
        self.sum_simultaneous = sum;
        self
    }

    /// The state at which the neuron starts to fire, `1 + c`.
    #[inline]
    pub const fn threshold(&self) -> f64 {
        1.0 + self.c
    }

    /// The time from reaching `state` to firing, in ms. It is `None` below threshold, and where a
    /// negative bias takes the state back below it.
    pub fn latency(&self, state: f64) -> Option<f64> {
        if self.bias == 0.0 {
            return (state >= self.threshold()).then(|| self.curve().latency(state));
        }
        Some(Motion::new(self).latency(state))
            .filter(|it| state >= self.threshold() && it.is_finite())
    }

    /// Whether its state only shrinks between pulses, by a factor or down to 0. All such neurons of
    /// a module can share the working out of their decay.
    pub(crate) fn only_decays(&self) -> bool {
        let is_unbounded =
            self.floor == f64::NEG_INFINITY && matches!(self.decay, Decay::Exponential(_));
        self.bias == 0.0 && (self.floor == 0.0 || is_unbounded)
    }

    /// Whether it has no bias, and is reset to a floor of 0.
    pub(crate) fn is_plain(&self) -> bool {
        [self.reset, self.floor, self.bias] == [0.0; 3]
    }

    #[inline]
    pub(crate) fn curve(&self) -> Curve {
        let (a, b) = if self.lif { (0.0, 0.0) } else { (self.a, self.b) };
        Curve { threshold: self.threshold(), a, b }
    }

    /// The state of an active neuron that fires in `remaining` ms.
    pub(crate) fn rising_state(&self, remaining: f64) -> f64 {
        if self.lif { self.threshold() } else { self.curve().rising_state(remaining) }
    }

    /// Whether a pulse can make the neuron fire in that same instant.
    pub(crate) fn can_fire_at_once(&self) -> bool {
        self.lif || self.b > 0.0
    }

    /// The time of spike number `index` of the firing that began at `onset`.
    #[inline]
    pub(crate) fn spike_time(&self, onset: f64, index: usize) -> f64 {
        onset + index as f64 * self.burst_interval
    }

    /// The first instant at which pulses count again after a firing at `onset`.
    #[inline]
    pub(crate) fn recovery_time(&self, onset: f64) -> f64 {
        let last_spike = self.spike_time(onset, self.burst_spikes - 1);
        let end = parameter::earliest_equal(last_spike + self.refractory);
        if end > last_spike { end } else { last_spike.next_up() }
    }

    /// When the state starts to move again after a firing at `onset`.
    #[inline]
    pub(crate) fn release_time(&self, onset: f64) -> f64 {
        self.spike_time(onset, self.burst_spikes - 1) + self.refractory
    }

    pub(crate) const FROM_MILLIVOLTS: &str =
        "a potential V in mV is the state (V − rest)/(threshold − rest)";

    pub(crate) fn check(&self) -> Checked {
        parameter::positive("latency constant a", self.a)?;
        parameter::non_negative("latency constant b", self.b)?;
        let lowest = if self.lif { 0.0 } else { 1e-12 };
        parameter::within("threshold constant c", self.c, lowest..=parameter::LARGEST)?;
        if self.floor != f64::NEG_INFINITY && !(-parameter::LARGEST..=0.0).contains(&self.floor) {
            return Err(ParameterError::new("floor", self.floor, "at most 0, or -inf for none"));
        }
        if !(self.floor.max(-parameter::LARGEST)..self.threshold()).contains(&self.reset) {
            let (floor, threshold) = (self.floor, self.threshold());
            let allowed =
                format!("at least the floor, {floor:?}, and below the threshold, {threshold:?}");
            return Err(
                ParameterError::new("reset", self.reset, allowed).advising(Self::FROM_MILLIVOLTS)
            );
        }
        parameter::signed("bias (per ms)", self.bias)?;
        if !self.lif && self.c >= self.a / self.b.abs() {
            let allowed = format!("below a/b = {:?}", self.a / self.b);
            return Err(ParameterError::new("threshold constant c", self.c, allowed));
        }
        match self.decay {
            Decay::Linear(slope) => parameter::non_negative("linear decay (per ms)", slope)?,
            Decay::Exponential(tau) => parameter::positive("exponential decay (ms)", tau)?,
        }
        parameter::non_negative("refractory period (ms)", self.refractory)?;
        parameter::count("burst size", self.burst_spikes, 1..=10_000)?;
        if self.burst_spikes > 1 {
            parameter::positive("burst interval (ms)", self.burst_interval)
        } else {
            parameter::non_negative("burst interval (ms)", self.burst_interval)
        }
    }

    pub(crate) fn digest(&self, digest: &mut Digest) {
        let (kind, decay) = match self.decay {
            Decay::Linear(slope) => (0, slope),
            Decay::Exponential(tau) => (1, tau),
        };
        digest.counts(&[self.lif.into(), kind, self.burst_spikes]).numbers(&[
            self.a,
            self.b,
            self.c,
            decay,
            self.refractory,
            self.burst_interval,
        ]);
        let sums = f64::from(u8::from(self.sum_simultaneous));
        for (name, value) in
            [("reset", self.reset), ("floor", self.floor), ("bias", self.bias), ("sum", sums)]
        {
            digest.option(name, Some(value).filter(|&value| value != 0.0));
        }
    }
}
