//! Connectomes, and the networks that they describe.

pub(super) mod archive;
mod builder;
mod coupling;
mod read;
mod rounding;
mod selection;
mod tracts;
mod transform;

pub use builder::ConnectomeBuilder;
pub use coupling::Coupling;
pub use selection::Region;
pub use transform::Normalisation;

use super::regions::off_diagonal;
use super::{FormatError, Matrix, Warning};
use crate::stimulus::{Constant, Routing};
use crate::{Edge, Model, Module, ModuleId, Network, NetworkBuilder, Stimulus};

/// Which way the connections of a matrix go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// `matrix[(i, j)]` is from region `i` to region `j`, as in FNS.
    RowToColumn,
    /// `matrix[(i, j)]` is from region `j` to region `i`, as in The Virtual Brain.
    ColumnToRow,
    /// Each tract goes both ways. The matrix is symmetric, or has one triangle, as from MRtrix.
    Undirected,
    /// Each tract goes both ways, with the mean of the two opposite cells. It suits probabilistic
    /// tractography, whose counts from the two ends differ.
    Symmetrised,
}

/// The strength and the length of the tracts between brain regions.
///
/// Each region becomes a module and each tract an edge. The diagonal is ignored, since a module
/// has its own wiring.
///
/// ```
/// use lifl::Module;
/// use lifl::formats::{Connectome, Coupling, Matrix};
///
/// let weights = Matrix::from_rows([[0.0, 0.8], [0.1, 0.0]])?;
/// let lengths = Matrix::from_rows([[0.0, 51.0], [51.0, 0.0]])?;
/// let connectome = Connectome::new(weights, lengths)?.named(["V1", "MT"])?;
///
/// let region = Module::new(100).small_world(30, 0.5);
/// let network = connectome.network(&region, Coupling::scale(100.0).weight(0.05))?.build()?;
/// assert_eq!(network.outline().edge_synapse_count(), 80 + 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Connectome {
    weights: Matrix,
    lengths: Matrix,
    names: Option<Vec<String>>,
    centres: Option<Vec<[f64; 3]>>,
    warnings: Vec<Warning>,
}

impl Connectome {
    /// Starts the description of a connectome whose files, regions or weights need more said.
    pub fn builder() -> ConnectomeBuilder {
        ConnectomeBuilder::default()
    }

    /// A connectome of `weights`, in any unit, and `lengths` in mm, both from row to column. It
    /// takes its names from the matrices.
    ///
    /// # Errors
    ///
    /// If the matrices are empty or differ in size, or a value is negative or not finite. The
    /// diagonal, and the length where there is no weight, may hold anything.
    pub fn new(weights: Matrix, mut lengths: Matrix) -> Result<Self, FormatError> {
        if weights.size() != lengths.size() || weights.size() == 0 {
            return Err(FormatError::without_file(format!(
                "the weights have {} rows and the lengths {}, but they need the same number, above 0",
                weights.size(),
                lengths.size()
            )));
        }
        let is_unused = |from, to| from == to || weights[(from, to)] == 0.0;
        lengths.update(|from, to, length| {
            if is_unused(from, to) && !(0.0..f64::INFINITY).contains(&length) {
                0.0
            } else {
                length
            }
        });
        for (what, matrix) in [("weight", &weights), ("length", &lengths)] {
            if let Some((from, to, value)) =
                off_diagonal(matrix).find(|(_, _, value)| !(0.0..f64::INFINITY).contains(value))
            {
                return Err(FormatError::without_file(format!(
                    "the {what} from region {from} to {to} is {value}, but must be finite and at least 0"
                )));
            }
        }
        let names = weights.names().or(lengths.names()).map(<[String]>::to_vec);
        Ok(Self { weights, lengths, names, centres: None, warnings: Vec::new() })
    }

