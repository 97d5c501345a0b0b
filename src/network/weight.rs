//! The distribution of synaptic weights, and the report of draws that left their range.

use std::ops::AddAssign;

use crate::digest::Digest;
use crate::parameter::{self, Checked};
use crate::random::SeededRng;

/// The weights of a set of synapses. A plain number converts to a fixed weight.
///
/// ```
/// use lifl::{Module, Weight};
///
/// let fixed = Module::new(100).weight(0.04);
/// let spread = Module::new(100).weight(Weight::gaussian(0.04, 0.01));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Weight {
    mean: f64,
    deviation: f64,
    inverted: bool,
}

impl Weight {
    /// The same weight on every synapse.
    pub const fn fixed(weight: f64) -> Self {
        Self::gaussian(weight, 0.0)
    }

    /// Gaussian weights. Draws that leave the allowed range are [corrected](Corrections).
    pub const fn gaussian(mean: f64, deviation: f64) -> Self {
        Self { mean, deviation, inverted: false }
    }

    /// Makes the synapses deliver the opposite of their sender's sign.
    pub const fn inverted(mut self) -> Self {
        self.inverted = true;
        self
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.deviation == 0.0
    }

    /// A weight within `max`, which carries a minus sign if it is inverted.
    pub(super) fn draw(&self, max: f64, rng: &mut SeededRng, report: &mut Corrections) -> f64 {
        let drawn =
            if self.is_fixed() { self.mean } else { self.mean + self.deviation * rng.gaussian() };
        report.negative += u64::from(drawn < 0.0);
        report.above_max += u64::from(drawn.abs() > max);
        let weight = drawn.abs().min(max);
        if self.inverted { -weight } else { weight }
    }

    pub(super) fn check(&self) -> Checked {
        parameter::non_negative("mean weight", self.mean)?;
        parameter::non_negative("weight deviation", self.deviation)
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        digest.numbers(&[self.mean, self.deviation]).word(self.inverted.into());
    }
}

impl From<f64> for Weight {
    fn from(weight: f64) -> Self {
        Self::fixed(weight)
    }
}

/// How many drawn weights fell outside their range and were corrected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Corrections {
    /// Negative draws, replaced by their absolute value.
    pub negative: u64,
    /// Draws above the maximum weight, replaced by it.
    pub above_max: u64,
}

impl Corrections {
    /// Whether every draw was in range.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl AddAssign for Corrections {
    fn add_assign(&mut self, other: Self) {
        self.negative += other.negative;
        self.above_max += other.above_max;
    }
}

impl std::fmt::Display for Corrections {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { negative, above_max } = self;
        write!(
            formatter,
            "{negative} drawn weights were negative and {above_max} above the maximum"
        )
    }
}
