//! Seeded random streams, and the distributions drawn from them.
//!
//! The samplers are written here on `libm`, because those of `rand_distr` change their last bits
//! with the platform and with the features that other crates turn on, and then every spike changes.

use std::convert::Infallible;

use rand::{Rng, SeedableRng, TryRng};
use rand_chacha::ChaCha8Rng;

use crate::math::{log_of_normal, small_to_float};

/// What a stream is for. The numbers are part of what a seed means, so they never change.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Topology = 1,
    ModuleWeights = 2,
    InitialStates = 3,
    EdgeEnds = 4,
    EdgeWeights = 5,
    EdgeLengths = 6,
    StimulusSpikes = 7,
    StimulusRouting = 8,
    EdgeDelays = 9,
    RuleCounts = 10,
    RuleEnds = 11,
    Thresholds = 12,
    Decays = 13,
    Biases = 14,
    RefractoryPeriods = 15,
    Changes = 16,
}

/// A reproducible stream of random numbers (ChaCha8).
///
/// Each [`Generator`](crate::stimulus::Generator) is handed one of its own. The methods here give
/// the same bits on every platform. It is also a [`rand::Rng`], so `rand_distr` works with it,
/// without that promise.
///
/// ```
/// let mut rng = lifl::SeededRng::new(7);
/// let interval_ms = 20.0 * rng.exponential();
/// assert!(interval_ms >= 0.0 && rng.below(10) < 10);
/// ```
#[derive(Clone, Debug)]
pub struct SeededRng(ChaCha8Rng);

impl SeededRng {
    /// A stream that is independent of all those that a network with this seed uses.
    pub fn new(seed: u64) -> Self {
        Self::keyed(seed, 0)
    }

    fn keyed(seed: u64, trial: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..16].copy_from_slice(&trial.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// The stream of the module, edge or stimulus with this index.
    pub(crate) fn stream(seed: u64, purpose: Purpose, index: usize) -> Self {
        Self::in_trial(seed, 0, purpose, index)
    }

    /// The same for what differs from `trial` to trial. Trial 0 has the plain streams.
    pub(crate) fn in_trial(seed: u64, trial: u64, purpose: Purpose, index: usize) -> Self {
        let mut rng = Self::keyed(seed, trial);
        rng.0.set_stream((purpose as u64) << 56 | index as u64);
        rng
    }

    /// A part of such a stream that no other `block` reaches. Block 0 is its start.
    pub(crate) fn block(seed: u64, purpose: Purpose, index: usize, block: usize) -> Self {
        Self::stream(seed, purpose, index).at_block(block)
    }

    /// Moves a new stream to the start of a [`block`](Self::block).
    pub(crate) fn at_block(mut self, block: usize) -> Self {
        if block > 0 {
            self.seek((block as u128) << 40);
        }
        self
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform among the integers from 0 to `bound - 1`; 0 if `bound` is 0.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        let Ok(bound) = u32::try_from(bound) else {
            return self.below_wide(bound as u64) as usize;
        };
        // Lemire's method: the high half of a product, redrawn where the low half shows a bias.
        loop {
            let product = u64::from(self.0.next_u32()) * u64::from(bound);
            let low = product as u32;
            if low >= bound || low >= bound.wrapping_neg() % bound {
                return (product >> 32) as usize;
            }
        }
    }

    /// As [`below`](Self::below), whatever the width of a `usize`.
    #[inline]
    pub(crate) fn below_u64(&mut self, bound: u64) -> u64 {
        match u32::try_from(bound) {
            Ok(bound) => self.below(bound as usize) as u64,
            Err(_) => self.below_wide(bound),
        }
    }

    #[cold]
    fn below_wide(&mut self, bound: u64) -> u64 {
        loop {
            let draw = self.0.next_u64() >> bound.leading_zeros();
            if draw < bound {
                return draw;
            }
        }
    }

    /// Exponential with mean 1.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        exponential_from(self.0.next_u64())
    }

    /// Gaussian with mean 0 and standard deviation 1.
    pub fn gaussian(&mut self) -> f64 {
        // Marsaglia's polar method.
        loop {
            let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                return x * (-2.0 * log_of_normal(square) / square).sqrt();
            }
        }
    }

    /// Gamma with scale 1, by the method of Marsaglia and Tsang.
    pub(crate) fn gamma(&mut self, shape: f64) -> f64 {
        if shape < 1.0 {
            return self.gamma(shape + 1.0) * crate::math::exp(-self.exponential() / shape);
        }
        let offset = shape - 1.0 / 3.0;
        let slope = 1.0 / (9.0 * offset).sqrt();
        loop {
            let x = self.gaussian();
            let root = 1.0 + slope * x;
            let cube = root * root * root;
            if cube <= 0.0 {
                continue;
            }
            let bits = self.0.next_u64();
            // The authors' squeeze saves both logarithms. Its margin covers their rounding.
            let squeeze = 1.0 - 0.0331 * (x * x) * (x * x) - 1e-6;
            if shape < 1e6 && 1.0 - uniform_from(bits) < squeeze
                || -exponential_from(bits)
                    < 0.5 * x * x + offset * (1.0 - cube + crate::math::log(cube))
            {
                return offset * cube;
            }
        }
    }

    /// How many of some `trials` succeed, each with this `probability`.
    pub(crate) fn binomial(&mut self, mut trials: u64, mut probability: f64) -> u64 {
        // A trial succeeds if its uniform number is below the probability. The number of a given rank
        // has a beta distribution, and settles all the trials on one side of it.
        let mut successes = 0;
        while trials > 0 && probability > 0.0 && probability < 1.0 {
            let rank = ((trials as f64 * probability) as u64).clamp(1, trials);
            let below = self.gamma(rank as f64);
            let number = below / (below + self.gamma((trials - rank) as f64 + 1.0));
            if number < probability {
                (successes, trials) = (successes + rank, trials - rank);
                probability = (probability - number) / (1.0 - number);
            } else {
                (trials, probability) = (rank - 1, probability / number);
            }
        }
        successes + if probability >= 1.0 { trials } else { 0 }
    }

    /// Moves a uniform sample of `count` items, in random order, to the front.
    pub(crate) fn shuffle_front<T>(&mut self, items: &mut [T], count: usize) {
        for place in 0..count {
            items.swap(place, place + self.below(items.len() - place));
        }
    }
}

/// The first 53 `bits` as a fraction, in a way that vector units have too.
#[inline(always)]
fn uniform_from(bits: u64) -> f64 {
    (small_to_float(bits >> 12) + 0.5 * small_to_float(bits >> 11 & 1)) * f64::EPSILON
}

/// `−ln(1 − u)` for the uniform `u` that these random bits give.
#[inline(always)]
pub(crate) fn exponential_from(bits: u64) -> f64 {
    0.0 - log_of_normal(1.0 - uniform_from(bits))
}

impl SeededRng {
    pub(crate) fn position(&self) -> u128 {
        self.0.get_word_pos()
    }

    pub(crate) fn seek(&mut self, position: u128) {
        self.0.set_word_pos(position);
    }
}

impl TryRng for SeededRng {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0.try_next_u32()
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}
