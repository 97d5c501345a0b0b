//! The integration tests, in one binary with a file for each topic.

#[cfg(feature = "analysis")]
mod analysis;
mod conformance;
#[cfg(feature = "tables")]
mod formats;
#[cfg(feature = "report")]
mod report;
