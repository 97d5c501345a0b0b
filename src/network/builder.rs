//! Collects modules and edges into a network.

use super::{BuildError, Edge, EdgeId, Module, ModuleId, Network, Outline};

/// Describes a [`Network`]. Nothing is checked or drawn until [`build`](Self::build).
///
/// ```
/// use lifl::{Edge, Module, Network};
///
/// let mut builder = Network::builder().seed(7).conduction_speed(5.2);
/// let left = builder.add_module(Module::new(100).small_world(30, 0.5));
/// let right = builder.add_module(Module::new(100).small_world(30, 0.5));
/// builder.add_edge(Edge::new(left, right).synapses(80).weight(0.08).length(50.0));
/// assert_eq!(builder.build()?.synapse_count(), 6_080);
/// # Ok::<(), lifl::BuildError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct NetworkBuilder {
    pub(super) seed: u64,
    pub(super) speed: f64,
    pub(super) max_weight: Option<f64>,
    pub(super) strict: bool,
    pub(super) memory_limit: Option<u64>,
    pub(super) threads: Option<usize>,
    pub(super) modules: Vec<Module>,
    pub(super) edges: Vec<Edge>,
}

impl Default for NetworkBuilder {
    fn default() -> Self {
        Self {
            seed: 1,
            speed: 5.1,
            max_weight: None,
            strict: false,
            memory_limit: None,
            threads: None,
            modules: Vec::new(),
            edges: Vec::new(),
        }
    }
}

impl NetworkBuilder {
    /// Sets the seed of every draw, those of the stimuli too. The default is 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets the speed of pulses along every edge, in m/s (or mm/ms). The default is 5.1.
    pub fn conduction_speed(mut self, speed: f64) -> Self {
        self.speed = speed;
        self
    }

    /// Bounds every weight, except where a module [has its own](Module::max_weight) bound.
    pub fn max_weight(mut self, max_weight: f64) -> Self {
        self.max_weight = Some(max_weight);
        self
    }

    /// Sets whether a weight drawn out of range fails the build, rather than being
    /// [corrected](Network::corrections).
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Refuses a model that would need more than this many bytes. The default is the machine's
    /// memory.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Sets the most threads that draw the synapses. The default is all cores.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Adds a module. What earlier modules and edges draw stays the same.
    pub fn add_module(&mut self, module: Module) -> ModuleId {
        self.modules.push(module);
        ModuleId::new(self.modules.len() - 1)
    }

    /// Adds an edge. What earlier modules and edges draw stays the same.
    pub fn add_edge(&mut self, edge: Edge) -> EdgeId {
        self.edges.push(edge);
        EdgeId::new(self.edges.len() - 1)
    }

    /// Checks the description and works out its sizes, without drawing the synapses.
    ///
    /// # Errors
    /// If a parameter is out of range, or the network is too large.
    pub fn outline(&self) -> Result<Outline, BuildError> {
        Outline::new(self, 1)
    }

    /// Checks the description and draws the synapses.
    ///
    /// # Errors
    /// Those of [`outline`](Self::outline), and in strict mode a weight drawn out of range.
    pub fn build(&self) -> Result<Network, BuildError> {
        Network::draw(self.outline()?, crate::parallel::default_threads(), |_| {
            Some(super::Share::WHOLE)
        })
    }
}
