//! How a state moves between pulses, with any bias and any floor.

use super::functions::{atanh, exp_m1, ln_1p, tanh};
use super::rise::Rise;
use super::{Decay, Neuron};

/// The motion below the threshold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drift {
    /// The inverse of the time constant; or, negated, the slope of a linear decay.
    rate: f64,
    /// The state that it tends to; or, with a linear decay, the bias.
    aim: f64,
}

/// The motion of a neuron, in both phases.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    drift: Drift,
    floor: f64,
    threshold: f64,
    /// 0 for a LIF neuron.
    a: f64,
    /// The `S − 1` at which it fires, `a/b`.
    peak: f64,
    bias: f64,
}

impl Drift {
    /// Per ms, if the decay is exponential.
    #[inline(always)]
    pub(crate) fn exponential_rate(self) -> Option<f64> {
        (self.rate > 0.0).then_some(self.rate)
    }

    /// The state that an exponential decay tends to.
    #[inline(always)]
    pub(crate) fn aim(self) -> f64 {
        self.aim
    }

    /// How fast a state above 0 rises under a linear decay, per ms.
    #[inline(always)]
    pub(crate) fn linear_slope(self) -> f64 {
        self.aim + self.rate
    }

    /// From this `state` on it never rises faster, in state per ms.
    #[inline(always)]
    pub(crate) fn steepest(&self, state: f64) -> f64 {
        let slope = match self.rate > 0.0 {
            true => (self.aim - state) * self.rate,
            false => self.aim + if state < 0.0 { -self.rate } else { self.rate },
        };
        if slope > 0.0 { slope } else { 0.0 }
    }

    /// A linear decay pulls towards 0 from either side, and holds a state there against a weaker bias.
    fn across_zero(&self, state: f64, span: f64) -> f64 {
        let (above, below) = (self.aim + self.rate, self.aim - self.rate);
        let (first, then) =
            if state >= 0.0 { (above, below.min(0.0)) } else { (below, above.max(0.0)) };
        let moved = state + first * span;
        if (moved >= 0.0) == (state >= 0.0) { moved } else { then * (span + state / first) }
    }

    /// How long it takes from `state` up to a `level` above 0; infinite if it never gets there.
    #[inline]
    fn time_to(&self, state: f64, level: f64) -> f64 {
        if self.rate > 0.0 && self.aim > level {
            ln_1p((level - state) / (self.aim - level)) / self.rate
        } else if self.rate <= 0.0 && self.aim + self.rate > 0.0 {
            (level - state.max(0.0)) / (self.aim + self.rate)
                - state.min(0.0) / (self.aim - self.rate)
        } else {
            f64::INFINITY
        }
    }
}

impl Motion {
    pub(crate) fn new(neuron: &Neuron) -> Self {
        let (rate, aim) = match neuron.decay {
            Decay::Linear(slope) => (-slope, neuron.bias),
            Decay::Exponential(tau) => (tau.recip().min(f64::MAX), neuron.bias * tau),
        };
        let (drift, threshold) = (Drift { rate, aim }, neuron.threshold());
        let (a, peak) = (if neuron.lif { 0.0 } else { neuron.a }, neuron.a / neuron.b.abs());
        Self { drift, floor: neuron.floor, threshold, a, peak, bias: neuron.bias }
    }

    /// The same, but with what each neuron may have for itself.
    #[inline(always)]
    pub(crate) fn with(&self, drift: Drift, threshold: f64, bias: f64) -> Self {
        Self { drift, threshold, bias, ..*self }
    }

    #[inline(always)]
    pub(crate) fn drift(&self) -> Drift {
        self.drift
    }

    #[inline(always)]
    pub(crate) fn floor(&self) -> f64 {
        self.floor
    }

    /// The state after `span` ms, if there were no threshold.
    #[inline(always)]
    pub(crate) fn drifted(&self, state: f64, span: f64) -> f64 {
        let state = match self.drift.exponential_rate() {
            Some(rate) => state + (state - self.drift.aim) * exp_m1(-rate * span),
            None if self.floor == 0.0 => state + self.drift.linear_slope() * span,
            None => self.drift.across_zero(state, span),
        };
        if state > self.floor { state } else { self.floor }
    }

