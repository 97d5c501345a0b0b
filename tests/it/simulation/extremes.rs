//! Runs that could lose pulses, crawl or never end.

use lifl::sink::{Progress, Recorder, Sender};
use lifl::stimulus::{Poisson, Routing};
use lifl::{Edge, Engine, Length, Module, ModuleId, Neuron, RunError, Stimulus, Synapse};

use super::support::{
    FIRST, assert_says, busy_engine, engine_of, firing_times, network_of, record,
};
use crate::specimen;

/// Works out from the firings what was sent, and looks for it among the burnings.
fn assert_nothing_lost(engine: &Engine, recorder: &Recorder) {
    let network = engine.network();
    let inside = network.outline().modules().map(|it| (it.id(), network.module_synapses(it.id())));
    let edges = network.outline().edges().map(|it| (it.from, network.edge_synapses(it.id)));
    let (mut arrived, mut in_flight) = (0, 0);
    for (module, synapses) in inside.chain(edges) {
        let synapses = synapses.unwrap();
        for firing in recorder.firings().iter().filter(|firing| firing.module == module) {
            for synapse in synapses.iter().filter(|synapse| synapse.from == firing.neuron) {
                let is_due = firing.time + synapse.delay < engine.time();
                *(if is_due { &mut arrived } else { &mut in_flight }) += 1;
            }
        }
    }
    let internal =
        recorder.burnings().iter().filter(|it| matches!(it.sender, Sender::Neuron { .. }));
    assert_eq!(internal.count(), arrived);
    let (counts, delivered) = (engine.counts(), recorder.burnings().len());
    assert_eq!(
        [counts.pulses_sent, counts.pulses, counts.pulses_in_flight],
        [delivered + in_flight, delivered, in_flight].map(|count| count as u64)
    );
    assert!(in_flight > 0);
}

#[test]
fn there_are_no_lost_spikes_at_any_stop() {
    let (mut engine, mut recorder) = (busy_engine(3), specimen::everything());
    for step in 4..40 {
        engine.run_until(f64::from(step) * 2.7, &mut recorder).unwrap();
        assert_nothing_lost(&engine, &recorder);
    }
}

/// A ring of 8 modules.
fn ring(size: usize, length: Length) -> lifl::NetworkBuilder {
    let mut network = network_of(vec![Module::new(size).small_world(10, 0.5); 8]);
    for index in 0..8 {
        let edge = Edge::new(ModuleId::new(index), ModuleId::new((index + 1) % 8));
        network.add_edge(edge.synapses(200).weight(0.05).length(length));
    }
    network
}

#[test]
fn tiny_delays_need_no_more_batches_than_usual_and_lose_nothing() {
    let [usual, tiny] = [20.0, 0.1].map(|shape| {
        let drive = |index| {
            let stimulus = Stimulus::new(ModuleId::new(index), Poisson::new(50, 300.0));
            stimulus.routing(Routing::OneEach).amplitude(0.4)
        };
        let mut engine = engine_of(&ring(50, Length::gamma(50.0, shape)), (0..8).map(drive));
        let (mut recorder, mut batches) = (specimen::everything(), 0);
        engine.run_until(200.0, &mut (&mut recorder, Progress::new(|_| batches += 1))).unwrap();
        assert_nothing_lost(&engine, &recorder);
        batches
    });
    assert!(tiny <= 2 * usual, "{tiny} batches, against {usual}");
}

#[test]
fn an_hour_of_silence_takes_a_handful_of_batches() {
    const HOUR: f64 = 3.6e6;
    let mut engine = engine_of(&ring(10_000, Length::fixed(10.0)), []);
    engine.inject(HOUR, FIRST, 0, 1.5).unwrap();
    let (mut recorder, mut batches) = (Recorder::new(), 0);
    engine.run_until(2.0 * HOUR, &mut (&mut recorder, Progress::new(|_| batches += 1))).unwrap();
    assert_eq!(firing_times(&recorder), [HOUR + 2.0]);
    assert!(batches <= 10, "{batches} batches");
}

/// With no refractory period, and no latency from a state of 3 on.
fn restless(size: usize) -> Module {
    let neuron = Neuron::new().refractory(0.0).latency_curve(1.0, 0.5);
    Module::new(size).name("storm").excitatory(size).neuron(neuron).initial_state(0.0)
}

#[test]
fn runaway_activity_ends_in_an_error() {
    let pair = |weight| [Synapse::new(0, 1, weight), Synapse::new(1, 0, weight)];
    let mut echoing = network_of([restless(2)]);
    echoing.add_edge(Edge::new(FIRST, FIRST).listed(pair(5.0)).length(1e-9));
    let ping_pong = network_of([restless(2).listed(pair(2.999))]);
    for mut engine in [echoing, ping_pong].iter().map(|network| engine_of(network, [])) {
        engine.inject(1.0, FIRST, 0, 5.0).unwrap();
        let error = engine.run_until(1e6, &mut Recorder::new()).unwrap_err();
        assert!(matches!(error, RunError::Runaway { .. }));
        assert_says(error, &["module 0 (storm)", "runaway", "refractory"]);
        assert!(matches!(engine.run_until(1e6, &mut ()), Err(RunError::Broken)));
    }
}

#[test]
fn runaway_within_one_instant_ends_when_each_neuron_has_fired_once() {
    let mut engine = engine_of(&network_of([restless(50).small_world(20, 0.5).weight(5.0)]), []);
    engine.inject(1.0, FIRST, 0, 5.0).unwrap();
    assert_eq!(firing_times(&record(&mut engine, 100.0)), [1.0; 50]);
}
