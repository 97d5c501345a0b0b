//! The integration tests, in one binary with a file for each topic.

#[cfg(feature = "analysis")]
mod analysis;
mod bold;
mod changes;
#[cfg(feature = "cli")]
mod command;
mod conformance;
#[cfg(feature = "run-directory")]
mod directory;
#[cfg(any(feature = "parquet", feature = "sonata"))]
mod export;
#[cfg(feature = "fitting")]
mod fitting;
#[cfg(feature = "tables")]
mod formats;
mod learning;
mod probes;
#[cfg(feature = "report")]
mod report;
#[cfg(feature = "report")]
mod sequence_detector;
mod simulation;
#[cfg(feature = "snapshot")]
mod snapshots;
mod specimen;
mod stability;

use proptest::test_runner::{Config, RngSeed};

/// Property tests try the same `cases` on every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
