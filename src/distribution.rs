//! Distributions of weights, delays and neuron parameters.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::digest::Digest;
use crate::parameter::{self, Checked, LARGEST, ParameterError};
use crate::random::SeededRng;

/// Bounds that pass the check keep about a hundredth of the draws, so this many are never needed.
const MOST_TRIES: usize = 100_000;

pub(crate) const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A distribution of numbers, for weights, delays and neuron parameters. A plain number converts to
/// one that always gives it.
///
/// A draw outside the [bounds](Self::at_least) is drawn again. The four built-in kinds give the same
/// bits on every platform and in every release.
///
/// ```
/// use lifl::rand_distr::Weibull;
/// use lifl::{Distribution, Edge, ModuleId};
///
/// let edge = Edge::new(ModuleId::new(0), ModuleId::new(1))
///     .weight(Distribution::lognormal(0.02, 0.03).at_most(0.5))
///     .delay(Distribution::new(Weibull::new(2.0, 1.5)?).at_least(0.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Distribution {
    source: Source,
    bounds: [f64; 2],
}

#[derive(Clone, Debug, PartialEq)]
enum Source {
    BuiltIn(Shape),
    Custom(Arc<Custom>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Normal { mean: f64, deviation: f64 },
    Lognormal { mean: f64, deviation: f64, log_mean: f64, log_deviation: f64 },
    Uniform { low: f64, high: f64 },
    Gamma { mean: f64, shape: f64 },
}

type Sampler = dyn Fn(&mut SeededRng) -> f64 + Send + Sync;

struct Custom {
    name: &'static str,
    /// Descriptions were unwind-safe before they could hold this, and a draw changes nothing in it.
    sample: AssertUnwindSafe<Box<Sampler>>,
    /// Of its first draws from a fixed stream, which tell its parameters apart.
    hash: u64,
}

impl Shape {
    pub(crate) fn lognormal(mean: f64, deviation: f64) -> Self {
        let variance = crate::math::log1p((deviation / mean) * (deviation / mean));
        let log_mean = crate::math::log(mean) - 0.5 * variance;
        Self::Lognormal { mean, deviation, log_mean, log_deviation: variance.sqrt() }
    }

    #[inline]
    fn draw(&self, rng: &mut SeededRng) -> f64 {
        match *self {
            Self::Normal { mean, deviation: 0.0 }
            | Self::Lognormal { mean, deviation: 0.0, .. } => mean,
            Self::Normal { mean, deviation } => mean + deviation * rng.gaussian(),
            Self::Lognormal { log_mean, log_deviation, .. } => {
                crate::math::exp(log_mean + log_deviation * rng.gaussian())
            }
            Self::Uniform { low, high } => low + (high - low) * rng.uniform(),
            Self::Gamma { mean, shape } => mean * (rng.gamma(shape) / shape),
        }
    }

    fn check(&self, quantity: &str) -> Checked {
        let (mean_name, deviation_name) =
            (format!("mean {quantity}"), format!("{quantity} deviation"));
        match *self {
            Self::Normal { mean, deviation } => {
                parameter::signed(&mean_name, mean)?;
                parameter::non_negative(&deviation_name, deviation)
            }
            Self::Lognormal { mean, deviation, .. } => {
                parameter::within(&mean_name, mean, LARGEST.recip()..=LARGEST)?;
                parameter::non_negative(&deviation_name, deviation)
            }
            Self::Uniform { low, high } => {
                parameter::signed(&format!("low end of the uniform {quantity}"), low)?;
                parameter::within(
                    &format!("high end of the uniform {quantity}"),
                    high,
                    low..=LARGEST,
                )
            }
            Self::Gamma { mean, shape } => {
                parameter::non_negative(&mean_name, mean)?;
                parameter::within(&format!("gamma shape of the {quantity}"), shape, 1e-6..=1e12)
            }
        }
    }
}

impl Distribution {
    /// Any distribution of [`rand_distr`], or one of your own.
    ///
    /// Its draws depend on the seed alone, but their last bits can change with the platform, the
    /// version of `rand_distr`, and the features that other crates turn on.
    pub fn new<D>(distribution: D) -> Self
    where
        D: rand_distr::Distribution<f64> + Send + Sync + 'static,
    {
        let sample = move |rng: &mut SeededRng| distribution.sample(rng);
        let (mut rng, mut digest) = (SeededRng::new(0), Digest::default());
        (0..256).for_each(|_| _ = digest.word(sample(&mut rng).to_bits()));
        let (name, hash) = (std::any::type_name::<D>(), digest.finish());
        let custom = Custom { name, sample: AssertUnwindSafe(Box::new(sample)), hash };
        Self { source: Source::Custom(Arc::new(custom)), bounds: UNBOUNDED }
    }

    /// The normal distribution with this `mean` and standard `deviation`.
    pub const fn normal(mean: f64, deviation: f64) -> Self {
        Self::built_in(Shape::Normal { mean, deviation }, UNBOUNDED)
    }

