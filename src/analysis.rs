//! Rates, spectra, filters and functional connectivity (feature `analysis`).
//!
//! Everything here works on plain slices, so it serves recordings as well as simulations. A
//! signal is a `&[f64]` with one value every `bin_ms` milliseconds. The results match SciPy's.
//!
//! | To get | Use | In SciPy or NumPy |
//! |---|---|---|
//! | A firing rate over time | [`population_rate`] | `histogram` |
//! | A power spectrum and its peak | [`Spectrum::welch`] | `welch` |
//! | One frequency band, with no phase shift | [`band_pass`] | `sosfiltfilt(butter(4, ..), x)` |
//! | Amplitude and phase | [`envelope`], [`phase`] | `hilbert` |
//! | Pearson's r, also at a lag | [`correlation`], [`cross_correlation`] | `pearsonr` |
//! | AEC and PLV of all pairs of modules | [`Connectivity`] | |
//! | The orthogonalised AEC | [`Connectivity::orthogonalised`] | MNE's `envelope_correlation` |
//! | FC of BOLD, and its dynamics | [`functional_connectivity`], [`connectivity_dynamics`] | `corrcoef` |
//! | How well two such matrices agree | [`pearson_fit`], or [`fit`] on Fisher's Z | `pearsonr` |
//! | How far two distributions differ | [`ks_distance`] | `ks_2samp` |
//!
//! No result is ever NaN. What a silent module leaves undefined is `None`, or
//! [`AnalysisError::Undefined`] where one number was asked for.
//!
//! ```
//! use lifl::analysis::{Band, Connectivity, Spectrum};
//! use std::f64::consts::TAU;
//!
//! // Two 10 Hz rhythms that swell and fade together, and a silent module: 13 s in bins of 1 ms.
//! let rhythm = |shift: f64| -> Vec<f64> {
//!     let seconds = (0..13_000).map(|bin| f64::from(bin) / 1000.0);
//!     seconds.map(|t| (2.0 + (TAU * 0.5 * t).sin()) * (TAU * 10.0 * t + shift).sin()).collect()
//! };
//! let signals = [rhythm(0.0), rhythm(1.0), vec![0.0; 13_000]];
//!
//! assert_eq!(Spectrum::welch(&signals[0], 1.0, 1_000.0)?.peak(), Some(10.0));
//!
//! let alpha = Connectivity::new(Band::ALPHA).transient(1_000.0).segment(6_000.0);
//! let aec = alpha.measure(&signals, 1.0)?.aec();
//! assert!(aec.get(0, 1).is_some_and(|r| r > 0.9));
//! assert_eq!(aec.get(0, 2), None);
//! # Ok::<(), lifl::analysis::AnalysisError>(())
//! ```

mod band;
mod connectivity;
mod correlation;
mod error;
mod filter;
mod fmri;
mod hilbert;
mod pairs;
mod rate;
mod spectrum;

pub use band::Band;
pub use connectivity::{Connectivity, Segments};
pub use correlation::{correlation, cross_correlation};
pub use error::AnalysisError;
pub use filter::band_pass;
pub use fmri::{connectivity_dynamics, functional_connectivity, ks_distance};
pub use hilbert::{envelope, phase};
pub use pairs::{PairMatrix, fit, pearson_fit};
pub use rate::population_rate;
pub use spectrum::Spectrum;
