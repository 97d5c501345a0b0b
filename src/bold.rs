//! The BOLD signal that an fMRI scanner would measure of each module.
//!
//! A module's activity drives the Balloon–Windkessel model of blood flow, volume and oxygenation,
//! whose output is sampled once in each repetition time. `docs/fmri.md` has the equations.
//!
//! ```
//! use lifl::bold::Scan;
//!
//! let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
//! let mut bold = Scan::new().repetition_time(500.0).recorder()?; // or .csv(file)
//! engine.run_until(2_000.0, &mut bold)?;
//! assert_eq!(bold.times(), [500.0, 1_000.0, 1_500.0, 2_000.0]);
//! assert!(bold.series()[0][3] > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The vessels start at rest, so the signals of all modules rise together at first. That would pass
//! for connectivity: leave out the first 30 s.

mod balloon;
mod csv;
mod recorder;
mod scan;
mod scanner;

pub use csv::BoldCsv;
pub use recorder::BoldRecorder;
pub use scan::{Drive, Scan};
