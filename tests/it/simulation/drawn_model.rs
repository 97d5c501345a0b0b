//! A model with every connection rule, built-in distribution and individual parameter.

use lifl::{Class, Decay, Distribution, Edge, Model, Module, Neuron, Stimulus};

use super::support::{FIRST, SECOND, engine_of, network_of, record};
use crate::stability::hash;

fn model() -> Model {
    let module = Module::new(600)
        .neuron(Neuron::new().lif(true).sum_simultaneous(true))
        .amplitudes(1.0, 5.0)
        .initial_distribution(Distribution::normal(0.5, 0.3).at_least(0.0))
        .threshold_constants(Distribution::uniform(0.0, 0.2))
        .exponential_decays(Distribution::lognormal(15.0, 5.0))
        .biases(Distribution::normal(0.05, 0.02))
        .refractory_periods(Distribution::gamma(2.0, 4.0));
    let mut network = network_of([module.clone(), module]);
    let (inside, across) = (Edge::new(FIRST, FIRST), Edge::new(FIRST, SECOND));
    let inside = inside.self_connections(false).weight(Distribution::lognormal(0.005, 0.005));
    let inside = inside.delay(Distribution::normal(1.5, 0.75)).delay_step(0.1);
    let across = across.weight(0.004).delay(Distribution::uniform(1.0, 3.0));
    for edge in [
        inside.clone().in_degree(40),
        inside.clone().in_degree(2).repeats(false),
        inside.clone().out_degree(40).repeats(false),
        inside.clone().synapses(20_000),
        inside.classes(Class::Inhibitory, Class::Inhibitory).all_to_all(),
        across.clone().probability(0.1),
        across.clone().synapses(20_000).repeats(false),
        across.clone().synapses(500),
        across.one_to_one(),
    ] {
        network.add_edge(edge);
    }
    let input = |module| move || Stimulus::background(module, 500.0).amplitude(0.1);
    Model::new(network).stimulus(input(FIRST)).stimulus(input(SECOND))
}

#[test]
fn its_spikes_and_its_fingerprint_never_change() {
    for threads in [1, 3] {
        let model = model().map_network(|network| network.threads(threads));
        let mut engine = model.engine().unwrap().threads(threads).build().unwrap();
        let recorder = record(&mut engine, 40.0);
        assert!(recorder.firings().len() > 500);
        assert_eq!(
            (hash(&recorder), engine.fingerprint()),
            (12081784242569427743, 13813386660092681718)
        );
    }
}

/// Each way in which the engine keeps a neuron with a bias or a floor rounds in its own way.
#[test]
fn the_spikes_of_neurons_with_a_latency_and_a_bias_never_change() {
    let (linear, exponential) = (Neuron::new(), Neuron::new().decay(Decay::Exponential(20.0)));
    let module = |size, neuron| Module::new(size).neuron(neuron).small_world(4, 0.5);
    let modules = [
        module(50, linear.bias(0.09)),
        module(50, linear.bias(0.09).floor(-0.5).latency_curve(1.0, 0.5)),
        module(50, exponential.bias(0.06).reset(0.2)),
        module(50, exponential.bias(-0.01).floor(-0.5)),
        module(50, exponential).exponential_decays(Distribution::uniform(1.0, 30.0)),
        module(6, exponential.bias(0.06)),
    ];
    let hashes = modules.map(|module| {
        let input = Stimulus::background(FIRST, 400.0).amplitude(0.3);
        let recorder = record(&mut engine_of(&network_of([module]), [input]), 400.0);
        assert!(recorder.firings().len() > 100);
        hash(&recorder)
    });
    assert_eq!(
        hashes,
        [
            3417015063899598051,
            14063329004451495310,
            13037783285295731948,
            9570530824214574226,
            4471932478054851590,
            8515295591694698499
        ]
    );
}

#[cfg(feature = "snapshot")]
#[test]
fn it_continues_from_a_snapshot() {
    let engine = |threads| model().engine().unwrap().threads(threads);
    let mut unbroken = engine(1).build().unwrap();
    unbroken.run_until(20.0, &mut ()).unwrap();
    let mut resumed = engine(3).resume(&unbroken.snapshot().unwrap()).unwrap();
    assert_eq!(record(&mut resumed, 40.0).firings(), record(&mut unbroken, 40.0).firings());
}
