//! Input from outside the network.
//!
//! A [`Generator`] says when external *sources* spike, a [`Routing`] says which neurons each source
//! reaches, and a [`Stimulus`] attaches the two to a module. [`Poisson`], [`Constant`], [`Noise`] and
//! [`Stream`] are built in. Make your own from a closure ([`from_fn`]), from an iterator
//! ([`from_iter`]) or by implementing the trait.

mod adapters;
mod constant;
mod generator;
mod noise;
mod poisson;
pub(crate) mod routing;
mod stream;
pub(crate) mod train;

pub use adapters::{from_fn, from_iter};
pub use constant::Constant;
pub use generator::{Generator, Spike};
pub use noise::Noise;
pub use poisson::Poisson;
pub use routing::Routing;
pub use stream::Stream;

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
/// let background = Stimulus::new(ModuleId::new(0), Poisson::new(100, 50.0))
///     .routing(Routing::OneEach)
///     .amplitude(0.3)
///     .start(100.0)
///     .end(600.0);
/// ```
#[must_use]
pub struct Stimulus {
    pub(crate) module: ModuleId,
    generator: Box<dyn Generator>,
    routing: Routing,
    amplitude: f64,
    start: f64,
    end: f64,
}

impl Stimulus {
    /// Sends the spikes of `generator` to `module`.
    pub fn new(module: ModuleId, generator: impl Generator) -> Self {
        Self {
            module,
            generator: Box::new(generator),
            routing: Routing::All,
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

    /// Names the stimulus in errors.
    pub(crate) fn place(&self, index: usize, outline: &crate::Outline) -> String {
        let module = outline.module_place(self.module.index());
        format!("stimulus {index} ({}) on {module}", self.generator.name())
    }

    pub(crate) fn digest(&self, digest: &mut crate::digest::Digest) {
        digest
            .counts(&[self.module.index(), self.generator.sources()])
            .numbers(&[self.amplitude, self.start, self.end])
            .text(&self.generator.signature());
        self.routing.digest(digest);
    }
}

impl std::fmt::Debug for Stimulus {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Stimulus")
            .field("module", &self.module)
            .field("generator", &self.generator.name())
            .field("routing", &self.routing)
            .field("amplitude", &self.amplitude)
            .field("window", &(self.start..self.end))
            .finish()
    }
}
