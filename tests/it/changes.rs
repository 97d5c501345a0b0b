//! Changes between two runs.

mod invariance;
#[cfg(feature = "config")]
mod model_file;
mod neurons;
mod protocol;
mod refusals;
mod stimuli;
mod synapses;
mod trials;
mod varying;

use lifl::sink::Recorder;
use lifl::{Decay, EdgeId, Engine, Module, ModuleId, Network, NetworkBuilder, Neuron};

const FIRST: ModuleId = ModuleId::new(0);
const SECOND: ModuleId = ModuleId::new(1);
const EDGE: EdgeId = EdgeId::new(0);

/// Motifs, modules that share their decay, and neurons with clocks of their own are kept in three ways.
fn each_storage(neuron: Neuron) -> [Module; 3] {
    [(3, neuron), (40, neuron), (40, neuron.floor(-1.0))]
        .map(|(size, neuron)| Module::new(size).excitatory(size).initial_state(0.0).neuron(neuron))
}

/// It keeps all that it gets.
fn integrator() -> Neuron {
    Neuron::new().decay(Decay::Linear(0.0))
}

fn network_of(modules: impl IntoIterator<Item = Module>) -> NetworkBuilder {
    let mut network = Network::builder();
    modules.into_iter().for_each(|module| _ = network.add_module(module));
    network
}

fn engine_of(network: &NetworkBuilder) -> Engine {
    Engine::builder(&network.build().unwrap()).build().unwrap()
}

fn record(engine: &mut Engine, stop: f64) -> Recorder {
    let mut recorder = crate::specimen::everything();
    engine.run_until(stop, &mut recorder).unwrap();
    recorder
}

/// The times at which the first neuron of a module fires.
fn first_fires(recorder: &Recorder, module: ModuleId) -> Vec<f64> {
    let own = recorder.firings().iter().filter(|it| (it.module, it.neuron) == (module, 0));
    own.map(|firing| firing.time).collect()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    let agree = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(agree && found.len() == expected.len(), "{found:?} is not {expected:?}");
}
