//! The output depends on the model and the seed alone.

use lifl::sink::{Interest, RateCounter, Recorder, Sink};
use lifl::stimulus::{Poisson, Routing};
use lifl::{Counts, Edge, EdgeId, Engine, Length, Module, ModuleId, NetworkBuilder, SeededRng};
use lifl::{Stimulus, Synapse, Weight};

use super::support::{FIRST, SECOND, busy_engine, engine_of, network_of, record};
use crate::specimen;

const STOP: f64 = 150.0;

/// What is left in an engine: its counts, states and weights.
fn remains(engine: &Engine) -> (Counts, Vec<Vec<f64>>, Vec<Vec<Synapse>>) {
    let outline = engine.network().outline();
    let states = outline.modules().map(|module| engine.states(module.id()).unwrap());
    let inside = outline.modules().map(|module| engine.module_synapses(module.id()).unwrap());
    let edges = outline.edges().map(|edge| engine.edge_synapses(edge.id).unwrap());
    (engine.counts(), states.collect(), inside.chain(edges).collect())
}

#[test]
fn results_do_not_change_with_threads() {
    let mut alone = busy_engine(1);
    let expected = record(&mut alone, STOP);
    assert!(expected.firings().len() > 1_000 && alone.network().outline().group_count() > 2);
    for threads in [2, 3, 8].repeat(10) {
        let mut engine = busy_engine(threads);
        assert!(record(&mut engine, STOP) == expected, "on {threads} threads");
        assert!(remains(&engine) == remains(&alone), "on {threads} threads");
    }
}

#[test]
fn a_network_is_drawn_alike_on_any_number_of_threads() {
    let module = Module::new(1_000).small_world(40, 0.3).weight(Weight::gaussian(0.1, 0.1));
    let [one, three] = [1, 3].map(|threads| network_of(vec![module.clone(); 4]).threads(threads));
    assert!(remains(&engine_of(&one, [])) == remains(&engine_of(&three, [])));
}

#[test]
fn split_runs_equal_the_whole_run() {
    let mut whole = busy_engine(1);
    let expected = record(&mut whole, STOP);
    let mut rng = SeededRng::new(1);
    let anywhere: Vec<f64> = (0..200).map(|_| STOP * rng.uniform()).collect();
    let on_events = expected.burnings().iter().step_by(211).map(|burning| burning.time);
    let around_events = on_events.flat_map(|time| [time, time, time.next_up()]).collect();
    let whole_ms = (0..150).map(f64::from).collect();
    for (mut cuts, threads) in [(anywhere, 2), (around_events, 1), (whole_ms, 3)] {
        cuts.push(STOP);
        cuts.sort_by(f64::total_cmp);
        let (mut engine, mut recorder) = (busy_engine(threads), specimen::everything());
        for cut in cuts {
            engine.run_until(cut, &mut recorder).unwrap();
            assert_eq!(engine.time(), cut);
        }
        assert!(recorder == expected && remains(&engine) == remains(&whole));
    }
}

#[test]
fn there_is_no_observer_effect_of_sinks_or_of_reading_states() {
    let mut watched = busy_engine(1);
    let expected = record(&mut watched, STOP);
    let sinks: [Box<dyn Sink>; 5] = [
        Box::new(()),
        Box::new(RateCounter::new()),
        Box::new(Recorder::of(Interest::SIGNAL)),
        Box::new(Recorder::of(Interest::BURNINGS).only([SECOND])),
        Box::new(specimen::everything().only([FIRST, ModuleId::new(3)])),
    ];
    for mut sink in sinks {
        let (mut engine, mut firings) = (busy_engine(2), Recorder::new());
        engine.run_until(STOP / 3.0, &mut (&mut sink, &mut firings)).unwrap();
        assert!(remains(&engine) != remains(&watched));
        engine.run_until(STOP, &mut firings).unwrap();
        assert!(firings.firings() == expected.firings() && remains(&engine) == remains(&watched));
    }
}

#[test]
fn there_are_no_coupled_seeds_between_earlier_and_later_parts() {
    let spread = Weight::gaussian(0.1, 0.05);
    let grow = |mut builder: NetworkBuilder| {
        let module = builder.add_module(Module::new(50).small_world(6, 0.5).weight(spread));
        let edge = Edge::new(FIRST, module).synapses(40).length(Length::gamma(30.0, 4.0));
        builder.add_edge(edge.weight(spread));
        builder
    };
    let draws = |builder: &NetworkBuilder, stimuli: usize, part: usize| {
        let (module, edge) = (ModuleId::new(part), EdgeId::new(part));
        let drive = |index| {
            let stimulus = Stimulus::new(ModuleId::new(index), Poisson::new(10, 200.0));
            stimulus.routing(Routing::Random(5)).amplitude(0.3)
        };
        let mut engine = engine_of(builder, (0..stimuli).map(drive));
        let states = engine.states(module).unwrap();
        let synapses = [engine.module_synapses(module), engine.edge_synapses(edge)];
        let mut pulses = Recorder::of(Interest::BURNINGS).only([module]);
        engine.run_until(50.0, &mut pulses).unwrap();
        (states, synapses.map(Result::unwrap), pulses.into_inner())
    };
    let small = grow(network_of([]));
    let large = grow(small.clone());
    let original = draws(&small, 1, 0);
    assert!(original == draws(&large, 2, 0));
    // Yet like parts, and other seeds, draw differently.
    for other in [draws(&large, 2, 1), draws(&small.seed(2), 1, 0)] {
        assert!(
            original.0 != other.0 && original.1[0] != other.1[0] && original.1[1] != other.1[1]
        );
        assert_ne!(original.2.burnings()[0].time, other.2.burnings()[0].time);
    }
}
