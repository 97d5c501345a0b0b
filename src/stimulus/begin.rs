//! Checks a stimulus, and sets it going.

use std::ops::Range;

use super::background::BlockTrain;
use super::routing::Router;
use super::train::Train;
use super::{Routing, Sources, Stimulus};
use crate::network::indices::Indices;
use crate::parameter::{self, Checked, LAST_TIME, ParameterError};
use crate::random::{Purpose, SeededRng};
use crate::{Module, Outline};

/// In Hz.
const HIGHEST_BACKGROUND: f64 = 1e7;

/// Which random numbers a stimulus draws its spikes from.
#[derive(Clone, Copy)]
pub(crate) struct NoiseSource {
    pub(crate) seed: u64,
    pub(crate) trial: u64,
    /// How many stimuli the engine had begun before this one.
    pub(crate) serial: usize,
}

impl NoiseSource {
    pub(crate) fn rng(self) -> SeededRng {
        SeededRng::in_trial(self.seed, self.trial, Purpose::StimulusSpikes, self.serial)
    }
}

/// A stimulus that has begun.
pub(crate) enum Begun {
    Generated(Box<Train>, Router),
    Background(Vec<BlockTrain>),
}

impl Stimulus {
    pub(crate) fn check(&self, outline: &Outline) -> Checked {
        let neurons = outline.module(self.module)?.size();
        let sources = self.source_count();
        parameter::count("number of sources", sources, 0..=u32::MAX as usize)?;
        parameter::signed("amplitude", self.amplitude)?;
        parameter::within("start (ms)", self.start, 0.0..=LAST_TIME)?;
        parameter::within("end (ms)", self.end, self.start..=f64::INFINITY)?;
        match self.sources {
            Sources::Generator(_) => self.routing.check(sources, neurons),
            Sources::Background { .. } if self.routing != Routing::OneEach => {
                let allowed = "left unset, since each neuron has a background of its own";
                Err(ParameterError::new("routing", &self.routing, allowed))
            }
            Sources::Background { rate } => {
                // At a late start, the pulses of a large module could round to one time for ever.
                let resolved = 1e3 / (neurons as f64 * self.start * f64::EPSILON).abs();
                parameter::within("rate (Hz)", rate, 0.0..=HIGHEST_BACKGROUND.min(resolved))
            }
        }
    }

    /// The bytes of its routes onto a module of this many `neurons`.
    pub(crate) fn memory(&self, neurons: usize) -> u64 {
        self.routing.stored_targets(self.source_count()) * Indices::width(neurons)
    }

    /// The rate of its pulses in Hz, where that is known before the run.
    pub(crate) fn known_rate(&self, neurons: usize) -> f64 {
        match &self.sources {
            Sources::Background { rate } => rate * neurons as f64,
            Sources::Generator(_) => {
                self.poisson.as_ref().map_or(0.0, |it| 1e3 * it.spikes_per_ms())
            }
        }
    }

    pub(crate) fn is_background(&self) -> bool {
        matches!(self.sources, Sources::Background { .. })
    }

    pub(crate) fn is_continuous(&self) -> bool {
        self.poisson.as_ref().map_or(self.is_background(), |poisson| poisson.is_continuous())
    }

    pub(crate) fn strength(&self) -> f64 {
        self.amplitude
    }

    pub(crate) fn window(&self) -> Range<f64> {
        let end = match (self.has_grid, self.includes_end) {
            (true, true) => parameter::latest_equal(self.end).next_up(),
            (true, false) => parameter::earliest_equal(self.end),
            (false, _) => self.end,
        };
        self.start + 0.0..end
    }

    /// Lets it start no earlier than `time`.
    pub(crate) fn not_before(self, time: f64) -> Self {
        Self { start: self.start.max(time), ..self }
    }

    /// Begins a checked stimulus on its `module`, as number `index` of an engine.
    pub(crate) fn begin(
        self,
        module: &Module,
        noise: NoiseSource,
        index: usize,
    ) -> Result<Begun, ParameterError> {
        let (rng, window) = (noise.rng(), self.window());
        Ok(match self.sources {
            Sources::Background { rate } => {
                Begun::Background(BlockTrain::all(module, rate, window, rng).collect())
            }
            Sources::Generator(generator) => {
                let mut routes = SeededRng::stream(noise.seed, Purpose::StimulusRouting, index);
                let router =
                    Router::new(&self.routing, generator.sources(), module.size, &mut routes);
                Begun::Generated(Train::new(generator, self.poisson, window, rng)?.into(), router)
            }
        })
    }
}
