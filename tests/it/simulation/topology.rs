//! Who is wired to whom.

use std::collections::BTreeSet;

use lifl::{Class, Edge, Module, Synapse};

use super::statistics::{MARGIN, assert_binomial, assert_even, assert_near};
use super::support::{FIRST, SECOND, network_of};

const SIZE: usize = 4_000;
const DEGREE: usize = 20;
const LINKS: usize = SIZE * DEGREE;

/// The most chance that a rewired link has of landing on a neighbour on the ring.
const COINCIDENCE: f64 = DEGREE as f64 / (SIZE - 1 - DEGREE) as f64;

/// The targets of each neuron, which must be `degree` distinct others.
fn small_world(size: usize, degree: usize, rewiring: f64) -> Vec<BTreeSet<usize>> {
    let network = network_of([Module::new(size).small_world(degree, rewiring)]).build().unwrap();
    let mut targets = vec![BTreeSet::new(); size];
    for Synapse { from, to, .. } in network.module_synapses(FIRST).unwrap() {
        assert!(from != to && to < size && targets[from].insert(to), "{from} to {to}");
    }
    assert!(targets.iter().all(|row| row.len() == degree));
    targets
}

fn in_degrees(targets: &[BTreeSet<usize>]) -> Vec<usize> {
    let mut degrees = vec![0; targets.len()];
    targets.iter().flatten().for_each(|&target| degrees[target] += 1);
    degrees
}

fn shared_links(a: &[BTreeSet<usize>], b: &[BTreeSet<usize>]) -> usize {
    a.iter().zip(b).map(|(a, b)| a.intersection(b).count()).sum()
}

#[test]
fn without_rewiring_the_graph_is_a_ring_on_which_the_classes_mix() {
    let ring = small_world(SIZE, DEGREE, 0.0);
    assert!((0..SIZE).all(|from| ring[from].iter().all(|&to| ring[to].contains(&from))));
    // The links among the inhibitory fifth come in pairs, one each way.
    let inhibitory = SIZE / 5 * 4..SIZE;
    let among = ring[inhibitory.clone()].iter().flatten().filter(|to| inhibitory.contains(to));
    assert_binomial(among.count() / 2, LINKS / 5 / 2, 0.2);
}

#[test]
fn clustering_falls_with_the_cube_of_the_links_kept() {
    let k = DEGREE as f64;
    for rewiring in [0.0, 0.05, 0.2, 0.5, 1.0_f64] {
        let targets = small_world(SIZE, DEGREE, rewiring);
        let closed = |row: &BTreeSet<usize>| -> usize {
            row.iter().map(|&next| targets[next].intersection(row).count()).sum()
        };
        let clustering =
            targets.iter().map(closed).sum::<usize>() as f64 / LINKS as f64 / (k - 1.0);
        let intact = (1.0 - rewiring).powi(3);
        let excess = clustering - 3.0 * (k - 2.0) / (4.0 * (k - 1.0)) * intact;
        // One link bears on at most 3(k − 1) triples, and a broken triple may close by chance.
        let noise = 1e-12 + MARGIN * 3.0 * (rewiring * (1.0 - rewiring) / LINKS as f64).sqrt();
        let by_chance = 2.0 * COINCIDENCE * (1.0 - intact);
        assert!((-noise..=by_chance + noise).contains(&excess), "{clustering} at {rewiring}");
    }
}

#[test]
fn the_share_of_rewired_links_is_the_rewiring_probability() {
    // One seed gives one ring, whatever the rewiring.
    let ring = small_world(SIZE, DEGREE, 0.0);
    for rewiring in [0.01, 0.3, 0.9] {
        let moved = LINKS - shared_links(&ring, &small_world(SIZE, DEGREE, rewiring));
        // A link may land where an earlier one of its neuron left: half of those are earlier.
        assert_binomial(moved, LINKS, rewiring * (1.0 - rewiring * COINCIDENCE / 2.0));
    }
}

#[test]
fn in_degrees_spread_as_kept_links_plus_random_ones() {
    for rewiring in [0.0, 0.3, 1.0] {
        let degrees = in_degrees(&small_world(SIZE, DEGREE, rewiring));
        let squares = degrees.iter().map(|degree| degree.abs_diff(DEGREE).pow(2)).sum::<usize>();
        // A binomial plus a Poisson count, whose fourth cumulant is at most its variance.
        let variance = DEGREE as f64 * rewiring * (2.0 - rewiring);
        let deviation = ((2.0 * variance * variance + variance) / SIZE as f64).sqrt();
        assert_near(squares as f64 / SIZE as f64, variance, deviation);
    }
}

#[test]
fn dense_and_tiny_modules_keep_their_degree_without_loops_or_duplicates() {
    for size in (1..=12).chain([101, 256, 257]) {
        for degree in [0, size / 3, size / 2, size * 9 / 10, size - 1].map(|degree| degree & !1) {
            let [ring, _, rewired] = [0.0, 0.5, 1.0].map(|p| small_world(size, degree, p));
            if degree == 0 || degree == size - 1 {
                assert_eq!(ring, rewired);
            } else if size > 100 {
                assert_ne!(ring, rewired);
            }
        }
    }
}

#[test]
fn all_nine_pairs_of_classes_draw_both_ends_evenly_and_independently() {
    let classes = |excitatory, size| {
        [
            (Class::All, 0..size),
            (Class::Excitatory, 0..excitatory),
            (Class::Inhibitory, excitatory..size),
        ]
    };
    for (senders, from) in classes(16, 20) {
        for (receivers, to) in classes(9, 15) {
            let mut builder = network_of([Module::new(20), Module::new(15).excitatory_ratio(0.6)]);
            let edge = Edge::new(FIRST, SECOND).classes(senders, receivers).synapses(20_000);
            let edge = builder.add_edge(edge);
            let synapses = builder.build().unwrap().edge_synapses(edge).unwrap();
            assert_eq!(synapses.len(), 20_000);
            assert_even(synapses.iter().map(|synapse| synapse.from), from.clone());
            assert_even(synapses.iter().map(|synapse| synapse.to), to.clone());
            let pair = |it: &Synapse| (it.from - from.start) * to.len() + it.to - to.start;
            assert_even(synapses.iter().map(pair), 0..from.len() * to.len());
        }
    }
}

#[test]
fn listed_synapses_come_back_as_they_were_given() {
    let [late, looped] = [Synapse::new(2, 0, 0.5).inverted(), Synapse::new(1, 1, 0.0)];
    let mut builder = network_of([Module::new(3).listed([late, looped, looped])]);
    let edge = Edge::new(FIRST, FIRST).listed([late.delay(1.5), looped]).length(51.0);
    let edge = builder.add_edge(edge);
    let network = builder.build().unwrap();
    assert_eq!(network.module_synapses(FIRST).unwrap(), [looped, looped, late]);
    assert_eq!(network.edge_synapses(edge).unwrap(), [late.delay(11.5), looped.delay(10.0)]);
}

#[test]
fn the_excitatory_share_is_rounded_to_the_nearest_neuron() {
    for (size, ratio, count) in
        [(1, 0.8, 1), (7, 0.8, 6), (100, 0.29, 29), (9, 0.0, 0), (9, 1.0, 9)]
    {
        assert_eq!(Module::new(size).excitatory_ratio(ratio).count(Class::Excitatory), count);
    }
}
