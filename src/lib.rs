//! Exact, event-driven simulation of spiking brain networks.

#[cfg(feature = "analysis")]
pub mod analysis;
#[cfg(feature = "tables")]
pub mod formats;
#[cfg(feature = "report")]
pub mod report;
