//! The distribution of synaptic weights, and the report of draws that left their range.

use std::ops::AddAssign;

use crate::digest::Digest;
use crate::distribution::{Distribution, Shape, UNBOUNDED};
use crate::parameter::{self, Checked, LARGEST, ParameterError};
use crate::random::SeededRng;

/// The weights of a set of synapses. A plain number converts to a fixed weight.
///
/// For other distributions than the Gaussian, and for bounds, use a [`Distribution`] in its place.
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
    shape: Shape,
    bounds: [f64; 2],
    inverted: bool,
}

impl Weight {
    /// The same weight on every synapse.
    pub const fn fixed(weight: f64) -> Self {
        Self::gaussian(weight, 0.0)
    }

    /// Gaussian weights. Draws that leave the allowed range are [corrected](Corrections).
    pub const fn gaussian(mean: f64, deviation: f64) -> Self {
        Self::built_in(Shape::Normal { mean, deviation }, UNBOUNDED)
    }

    pub(crate) const fn built_in(shape: Shape, bounds: [f64; 2]) -> Self {
        Self { shape, bounds, inverted: false }
    }

    /// Makes the synapses deliver the opposite of their sender's sign.
    pub const fn inverted(mut self) -> Self {
        self.inverted = true;
        self
    }
}

/// What the setters of weights take. A number, a [`Weight`] and a [`Distribution`] convert to it.
///
/// ```
/// use lifl::{Distribution, Module};
///
/// let skewed = Module::new(100).weight(Distribution::lognormal(0.04, 0.05));
/// let contrary = Module::new(100).weight(Distribution::uniform(0.0, 0.1).inverted());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct AnyWeight {
    distribution: Distribution,
    pub(super) inverted: bool,
}

impl Distribution {
    /// As weights of synapses that deliver the opposite of their sender's sign.
    pub fn inverted(self) -> AnyWeight {
        AnyWeight { distribution: self, inverted: true }
    }
}

impl AnyWeight {
    pub(super) fn is_fixed(&self) -> bool {
        self.distribution.fixed().is_some()
    }

    /// A weight within `max`, which carries a minus sign if it is inverted.
    #[inline]
    pub(super) fn draw(&self, max: f64, rng: &mut SeededRng, report: &mut Corrections) -> f64 {
        let drawn = self.distribution.draw(rng);
        report.negative += u64::from(drawn < 0.0);
        report.above_max += u64::from(drawn.abs() > max);
        let weight = drawn.abs().min(max);
        if self.inverted { -weight } else { weight }
    }

    pub(super) fn check(&self) -> Checked {
        if let Some([mean, _]) = self.distribution.as_normal() {
            check_weight("mean weight", mean, LARGEST)?;
        }
        self.distribution.check("weight")?;
        if self.distribution.is_often_non_negative() {
            return Ok(());
        }
        let allowed = format!("at least 0; {NEGATIVE_WEIGHT_REMEDY}");
        Err(ParameterError::new("weight", format_args!("nearly always negative"), allowed))
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        match self.distribution.as_normal() {
            Some(numbers) => _ = digest.numbers(&numbers),
            None => self.distribution.digest(digest),
        }
        digest.word(self.inverted.into());
    }
}

pub(crate) const NEGATIVE_WEIGHT_REMEDY: &str = "a pulse has the sign of its sender, so to inhibit \
    use inhibitory senders, or a positive weight that is `inverted`";

pub(crate) fn check_weight(name: &str, weight: f64, max: f64) -> Checked {
    parameter::within(name, weight, 0.0..=max)
        .map_err(|error| if weight < 0.0 { error.advising(NEGATIVE_WEIGHT_REMEDY) } else { error })
}

impl<T: Into<Weight>> From<T> for AnyWeight {
    fn from(weight: T) -> Self {
        let Weight { shape, bounds, inverted } = weight.into();
        Self { distribution: Distribution::built_in(shape, bounds), inverted }
    }
}

impl From<Distribution> for AnyWeight {
    fn from(distribution: Distribution) -> Self {
        Self { distribution, inverted: false }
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
