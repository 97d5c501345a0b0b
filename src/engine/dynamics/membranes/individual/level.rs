//! The state of a passive neuron with a motion of its own, carried back to its module's origin.

use crate::engine::dynamics::membranes::frame::select;
use crate::neuron::Drift;

/// With an exponential decay the level is `(state − aim)·gain`, and with a linear one it is
/// `state + loss`. Either stays the same between pulses. The bounds are given as at a gain of 1 or a
/// loss of 0.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Level {
    pub(super) value: f64,
    /// By how much it decays faster than the module, or how much it loses in a ms.
    pub(super) rate: f64,
    pub(super) floor: f64,
    /// From here up a pulse needs a closer look. It is −∞ if the neuron is always watched.
    pub(super) near: f64,
}

/// The gain or the loss of one neuron at one instant.
pub(super) trait Conversion: Copy + Default {
    /// From what the module's neurons share then, and the neuron's own [`drift`](Self::drift).
    fn new(shared_gain: f64, own: f64) -> Self;

    /// The own part, given the product of the level's rate and the time from the middle of the span.
    fn drift(product: f64) -> f64;

    /// Converts a bound, or a state that has been [shifted](Self::shift).
    fn level(self, state: f64) -> f64;

    fn state(self, level: f64) -> f64;

    fn lift(self, step: f64) -> f64;

    /// What is taken off a state before it is converted.
    fn shift(drift: Drift) -> f64;
}

#[derive(Clone, Copy, Default)]
pub(super) struct Gain(f64);

#[derive(Clone, Copy, Default)]
pub(super) struct Loss(f64);

/// Up to this size of the product, the series of a [`Gain`] is exact to the last bit.
pub(super) const REACH: f64 = 0.2;

impl Conversion for Gain {
    #[inline(always)]
    fn new(shared_gain: f64, own: f64) -> Self {
        Self(shared_gain * own)
    }

    #[inline(always)]
    fn drift(product: f64) -> f64 {
        crate::neuron::exp_of_small(product)
    }

    #[inline(always)]
    fn level(self, state: f64) -> f64 {
        state * self.0
    }

    #[inline(always)]
    fn state(self, level: f64) -> f64 {
        level / self.0
    }

    #[inline(always)]
    fn lift(self, step: f64) -> f64 {
        step * self.0
    }

    #[inline(always)]
    fn shift(drift: Drift) -> f64 {
        drift.aim()
    }
}

impl Conversion for Loss {
    #[inline(always)]
    fn new(_: f64, own: f64) -> Self {
        Self(own)
    }

    #[inline(always)]
    fn drift(product: f64) -> f64 {
        product
    }

    #[inline(always)]
    fn level(self, state: f64) -> f64 {
        state + self.0
    }

    #[inline(always)]
    fn state(self, level: f64) -> f64 {
        level - self.0
    }

    #[inline(always)]
    fn lift(self, step: f64) -> f64 {
        step
    }

    #[inline(always)]
    fn shift(_: Drift) -> f64 {
        0.0
    }
}

impl Level {
    pub(super) const ALWAYS_WATCHED: Self =
        Self { value: f64::INFINITY, rate: 0.0, floor: 0.0, near: f64::NEG_INFINITY };

    #[inline(always)]
    pub(super) fn is_watched(&self) -> bool {
        !self.value.lt(&f64::INFINITY)
    }

    #[inline(always)]
    pub(super) fn is_always_watched(&self) -> bool {
        self.near == f64::NEG_INFINITY
    }

    #[inline(always)]
    pub(super) fn watch(&mut self) {
        self.value = f64::INFINITY;
    }

    /// It still counts as watched.
    #[inline(always)]
    pub(super) fn mute(&mut self) {
        self.value = f64::NAN;
    }

    #[inline(always)]
    pub(super) fn is_muted(&self) -> bool {
        self.value.is_nan()
    }

    /// Whether it is watched, or at this `limit` or above.
    #[inline(always)]
    pub(super) fn may_reach(&self, limit: f64) -> bool {
        !self.value.lt(&limit)
    }

    /// Applies a pulse, and says whether it needs a closer look.
    #[inline(always)]
    pub(super) fn raise(&mut self, step: f64, conversion: impl Conversion) -> bool {
        // A bias may hold the state on the floor before the pulse, or lift it from there afterwards.
        let floor = conversion.level(self.floor);
        self.value = larger(floor, larger(floor, self.value) + conversion.lift(step));
        self.value >= conversion.level(self.near)
    }

    /// The state before the `step` that has just raised it, given the neuron's `drift` and `floor`.
    /// It is exact for a neuron that was at rest, so that a step can just reach the threshold.
    #[inline(always)]
    pub(super) fn state_before<C: Conversion>(
        &self,
        step: f64,
        conversion: C,
        (drift, floor): (Drift, f64),
    ) -> f64 {
        let (lowest, lift) = (conversion.level(self.floor), conversion.lift(step));
        let state = conversion.state(self.value - lift) + C::shift(drift);
        select(self.value == larger(lowest, lowest + lift), floor, state)
    }
}

/// One instruction, which gives `b` if `a` is NaN.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
