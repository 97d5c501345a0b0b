//! Regular input.

use super::generator::{SHORTEST_INTERVAL, save_words, saved_words};
use super::{Generator, Routing, Sources, Spike, Stimulus};
use crate::parameter::{self, LARGEST};
use crate::{ParameterError, SeededRng};

const SIGNATURE: &str = "constant ";

/// Sources that all spike at `start + i·interval`.
///
/// Under the default routing each source reaches every neuron, so one source is enough. For a direct
/// current, a [bias](crate::Neuron::bias) is exact and far cheaper.
///
/// ```
/// use lifl::stimulus::Constant;
/// use lifl::{ModuleId, Stimulus};
///
/// // Every neuron gets 0.1 each millisecond.
/// let input = Stimulus::new(ModuleId::new(0), Constant::new(1, 1.0)).amplitude(0.1);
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

impl Stimulus {
    /// Says so, if it is a [`Constant`] whose sources all repeat one pulse to the same neurons.
    pub(crate) fn multiplied_input(&self) -> Option<String> {
        let Sources::Generator(generator) = &self.sources else { return None };
        let sources = generator.sources();
        let is_constant = generator.signature().starts_with(SIGNATURE);
        (is_constant && sources > 1 && self.routing == Routing::All).then(|| {
            format!(
                "each of its {sources} sources reaches every neuron, so a neuron gets {sources} times \
                 the amplitude in each interval; use one source, or the routing one each, or for a \
                 direct current the neuron's `bias`"
            )
        })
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
        format!("{SIGNATURE}{:x}", self.interval.to_bits())
    }

    fn save(&self) -> Option<Vec<u8>> {
        save_words([self.volleys])
    }

    fn restore(&mut self, state: &[u8]) -> Result<(), ParameterError> {
        self.volleys = saved_words(state, 1)?[0];
        Ok(())
    }
}
