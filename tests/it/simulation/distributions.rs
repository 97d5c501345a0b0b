//! Weights, lengths and initial states against theory.

use lifl::{BuildError, Class, Edge, EdgeId, Length, Module, NetworkBuilder, Synapse, Weight};

use super::statistics::{assert_binomial, assert_follows, gamma_cdf, gaussian_cdf};
use super::support::{FIRST, SECOND, assert_says, engine_of, network_of};

const DRAWS: usize = 40_000;

fn with_edge(describe: impl FnOnce(Edge) -> Edge) -> NetworkBuilder {
    let mut builder = network_of([Module::new(10), Module::new(10).name("V1")]);
    builder.add_edge(describe(Edge::new(FIRST, SECOND).synapses(DRAWS)));
    builder
}

fn drawn(builder: &NetworkBuilder) -> Vec<Synapse> {
    builder.build().unwrap().edge_synapses(EdgeId::new(0)).unwrap()
}

#[test]
fn weights_are_gaussian_for_each_pair_of_classes() {
    let classes = [Class::Excitatory, Class::Inhibitory];
    let pairs = [(0, 0, 1.0), (0, 1, 2.0), (1, 0, 3.0), (1, 1, 4.0)];
    let module = Module::new(2_000).excitatory(1_000).small_world(40, 0.5);
    let module = pairs.iter().fold(module, |module, &(from, to, mean)| {
        module.weight_between(classes[from], classes[to], Weight::gaussian(mean, mean / 10.0))
    });
    let synapses = network_of([module]).build().unwrap().module_synapses(FIRST).unwrap();
    for (from, to, mean) in pairs {
        let between = synapses.iter().filter(|it| (it.from / 1_000, it.to / 1_000) == (from, to));
        assert_follows(between.map(|it| it.weight), |w| gaussian_cdf((w - mean) / (mean / 10.0)));
    }
}

#[test]
fn negative_draws_are_mirrored_and_counted() {
    let builder = with_edge(|edge| edge.weight(Weight::gaussian(1.0, 2.0).inverted()));
    let synapses = drawn(&builder);
    assert!(synapses.iter().all(|synapse| synapse.inverted));
    let folded = |w: f64| gaussian_cdf((w - 1.0) / 2.0) - gaussian_cdf((-w - 1.0) / 2.0);
    assert_follows(synapses.iter().map(|synapse| synapse.weight), folded);
    let corrections = builder.build().unwrap().corrections();
    assert_binomial(corrections.negative as usize, DRAWS, gaussian_cdf(-0.5));
    assert_eq!(corrections.above_max, 0);
}

#[test]
fn draws_above_the_maximum_are_capped_and_counted() {
    let builder = with_edge(|edge| edge.weight(Weight::gaussian(1.0, 0.1))).max_weight(1.1);
    let capped: Vec<_> = drawn(&builder).into_iter().filter(|it| it.weight >= 1.1).collect();
    assert!(capped.iter().all(|synapse| synapse.weight == 1.1));
    assert_binomial(capped.len(), DRAWS, gaussian_cdf(-1.0));
    assert_eq!(builder.build().unwrap().corrections().above_max, capped.len() as u64);

    let fixed = Module::new(10).small_world(4, 0.0).weight(2.0).max_weight(0.5);
    assert_eq!(network_of([fixed]).max_weight(9.0).build().unwrap().corrections().above_max, 40);
}

#[test]
fn strict_mode_refuses_only_draws_that_need_correcting() {
    let spread = |deviation| with_edge(|edge| edge.weight(Weight::gaussian(1.0, deviation)));
    assert!(spread(0.1).strict(true).build().unwrap().corrections().is_empty());
    let negative = spread(1.0).build().unwrap().corrections().negative.to_string();
    let error = spread(1.0).strict(true).build().unwrap_err();
    assert!(matches!(error, BuildError::Corrected { .. }));
    assert_says(error, &["edge 0", "V1", &negative, "strict"]);

    let heavy = network_of([Module::new(10).small_world(4, 0.0).weight(2.0)]).max_weight(1.0);
    assert_says(heavy.strict(true).build().unwrap_err(), &["module 0", "40 above", "strict"]);
}

#[test]
fn delays_are_gamma_lengths_over_the_conduction_speed() {
    for shape in [0.1, 0.9, 1.0, 2.5, 20.0] {
        let builder = with_edge(|edge| edge.length(Length::gamma(50.0, shape)));
        let delays = drawn(&builder.conduction_speed(4.0)).into_iter().map(|it| it.delay);
        assert_follows(delays, |delay| gamma_cdf(shape, delay * 4.0 * shape / 50.0));
    }
}

#[test]
fn the_opaque_period_is_the_shortest_sampled_delay() {
    let builder = with_edge(|edge| edge.length(Length::gamma(50.0, 20.0)));
    let shortest = drawn(&builder).iter().map(|synapse| synapse.delay).reduce(f64::min);
    assert_eq!(builder.outline().unwrap().opaque_period(), shortest);
    let joined = with_edge(|edge| edge.length(0.0)).outline().unwrap();
    assert_eq!((joined.group_count(), joined.opaque_period()), (1, None));
}

#[test]
fn initial_states_are_uniform_unless_given() {
    let given = [Module::new(2).initial_state(0.25), Module::new(2).initial_states([0.5, 1.5])];
    let engine = engine_of(&network_of(given), []);
    assert_eq!(engine.states(FIRST).unwrap(), [0.25, 0.25]);
    assert_eq!(engine.states(SECOND).unwrap(), [0.5, 1.5]);

    let engine = engine_of(&network_of([Module::new(DRAWS), Module::new(DRAWS)]), []);
    let states = engine.states(FIRST).unwrap();
    assert!(states.iter().all(|state| (0.0..1.0).contains(state)));
    assert_ne!(states, engine.states(SECOND).unwrap());
    assert_follows(states, |state| state);
}
