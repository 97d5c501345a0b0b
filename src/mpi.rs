//! Runs one network across processes and machines, over MPI.
//!
//! Every rank runs the same program with the same model. A [`Cluster`] deals the groups of modules
//! to the ranks, and each builds and simulates only its own. The output is that of one process, to
//! the bit.
//!
//! ```no_run
//! use lifl::Model;
//! use lifl::mpi::{Cluster, rsmpi};
//! use lifl::sink::Recorder;
//!
//! let (universe, _) = rsmpi::initialize_with_threading(rsmpi::Threading::Funneled).unwrap();
//! let cluster = Cluster::new(&universe.world());
//!
//! let model = Model::default_mode_network();
//! let network = cluster.network(model.network())?;
//! let mut engine = cluster.engine(model.engine_on(&network))?;
//! let mut recorder = Recorder::new();
//! engine.run_until(1_000.0, &mut recorder)?;
//! if cluster.rank() == 0 {
//!     println!("{} spikes", recorder.firings().len());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A *collective* method must be called by every rank, in the same order. If one fails on any rank
//! it fails on all, with the same cause, so it is enough for rank 0 to print it.

mod allowance;
#[cfg(feature = "run-directory")]
mod checkpoint;
mod cluster;
mod deal;
mod engine;
mod exchange;
mod transport;
mod wire;

/// The version of the `mpi` crate whose communicators a [`Cluster`] takes.
pub use ::mpi as rsmpi;
pub use cluster::{Cluster, Recording};
pub use engine::ClusterEngine;
pub use transport::{ClusterError, Traffic};
