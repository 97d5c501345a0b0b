//! Input from outside the network.
//!
//! A [`Generator`] says when external *sources* spike, a [`Routing`] says which neurons each source
//! reaches, and a [`Stimulus`] attaches the two to a module. [`Poisson`], [`VaryingPoisson`],
//! [`Constant`], [`Noise`] and [`Stream`] are built in.
//!
//! Make your own from a closure ([`from_fn`]), from an iterator
//! ([`from_iter`]) or by implementing the trait. [`Stimulus::background`] is the cheapest noise for
//! a large module.

mod adapters;
pub(crate) mod background;
pub(crate) mod begin;
mod constant;
mod generator;
mod noise;
mod poisson;
pub(crate) mod routing;
pub(crate) mod spikes;
mod stream;
pub(crate) mod train;
mod varying;

use std::any::Any;

pub use adapters::{from_fn, from_iter};
pub use constant::Constant;
pub use generator::{Generator, Spike};
pub use noise::Noise;
pub use poisson::Poisson;
pub use routing::Routing;
pub use stream::Stream;
pub use varying::VaryingPoisson;

use crate::ModuleId;

crate::network::id::id_type! {
    /// Names a stimulus of an engine.
    StimulusId
}

/// A generator attached to a module.
///
/// A new one has amplitude 1, lasts for ever, and sends each spike to every neuron of the module.
///
/// ```
/// use lifl::stimulus::{Poisson, Routing};
/// use lifl::{ModuleId, Stimulus};
///
/// let input = Stimulus::new(ModuleId::new(0), Poisson::new(100, 50.0))
///     .routing(Routing::OneEach)
///     .amplitude(0.3)
///     .start(100.0)
///     .end(600.0);
/// ```
#[must_use]
pub struct Stimulus {
    pub(crate) module: ModuleId,
    sources: Sources,
    /// A copy of the generator if it is this one, whose spikes can be drawn many at a time.
    poisson: Option<Poisson>,
    /// Whether its times are multiples of an interval, which may round to just before the end.
    has_grid: bool,
    includes_end: bool,
    routing: Routing,
    amplitude: f64,
    start: f64,
    end: f64,
}

enum Sources {
    Generator(Box<dyn Generator>),
    Background { rate: f64 },
}

impl Stimulus {
    /// Sends the spikes of `generator` to `module`.
    pub fn new(module: ModuleId, generator: impl Generator) -> Self {
        let poisson: Option<Poisson> = (&generator as &dyn Any).downcast_ref().cloned();
        let has_grid = poisson
            .as_ref()
            .map_or((&generator as &dyn Any).is::<Constant>(), |it| !it.is_continuous());
        let sources = Sources::Generator(Box::new(generator));
        Self { sources, poisson, has_grid, routing: Routing::All, ..Self::background(module, 0.0) }
    }

    /// Gives each neuron of `module` a Poisson train of its own, of `rate` Hz.
    ///
    /// It has the statistics of [`Poisson`] with [`Routing::OneEach`], but other draws, which are
    /// cheaper and can be shared among threads. It takes no routing.
    ///
    /// ```
    /// use lifl::{ModuleId, Stimulus};
    ///
    /// let thalamus = Stimulus::background(ModuleId::new(0), 20_000.0).amplitude(0.005);
    /// ```
    pub fn background(module: ModuleId, rate: f64) -> Self {
        Self {
            module,
            sources: Sources::Background { rate },
            poisson: None,
            has_grid: false,
            includes_end: false,
            routing: Routing::OneEach,
            amplitude: 1.0,
            start: 0.0,
            end: f64::INFINITY,
        }
    }

    /// Sets what each pulse adds to its target's state. A negative amplitude inhibits.
    pub fn amplitude(mut self, amplitude: f64) -> Self {
        self.amplitude = amplitude;
        self
    }

    /// Sets which neurons each source reaches.
    pub fn routing(mut self, routing: Routing) -> Self {
        self.routing = routing;
        self
    }

    /// Sets when the generator starts, in ms. Earlier spikes are dropped.
    pub fn start(mut self, time: f64) -> Self {
        self.start = time;
        self
    }

    /// Ends the stimulus just before this time, in ms.
    pub fn end(mut self, time: f64) -> Self {
        self.end = time;
        self
    }

    /// Lets a spike at the very end count, as FNS does. It is not in the fingerprint, so that the
    /// checkpoints of 0.1.0 still resume.
    #[cfg(feature = "fns")]
    pub(crate) fn including_end(mut self) -> Self {
        self.includes_end = true;
        self
    }

    /// Names the stimulus in errors.
    pub(crate) fn place(&self, index: usize, outline: &crate::Outline) -> String {
        let module = outline.module_place(self.module.index());
        format!("stimulus {index} ({}) on {module}", self.name())
    }

    fn name(&self) -> &str {
        match &self.sources {
            Sources::Generator(generator) => generator.name(),
            Sources::Background { .. } => "background",
        }
    }

    fn source_count(&self) -> usize {
        match &self.sources {
            Sources::Generator(generator) => generator.sources(),
            Sources::Background { .. } => 0,
        }
    }

    pub(crate) fn hash(&self) -> u64 {
        let mut digest = crate::digest::Digest::default();
        self.digest(&mut digest);
        digest.finish()
    }

    pub(crate) fn digest(&self, digest: &mut crate::digest::Digest) {
        let signature = match &self.sources {
            Sources::Generator(generator) => generator.signature(),
            Sources::Background { rate } => format!("background {:x}", rate.to_bits()),
        };
        digest
            .counts(&[self.module.index(), self.source_count()])
            .numbers(&[self.amplitude, self.start, self.end])
            .text(&signature);
        self.routing.digest(digest);
    }
}

impl std::fmt::Debug for Stimulus {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Stimulus")
            .field("module", &self.module)
            .field("generator", &self.name())
            .field("routing", &self.routing)
            .field("amplitude", &self.amplitude)
            .field("window", &(self.start..self.end))
            .finish()
    }
}
