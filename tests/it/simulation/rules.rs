//! Connection rules.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use lifl::{Class, Distribution, Edge, EdgeId, Module, NetworkBuilder, Stdp, Synapse};

use super::support::{FIRST, SECOND, assert_says, engine_of, integrators, network_of, record};

type Pair = (usize, usize);

fn with_edge(sizes: &[usize], edge: Edge) -> NetworkBuilder {
    let mut builder = network_of(sizes.iter().map(|&size| Module::new(size)));
    builder.add_edge(edge);
    builder
}

fn synapses(builder: &NetworkBuilder) -> Vec<Synapse> {
    let network = builder.build().unwrap();
    let synapses = network.edge_synapses(EdgeId::new(0)).unwrap();
    assert_eq!(synapses.len() as u64, network.synapse_count());
    synapses
}

fn pairs(builder: &NetworkBuilder) -> Vec<Pair> {
    synapses(builder).iter().map(|synapse| (synapse.from, synapse.to)).collect()
}

fn tally<T: Ord>(items: impl IntoIterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.into_iter().for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

fn onto_itself() -> Edge {
    Edge::new(FIRST, FIRST)
}

fn members(class: Class, size: usize) -> Range<usize> {
    match class {
        Class::Excitatory => 0..size * 4 / 5,
        Class::Inhibitory => size * 4 / 5..size,
        _ => 0..size,
    }
}

#[test]
fn each_rule_keeps_its_promise_for_all_classes_and_options() {
    const CLASSES: [Class; 3] = [Class::All, Class::Excitatory, Class::Inhibitory];
    let options = [(true, true), (true, false), (false, true), (false, false)];
    // The larger size takes several blocks.
    for (size, degree) in [(20, 3), (300, 59)] {
        for (from, to) in CLASSES.into_iter().flat_map(|from| CLASSES.map(|to| (from, to))) {
            for (loops, repeats) in options {
                let (senders, receivers) = (members(from, size), members(to, size));
                let all =
                    senders.clone().flat_map(|from| receivers.clone().map(move |to| (from, to)));
                let all: Vec<Pair> = all.filter(|(from, to)| loops || from != to).collect();
                let edge =
                    || onto_itself().classes(from, to).self_connections(loops).repeats(repeats);
                let drawn = |edge: Edge| {
                    let drawn = pairs(&with_edge(&[size], edge));
                    assert!(drawn.iter().all(|pair| all.binary_search(pair).is_ok()));
                    assert!(repeats || drawn.is_sorted_by(|a, b| a < b));
                    drawn
                };
                let each =
                    |neurons: &Range<usize>| neurons.clone().map(|it| (it, degree)).collect();

                let by_receiver = tally(drawn(edge().in_degree(degree)).iter().map(|pair| pair.1));
                assert_eq!(by_receiver, each(&receivers));
                let by_sender = tally(drawn(edge().out_degree(degree)).iter().map(|pair| pair.0));
                assert_eq!(by_sender, each(&senders));
                for total in [all.len() / 3, all.len() - 1] {
                    assert_eq!(drawn(edge().synapses(total)).len(), total);
                }
                assert!(drawn(edge().probability(0.6)).is_sorted_by(|a, b| a < b));
                assert_eq!(drawn(edge().probability(0.0)), []);
                assert_eq!(drawn(edge().probability(1.0)), all);
                assert_eq!(drawn(edge().all_to_all()), all);
            }
        }
    }
}

#[test]
fn one_to_one_pairs_the_classes_in_order() {
    let edge = Edge::new(FIRST, SECOND).classes(Class::All, Class::Inhibitory).one_to_one();
    let expected: Vec<_> = (0..20_000).map(|sender| (sender, 80_000 + sender)).collect();
    assert_eq!(pairs(&with_edge(&[20_000, 100_000], edge)), expected);
}

/// Five standard deviations of a chi-squared sum.
#[track_caller]
fn assert_chi_squared(sum: f64, freedom: usize) {
    let freedom = freedom as f64;
    assert!((sum - freedom).abs() < 5.0 * (2.0 * freedom).sqrt(), "{sum} for {freedom} degrees");
}

#[test]
fn every_pair_is_as_likely_as_any_other() {
    const SEEDS: u64 = 400;
    let edge = || onto_itself().self_connections(false).repeats(false);
    for (edge, chance) in [
        (edge().in_degree(5), 5.0 / 19.0),
        (edge().in_degree(15), 15.0 / 19.0),
        (edge().out_degree(5), 5.0 / 19.0),
        (edge().synapses(95), 0.25),
        (edge().synapses(285), 0.75),
        (edge().probability(0.1), 0.1),
    ] {
        let builder = with_edge(&[20], edge);
        let counts = tally((0..SEEDS).flat_map(|seed| pairs(&builder.clone().seed(seed))));
        assert_eq!(counts.len(), 380);
        let mean = SEEDS as f64 * chance;
        let squares = counts.values().map(|&count| (count as f64 - mean).powi(2));
        assert_chi_squared(squares.sum::<f64>() / (mean * (1.0 - chance)), 380);
    }
}

#[test]
fn free_degrees_are_binomial_across_blocks() {
    const SIZE: usize = 2_000;
    let edge = || Edge::new(FIRST, SECOND).repeats(false);
    let [by_sender, by_receiver]: [fn(&Pair) -> usize; 2] = [|pair| pair.0, |pair| pair.1];
    for (edge, end, chance) in [
        (edge().in_degree(100), by_sender, 0.05),
        (edge().in_degree(6), by_sender, 0.003),
        (edge().out_degree(100), by_receiver, 0.05),
        (edge().probability(0.05), by_sender, 0.05),
        (edge().probability(0.05), by_receiver, 0.05),
        (edge().probability(0.003), by_sender, 0.003),
        (edge().synapses(200_000), by_sender, 0.05),
    ] {
        let degrees = tally(pairs(&with_edge(&[SIZE; 2], edge)).iter().map(end));
        let mean = SIZE as f64 * chance;
        let squares = (0..SIZE).map(|it| (*degrees.get(&it).unwrap_or(&0) as f64 - mean).powi(2));
        assert_chi_squared(squares.sum::<f64>() / (mean * (1.0 - chance)), SIZE);
    }
}

#[test]
fn the_number_that_a_probability_gives_is_binomial() {
    const SEEDS: usize = 1_000;
    for (size, chance) in [(3, 0.5), (100, 0.001), (100, 0.97), (1_000, 0.1), (3_000_000, 1e-11)] {
        let builder = with_edge(&[size], onto_itself().probability(chance)).memory_limit(u64::MAX);
        let mean = (size * size) as f64 * chance;
        let scores = (0..SEEDS as u64).map(|seed| {
            let count = builder.clone().seed(seed).outline().unwrap().synapse_count();
            (count as f64 - mean) / (mean * (1.0 - chance)).sqrt()
        });
        let scores: Vec<f64> = scores.collect();
        assert!(scores.iter().sum::<f64>().abs() < 5.0 * (SEEDS as f64).sqrt());
        assert_chi_squared(scores.iter().map(|score| score * score).sum(), SEEDS);
    }
}

#[test]
fn a_sparse_rule_does_not_visit_every_pair() {
    // There are 10¹² pairs.
    let edge = || onto_itself().repeats(false);
    let few = pairs(&with_edge(&[1_000_000], edge().probability(1e-8)));
    assert!((9_500..10_500).contains(&few.len()));
    assert_eq!(pairs(&with_edge(&[1_000_000], edge().synapses(1_000))).len(), 1_000);
    let edge = Edge::new(FIRST, SECOND).in_degree(3).repeats(false);
    assert_eq!(pairs(&with_edge(&[1_000_000, 10], edge)).len(), 30);
}

/// What one spike of each sender does: the pulses by sender, time and receiver.
fn delivered(builder: &NetworkBuilder, senders: usize) -> Vec<(usize, u64, usize, u64)> {
    let mut engine = engine_of(builder, []);
    (0..senders).for_each(|sender| engine.inject(0.0, FIRST, sender, 2.0).unwrap());
    let recorder = record(&mut engine, 1_000.0);
    let pulses = recorder.burnings().iter().filter_map(|pulse| match pulse.sender {
        lifl::sink::Sender::Neuron { neuron, .. } => {
            Some((neuron, pulse.time.to_bits(), pulse.neuron, pulse.weight.to_bits()))
        }
        _ => None,
    });
    let mut pulses: Vec<_> = pulses.collect();
    pulses.sort_unstable();
    pulses
}

#[test]
fn any_number_of_threads_builds_the_synapses_that_are_listed() {
    let edge = || Edge::new(FIRST, SECOND).weight(Distribution::uniform(0.0, 1e-4));
    let spread = || Distribution::normal(2.0, 1.0);
    for edge in [
        edge().in_degree(400).delay(1.5),
        edge().in_degree(400).repeats(false).delay(spread()).delay_step(0.1),
        edge().out_degree(400).delay(spread()),
        // Too many steps for 16 bits.
        edge().probability(0.9).delay(Distribution::uniform(1.0, 99.0)).delay_step(0.001),
    ] {
        let mut builder = network_of([integrators(420), integrators(420)]);
        builder.add_edge(edge);
        let listed = synapses(&builder);
        let key = |it: &Synapse| (it.from, it.delay.to_bits(), it.to, it.weight.to_bits());
        let mut listed: Vec<_> = listed.iter().map(key).collect();
        assert!(listed.is_sorted_by_key(|&(from, delay, to, _)| (from, delay, to)));
        assert_eq!(listed.iter().map(|it| it.3).collect::<BTreeSet<_>>().len(), listed.len());
        let shortest = listed.iter().map(|it| it.1).min().map(f64::from_bits);
        listed.sort_unstable();
        for threads in [1, 3] {
            let builder = builder.clone().threads(threads);
            assert!(delivered(&builder, 420) == listed);
            let period = builder.outline().unwrap().opaque_period();
            assert_eq!(period, shortest.filter(|&delay| delay >= 0.05));
        }
    }
}

#[test]
fn a_plastic_edge_reads_back_as_it_was_drawn() {
    let mut builder = network_of([integrators(30).stdp(Stdp::new()).max_weight(1.0)]);
    let edge = onto_itself().in_degree(7).weight(Distribution::uniform(0.0, 1.0));
    let edge = builder.add_edge(edge.delay(Distribution::uniform(1.0, 2.0)));
    assert_eq!(engine_of(&builder, []).edge_synapses(edge).unwrap(), synapses(&builder));
}

#[test]
fn a_fixed_weight_above_the_maximum_counts_for_each_synapse() {
    let builder = with_edge(&[10], onto_itself().all_to_all().weight(2.0)).max_weight(1.0);
    assert_eq!(builder.build().unwrap().corrections().above_max, 100);
    assert!(synapses(&builder).iter().all(|synapse| synapse.weight == 1.0));
}

#[test]
fn a_rule_that_cannot_be_met_is_refused() {
    let distinct = || onto_itself().repeats(false).self_connections(false);
    for (size, edge, says) in [
        (10, distinct().in_degree(10), ["in-degree is 10", "at most 9", "allow repeats"]),
        (10, distinct().out_degree(10), ["out-degree is 10", "at most 9", "receivers"]),
        (10, distinct().synapses(91), ["is 91", "at most 90", "pairs"]),
        (1, distinct().repeats(true).in_degree(1), ["is 1", "at most 0", "allow self-connections"]),
        (10, distinct().one_to_one(), ["self_connections", "false", "one to one"]),
        (10, distinct().listed([]), ["repeats", "false", "listed"]),
        (10, onto_itself().probability(1.5), ["probability", "1.5", "to 1.0"]),
        (10, onto_itself().probability(f64::NAN), ["probability", "NaN", "to 1.0"]),
        (
            10,
            onto_itself().classes(Class::All, Class::Inhibitory).one_to_one(),
            ["is 2", "10", "senders"],
        ),
        (
            1,
            onto_itself().classes(Class::Inhibitory, Class::All).all_to_all(),
            ["edge 0", "class", "neurons"],
        ),
        (10, onto_itself().in_degree(usize::MAX), ["module 0", "edge synapses", "at most"]),
        (1 << 31, onto_itself().probability(0.5), ["module 0", "edge synapses", "at most"]),
    ] {
        assert_says(with_edge(&[size], edge).outline().unwrap_err(), &says);
    }
}
