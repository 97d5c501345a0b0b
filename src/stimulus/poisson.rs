//! Poisson input, in continuous time or on a grid.

mod batch;

pub(super) use batch::Batch;

use super::generator::{SHORTEST_INTERVAL, save_words, saved_words};
use super::{Generator, Spike};
use crate::parameter::{self, LARGEST};
use crate::{ParameterError, SeededRng};

/// Independent Poisson sources.
///
/// ```
/// use lifl::stimulus::Poisson;
///
/// let exact = Poisson::new(100, 50.0);
/// let as_in_the_paper = Poisson::new(100, 50.0).on_grid(0.1);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Poisson {
    sources: usize,
    rate: f64,
    grid: Option<f64>,
    /// The time of the last spike or, on a grid, of the first step.
    time: f64,
    /// On a grid, the step and the source to try next.
    cursor: (u64, u64),
}

impl Poisson {
    /// This many `sources`, each spiking at `rate` Hz with exactly exponential intervals.
    pub const fn new(sources: usize, rate: f64) -> Self {
        Self { sources, rate, grid: None, time: 0.0, cursor: (0, 0) }
    }

    /// Lets each source spike only every `step` ms, with probability rate × step.
    pub const fn on_grid(mut self, step: f64) -> Self {
        self.grid = Some(step);
        self
    }

    pub(super) fn is_continuous(&self) -> bool {
        self.grid.is_none()
    }

    /// Of all the sources together.
    pub(super) fn spikes_per_ms(&self) -> f64 {
        self.sources as f64 * self.rate / 1e3
    }

    fn next_on_grid(&mut self, step: f64, rng: &mut SeededRng) -> Option<Spike> {
        // The number of failed trials before a success is geometric, so none need be made.
        let failures = rng.exponential() / -crate::math::log1p(-(self.rate * step / 1e3).min(1.0));
        let sources = self.sources as u128;
        let trial = (failures as u128).checked_add(self.cursor.1.into())?;
        let steps = self.cursor.0.checked_add(u64::try_from(trial / sources).ok()?)?;
        let source = (trial % sources) as usize;
        self.cursor = (steps, source as u64 + 1);
        Some(Spike::new(self.time + steps as f64 * step, source))
    }
}

impl Generator for Poisson {
    fn sources(&self) -> usize {
        self.sources
    }

    fn begin(&mut self, start: f64, _: &mut SeededRng) -> Result<(), ParameterError> {
        self.time = start;
        let shortest = self.grid.unwrap_or(SHORTEST_INTERVAL);
        parameter::within("grid step (ms)", shortest, SHORTEST_INTERVAL..=LARGEST)?;
        parameter::within("rate (Hz)", self.rate, 0.0..=1e3 / shortest)
    }

    fn next_spike(&mut self, rng: &mut SeededRng) -> Option<Spike> {
        let spikes_per_ms = self.spikes_per_ms();
        if spikes_per_ms == 0.0 {
            return None;
        }
        if let Some(step) = self.grid {
            return self.next_on_grid(step, rng);
        }
        // Together the sources are one Poisson process, whose spikes fall to each alike.
        self.time += rng.exponential() / spikes_per_ms;
        Some(Spike::new(self.time, rng.below(self.sources)))
    }

    fn signature(&self) -> String {
        format!("poisson {:x} {:x}", self.rate.to_bits(), self.grid.map_or(0, f64::to_bits))
    }

    fn save(&self) -> Option<Vec<u8>> {
        save_words([self.time.to_bits(), self.cursor.0, self.cursor.1])
    }

    fn restore(&mut self, state: &[u8]) -> Result<(), ParameterError> {
        let words = saved_words(state, 3)?;
        self.time = f64::from_bits(words[0]);
        self.cursor = (words[1], words[2]);
        Ok(())
    }
}
