//! Runs that could lose pulses, crawl or never end.

use lifl::sink::{Progress, Recorder, Sender};
use lifl::stimulus::{Poisson, Routing};
use lifl::{Edge, Engine, Length, Module, ModuleId, Neuron, RunError, Stimulus, Synapse};

use super::support::{FIRST, assert_says, busy_engine, engine_of, firing_times, network_of};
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

#[test]
fn runaway_activity_ends_in_an_error() {
    let restless = Neuron::new().refractory(0.0).latency_curve(1.0, 0.5);
    let module = Module::new(50).name("storm").excitatory_ratio(1.0).neuron(restless);
    let module = module.small_world(20, 0.5).weight(0.3);
    let pair = [Synapse::new(0, 1, 5.0), Synapse::new(1, 0, 5.0)];
    let mut echoing = network_of([module.clone().listed([])]);
    echoing.add_edge(Edge::new(FIRST, FIRST).listed(pair).length(1e-9));
    let ever_faster = module.neuron(restless.latency_curve(1e-6, 1e-9));
    for network in [echoing, network_of([ever_faster.weight(1.2)])] {
        let mut engine = engine_of(&network, []);
        engine.inject(1.0, FIRST, 0, 5.0).unwrap();
        let error = engine.run_until(1e6, &mut Recorder::new()).unwrap_err();
        assert!(matches!(error, RunError::Runaway { .. }));
        assert_says(error, &["module 0 (storm)", "runaway", "refractory"]);
        assert!(matches!(engine.run_until(1e6, &mut ()), Err(RunError::Broken)));
    }
}
