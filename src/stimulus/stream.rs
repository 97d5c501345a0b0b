//! Input from a list of spikes.

use std::sync::Arc;

use super::generator::{save_words, saved_words};
use super::{Generator, Spike};
use crate::digest::Digest;
use crate::{ParameterError, SeededRng};

/// Spikes from a list, in any order. A repeated entry is two spikes, and those of one instant keep
/// their order. A clone shares the list.
///
/// ```
/// let two_sources = lifl::stimulus::Stream::new(2, [(12.5, 1), (3.0, 0), (3.0, 1)]);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Stream {
    sources: usize,
    spikes: Arc<[Spike]>,
    given: usize,
}

impl Stream {
    /// This many `sources`, with these [`Spike`]s or pairs of (time in ms, source).
    pub fn new(sources: usize, spikes: impl IntoIterator<Item: Into<Spike>>) -> Self {
        let mut spikes: Vec<Spike> = spikes.into_iter().map(Into::into).collect();
        // Adding 0 makes −0 the same instant as 0.
        spikes.sort_by(|a, b| (a.time + 0.0).total_cmp(&(b.time + 0.0)));
        Self { sources, spikes: spikes.into(), given: 0 }
    }
}

impl Generator for Stream {
    fn sources(&self) -> usize {
        self.sources
    }

    fn begin(&mut self, _: f64, _: &mut SeededRng) -> Result<(), ParameterError> {
        self.spikes.iter().try_for_each(|spike| spike.check(0.0, self.sources))
    }

    fn next_spike(&mut self, _: &mut SeededRng) -> Option<Spike> {
        let spike = *self.spikes.get(self.given)?;
        self.given += 1;
        Some(spike)
    }

    fn signature(&self) -> String {
        let mut digest = Digest::default();
        for spike in &*self.spikes {
            spike.digest(&mut digest);
        }
        format!("stream {:x}", digest.finish())
    }

    fn save(&self) -> Option<Vec<u8>> {
        save_words([self.given as u64])
    }

    fn restore(&mut self, state: &[u8]) -> Result<(), ParameterError> {
        self.given = saved_words(state, 1)?[0] as usize;
        Ok(())
    }
}