    /// Names the regions.
    ///
    /// # Errors
    ///
    /// If there is not one name for each.
    pub fn named(
        mut self,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Self, FormatError> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        if names.len() != self.size() {
            return Err(FormatError::without_file(format!(
                "the number of names is {}, but must be {}",
                names.len(),
                self.size()
            )));
        }
        self.names = Some(names);
        Ok(self)
    }

    /// The number of regions.
    pub fn size(&self) -> usize {
        self.weights.size()
    }

    /// The weights, from row to column whichever way the file had them.
    pub fn weights(&self) -> &Matrix {
        &self.weights
    }

    /// The lengths in mm, from row to column.
    pub fn lengths(&self) -> &Matrix {
        &self.lengths
    }

    /// The name of each region, if they have names.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// The x, y and z of each region, if the files gave them.
    pub fn centres(&self) -> Option<&[[f64; 3]]> {
        self.centres.as_deref()
    }

    /// What the reader had to assume, or found odd.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A network with a copy of `template` for each region, under the region's name, and an edge
    /// for each tract that gets a synapse; [`losses`](Self::losses) tells of the others. Region `i`
    /// is `ModuleId::new(i)`.
    ///
    /// # Errors
    ///
    /// If the coupling's scale is negative or not finite.
    pub fn network(
        &self,
        template: &Module,
        coupling: impl Into<Coupling>,
    ) -> Result<NetworkBuilder, FormatError> {
        let coupling = coupling.into();
        coupling.check()?;
        Ok(self.network_of(template, coupling))
    }

    /// A living network without any choices to make: 6,000 ms of the FNS paper's model, with the
    /// [default coupling](Coupling::default).
    ///
    /// Each region has 100 neurons in a small world of degree 30 and rewiring 0.5. Each neuron
    /// gets a pulse of 0.074 every ms, just enough to outrun its decay.
    pub fn model(&self) -> Model {
        const NEURONS: usize = 100;
        let network =
            self.network_of(&Module::new(NEURONS).small_world(30, 0.5), Coupling::default());
        (0..self.size()).map(ModuleId::new).fold(
            Model::new(network).stop_at(6_000.0),
            |model, region| {
                model.stimulus(move || {
                    Stimulus::new(region, Constant::new(NEURONS, 1.0))
                        .routing(Routing::OneEach)
                        .amplitude(0.074)
                })
            },
        )
    }

    fn network_of(&self, template: &Module, coupling: Coupling) -> NetworkBuilder {
        let mut network = Network::builder();
        for region in 0..self.size() {
            match self.name(region) {
                Some(name) => network.add_module(template.clone().name(name)),
                None => network.add_module(template.clone()),
            };
        }
        for edge in self.edges(coupling) {
            network.add_edge(edge);
        }
        network
    }

    pub(super) fn name(&self, region: usize) -> Option<&str> {
        Some(self.names.as_ref()?.get(region)?.as_str()).filter(|name| !name.is_empty())
    }

    pub(super) fn edges(&self, coupling: Coupling) -> impl Iterator<Item = Edge> {
        let kept = self.synapse_counts(coupling).filter(|&(_, _, synapses)| synapses > 0);
        kept.map(move |(from, to, synapses)| {
            let edge = Edge::new(ModuleId::new(from), ModuleId::new(to)).synapses(synapses);
            coupling.shape(edge, self.lengths[(from, to)])
        })
    }

    /// The two regions of each tract, and its number of synapses.
    fn synapse_counts(&self, coupling: Coupling) -> impl Iterator<Item = (usize, usize, usize)> {
        let scale = coupling.scale_for(&self.weights);
        let tracts = off_diagonal(&self.weights).filter(|&(_, _, weight)| weight > 0.0);
        tracts.map(move |(from, to, weight)| (from, to, (scale * weight).round() as usize))
    }

    /// The number of tracts that have a length of 0.
    fn instant_tracts(&self) -> usize {
        let is_instant = |&(from, to, weight): &_| weight > 0.0 && self.lengths[(from, to)] == 0.0;
        off_diagonal(&self.weights).filter(is_instant).count()
    }
}
