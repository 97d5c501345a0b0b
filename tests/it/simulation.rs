//! Tests of the simulation, through the public API with default features.

mod cell;
mod comparison;
mod csv;
mod distributions;
mod experiment;
mod extremes;
mod failures;
mod generators;
mod random_case;
mod reference;
mod refusals;
mod reproducibility;
mod routing;
mod sinks;
mod statistics;
mod support;
mod threads;
mod timing;
mod topology;
mod wild;
