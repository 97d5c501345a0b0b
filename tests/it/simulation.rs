//! Tests of the simulation, through the public API with default features.

mod comparison;
mod experiment;
mod random_case;
mod reference;

use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Draws the same cases on every run.
fn seeded_runner() -> TestRunner {
    let rng_seed = RngSeed::Fixed(1);
    TestRunner::new(Config { rng_seed, failure_persistence: None, ..Config::default() })
}
