//! Weights, lengths, delays and initial states against theory.

use std::collections::BTreeSet;
use std::f64::consts::LN_2;

use lifl::rand_distr::Exp;
use lifl::{
    BuildError, Class, Distribution, Edge, EdgeId, Length, Module, NetworkBuilder, Synapse, Weight,
};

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

type Cdf = fn(f64) -> f64;

/// Each with its cumulative distribution.
fn of_every_kind() -> [(Distribution, Cdf); 6] {
    [
        (Distribution::normal(8.0, 1.0), |x| gaussian_cdf(x - 8.0)),
        (Distribution::uniform(1.0, 3.0), |x| (x - 1.0) / 2.0),
        (Distribution::gamma(6.0, 3.0), |x| gamma_cdf(3.0, x / 2.0)),
        // With a deviation equal to the mean, the logarithm has a variance of ln 2.
        (Distribution::lognormal(2.0, 2.0), |x| gaussian_cdf((x.ln() - 0.5 * LN_2) / LN_2.sqrt())),
        (Distribution::normal(2.0, 1.0).at_least(1.0).at_most(4.0), |x| {
            (gaussian_cdf(x - 2.0) - gaussian_cdf(-1.0)) / (gaussian_cdf(2.0) - gaussian_cdf(-1.0))
        }),
        (Distribution::new(Exp::new(2.0).unwrap()).at_least(1.0), |x| 1.0 - (2.0 - 2.0 * x).exp()),
    ]
}

#[test]
fn weights_and_delays_follow_any_distribution() {
    for (distribution, cdf) in of_every_kind() {
        let describe = |edge: Edge| edge.weight(distribution.clone()).delay(distribution.clone());
        for builder in [with_edge(describe), with_edge(|edge| describe(edge).in_degree(DRAWS / 10))]
        {
            let synapses = drawn(&builder);
            assert_follows(synapses.iter().map(|it| it.weight), cdf);
            assert_follows(synapses.iter().map(|it| it.delay), cdf);
            let both_low = synapses.iter().filter(|it| cdf(it.weight) < 0.5 && cdf(it.delay) < 0.5);
            assert_binomial(both_low.count(), DRAWS, 0.25);
        }
        let module = Module::new(2_000).small_world(20, 0.5).weight(distribution.inverted());
        let synapses = network_of([module]).build().unwrap().module_synapses(FIRST).unwrap();
        assert!(synapses.iter().all(|synapse| synapse.inverted));
        assert_follows(synapses.iter().map(|it| it.weight), cdf);
    }
}

#[test]
fn a_delay_adds_to_the_length_and_is_never_negative() {
    let delays = |edge: fn(Edge) -> Edge| {
        drawn(&with_edge(edge).conduction_speed(4.0)).into_iter().map(|it| it.delay)
    };
    assert!(delays(|edge| edge.delay(1.5)).all(|delay| delay == 1.5));
    let listed =
        delays(|edge| edge.delay(1.5).length(8.0).listed([Synapse::new(0, 0, 1.0).delay(0.25)]));
    assert!(listed.eq([3.75]));
    let halved = delays(|edge| edge.delay(Distribution::normal(0.0, 1.0)).length(8.0));
    assert_follows(halved, |delay| 2.0 * gaussian_cdf(delay - 2.0) - 1.0);
}

#[test]
fn a_distribution_that_cannot_be_drawn_from_is_refused() {
    let normal = || Distribution::normal(1.0, 0.1);
    for (delay, says) in [
        (Distribution::from(-1.0), ["delay (ms) is -1.0", "from 0"]),
        (Distribution::normal(1.0, -0.1), ["delay deviation", "-0.1"]),
        (Distribution::lognormal(0.0, 1.0), ["mean delay", "0.0"]),
        (Distribution::uniform(2.0, 1.0), ["high end", "from 2.0"]),
        (Distribution::gamma(1.0, 0.0), ["gamma shape", "0.0"]),
        (Distribution::normal(-5.0, 1.0), ["range of the delay is 0.0 to inf", "1%"]),
        (normal().at_least(2.0), ["2.0 to inf", "1%"]),
        (normal().at_least(2.0).at_most(1.0), ["2.0 to 1.0", "lower number"]),
        (normal().at_most(f64::NAN), ["NaN", "lower number"]),
    ] {
        assert_says(with_edge(|edge| edge.delay(delay)).outline().unwrap_err(), &says);
    }
}

#[test]
fn the_fingerprint_tells_distributions_and_rules_apart() {
    let custom = |rate| Distribution::new(Exp::new(rate).unwrap());
    let edge = || Edge::new(FIRST, FIRST).synapses(100);
    let fingerprint = |edge: Edge| engine_of(&with_edge(|_| edge), []).fingerprint();
    let mut edges = vec![edge(), edge().repeats(false), edge().all_to_all(), edge().in_degree(10)];
    edges.extend([edge().out_degree(10), edge().self_connections(false)]);
    for distribution in of_every_kind().map(|it| it.0).into_iter().chain([custom(1.0), custom(2.0)])
    {
        edges.extend([edge().weight(distribution.clone()), edge().delay(distribution)]);
    }
    let fingerprints: BTreeSet<_> = edges.iter().cloned().map(fingerprint).collect();
    assert_eq!(fingerprints.len(), edges.len());
    assert!(fingerprints.contains(&fingerprint(edge().delay(custom(2.0)))));
}

#[test]
fn a_type_that_converts_to_a_weight_is_still_taken() {
    struct Strong;
    impl From<Strong> for Weight {
        fn from(_: Strong) -> Self {
            const { Weight::gaussian(0.5, 0.0).inverted() }
        }
    }
    fn weighted(edge: Edge, weight: impl Into<Weight>) -> impl std::panic::UnwindSafe + Into<Edge> {
        edge.weight(weight)
    }
    let synapse = drawn(&with_edge(|edge| weighted(edge, Strong).into()))[0];
    assert_eq!((synapse.weight, synapse.inverted), (0.5, true));
}
