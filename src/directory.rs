//! Long runs that lose nothing: a directory with tables, checkpoints and `run.json` (feature
//! `run-directory`).
//!
//! This is what `lifl run` and `lifl resume` are made of. The program below can be killed at any
//! moment. Started again, it goes on from its last checkpoint, and leaves the very files of an
//! unbroken run.
//!
//! ```
//! use lifl::directory::{RunDirectory, Table};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("results");
//! let model = lifl::Model::default_mode_network();
//! let directory = RunDirectory::new(&path).record([Table::Firing]).checkpoint_every(50.0);
//! let ending = directory.prepare(model.engine()?, 200.0)?.run(&mut ())?;
//! assert!(ending.manifest.is_complete() && path.join("firing.csv").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A sink of your own takes part if it is [`Resumable`](crate::sink::Resumable): see
//! [`RunDirectory::sink`] and [`RunDirectory::file`].

mod checkpoint;
#[cfg(feature = "mpi")]
mod cluster;
mod contents;
mod disk;
mod error;
mod folder;
mod manifest;
mod outputs;
mod plan;
mod probes;
mod run;
mod session;
mod settings;
mod simulator;
mod tables;

#[cfg(feature = "mpi")]
pub use cluster::ClusterRun;
pub use error::{DirectoryError, ErrorKind};
pub use manifest::Manifest;
pub use plan::Ending;
pub use run::Run;
pub use settings::{Existing, RunDirectory};
pub use tables::{Format, Table};
