//! Input with uniformly distributed intervals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::generator::{SHORTEST_INTERVAL, save_words, saved_words};
use super::{Generator, Spike};
use crate::parameter::{self, LARGEST};
use crate::{ParameterError, SeededRng};

/// Each source is a clock in memory, unlike those of the other generators.
const MOST_SOURCES: usize = 100_000_000;

/// Independent sources whose intervals are uniform between 0 and twice their mean.
///
/// ```
/// let about_200_hz_each = lifl::stimulus::Noise::new(100, 5.0);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Noise {
    sources: usize,
    mean_interval: f64,
    /// The bits of each source's next time, which sort as the times do, and the source.
    upcoming: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Noise {
    /// This many `sources`, each spiking every `mean_interval` ms on average.
    pub const fn new(sources: usize, mean_interval: f64) -> Self {
        Self { sources, mean_interval, upcoming: BinaryHeap::new() }
    }

    fn schedule(&mut self, times: impl Iterator<Item = u64>) {
        self.upcoming = times.zip(0..).map(Reverse).collect();
    }
}

impl Generator for Noise {
    fn sources(&self) -> usize {
        self.sources
    }

    fn begin(&mut self, start: f64, rng: &mut SeededRng) -> Result<(), ParameterError> {
        parameter::count("number of sources", self.sources, 0..=MOST_SOURCES)?;
        parameter::within("mean interval (ms)", self.mean_interval, SHORTEST_INTERVAL..=LARGEST)?;
        let longest = 2.0 * self.mean_interval;
        self.schedule((0..self.sources).map(|_| (start + longest * rng.uniform()).to_bits()));
        Ok(())
    }

    fn next_spike(&mut self, rng: &mut SeededRng) -> Option<Spike> {
        let mut earliest = self.upcoming.peek_mut()?;
        let Reverse((bits, source)) = *earliest;
        let time = f64::from_bits(bits);
        *earliest = Reverse(((time + 2.0 * self.mean_interval * rng.uniform()).to_bits(), source));
        Some(Spike::new(time, source))
    }

    fn signature(&self) -> String {
        format!("noise {:x}", self.mean_interval.to_bits())
    }

    fn save(&self) -> Option<Vec<u8>> {
        let mut times = vec![0; self.upcoming.len()];
        self.upcoming.iter().for_each(|&Reverse((bits, source))| times[source] = bits);
        save_words(times)
    }

    fn restore(&mut self, state: &[u8]) -> Result<(), ParameterError> {
        self.schedule(saved_words(state, self.sources)?.into_iter());
        Ok(())
    }
}
