//! Regular input.

use super::generator::{SHORTEST_INTERVAL, save_words, saved_words};
use super::{Generator, Spike};
use crate::parameter::{self, LARGEST};
use crate::{ParameterError, SeededRng};

/// Sources that all spike at `start + i·interval`, standing in for a direct current.
///
/// ```
/// let every_millisecond = lifl::stimulus::Constant::new(100, 1.0);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Constant {
    sources: usize,
    interval: f64,
    start: f64,
    volleys: u64,
}

impl Constant {
    /// This many `sources`, each spiking every `interval` ms.
    pub const fn new(sources: usize, interval: f64) -> Self {
        Self { sources, interval, start: 0.0, volleys: 0 }
    }
}

impl Generator for Constant {
    fn sources(&self) -> usize {
        self.sources
    }

    fn begin(&mut self, start: f64, _: &mut SeededRng) -> Result<(), ParameterError> {
        self.start = start;
        parameter::within("interval (ms)", self.interval, SHORTEST_INTERVAL..=LARGEST)
    }

    fn next_spike(&mut self, _: &mut SeededRng) -> Option<Spike> {
        // Adding up the intervals would drift.
        let time = self.start + self.volleys as f64 * self.interval;
        self.volleys += 1;
        (self.sources > 0).then(|| Spike::volley(time, 0..self.sources))
    }

    fn signature(&self) -> String {
        format!("constant {:x}", self.interval.to_bits())
    }

    fn save(&self) -> Option<Vec<u8>> {
        save_words([self.volleys])
    }

    fn restore(&mut self, state: &[u8]) -> Result<(), ParameterError> {
        self.volleys = saved_words(state, 1)?[0];
        Ok(())
    }
}
