//! Small networks and runs that many tests share.

use lifl::sink::{Batch, Flow, Recorder, Sink, SinkError};
use lifl::{Decay, Engine, Module, ModuleId, Network, NetworkBuilder, Neuron, Stimulus};
use proptest::test_runner::{Config, TestRunner};

use crate::specimen;

pub(super) const FIRST: ModuleId = ModuleId::new(0);
pub(super) const SECOND: ModuleId = ModuleId::new(1);

/// Draws the same cases on every run.
pub(super) fn seeded_runner() -> TestRunner {
    TestRunner::new(crate::seeded(Config::default().cases))
}

pub(super) fn network_of(modules: impl IntoIterator<Item = Module>) -> NetworkBuilder {
    let mut builder = Network::builder();
    for module in modules {
        builder.add_module(module);
    }
    builder
}

/// Unconnected neurons at rest, which keep all they get and fire on reaching the threshold.
pub(super) fn integrators(size: usize) -> Module {
    Module::new(size).initial_state(0.0).neuron(Neuron::new().lif(true).decay(Decay::Linear(0.0)))
}

pub(super) fn engine_of(
    network: &NetworkBuilder,
    stimuli: impl IntoIterator<Item = Stimulus>,
) -> Engine {
    Engine::builder(&network.build().unwrap()).stimuli(stimuli).build().unwrap()
}

/// The model that has every feature.
pub(super) fn busy_engine(threads: usize) -> Engine {
    specimen::model().engine().unwrap().threads(threads).build().unwrap()
}

/// All output until `stop`.
pub(super) fn record(engine: &mut Engine, stop: f64) -> Recorder {
    let mut recorder = specimen::everything();
    engine.run_until(stop, &mut recorder).unwrap();
    recorder
}

pub(super) fn firing_times(recorder: &Recorder) -> Vec<f64> {
    recorder.firings().iter().map(|firing| firing.time).collect()
}

/// A sink of firings, from a closure.
pub(super) struct OnBatch<F>(F);

impl<F: FnMut(&Batch<'_>) -> Result<Flow, SinkError>> OnBatch<F> {
    pub(super) fn new(hook: F) -> Self {
        Self(hook)
    }
}

impl<F: FnMut(&Batch<'_>) -> Result<Flow, SinkError>> Sink for OnBatch<F> {
    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        self.0(batch)
    }
}

#[track_caller]
pub(super) fn assert_says(error: impl std::fmt::Display, parts: &[&str]) {
    let message = error.to_string();
    for part in parts {
        assert!(message.contains(part), "{message:?} does not say {part:?}");
    }
}
