//! The integration tests, in one binary with a file for each topic.

#[cfg(feature = "analysis")]
mod analysis;
#[cfg(feature = "cli")]
mod command;
mod conformance;
#[cfg(any(feature = "parquet", feature = "sonata"))]
mod export;
#[cfg(feature = "tables")]
mod formats;
#[cfg(feature = "report")]
mod report;
mod simulation;
#[cfg(feature = "snapshot")]
mod snapshots;
mod specimen;
mod stability;
