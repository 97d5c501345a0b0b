//! Weights, learning and cut edges.

use lifl::sink::Sender;
use lifl::stimulus::Constant;
use lifl::{Change, Distribution, Edge, Model, Module, Stdp, Stimulus, Synapse, Synapses, Weight};

use super::*;
use crate::specimen;

fn weights(synapses: &[Synapse]) -> Vec<f64> {
    synapses.iter().map(|synapse| synapse.weight).collect()
}

/// Every way in which an edge can be stored.
fn edges() -> impl Iterator<Item = Edge> {
    let listed =
        (0..60).map(|it| Synapse::new(it * 7 % 20, it * 3 % 11, 0.01).delay((it % 4) as f64));
    let edge = || Edge::new(FIRST, SECOND);
    let kinds = [
        edge().synapses(60).weight(0.01),
        edge().in_degree(3).weight(Weight::gaussian(0.01, 0.002).inverted()),
        edge().listed(listed),
    ];
    kinds.into_iter().flat_map(|edge| {
        let spread = edge.clone().delay(Distribution::uniform(1.0, 4.0));
        [edge.delay(2.0), spread.clone(), spread.delay_step(1.0)]
    })
}

#[test]
fn each_pulse_in_flight_arrives_with_the_weight_that_its_synapse_was_given() {
    let plain = Module::new(20).neuron(integrator()).initial_state(0.0);
    let frozen = plain.clone().stdp(Stdp::new().learning_rates(0.0, 0.0));
    let receivers = [plain.clone(), plain.small_world(2, 0.0), frozen];
    for (edge, receiver) in edges().flat_map(|it| receivers.clone().map(|to| (it.clone(), to))) {
        let sender = Module::new(20).excitatory(20).initial_state(2.0);
        let mut network = network_of([sender, receiver]).max_weight(1.0);
        network.add_edge(edge);
        let network = network.build().unwrap();
        let given: Vec<_> = (1..=60).map(|place| f64::from(place) / 1024.0).collect();
        let [mut recorded, mut quick] = [(); 2].map(|()| {
            let mut engine = Engine::builder(&network).build().unwrap();
            engine.run_until(1.9, &mut ()).unwrap();
            engine.apply(Change::weights(EDGE, given.iter().map(|it| it / 2.0))).unwrap();
            engine.apply(Change::scale_weights(EDGE, 2.0)).unwrap();
            engine
        });
        let (built, synapses) =
            (network.edge_synapses(EDGE).unwrap(), quick.edge_synapses(EDGE).unwrap());
        assert_eq!(weights(&synapses), given);
        assert!(
            synapses.iter().zip(&built).all(|(a, b)| a.inverted == b.inverted && b.weight < 0.02)
        );
        let recorder = record(&mut recorded, 20.0);
        assert_eq!(recorder.burnings().len(), 60);
        for pulse in recorder.burnings() {
            let synapse = synapses[(pulse.weight * 1024.0) as usize - 1];
            assert_eq!(pulse.sender, Sender::Neuron { module: FIRST, neuron: synapse.from });
            assert_eq!((pulse.neuron, pulse.time), (synapse.to, 1.0 + synapse.delay));
            assert_eq!(pulse.amplitude < 0.0, synapse.inverted);
        }
        quick.run_until(20.0, &mut ()).unwrap();
        assert_eq!(quick.states(SECOND), recorded.states(SECOND));
    }
}

#[test]
fn a_pulse_that_is_nearly_due_takes_the_new_weight_too() {
    let modules = [
        Module::new(300).excitatory(300).initial_state(2.0),
        Module::new(300).neuron(integrator()).initial_state(0.0),
    ];
    let mut network = network_of(modules);
    network.add_edge(
        Edge::new(FIRST, SECOND).one_to_one().weight(0.25).delay(Distribution::uniform(1.0, 2.0)),
    );
    let mut engine = engine_of(&network);
    engine.run_until(2.5, &mut ()).unwrap();
    engine.apply(Change::weight(EDGE, 0.5)).unwrap();
    engine.run_until(5.0, &mut ()).unwrap();
    let expected = engine
        .edge_synapses(EDGE)
        .unwrap()
        .into_iter()
        .map(|it| if it.delay < 1.5 { 0.25 } else { 0.5 });
    assert_eq!(engine.states(SECOND).unwrap(), expected.collect::<Vec<_>>());
}

fn driven(inside: f64, across: f64) -> Model {
    let module = Module::new(50).small_world(10, 0.5).weight(inside);
    let mut network = network_of([module.clone(), module]);
    network.add_edge(Edge::new(FIRST, SECOND).synapses(300).weight(across).delay(3.0));
    Model::new(network).stimulus(|| Stimulus::background(FIRST, 500.0).amplitude(0.3))
}

