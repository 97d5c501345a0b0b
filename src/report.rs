//! Pictures of a run: SVG plots, and one self-contained HTML page (feature `report`).
//!
//! A [`Report`] comes from a [`Recorder`](crate::sink::Recorder) or from the directory that
//! `lifl run` wrote. A [`Plot`] is a single picture, of a run or of any numbers of your own.
//!
//! ```
//! use lifl::Model;
//! use lifl::report::{Plot, Report};
//! use lifl::sink::{Interest, Recorder};
//!
//! let model = Model::default_mode_network();
//! let network = model.network().build()?;
//! let mut recorder = Recorder::of(Interest::FIRINGS | Interest::SIGNAL);
//! model.engine_on(&network).build()?.run_until(1_000.0, &mut recorder)?;
//!
//! # let folder = tempfile::tempdir()?;
//! # let folder = folder.path();
//! Report::new(&network, &recorder, 0.0..1_000.0)?.save(folder.join("report.html"))?;
//! Plot::raster(&network, &recorder, 500.0..1_000.0)?.save(folder.join("raster.svg"))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bold;
mod comparison;
mod directory;
mod error;
mod page;
mod plot;
mod raster;
mod rates;
mod recording;
mod rhythms;
mod run;
mod sampled;
mod sections;
mod signals;
mod states;
mod text;
mod weights;

pub use error::ReportError;
pub use page::Report;
pub use plot::Plot;
