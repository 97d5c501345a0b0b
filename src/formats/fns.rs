//! The experiment folders and the output files of FNS 3.
//!
//! This runs a folder as FNS's own command does:
//!
//! ```no_run
//! use lifl::formats::fns::{Experiment, Output};
//!
//! let model = Experiment::read("resonance_pair")?.model();
//! let mut engine = model.engine()?.build()?;
//! let mut files = Output::new().matlab(true).create("resonance_pair", engine.network())?;
//! engine.run_until(model.stop(), &mut files)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod config;
mod connectivity;
mod element;
mod experiment;
mod model;
mod output;
mod rows;
mod xml;

pub use experiment::Experiment;
pub use output::{Output, OutputFiles};

/// The file that marks a folder as an experiment, and the one that did so in FNS 1.
pub(super) const CONFIG: &str = "config.xml";
pub(super) const FNS_1_CONFIG: &str = "configuration_file.xml";
