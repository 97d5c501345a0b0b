//! Describing a network, and drawing its synapses. Nothing here knows of time.

pub(crate) mod axons;
mod builder;
mod class;
mod edge;
mod error;
pub(crate) mod grouping;
pub(crate) mod id;
mod info;
mod length;
mod memory;
mod module;
mod outline;
pub(crate) mod rows;
mod small_world;
mod synapse;
mod weight;
pub(crate) mod wiring;

use std::sync::Arc;

pub use builder::NetworkBuilder;
pub use class::Class;
pub use edge::Edge;
pub use error::BuildError;
pub use id::{EdgeId, ModuleId};
pub use info::{EdgeInfo, ModuleInfo};
pub use length::Length;
pub use module::Module;
pub use outline::Outline;
pub use synapse::Synapse;
pub use weight::{Corrections, Weight};

use crate::parallel;
use crate::parameter::{self, ParameterError};
use axons::Axons;
use wiring::Wiring;

/// Modules and edges with all their synapses drawn. It never changes.
///
/// A clone shares the data, and any number of [`Engine`](crate::Engine)s can run one network.
///
/// ```
/// use lifl::{Module, Network};
///
/// let mut builder = Network::builder();
/// let cortex = builder.add_module(Module::new(100).small_world(30, 0.5));
/// let network = builder.build()?;
/// assert_eq!(network.module_synapses(cortex)?.len(), 3_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Network(Arc<Drawn>);

struct Drawn {
    outline: Outline,
    /// For each module; `None` where another process holds it.
    parts: Vec<Option<Arc<Part>>>,
    corrections: Corrections,
}

/// The synapses that start in one module.
pub(crate) struct Part {
    pub(crate) wiring: Wiring,
    pub(crate) axons: Axons,
}

impl Network {
    /// Starts the description of a network.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder::default()
    }

    /// Draws the synapses that start in the groups which this process `holds`, by default on
    /// all its `cores`.
    pub(crate) fn draw(
        outline: Outline,
        cores: usize,
        holds: impl Fn(usize) -> bool + Sync,
    ) -> Result<Self, BuildError> {
        let description = &outline.description;
        let mut leaving: Vec<(usize, Vec<usize>)> =
            (0..description.modules.len()).map(|module| (module, Vec::new())).collect();
        for (index, edge) in description.edges.iter().enumerate() {
            leaving[edge.from.index()].1.push(index);
        }
        let threads = outline.threads_for_building(description.threads.unwrap_or(cores));
        let drawn = parallel::map(&leaving, threads, |(module, edges)| {
            let held = holds(outline.grouping.seats[*module].group);
            held.then(|| Part::draw(&outline, *module, edges)).transpose()
        });
        let mut corrections = Corrections::default();
        let mut parts = Vec::with_capacity(drawn.len());
        for part in drawn {
            parts.push(part?.map(|(part, corrected)| {
                corrections += corrected;
                Arc::new(part)
            }));
        }
        Ok(Self(Arc::new(Drawn { outline, parts, corrections })))
    }

    /// Counts the corrections of the other processes in, before the network is shared.
    #[cfg(feature = "mpi")]
    pub(crate) fn with_corrections(mut self, corrections: Corrections) -> Self {
        if let Some(drawn) = Arc::get_mut(&mut self.0) {
            drawn.corrections = corrections;
        }
        self
    }

    /// The modules, edges and sizes.
    pub fn outline(&self) -> &Outline {
        &self.0.outline
    }

    /// The number of neurons.
    pub fn neuron_count(&self) -> usize {
        self.outline().neuron_count()
    }

    /// The number of synapses, inside modules and on edges.
    pub fn synapse_count(&self) -> u64 {
        self.outline().synapse_count()
    }

    /// How many drawn weights were out of range and corrected.
    pub fn corrections(&self) -> Corrections {
        self.0.corrections
    }

    /// The synapses inside a module with their initial weights, ordered by sending neuron.
    ///
    /// # Errors
    /// If there is no such module in this process.
    pub fn module_synapses(&self, module: ModuleId) -> Result<Vec<Synapse>, ParameterError> {
        Ok(self.part(module)?.wiring.synapses(self.outline().module_at(module.index())))
    }

    /// The synapses of an edge with their initial weights, in the order drawn or listed.
    ///
    /// # Errors
    /// If there is no such edge.
    pub fn edge_synapses(&self, edge: EdgeId) -> Result<Vec<Synapse>, ParameterError> {
        let outline = self.outline();
        parameter::index("edge", edge.index(), outline.edges().len())?;
        // They are stored by sender, perhaps in another process; drawing them again is quicker.
        let description = outline.edge_at(edge.index());
        let mut synapses = Vec::with_capacity(description.synapse_count());
        description.draw(outline.setting(edge.index()), |synapse| synapses.push(synapse));
        Ok(synapses)
    }

    pub(crate) fn part(&self, module: ModuleId) -> Result<&Arc<Part>, ParameterError> {
        self.outline().module(module)?;
        self.0.parts[module.index()].as_ref().ok_or_else(|| held_elsewhere(module))
    }

    /// Refuses `bytes` of other data if they alone would not fit.
    pub(crate) fn check_room(&self, bytes: u64) -> Result<(), BuildError> {
        memory::check(bytes, self.outline().memory_limit)
    }
}

impl Part {
    fn draw(
        outline: &Outline,
        module: usize,
        edges: &[usize],
    ) -> Result<(Self, Corrections), BuildError> {
        let (wiring, mut total) = Wiring::draw(outline.module_at(module), outline.seed(), module);
        let (axons, by_edge) = Axons::draw(outline, module, edges);
        let strict = outline.description.strict;
        if strict && !total.is_empty() {
            let place = outline.module_place(module);
            return Err(BuildError::Corrected { place, corrections: total });
        }
        for (&edge, corrections) in edges.iter().zip(by_edge) {
            if strict && !corrections.is_empty() {
                return Err(BuildError::Corrected { place: outline.edge_place(edge), corrections });
            }
            total += corrections;
        }
        Ok((Self { wiring, axons }, total))
    }
}

impl std::fmt::Debug for Network {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Network").field(self.outline()).finish()
    }
}

fn weight_beside_list() -> ParameterError {
    ParameterError::new("weight", format_args!("set"), "left to the listed synapses")
}

pub(crate) fn held_elsewhere(module: ModuleId) -> ParameterError {
    ParameterError::new("module", module.index(), "one that this rank holds")
}
