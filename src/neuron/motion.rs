//! How a state moves between pulses, with any bias and any floor.

use super::functions::{
    LOWEST_SQUARE, SMALL_SQUARE, atan, atan_over_x, atanh, exp_m1, ln_1p, tanh, x_cot_x,
};
use super::{Decay, Neuron};

/// The motion below the threshold. It is small, since every pulse reads it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drift {
    /// The inverse of the time constant; or, negated, the slope of a linear decay.
    rate: f64,
    /// The state that it tends to; or, with a linear decay, the bias.
    aim: f64,
    floor: f64,
}

/// Which formula serves a set of drifts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DriftKind {
    Exponential,
    LinearAboveZero,
    Any,
}

impl DriftKind {
    pub(crate) fn of_all(drifts: impl Iterator<Item = Drift>) -> Self {
        let kinds = drifts.map(|drift| drift.kind());
        kinds.reduce(|a, b| if a == b { a } else { Self::Any }).unwrap_or(Self::Any)
    }
}

/// The motion of a neuron, in both phases.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    drift: Drift,
    threshold: f64,
    /// 0 for a LIF neuron.
    a: f64,
    /// The `S − 1` at which it fires, `a/b`.
    peak: f64,
    /// `√(a·|bias|)` with the sign of the bias, and its size over `a`.
    k: f64,
    pace: f64,
    /// How much longer the rise would take from the peak to infinity.
    lead: f64,
    /// The latency from the threshold.
    longest_latency: f64,
}

impl Drift {
    #[inline(always)]
    pub(crate) fn floor(&self) -> f64 {
        self.floor
    }

    /// The state after `span` ms, if there were no threshold.
    #[inline(always)]
    pub(crate) fn after(&self, state: f64, span: f64) -> f64 {
        match self.kind() {
            DriftKind::Exponential => self.after_change(state, Self::change(self.exponent(span))),
            DriftKind::LinearAboveZero => self.after_linear_above_zero(state, span),
            DriftKind::Any => self.floored(self.across_zero(state, span)),
        }
    }

    /// Of an exponential decay over `span` ms.
    #[inline(always)]
    pub(crate) fn exponent(&self, span: f64) -> f64 {
        -self.rate * span
    }

    /// By what share the distance from the aim changes, given that exponent.
    #[inline(always)]
    pub(crate) fn change(exponent: f64) -> f64 {
        exp_m1(exponent)
    }

    #[inline(always)]
    pub(crate) fn after_change(&self, state: f64, change: f64) -> f64 {
        self.floored(state + (state - self.aim) * change)
    }

    #[inline(always)]
    pub(crate) fn after_linear_above_zero(&self, state: f64, span: f64) -> f64 {
        self.floored(state + (self.aim + self.rate) * span)
    }

    #[inline(always)]
    fn floored(&self, state: f64) -> f64 {
        if state < self.floor { self.floor } else { state }
    }

    #[inline(always)]
    fn kind(&self) -> DriftKind {
        match self.rate > 0.0 {
            true => DriftKind::Exponential,
            false if self.floor == 0.0 => DriftKind::LinearAboveZero,
            false => DriftKind::Any,
        }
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
        let (drift, threshold) = (Drift { rate, aim, floor: neuron.floor }, neuron.threshold());
        let a = if neuron.lif { 0.0 } else { neuron.a };
        let (k, peak) =
            ((a * neuron.bias.abs()).sqrt().copysign(neuron.bias), neuron.a / neuron.b.abs());
        let (pace, lead, longest_latency) = (k.abs() / a, 0.0, 0.0);
        let mut motion = Self { drift, threshold, a, peak, k, pace, lead, longest_latency };
        if peak.is_finite() {
            motion.lead = motion.time_to_infinity(peak);
        }
        Self { longest_latency: motion.latency(threshold), ..motion }
    }

    #[inline(always)]
    pub(crate) fn drift(&self) -> Drift {
        self.drift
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
        let Drift { rate, aim, .. } = self.drift;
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

    /// The solution of `dx/dt = x²/a + bias` has a pole, unless a negative bias outweighs `x`.
    #[inline(always)]
    fn time_to_infinity(&self, x: f64) -> f64 {
        let square = self.k * self.k.abs();
        match self.k {
            0.0 => self.a / x,
            // One formula for both signs, between which no processor could guess.
            _ if square.abs() <= SMALL_SQUARE * (x * x) => {
                let inverse = x.recip();
                self.a * inverse * atan_over_x(square * (inverse * inverse))
            }
            k if k > 0.0 => atan(k, x) / self.pace,
            k if x > -k => atanh(-k, x) / self.pace,
            _ => f64::INFINITY,
        }
    }

    /// The time to fire from a `state` at or above the threshold; infinite if it falls back.
    #[inline(always)]
    pub(crate) fn latency(&self, state: f64) -> f64 {
        if self.a == 0.0 || state - 1.0 >= self.peak {
            return 0.0;
        }
        let time = self.time_to_infinity(state - 1.0);
        if time.is_finite() { (time - self.lead).max(0.0) } else { time }
    }

    /// The state of a neuron that fires in `remaining` ms.
    #[inline(always)]
    pub(crate) fn rising_state(&self, remaining: f64) -> f64 {
        let time = remaining + self.lead;
        let square = ((self.pace * time) * (self.pace * time)).copysign(self.k);
        match self.k {
            _ if self.a == 0.0 => self.threshold,
            0.0 => 1.0 + self.a / time,
            _ if square >= LOWEST_SQUARE => {
                let (numerator, denominator) = x_cot_x(square);
                1.0 + (self.a * numerator / (time * denominator)).min(self.peak)
            }
            k => 1.0 + (-k / tanh(self.pace * time)).min(self.peak),
        }
    }

    /// When a neuron fires that has a `state` at the time `since`, and no firing set. It is infinite
    /// if it never does.
    #[inline]
    pub(crate) fn firing_time(&self, state: f64, since: f64) -> f64 {
        match state < self.threshold {
            true => since + self.time_to_cross(state) + self.longest_latency,
            false => f64::INFINITY,
        }
    }

    /// The state of that neuron at `time`, which is not after its firing.
    #[inline]
    pub(crate) fn state_at(&self, state: f64, since: f64, time: f64) -> f64 {
        if state >= self.threshold {
            return self.fall(state, time - since);
        }
        let drifted = self.drift.after(state, time - since);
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
        let [start, end] =
            [state, self.threshold].map(|state| atanh((state - 1.0).min(-self.k), -self.k));
        if start == f64::INFINITY {
            state
        } else if start - self.pace * span >= end {
            1.0 - self.k * tanh(start - self.pace * span)
        } else {
            self.drift.after(self.threshold, span - (start - end) / self.pace)
        }
    }
}
