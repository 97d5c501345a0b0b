//! Seeded random streams, and the distributions drawn from them.
//!
//! The samplers are written here on `libm`, because those of `rand_distr` change their last bits
//! with the platform and with the features that other crates turn on, and then every spike changes.

use std::convert::Infallible;

use rand::{Rng, SeedableRng, TryRng};
use rand_chacha::ChaCha8Rng;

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
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// The stream of the module, edge or stimulus with this index.
    pub(crate) fn stream(seed: u64, purpose: Purpose, index: usize) -> Self {
        let mut rng = Self::new(seed);
        rng.0.set_stream((purpose as u64) << 56 | index as u64);
        rng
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
        0.0 - libm::log(1.0 - self.uniform())
    }

    /// Gaussian with mean 0 and standard deviation 1.
    pub fn gaussian(&mut self) -> f64 {
        // Marsaglia's polar method.
        loop {
            let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                return x * (-2.0 * libm::log(square) / square).sqrt();
            }
        }
    }

    /// Gamma with scale 1, by the method of Marsaglia and Tsang.
    pub(crate) fn gamma(&mut self, shape: f64) -> f64 {
        if shape < 1.0 {
            return self.gamma(shape + 1.0) * libm::exp(-self.exponential() / shape);
        }
        let offset = shape - 1.0 / 3.0;
        let slope = 1.0 / (9.0 * offset).sqrt();
        loop {
            let x = self.gaussian();
            let root = 1.0 + slope * x;
            let cube = root * root * root;
            if cube > 0.0
                && -self.exponential() < 0.5 * x * x + offset * (1.0 - cube + libm::log(cube))
            {
                return offset * cube;
            }
        }
    }

    /// Moves a uniform sample of `count` items, in random order, to the front.
    pub(crate) fn shuffle_front<T>(&mut self, items: &mut [T], count: usize) {
        for place in 0..count {
            items.swap(place, place + self.below(items.len() - place));
        }
    }
}

#[cfg(feature = "snapshot")]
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