#[test]
fn a_change_of_weights_equals_a_network_built_so_and_no_other_engine_sees_it() {
    let (before, after) = (driven(0.05, 0.2), driven(0.1, 0.4));
    let network = before.network().build().unwrap();
    let engine = || before.engine_on(&network).build().unwrap();
    let (mut scaled, mut set, mut untouched) = (engine(), engine(), engine());
    scaled.apply(Change::scale_weights(Synapses::All, 2.0)).unwrap();
    set.apply(Change::weight(Synapses::All, 0.1)).unwrap();
    set.apply(Change::weight(EDGE, 0.4)).unwrap();
    let run = |model: &Model| record(&mut model.engine().unwrap().build().unwrap(), 200.0);
    assert!(record(&mut scaled, 200.0) == run(&after) && record(&mut set, 200.0) == run(&after));
    assert!(record(&mut untouched, 200.0) == run(&before) && run(&before) != run(&after));
    assert_eq!(weights(&network.module_synapses(FIRST).unwrap()), [0.05; 500]);
    assert_eq!(weights(&scaled.module_synapses(FIRST).unwrap()), [0.1; 500]);
}

#[test]
fn listed_weights_inside_a_module_follow_the_order_of_its_synapses_and_stop_at_the_maximum() {
    let synapses = [Synapse::new(0, 1, 0.1), Synapse::new(0, 2, 0.1).inverted()];
    let module = Module::new(3).excitatory(3).listed(synapses).neuron(integrator());
    let module = module.initial_states([2.0, 0.0, 0.9]).max_weight(0.5);
    for module in [module.clone(), module.stdp(Stdp::new())] {
        let mut engine = engine_of(&network_of([module]));
        engine.apply(Change::weights(FIRST, [0.125, 0.375])).unwrap();
        engine.apply(Change::scale_weights(FIRST, 2.0)).unwrap();
        engine.run_until(2.0, &mut ()).unwrap();
        assert_near(&engine.states(FIRST).unwrap(), &[0.0, 0.25, 0.4]);
    }
}

#[test]
fn no_weight_moves_while_learning_is_off() {
    let mut engine = specimen::model().engine().unwrap().build().unwrap();
    let (into_first, other) = (EdgeId::new(8), ModuleId::new(3));
    let read = |it: &Engine| {
        [it.module_synapses(FIRST), it.edge_synapses(into_first), it.module_synapses(other)]
            .map(Result::unwrap)
    };
    let stages = [
        (Change::learning(Synapses::All, false), [false, false, false]),
        (Change::learning(FIRST, true), [true, true, false]),
        (Change::learning(into_first, false), [true, false, false]),
        (Change::learning(Synapses::All, true), [true, true, true]),
    ];
    for (change, learns) in stages {
        engine.apply(change).unwrap();
        let before = read(&engine);
        engine.run_until(engine.time() + 70.0, &mut ()).unwrap();
        let after = read(&engine);
        assert_eq!([0, 1, 2].map(|part| before[part] != after[part]), learns);
    }
}

#[test]
fn a_reset_keeps_the_weights_and_no_pair_reaches_across_it() {
    let pair = Module::new(2).excitatory(2).initial_state(0.0).listed([Synapse::new(0, 1, 0.5)]);
    let network = network_of([pair.stdp(Stdp::new()).max_weight(1.0)]);
    let weight_after = |resets: bool| {
        let mut engine = engine_of(&network);
        engine.apply(Change::weight(FIRST, 0.25)).unwrap();
        engine.inject(0.0, FIRST, 0, 2.0).unwrap();
        engine.run_until(2.0, &mut ()).unwrap();
        resets.then(|| engine.apply(Change::reset()).unwrap());
        engine.inject(2.0, FIRST, 1, 2.0).unwrap();
        engine.run_until(10.0, &mut ()).unwrap();
        engine.module_synapses(FIRST).unwrap()[0].weight
    };
    assert!(weight_after(true) == 0.25 && weight_after(false) > 0.25);
}

#[test]
fn a_cut_edge_loses_its_pulses_and_carries_only_later_spikes_once_restored() {
    for (delay, expected) in
        [(25.0, vec![0.0, 10.0, 70.0]), (0.0, vec![0.0, 10.0, 20.0, 30.0, 70.0, 80.0, 90.0])]
    {
        let cell = Module::new(1).neuron(integrator().lif(true));
        let mut network = network_of([cell.clone(), cell]);
        for weight in [0.001, 0.002] {
            network.add_edge(Edge::new(FIRST, SECOND).weight(weight).delay(delay));
        }
        let model = Model::new(network)
            .stimulus(|| Stimulus::new(FIRST, Constant::new(1, 10.0)).amplitude(2.0))
            .change_at(40.0, || Change::cut(EDGE, true))
            .change_at(70.0, || Change::cut(EDGE, false))
            .change_at(75.0, || Change::cut(EDGE, false));
        let recorder = record(&mut model.engine().unwrap().build().unwrap(), 100.0);
        let sent = |weight| {
            let own = recorder.burnings().iter().filter(|it| it.weight == weight);
            own.map(|it| it.sent_at).collect::<Vec<_>>()
        };
        assert_eq!(sent(0.001), expected);
        assert_eq!(sent(0.002).len(), if delay == 0.0 { 10 } else { 8 });
    }
}
