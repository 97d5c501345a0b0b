//! The delay step and the shortest delay.

use lifl::{Edge, Length, Module, Synapse};

use super::support::{FIRST, SECOND, assert_says, network_of};

fn delays_of(edge: Edge) -> (Vec<f64>, Option<f64>) {
    let mut network = network_of([Module::new(50), Module::new(50)]).conduction_speed(1.0);
    let edge = network.add_edge(edge);
    let network = network.build().unwrap();
    let delays = network.edge_synapses(edge).unwrap().into_iter().map(|synapse| synapse.delay);
    let mut delays: Vec<f64> = delays.collect();
    delays.sort_by(f64::total_cmp);
    (delays, network.outline().opaque_period())
}

fn spread() -> Edge {
    Edge::new(FIRST, SECOND).synapses(5_000).length(Length::gamma(3.0, 1.0))
}

#[test]
fn a_step_rounds_the_same_draws_to_at_least_one_step() {
    let (exact, _) = delays_of(spread());
    let rounded: Vec<f64> =
        exact.iter().map(|delay| (delay / 1.25).round().max(1.0) * 1.25).collect();
    assert!(exact[0] < 0.01);
    assert_eq!(delays_of(spread().delay_step(1.25)), (rounded, Some(1.25)));
}

#[test]
fn a_shortest_delay_raises_the_shorter_ones_and_parts_the_groups() {
    let (exact, period) = delays_of(spread());
    let raised: Vec<f64> = exact.iter().map(|delay| delay.max(1.5)).collect();
    assert_eq!(period, None);
    assert_eq!(delays_of(spread().shortest_delay(1.5)), (raised, Some(1.5)));
}

#[test]
fn rounding_never_goes_below_the_shortest_delay() {
    for (shortest, steps) in [(0.24, 3.0), (0.3, 3.0), (0.7, 7.0), (1.1, 11.0)] {
        assert_eq!(delays_of(spread().delay_step(0.1).shortest_delay(shortest)).0[0], steps * 0.1);
    }
}

#[test]
fn listed_delays_are_rounded_too_however_many_steps_they_have() {
    let listed = [0.0, 0.26, 100_000.2].map(|delay| Synapse::new(0, 1, 1.0).delay(delay));
    let (delays, _) = delays_of(Edge::new(FIRST, SECOND).listed(listed).delay_step(0.5));
    assert_eq!(delays, [0.5, 0.5, 100_000.0]);
}

#[test]
fn a_step_or_a_bound_out_of_range_is_refused() {
    for (edge, name) in [
        (spread().delay_step(0.0), "delay step"),
        (spread().shortest_delay(-1.0), "shortest delay"),
    ] {
        let mut network = network_of([Module::new(5), Module::new(5)]);
        network.add_edge(edge);
        assert_says(network.build().unwrap_err(), &["edge 0", name]);
    }
}
