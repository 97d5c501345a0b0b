//! Describing a network, and drawing its synapses. Nothing here knows of time.

pub(crate) mod axons;
mod builder;
mod class;
mod draw;
mod edge;
mod error;
pub(crate) mod grouping;
pub(crate) mod id;
mod in_flight;
pub(crate) mod indices;
mod info;
mod length;
mod listing;
mod load;
mod memory;
mod module;
mod outline;
pub(crate) mod projection;
pub(crate) mod reweighting;
pub(crate) mod rows;
mod small_world;
mod synapse;
mod warning;
pub(crate) mod weight;
pub(crate) mod wiring;

use std::sync::Arc;

pub use builder::NetworkBuilder;
pub use class::Class;
pub use edge::Edge;
pub use error::BuildError;
pub use id::{EdgeId, ModuleId};
pub use info::{EdgeInfo, ModuleInfo};
pub use length::Length;
pub use module::{Module, PerNeuron};
pub use outline::Outline;
pub use synapse::Synapse;
pub use warning::BuildWarning;
pub use weight::{AnyWeight, Corrections, Weight};

use crate::parameter::{self, ParameterError};
use axons::Axons;
pub(crate) use draw::Share;
use projection::Projection;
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
    /// For each edge; `None` where another process holds its receiver.
    projections: Vec<Option<Projection>>,
    corrections: Corrections,
}

/// The synapses inside one module, and the ways out of it.
pub(crate) struct Part {
    pub(crate) wiring: Wiring,
    pub(crate) axons: Axons,
}

impl Network {
    /// Starts the description of a network.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder::default()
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

    /// The synapses of an edge with their initial weights, in the order of the edge.
    ///
    /// That is as listed or drawn. Those drawn by a connection rule or with a
    /// [delay step](Edge::delay_step) come by sender, delay and receiver.
    ///
    /// # Errors
    /// If there is no such edge.
    pub fn edge_synapses(&self, edge: EdgeId) -> Result<Vec<Synapse>, ParameterError> {
        let outline = self.outline();
        parameter::index("edge", edge.index(), outline.edges().len())?;
        // They are stored by sender, perhaps in another process; drawing them again is quicker.
        Ok(outline.edge_at(edge.index()).list(outline.setting(edge.index())))
    }

    pub(crate) fn part(&self, module: ModuleId) -> Result<&Arc<Part>, ParameterError> {
        self.outline().module(module)?;
        self.0.parts[module.index()].as_ref().ok_or_else(|| held_elsewhere(module))
    }

    /// `None` if another process holds the edge's receiver.
    pub(crate) fn projection(&self, edge: usize) -> Option<&Projection> {
        self.0.projections[edge].as_ref()
    }

    /// For each synapse in the projection of an edge, its place in the edge.
    pub(crate) fn places_in_edge(&self, edge: usize) -> Vec<u32> {
        let (outline, description) = (self.outline(), self.outline().edge_at(edge));
        let Some(projection) = self.projection(edge) else { return Vec::new() };
        let stored = 0..description.synapse_count();
        let shared = description.usable_listing(outline.run_order(description)).is_some();
        if shared || description.lists_as_stored() {
            return stored.map(|synapse| projection.place(synapse)).collect();
        }
        // Here the stored places count from the start of each row.
        let mut dealer = description.dealer(outline.setting(edge));
        let mut by_row = vec![0; stored.len()];
        let mut places = 0..;
        description.draw(outline.setting(edge), |synapse| {
            by_row[dealer.deal(synapse.from as u32)] = places.next().unwrap_or_default();
        });
        let mut places = Vec::with_capacity(stored.len());
        for row in dealer.into_spans().into_iter().map(rows::Span::range) {
            let first = if projection.places.is_some() { row.start } else { 0 };
            places.extend(row.map(|synapse| by_row[first + projection.place(synapse) as usize]));
        }
        places
    }

    /// Refuses `bytes` of other data if they alone would not fit.
    pub(crate) fn check_room(&self, bytes: u64) -> Result<(), BuildError> {
        memory::check(bytes, self.outline().memory_limit)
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
