//! Learning rules.

mod custom;
mod equations;
#[cfg(feature = "config")]
mod model_file;
mod reproducibility;
pub(crate) mod specimen;
mod steering;

use lifl::sink::{Interest, Recorder, Sender};
use lifl::{Decay, Edge, EdgeId, Engine, Module, ModuleId, Network, Neuron, Synapse};

const CELLS: ModuleId = ModuleId::new(0);
const TRACT: EdgeId = EdgeId::new(0);
const DELAY: f64 = 2.0;
const WEIGHT: f64 = 0.5;
const MAX_WEIGHT: f64 = 2.0;

/// Two neurons that fire only when they are told to.
fn cells() -> Module {
    let neuron = Neuron::new().lif(true).decay(Decay::Linear(0.0)).refractory(0.0);
    let module = Module::new(2).excitatory(2).neuron(neuron).initial_state(0.0);
    module.amplitudes(1e-6, 1e-6).max_weight(MAX_WEIGHT)
}

/// One synapse from neuron 0 to neuron 1, inside their module or on an edge.
struct Pair {
    engine: Engine,
    delay: f64,
    pulses: Recorder,
}

impl Pair {
    fn inside(module: Module) -> Self {
        Self::new(module.listed([Synapse::new(0, 1, WEIGHT)]), None)
    }

    fn on_edge(module: Module, rules: impl FnOnce(Edge) -> Edge) -> Self {
        let edge = Edge::new(CELLS, CELLS).listed([Synapse::new(0, 1, WEIGHT)]).delay(DELAY);
        Self::new(module, Some(rules(edge)))
    }

    /// The synapse of a `module` with a rule, in both places.
    fn both(module: Module) -> [Self; 2] {
        [Self::inside(module.clone()), Self::on_edge(module, |edge| edge)]
    }

    fn new(module: Module, edge: Option<Edge>) -> Self {
        let (mut network, delay) = (Network::builder(), edge.as_ref().map_or(0.0, |_| DELAY));
        network.add_module(module);
        edge.into_iter().for_each(|edge| _ = network.add_edge(edge));
        let engine = Engine::builder(&network.build().unwrap()).build().unwrap();
        Self { engine, delay, pulses: Recorder::of(Interest::BURNINGS) }
    }

    /// Arranges for pulses to arrive at these times, and for the receiver to spike at those.
    fn schedule(&mut self, arrivals: &[f64], spikes: &[f64]) -> f64 {
        let sent = arrivals.iter().map(|time| (time - self.delay, 0));
        for (time, neuron) in spikes.iter().map(|&time| (time, 1)).chain(sent) {
            self.engine.inject(time, CELLS, neuron, 2.0).unwrap();
        }
        arrivals.iter().chain(spikes).fold(self.engine.time(), |last, &time| last.max(time))
    }

    /// Runs until 1 ms after the last of those events, and gives the weight.
    fn run(&mut self, arrivals: &[f64], spikes: &[f64]) -> f64 {
        let last = self.schedule(arrivals, spikes);
        self.engine.run_until(last + 1.0, &mut self.pulses).unwrap();
        self.weight()
    }

    fn weight(&self) -> f64 {
        let inside = self.engine.module_synapses(CELLS).unwrap();
        inside
            .first()
            .map_or_else(|| self.engine.edge_synapses(TRACT).unwrap()[0].weight, |it| it.weight)
    }

    /// The weight of each pulse so far.
    fn pulses(&self) -> Vec<f64> {
        let own = self.pulses.burnings().iter().filter(|pulse| pulse.sender != Sender::Injection);
        own.map(|pulse| pulse.weight).collect()
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-12, "{found}, against {expected}");
}
