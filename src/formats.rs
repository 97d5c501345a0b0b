//! Reading models and data from files.
//!
//! | To read | Use | Feature |
//! |---|---|---|
//! | any kind of model | `open` | `config` and `fns` |
//! | a TOML model file | `model_file::read` | `config` |
//! | an FNS experiment folder | `fns::Experiment` | `fns` |
//! | a connectome, from matrices or The Virtual Brain | `Connectome` | `connectome` |
//! | a matrix in a `.mat`, `.npy` or `.npz` file, or an edge list | `MatrixSource` | `connectome` |
//! | a list whose columns or unit must be named | [`ListFormat`] | `tables` |
//! | a matrix, a spike stream or a synapse list | [`Matrix`], [`read_spikes`], [`read_synapses`] | `tables` |
//!
//! Every reader takes text as MATLAB, NumPy, Excel and Notepad save it, and finds file names in
//! any letter case. What is ambiguous or wrong is a [`FormatError`] with the file, the line and the
//! cause. So is a file far larger than any in real use; `docs/reading-files.md` has the limits.

#[cfg(feature = "connectome")]
mod arrays;
#[cfg(any(feature = "connectome", feature = "fns"))]
mod centres;
#[cfg(feature = "connectome")]
mod connectome;
mod error;
#[cfg(feature = "fns")]
pub mod fns;
mod limits;
mod list;
mod lookup;
mod market;
mod matrix;
#[cfg(feature = "config")]
pub mod model_file;
#[cfg(all(feature = "config", feature = "fns"))]
mod open;
#[cfg(any(feature = "connectome", feature = "fns"))]
mod regions;
#[cfg(any(feature = "connectome", feature = "fns"))]
mod spelling;
mod spikes;
mod synapses;
mod table;
mod text;
#[cfg(feature = "connectome")]
mod unpack;
mod weights;

#[cfg(feature = "connectome")]
pub use connectome::{Connectome, ConnectomeBuilder, Coupling, Direction, Normalisation, Region};
pub use error::{FormatError, Warning};
pub use list::{ListFormat, TimeUnit};
pub use matrix::Matrix;
#[cfg(feature = "connectome")]
pub use matrix::MatrixSource;
#[cfg(all(feature = "config", feature = "fns"))]
pub use open::open;
pub use spikes::read_spikes;
pub use synapses::read_synapses;
#[cfg(feature = "mpi")]
pub use weights::write_cluster_weights;
pub use weights::write_weights;
