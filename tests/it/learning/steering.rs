//! What changes between runs do to rules.

use lifl::learning::{Bounds, PlasticSynapse, Rule, ShortTerm};
use lifl::{Change, Class, Edge, Engine, Module, Network, Stdp, Synapse, Synapses};

use super::{CELLS, Pair, WEIGHT, assert_close, cells};

const RULE: Stdp = Stdp::new().learning_rates(0.1, 0.05).time_constants(10.0, 20.0);

/// Counts arrivals, over all trials. Each adds the modulator, and a new one pays for all of them.
#[derive(Clone)]
struct Paid;

impl Rule for Paid {
    type Synapse = u32;
    type Neuron = ();

    fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
        *synapse.state += 1;
        synapse.weight += synapse.modulator;
    }

    fn on_modulator(&self, synapse: &mut PlasticSynapse<Self>, value: f64) {
        synapse.weight += (value - synapse.modulator) * f64::from(*synapse.state);
    }

    fn reset_synapse(&self, _: &mut u32) {}
}

#[test]
fn a_rule_hears_of_the_modulator_and_can_keep_its_state_over_a_reset() {
    for mut pair in Pair::both(cells().learning(Paid)) {
        assert_eq!(pair.run(&[10.0, 20.0], &[]), WEIGHT);
        pair.engine.apply(Change::modulator(CELLS, 0.125)).unwrap();
        assert_eq!(pair.weight(), WEIGHT + 0.25);
        pair.engine.apply(Change::reset()).unwrap();
        assert_eq!(pair.run(&[30.0], &[]), WEIGHT + 0.375);
        pair.engine.apply(Change::modulator(CELLS, 0.25)).unwrap();
        assert_eq!(pair.weight(), WEIGHT + 0.75);
    }
}

#[test]
fn while_learning_is_off_the_weight_stays_and_the_spikes_are_followed() {
    for (rule, room) in [(RULE, 1.5), (RULE.bounds(Bounds::Hard), 2.0)] {
        for mut pair in Pair::both(cells().stdp(rule)) {
            pair.engine.apply(Change::learning(Synapses::All, false)).unwrap();
            assert_eq!(pair.run(&[5.0, 10.0], &[7.0]), WEIGHT);
            pair.engine.apply(Change::learning(Synapses::All, true)).unwrap();
            assert_close(pair.run(&[], &[15.0]), WEIGHT + room * 0.1 * (-0.5_f64).exp());
        }
    }
}

#[test]
fn short_term_dynamics_outlast_the_switch_but_not_a_reset() {
    for mut pair in Pair::both(cells().stdp(RULE).short_term(ShortTerm::new().tau_recovery(1e30))) {
        pair.engine.apply(Change::learning(CELLS, false)).unwrap();
        pair.run(&[5.0, 10.0], &[7.0]);
        pair.engine.apply(Change::learning(CELLS, true)).unwrap();
        pair.engine.apply(Change::reset()).unwrap();
        assert_eq!(pair.run(&[15.0], &[]), WEIGHT);
        assert_eq!(pair.pulses(), [0.25, 0.125, 0.25]);
    }
}

#[test]
fn edges_that_share_a_rule_are_steered_apart() {
    let mut network = Network::builder();
    network.add_module(cells().learning(Paid));
    let edge = Edge::new(CELLS, CELLS).listed([Synapse::new(0, 1, 0.0); 2]).delay(1.0);
    let edges = [(); 5].map(|()| network.add_edge(edge.clone()));
    let mut engine = Engine::builder(&network.build().unwrap()).build().unwrap();
    for (edge, value) in [(3, 0.5), (1, 0.25), (2, 0.25), (4, 0.125), (1, 0.75), (0, 1.0)] {
        engine.apply(Change::modulator(edges[edge], value)).unwrap();
    }
    engine.apply(Change::learning(edges[3], false)).unwrap();
    engine.inject(1.0, CELLS, 0, 2.0).unwrap();
    engine.run_until(5.0, &mut ()).unwrap();
    engine.apply(Change::modulator(edges[2], 1.5)).unwrap();
    let weights = edges.map(|edge| engine.edge_synapses(edge).unwrap());
    let weights = weights.map(|synapses| [synapses[0].weight, synapses[1].weight]);
    assert_eq!(weights, [1.0, 0.75, 1.5, 0.0, 0.125].map(|weight| [weight; 2]));
}

#[test]
fn weights_are_set_in_their_public_order_across_the_classes() {
    let mut network = Network::builder().max_weight(1.0);
    network.add_module(Module::new(20).small_world(4, 0.5).learning_from(Class::Inhibitory, RULE));
    let edge = network.add_edge(Edge::new(CELLS, CELLS).synapses(80).delay(1.0));
    let mut engine = Engine::builder(&network.build().unwrap()).build().unwrap();
    let weights = || (0..80).map(|place| f64::from(place) / 80.0);
    engine.apply(Change::weights(CELLS, weights())).unwrap();
    engine.apply(Change::weights(edge, weights())).unwrap();
    for synapses in [engine.module_synapses(CELLS), engine.edge_synapses(edge)] {
        assert!(synapses.unwrap().iter().map(|synapse| synapse.weight).eq(weights()));
    }
}
