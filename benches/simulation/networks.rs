//! The networks that the benchmarks run.

use lifl::stimulus::{Poisson, Routing};
use lifl::{Class, Decay, Edge, Length, Model, Module, ModuleId, Network, Neuron};
use lifl::{Distribution, Stimulus, Weight};

use super::rules::Teacher;

const NEURONS: usize = 4_000;

/// Benchmarks A and B of the FNS authors, with B's connectome replaced by a ring that has the same
/// number of synapses, the same shortest delay and about the same spread of both.
#[derive(Clone, Copy)]
pub(crate) struct Balanced {
    pub(crate) modules: usize,
    pub(crate) rule: Option<Teacher>,
    pub(crate) spread: bool,
    /// Whether each neuron has its own threshold, decay, bias and refractory period.
    pub(crate) individual: bool,
    /// Of each external source, in Hz.
    pub(crate) input_rate: f64,
}

pub(crate) const A: Balanced = Balanced { modules: 1, ..B };
pub(crate) const B: Balanced =
    Balanced { modules: 14, rule: None, spread: false, individual: false, input_rate: 5.0 };

impl Balanced {
    pub(crate) fn model(self) -> Model {
        let weight = |mean: f64| Weight::gaussian(mean, if self.spread { mean / 5.0 } else { 0.0 });
        let mut module = Module::new(NEURONS)
            .neuron(Neuron::new().decay(Decay::Exponential(20.0)).refractory(5.0))
            .small_world(80, 1.0)
            .amplitudes(0.025, 0.225)
            .weight(weight(1.0));
        if let Some(teach) = self.rule {
            module = teach(module).max_weight(10.0);
        }
        if self.individual {
            module = module
                .threshold_constants(Distribution::uniform(0.03, 0.05))
                .exponential_decays(Distribution::uniform(18.0, 22.0))
                .biases(Distribution::uniform(-1e-4, 1e-4))
                .refractory_periods(Distribution::uniform(4.0, 6.0));
        }
        let mut network = Network::builder();
        let modules: Vec<ModuleId> =
            (0..self.modules).map(|_| network.add_module(module.clone())).collect();
        for (index, &to) in modules.iter().enumerate() {
            for offset in 1..self.modules.min(14) {
                let distance = offset.min(14 - offset);
                let from = modules
                    [(index + self.modules + offset - 14 * usize::from(offset > 7)) % self.modules];
                let length =
                    if (index, offset) == (0, 1) { 8.4 } else { 15.0 + 15.0 * distance as f64 };
                network.add_edge(
                    Edge::new(from, to)
                        .classes(Class::Excitatory, Class::Excitatory)
                        .synapses([1_600, 900, 500, 300, 170, 100, 64][distance - 1])
                        .weight(weight(9.0))
                        .length(if self.spread {
                            Length::gamma(length, 20.0)
                        } else {
                            length.into()
                        }),
                );
            }
        }
        modules.into_iter().fold(Model::new(network), |model, module| {
            model.stimulus(move || {
                let input = Stimulus::new(module, Poisson::new(NEURONS, self.input_rate));
                input.routing(Routing::Strided(10)).amplitude(0.632)
            })
        })
    }
}

/// One module like those of A, whose synapses all lie on an edge with a delay.
pub(crate) fn delayed(teach: Teacher) -> Model {
    let neuron = Neuron::new().decay(Decay::Exponential(20.0)).refractory(5.0);
    let module = Module::new(NEURONS).neuron(neuron).amplitudes(0.025, 0.225);
    let mut network = Network::builder().max_weight(10.0);
    let cells = network.add_module(teach(module));
    network.add_edge(Edge::new(cells, cells).out_degree(80).delay(1.5));
    Model::new(network)
        .stop_at(5_000.0)
        .stimulus(move || Stimulus::background(cells, 50.0).amplitude(0.632))
}

/// Brunel's network of LIF neurons, each of which may be `individual`.
pub(crate) fn brunel(individual: bool) -> Model {
    let neuron = Neuron::new().lif(true).threshold_constant(0.0).decay(Decay::Exponential(20.0));
    let mut module = Module::new(12_500).neuron(neuron).amplitudes(1.0, 5.0);
    if individual {
        module = module
            .threshold_constants(Distribution::uniform(0.0, 0.05))
            .exponential_decays(Distribution::uniform(15.0, 25.0))
            .biases(Distribution::uniform(-1e-3, 1e-3))
            .refractory_periods(Distribution::uniform(1.0, 3.0));
    }
    let mut network = Network::builder();
    let cells = network.add_module(module);
    network.add_edge(Edge::new(cells, cells).out_degree(1_250).weight(0.005).delay(1.5));
    let input = move || Stimulus::background(cells, 20_000.0).amplitude(0.005);
    Model::new(network).stop_at(100.0).stimulus(input)
}

/// The built-in model, with a bias in place of its constant input.
pub(crate) fn biased_regions() -> Model {
    let original = Model::default_mode_network();
    let wiring = original.network().build().unwrap();
    let mut network = Network::builder();
    for module in wiring.outline().modules() {
        let neuron = Neuron::new().bias(0.074);
        network.add_module(Module::new(module.size()).small_world(30, 0.5).neuron(neuron));
    }
    for edge in wiring.outline().edges() {
        let synapses = wiring.edge_synapses(edge.id).unwrap();
        network.add_edge(Edge::new(edge.from, edge.to).listed(synapses));
    }
    Model::new(network).stop_at(original.stop())
}