    /// The lognormal distribution whose values, not their logarithms, have this `mean` and standard
    /// `deviation`.
    pub fn lognormal(mean: f64, deviation: f64) -> Self {
        Self::built_in(Shape::lognormal(mean, deviation), UNBOUNDED)
    }

    /// The uniform distribution from `low` to `high`.
    pub const fn uniform(low: f64, high: f64) -> Self {
        Self::built_in(Shape::Uniform { low, high }, UNBOUNDED)
    }

    /// The gamma distribution with this `mean`. Its standard deviation is `mean/√shape`.
    pub const fn gamma(mean: f64, shape: f64) -> Self {
        Self::built_in(Shape::Gamma { mean, shape }, UNBOUNDED)
    }

    /// Draws again where a draw is below `min`. The bounds must keep at least about 1% of the draws.
    pub const fn at_least(mut self, min: f64) -> Self {
        self.bounds[0] = min;
        self
    }

    /// Draws again where a draw is above `max`.
    pub const fn at_most(mut self, max: f64) -> Self {
        self.bounds[1] = max;
        self
    }

    pub(crate) const fn built_in(shape: Shape, bounds: [f64; 2]) -> Self {
        Self { source: Source::BuiltIn(shape), bounds }
    }

    /// With a lower bound of at least `min`.
    pub(crate) fn never_below(self, min: f64) -> Self {
        if self.bounds[0] < min { self.at_least(min) } else { self }
    }

    /// No draw is below this.
    pub(crate) fn least(&self) -> f64 {
        self.fixed().unwrap_or(self.bounds[0])
    }

    /// Its mean and deviation, if it is normal and has no bounds.
    pub(crate) fn as_normal(&self) -> Option<[f64; 2]> {
        match self.source {
            Source::BuiltIn(Shape::Normal { mean, deviation }) if self.bounds == UNBOUNDED => {
                Some([mean, deviation])
            }
            _ => None,
        }
    }

    /// Its value, if it has only one.
    pub(crate) fn fixed(&self) -> Option<f64> {
        match self.source {
            Source::BuiltIn(
                Shape::Normal { mean, deviation: 0.0 }
                | Shape::Lognormal { mean, deviation: 0.0, .. },
            ) => Some(mean),
            Source::BuiltIn(Shape::Uniform { low, high }) if low == high => Some(low),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn draw(&self, rng: &mut SeededRng) -> f64 {
        let [min, max] = self.bounds;
        (0..MOST_TRIES).find_map(|_| self.try_draw(rng)).unwrap_or_else(|| 0f64.clamp(min, max))
    }

    #[inline]
    fn try_draw(&self, rng: &mut SeededRng) -> Option<f64> {
        let value = match &self.source {
            Source::BuiltIn(shape) => shape.draw(rng),
            Source::Custom(custom) => (custom.sample.0)(rng),
        };
        (value.is_finite() && value >= self.bounds[0] && value <= self.bounds[1]).then_some(value)
    }

    /// Whether about a tenth or more of its draws are at least 0. It must have passed the check.
    pub(crate) fn is_often_non_negative(&self) -> bool {
        let mut rng = SeededRng::new(0);
        self.fixed().map_or_else(
            || (0..100).filter(|_| self.draw(&mut rng) >= 0.0).nth(9).is_some(),
            |value| value >= 0.0,
        )
    }

    /// `quantity` names what is drawn, such as `weight`.
    pub(crate) fn check(&self, quantity: &str) -> Checked {
        if let Source::BuiltIn(shape) = &self.source {
            shape.check(quantity)?;
        }
        let [min, max] = self.bounds;
        let allowed = match self.fixed() {
            Some(value) if (min..=max).contains(&value) => return Ok(()),
            _ if min <= max => {
                let mut rng = SeededRng::new(0);
                if (0..1_000).filter_map(|_| self.try_draw(&mut rng)).nth(9).is_some() {
                    return Ok(());
                }
                "one that holds at least about 1% of the draws; widen it, or move the distribution"
            }
            _ => "from a lower number to a higher one",
        };
        let name = format!("range of the {quantity}");
        Err(ParameterError::new(&name, format_args!("{min:?} to {max:?}"), allowed))
    }

    pub(crate) fn digest(&self, digest: &mut Digest) {
        match self.source {
            Source::BuiltIn(Shape::Normal { mean, deviation }) => {
                digest.text("normal").numbers(&[mean, deviation])
            }
            Source::BuiltIn(Shape::Lognormal { mean, deviation, .. }) => {
                digest.text("lognormal").numbers(&[mean, deviation])
            }
            Source::BuiltIn(Shape::Uniform { low, high }) => {
                digest.text("uniform").numbers(&[low, high])
            }
            Source::BuiltIn(Shape::Gamma { mean, shape }) => {
                digest.text("gamma").numbers(&[mean, shape])
            }
            Source::Custom(ref custom) => digest.text("custom").word(custom.hash),
        }
        .numbers(&self.bounds);
    }
}

impl From<f64> for Distribution {
    fn from(value: f64) -> Self {
        Self::normal(value, 0.0)
    }
}

impl PartialEq for Custom {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.hash) == (other.name, other.hash)
    }
}

impl std::fmt::Debug for Custom {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}