    #[inline(always)]
    pub(crate) fn threshold(&self) -> f64 {
        self.threshold
    }

    /// Whether its bias alone takes it over the threshold.
    pub(crate) fn crosses_by_itself(&self) -> bool {
        self.time_to_cross(0.0).is_finite()
    }

    /// How long a `state` below the threshold takes to reach it.
    #[inline]
    pub(crate) fn time_to_cross(&self, state: f64) -> f64 {
        self.drift.time_to(state, self.threshold)
    }

    /// No lower state reaches the threshold within `span` ms.
    pub(crate) fn lowest_to_cross_in(&self, span: f64) -> f64 {
        let Drift { rate, aim } = self.drift;
        let gap = match self.crosses_by_itself() {
            false => return self.threshold,
            true if rate > 0.0 => {
                (aim - self.threshold) * (1.0 / (1.0 + exp_m1(-rate * span)) - 1.0)
            }
            true if (aim + rate) * span < self.threshold => (aim + rate) * span,
            true => f64::INFINITY,
        };
        // The margins cover the rounding of all that is compared with it.
        self.threshold - 1.001 * gap - 1e-9 * self.threshold.max(if rate > 0.0 { aim } else { 0.0 })
    }

    #[inline(always)]
    fn rise(&self) -> Rise {
        Rise { a: self.a, bias: self.bias }
    }

    /// Its constant `a`, if it has a latency and fires only at the pole of its rise.
    pub(crate) fn constant_of_whole_rise(&self) -> Option<f64> {
        (self.a > 0.0 && self.peak == f64::INFINITY).then_some(self.a)
    }

    /// How much longer the rise would take from the peak to the pole.
    #[inline(always)]
    fn lead(&self) -> f64 {
        #[inline(never)]
        fn from(peak: f64, rise: Rise) -> f64 {
            rise.time_to_pole(peak)
        }
        if self.peak.is_finite() { from(self.peak, self.rise()) } else { 0.0 }
    }

    /// The time to fire from a `state` at or above the threshold; infinite if it falls back.
    #[inline]
    pub(crate) fn latency(&self, state: f64) -> f64 {
        if self.a == 0.0 || state - 1.0 >= self.peak {
            return 0.0;
        }
        match self.rise().time_to_pole(state - 1.0) {
            f64::INFINITY => f64::INFINITY,
            time => (time - self.lead()).max(0.0),
        }
    }

    /// The state of a neuron that fires in `remaining` ms.
    #[inline]
    pub(crate) fn rising_state(&self, remaining: f64) -> f64 {
        match self.a == 0.0 {
            true => self.threshold,
            false => 1.0 + self.rise().before_pole(remaining + self.lead()).min(self.peak),
        }
    }

    /// When a neuron fires that has a `state` at the time `since`, and no firing set. It is infinite
    /// if it never does.
    #[inline]
    pub(crate) fn firing_time(&self, state: f64, since: f64) -> f64 {
        match state < self.threshold {
            true => since + self.time_to_cross(state) + self.latency(self.threshold),
            false => f64::INFINITY,
        }
    }

    /// The state of that neuron at `time`, which is not after its firing.
    #[inline]
    pub(crate) fn state_at(&self, state: f64, since: f64, time: f64) -> f64 {
        if state >= self.threshold {
            return self.fall(state, time - since);
        }
        let drifted = self.drifted(state, time - since);
        if drifted < self.threshold {
            return drifted;
        }
        match self.firing_time(state, since) {
            f64::INFINITY => self.threshold.next_down(),
            firing => self.rising_state((firing - time).max(0.0)),
        }
    }

    /// A negative bias takes a state that is not far above the threshold back to it, and on down.
    fn fall(&self, state: f64, span: f64) -> f64 {
        let (balance, pace) = (self.rise().balance(), self.rise().balance() / self.a);
        let [start, end] =
            [state, self.threshold].map(|state| atanh((state - 1.0).min(balance), balance));
        if start == f64::INFINITY {
            state
        } else if start - pace * span >= end {
            1.0 + balance * tanh(start - pace * span)
        } else {
            self.drifted(self.threshold, span - (start - end) / pace)
        }
    }
}
