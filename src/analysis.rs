//! Spectra and functional connectivity of simulated signals.
