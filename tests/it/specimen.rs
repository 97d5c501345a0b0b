//! One model that uses every feature of the engine.
//!
//! A stored snapshot and stored hashes are of this very model, so it must never change.

use lifl::sink::{Interest, Recorder};
use lifl::stimulus::{Constant, Noise, Poisson, Routing, Spike, Stream, from_fn, from_iter};
use lifl::{Class, Decay, Edge, Length, Model, Module, ModuleId, Network, Neuron};
use lifl::{Stdp, Stimulus, Synapse, Weight};

pub(crate) fn everything() -> Recorder {
    Recorder::of(Interest::FIRINGS | Interest::BURNINGS | Interest::INPUTS | Interest::SIGNAL)
}

pub(crate) fn model() -> Model {
    let leaky = Neuron::new().decay(Decay::Exponential(3.0)).latency_curve(1.5, 0.2);
    let learning = Stdp::new().learning_rates(0.05, 0.06).time_constants(2.0, 4.0);
    let cortex = |size| Module::new(size).small_world(8, 0.4).weight(Weight::gaussian(0.12, 0.06));
    let mut network = Network::builder().seed(11).conduction_speed(4.0).max_weight(0.6);
    let modules = [
        cortex(40).stdp(learning),
        cortex(30).neuron(leaky.burst(3, 1.5)).neuron_of(Class::Inhibitory, Neuron::new()),
        Module::new(24)
            .small_world(6, 1.0)
            .weight(0.1)
            .neuron(Neuron::new().lif(true).refractory(0.0)),
        cortex(20).neuron(leaky).stdp(Stdp::new().time_constants(0.3, 9.0)),
        Module::new(3).listed([Synapse::new(0, 1, 0.5), Synapse::new(1, 2, 0.4).inverted()]),
    ]
    .map(|module| network.add_module(module));
    for (index, &from) in modules.iter().enumerate() {
        let edge =
            |step: usize| Edge::new(from, modules[(index + step) % modules.len()]).synapses(25);
        network.add_edge(edge(1).weight(0.15).length(Length::gamma(30.0, 8.0)));
        network.add_edge(edge(2).weight(Weight::gaussian(0.1, 0.05).inverted()).length(12.0));
    }
    network.add_edge(Edge::new(modules[3], modules[4]).synapses(6).weight(0.2));

    let on = ModuleId::new;
    Model::new(network)
        .signal_bin(2.5)
        .stimulus(move || {
            Stimulus::new(on(0), Poisson::new(40, 400.0))
                .routing(Routing::Strided(2))
                .amplitude(0.2)
        })
        .stimulus(move || {
            Stimulus::new(on(1), Poisson::new(9, 300.0).on_grid(0.5))
                .routing(Routing::Random(7))
                .amplitude(0.5)
        })
        .stimulus(move || {
            Stimulus::new(on(2), Constant::new(24, 1.0))
                .routing(Routing::OneEach)
                .amplitude(0.16)
                .end(230.0)
        })
        .stimulus(move || {
            Stimulus::new(on(3), Noise::new(20, 1.5))
                .routing(Routing::OneEach)
                .amplitude(0.5)
                .start(5.0)
        })
        .stimulus(move || {
            Stimulus::new(on(4), Stream::new(1, (0..40).map(|i| (f64::from(i * 37 % 300), 0))))
                .amplitude(0.8)
        })
        .stimulus(move || {
            Stimulus::new(on(4), from_iter(1, (0..).map(|i| (f64::from(i) * 7.25, 0))))
                .amplitude(0.4)
        })
        .stimulus(move || {
            let mut time = 0.0;
            let custom = from_fn(2, move |rng| {
                time += 6.0 * rng.exponential();
                Some(Spike::new(time, rng.below(2)).scaled(rng.gaussian()))
            });
            Stimulus::new(on(0), custom).amplitude(0.1)
        })
}

/// Pulses to inject at time 0, as (time, module, neuron, amplitude).
pub(crate) const INJECTIONS: [(f64, ModuleId, usize, f64); 3] = [
    (20.0, ModuleId::new(4), 2, 1.5),
    (150.0, ModuleId::new(1), 3, 2.0),
    (150.0, ModuleId::new(1), 3, -0.5),
];

/// One module with no zero-delay synapses, which threads and ranks can share. Its decay is so fast
/// that the origin of its levels moves several times.
pub(crate) fn divisible_model() -> Model {
    divisible_with(Neuron::new().lif(true).decay(Decay::Exponential(0.7)))
}

/// The same with each kind of neuron that the engine treats in its own way.
#[allow(dead_code, reason = "the tests of MPI share this file")]
pub(crate) fn divisible_models() -> impl Iterator<Item = Model> {
    let summing = Neuron::new().lif(true).decay(Decay::Exponential(0.7)).sum_simultaneous(true);
    let others = [summing.reset(0.4).floor(f64::NEG_INFINITY), Neuron::new().bias(0.1).floor(-0.5)];
    std::iter::once(divisible_model()).chain(others.map(divisible_with))
}

fn divisible_with(neuron: Neuron) -> Model {
    let mut network = Network::builder().conduction_speed(1.0);
    let cells = network.add_module(Module::new(4_300).neuron(neuron).amplitudes(1.0, 3.0));
    let edge = Edge::new(cells, cells).synapses(40_000).weight(Weight::gaussian(0.2, 0.05));
    network.add_edge(edge.clone().length(1.5));
    network.add_edge(edge.clone().length(Length::gamma(2.0, 3.0)).delay_step(0.5));
    network.add_edge(edge.length(Length::gamma(4.0, 3.0)).shortest_delay(1.0));
    let poisson =
        move || Stimulus::new(cells, Poisson::new(4_300, 400.0)).routing(Routing::OneEach);
    Model::new(network)
        .stimulus(move || Stimulus::background(cells, 700.0).amplitude(0.4).end(60.0))
        .stimulus(move || Stimulus::background(cells, 100.0).amplitude(-0.2).start(5.0).end(50.0))
        .stimulus(move || poisson().amplitude(0.5))
        .stop_at(100.0)
}
