//! The trait of spike generators.

use std::ops::Range;

use crate::{ParameterError, SeededRng};

/// A spike of one external source, or of a run of them at once.
///
/// ```
/// use lifl::stimulus::Spike;
///
/// // At 5 ms, sources 0 to 9 all spike, at half the stimulus's amplitude.
/// let spike = Spike::volley(5.0, 0..10).scaled(0.5);
/// assert_eq!(spike.sources().len(), 10);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Spike {
    pub(crate) time: f64,
    pub(crate) first: usize,
    pub(crate) end: usize,
    pub(crate) scale: f64,
}

impl Spike {
    /// A spike of `source` at `time` ms.
    #[inline]
    pub const fn new(time: f64, source: usize) -> Self {
        Self::volley(time, source..source.saturating_add(1))
    }

    /// A spike of each of `sources` in turn, all at `time` ms. It acts as that many single spikes
    /// do, at a fraction of the cost.
    #[inline]
    pub const fn volley(time: f64, sources: Range<usize>) -> Self {
        Self { time, first: sources.start, end: sources.end, scale: 1.0 }
    }

    /// Multiplies the amplitude of the stimulus by `scale`, for this spike.
    #[inline]
    pub const fn scaled(mut self, scale: f64) -> Self {
        self.scale = scale;
        self
    }

    /// The time, in ms.
    pub const fn time(&self) -> f64 {
        self.time
    }

    /// The sources that spike.
    pub const fn sources(&self) -> Range<usize> {
        self.first..self.end
    }

    /// The factor on the amplitude of the stimulus.
    pub const fn scale(&self) -> f64 {
        self.scale
    }
}

impl From<(f64, usize)> for Spike {
    /// From a time in ms and a source.
    fn from((time, source): (f64, usize)) -> Self {
        Self::new(time, source)
    }
}

/// The spikes of some external sources, in time order.
///
/// The engine asks on any of its threads, and a little ahead of the simulated time: between runs, by
/// one spike. A generator
/// that draws only from the `rng` it is handed gives the same spikes for a seed, however the run is
/// carried out. One that goes back in time, gives NaN or names an unknown source ends the run with
/// an error.
///
/// ```
/// use lifl::SeededRng;
/// use lifl::stimulus::{Generator, Spike};
///
/// /// One source that ticks every 10 ms, with up to 1 ms of jitter.
/// struct Jittered(f64);
///
/// impl Generator for Jittered {
///     fn sources(&self) -> usize {
///         1
///     }
///
///     fn next_spike(&mut self, rng: &mut SeededRng) -> Option<Spike> {
///         self.0 += 10.0;
///         Some(Spike::new(self.0 + rng.uniform(), 0))
///     }
/// }
/// ```
pub trait Generator: Send + 'static {
    /// The number of sources, which are numbered from 0. It must not change.
    fn sources(&self) -> usize;

    /// The next spike, no earlier than the last; `None` when there are no more.
    fn next_spike(&mut self, rng: &mut SeededRng) -> Option<Spike>;

    /// Called once before the first spike, with the [start](crate::Stimulus::start) of the
    /// stimulus in ms.
    ///
    /// # Errors
    /// If a parameter of the generator is out of range. The engine is then not built.
    fn begin(&mut self, start: f64, rng: &mut SeededRng) -> Result<(), ParameterError> {
        let _ = (start, rng);
        Ok(())
    }

    /// Asked when [`next_spike`](Self::next_spike) has given `None`: the error that ended it, if one
    /// did. That ends the run too.
    fn failure(&self) -> Option<ParameterError> {
        None
    }

    /// What errors call the generator. The default is the name of its type.
    fn name(&self) -> &str {
        crate::text::short_type_name::<Self>()
    }

    /// The generator's parameters as text, which enters the
    /// [fingerprint](crate::Engine::fingerprint) of the model. The default is empty.
    fn signature(&self) -> String {
        String::new()
    }

    /// The state for a snapshot.
    ///
    /// With the default, `None`, a snapshot is restored by asking a new generator for all its
    /// earlier spikes again. Implement this and [`restore`](Self::restore) where that would be slow
    /// or give other spikes. The position of the `rng` is saved either way.
    fn save(&self) -> Option<Vec<u8>> {
        None
    }

    /// Takes up the state that [`save`](Self::save) gave. The generator has begun, and may have
    /// given spikes.
    ///
    /// # Errors
    /// If `state` is not one that `save` gives.
    fn restore(&mut self, state: &[u8]) -> Result<(), ParameterError> {
        Err(bad_state(state))
    }
}

impl Generator for Box<dyn Generator> {
    fn sources(&self) -> usize {
        (**self).sources()
    }

    fn next_spike(&mut self, rng: &mut SeededRng) -> Option<Spike> {
        (**self).next_spike(rng)
    }

    fn begin(&mut self, start: f64, rng: &mut SeededRng) -> Result<(), ParameterError> {
        (**self).begin(start, rng)
    }

    fn failure(&self) -> Option<ParameterError> {
        (**self).failure()
    }

    fn name(&self) -> &str {
        (**self).name()
    }

    fn signature(&self) -> String {
        (**self).signature()
    }

    fn save(&self) -> Option<Vec<u8>> {
        (**self).save()
    }

    fn restore(&mut self, state: &[u8]) -> Result<(), ParameterError> {
        (**self).restore(state)
    }
}

/// The shortest interval of a built-in generator, in ms.
pub(super) const SHORTEST_INTERVAL: f64 = 1e-6;

pub(super) fn bad_state(state: &[u8]) -> ParameterError {
    let size = format_args!("{} bytes", state.len());
    ParameterError::new("saved state", size, "one that this generator can restore")
}

/// The saved form of a built-in generator is a row of little-endian words.
pub(super) fn save_words(words: impl IntoIterator<Item = u64>) -> Option<Vec<u8>> {
    Some(words.into_iter().flat_map(u64::to_le_bytes).collect())
}

pub(super) fn saved_words(state: &[u8], count: usize) -> Result<Vec<u64>, ParameterError> {
    match state.as_chunks() {
        (words, []) if words.len() == count => {
            Ok(words.iter().copied().map(u64::from_le_bytes).collect())
        }
        _ => Err(bad_state(state)),
    }
}
