//! Exact, event-driven simulation of spiking brain networks.

mod cpu;
mod digest;
mod engine;
mod model;
mod network;
mod neuron;
mod parallel;
mod parameter;
mod random;
pub mod sink;
#[cfg(feature = "snapshot")]
mod snapshot;
mod stdp;
pub mod stimulus;
mod sweep;
mod text;

#[cfg(feature = "analysis")]
pub mod analysis;
#[cfg(any(feature = "parquet", feature = "sonata"))]
pub mod export;
#[cfg(feature = "tables")]
pub mod formats;
#[cfg(feature = "mpi")]
pub mod mpi;
#[cfg(feature = "report")]
pub mod report;

pub use engine::{Counts, Engine, EngineBuilder, Outcome, RunError};
pub use model::Model;
pub use network::{
    BuildError, Class, Corrections, Edge, EdgeId, EdgeInfo, Length, Module, ModuleId, ModuleInfo,
    Network, NetworkBuilder, Outline, Synapse, Weight,
};
pub use neuron::{Cell, Decay, Neuron};
pub use parameter::ParameterError;
/// The version of `rand` whose traits [`SeededRng`] implements.
pub use rand;
pub use random::SeededRng;
#[cfg(feature = "snapshot")]
pub use snapshot::{Snapshot, SnapshotError};
pub use stdp::Stdp;
#[doc(no_inline)]
pub use stimulus::Stimulus;
pub use sweep::sweep;
