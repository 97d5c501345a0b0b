//! The built-in rules against values worked out from their equations.

use lifl::learning::{Bounds, Now, Pairing, ShortTerm, Trace};
use lifl::{Class, Edge, Module, Network, Stdp};

use super::{CELLS, MAX_WEIGHT, Pair, WEIGHT, assert_close, cells};

const RULE: Stdp = Stdp::new().learning_rates(0.1, 0.05).time_constants(10.0, 20.0);
const HARD: Stdp = RULE.bounds(Bounds::Hard);

fn exp(x: f64) -> f64 {
    x.exp()
}

#[track_caller]
fn assert_learns(rule: Stdp, arrivals: &[f64], spikes: &[f64], expected: f64) {
    for mut pair in Pair::both(cells().stdp(rule)) {
        assert_close(pair.run(arrivals, spikes), expected);
    }
}

#[test]
fn hard_bounds_make_changes_that_do_not_depend_on_the_weight() {
    assert_learns(HARD, &[10.0], &[15.0], 0.5 + 2.0 * 0.1 * exp(-0.5));
    assert_learns(HARD, &[15.0], &[10.0], 0.5 - 2.0 * 0.05 * exp(-0.25));
    // The spike pairs with the second arrival alone, and the last arrival comes after the timeout.
    assert_learns(HARD, &[10.0, 12.0, 76.0], &[15.0], 0.5 + 0.2 * exp(-0.3));
    assert_close(HARD.apply(WEIGHT, MAX_WEIGHT, 5.0), 0.5 + 0.2 * exp(-0.5));
    assert_close(HARD.apply(WEIGHT, MAX_WEIGHT, -5.0), 0.5 - 0.1 * exp(-0.25));
    assert_eq!(HARD.apply(WEIGHT, MAX_WEIGHT, -61.0), WEIGHT);
}

#[test]
fn hard_bounds_cut_the_weight_after_each_change() {
    let strong = HARD.learning_rates(1.0, 1.0);
    assert_learns(strong, &[10.0], &[11.0], MAX_WEIGHT);
    assert_learns(strong, &[11.0], &[10.0], 0.0);
    assert_learns(strong, &[10.0, 51.0], &[11.0], 2.0 - 2.0 * exp(-2.0));
    assert_eq!([1.0, -1.0].map(|lag| strong.apply(WEIGHT, MAX_WEIGHT, lag)), [MAX_WEIGHT, 0.0]);
}

#[test]
fn all_pairs_of_one_event_make_one_change() {
    let (arrivals, spikes) = ([10.0, 14.0, 30.0], [16.0, 20.0]);
    let gains = [exp(-0.6) + exp(-0.2), exp(-1.0) + exp(-0.6)];
    let loss = exp(-0.7) + exp(-0.5);
    let additive = 0.5 + 0.2 * (gains[0] + gains[1]) - 0.1 * loss;
    assert_learns(HARD.pairing(Pairing::All), &arrivals, &spikes, additive);
    let raised = gains.iter().fold(0.5, |weight, gain| weight + (2.0 - weight) * 0.1 * gain);
    assert_learns(RULE.pairing(Pairing::All), &arrivals, &spikes, raised * (1.0 - 0.05 * loss));
}

#[test]
fn all_pairs_have_no_timeout() {
    assert_learns(HARD.pairing(Pairing::All), &[10.0], &[110.0], 0.5 + 0.2 * exp(-10.0));
}

#[test]
fn an_arrival_just_after_a_spike_of_the_same_instant_potentiates() {
    let mut pair = Pair::inside(cells().stdp(HARD.pairing(Pairing::All)));
    assert_close(pair.run(&[20.0], &[10.0, 20.0]), 0.5 + 0.2 - 0.1 * exp(-0.5));
}

#[test]
fn depression_follows_tsodyks_and_markram() {
    let times: Vec<f64> = (1..=200).map(|pulse| 50.0 * f64::from(pulse)).collect();
    for mut pair in
        Pair::both(cells().short_term(ShortTerm::new().utilisation(0.4).tau_recovery(100.0)))
    {
        assert_eq!(pair.run(&times, &[]), WEIGHT);
        let (pulses, left) = (pair.pulses(), exp(-0.5));
        assert_close(pulses[0], 0.5 * 0.4);
        assert_close(pulses[1], 0.5 * 0.4 * (1.0 - 0.4 * left));
        assert_close(pulses[199], 0.5 * 0.4 * (1.0 - left) / (1.0 - 0.6 * left));
    }
}

#[test]
fn facilitation_follows_tsodyks_and_markram() {
    let times: Vec<f64> = (1..=400).map(|pulse| 50.0 * f64::from(pulse)).collect();
    let dynamics = ShortTerm::new().utilisation(0.1).tau_recovery(100.0).tau_facilitation(500.0);
    let [left, kept] = [exp(-0.5), exp(-0.1)];
    let steady = 0.1 / (1.0 - 0.9 * kept);
    for mut pair in Pair::both(cells().short_term(dynamics)) {
        pair.run(&times, &[]);
        let pulses = pair.pulses();
        assert_close(pulses[0], 0.5 * 0.1);
        assert_close(pulses[1], 0.5 * (0.1 + 0.09 * kept) * (1.0 - 0.1 * left));
        assert_close(pulses[399], 0.5 * steady * (1.0 - left) / (1.0 - (1.0 - steady) * left));
    }
    let mut undepressed = Pair::inside(cells().short_term(dynamics.tau_recovery(0.0)));
    undepressed.run(&times, &[]);
    assert_close(undepressed.pulses()[399], 0.5 * steady);
}

#[test]
fn depression_scales_the_weight_that_stdp_has_left() {
    for mut pair in Pair::both(cells().stdp(RULE).short_term(ShortTerm::new().tau_recovery(40.0))) {
        let raised = 0.5 + 1.5 * 0.1 * exp(-0.5);
        assert_close(pair.run(&[10.0, 30.0], &[15.0]), raised * (1.0 - 0.05 * exp(-0.75)));
        assert_close(pair.pulses()[1], raised * 0.5 * (1.0 - 0.5 * exp(-0.5)));
    }
}

#[test]
fn an_edges_rule_holds_over_the_modules() {
    let module = cells().stdp(RULE).short_term(ShortTerm::new());
    let outcome = |module: &Module, rules: fn(Edge) -> Edge| {
        let mut pair = Pair::on_edge(module.clone(), rules);
        (pair.run(&[10.0], &[15.0]), pair.pulses()[0])
    };
    let [soft, hard] = [1.5, 2.0].map(|room| 0.5 + room * 0.1 * exp(-0.5));
    for ((weight, pulse), expected) in [
        (outcome(&module, |edge| edge), (soft, 0.25)),
        (outcome(&module, |edge| edge.stdp(HARD)), (hard, 0.25)),
        (outcome(&module, Edge::without_learning), (0.5, 0.25)),
        (outcome(&module, Edge::without_short_term), (soft, 0.5)),
        (outcome(&module, |edge| edge.short_term(ShortTerm::new().utilisation(0.2))), (soft, 0.1)),
        (outcome(&module, |edge| edge.learning_from(Class::Inhibitory, HARD)), (soft, 0.25)),
        (outcome(&cells(), |edge| edge.stdp(RULE)), (soft, 0.5)),
    ] {
        assert_close(weight, expected.0);
        assert_close(pulse, expected.1);
    }
}

#[test]
fn a_rule_for_one_class_leaves_the_other_alone() {
    for (excitatory, own, other) in
        [(2, Class::Excitatory, Class::Inhibitory), (0, Class::Inhibitory, Class::Excitatory)]
    {
        for (class, expected) in [(own, 0.5 + 0.15 * exp(-0.5)), (other, WEIGHT)] {
            for mut pair in Pair::both(cells().excitatory(excitatory).learning_from(class, RULE)) {
                assert_close(pair.run(&[10.0], &[15.0]), expected);
            }
        }
    }
}

#[test]
fn a_trace_decays_exactly_over_any_span_of_time() {
    for (tau, start) in [(20.0, 0.0), (20.0, 4_090.0), (0.3, 63.9), (7.0, 1e11), (1e9, 5.0)] {
        let mut trace = Trace::default();
        trace.add(2.0, tau, &Now::new(start));
        for time in [0.0, 0.01, 1.0, 30.0, 100.0].map(|taus| start + taus * tau) {
            assert_close(trace.at(&Now::new(time)) / exp((start - time) / tau), 2.0);
        }
        assert!(trace.at(&Now::new(start + 600.0 * tau)) < 1e-250);
    }
    // The engine moves one clock through many epochs.
    let times: Vec<f64> = (1..=700).map(|pair| 1_000.0 * f64::from(pair) + 23.0).collect();
    let later: Vec<f64> = times.iter().map(|time| time + 5.0).collect();
    let slow = HARD.learning_rates(1e-3, 0.0).pairing(Pairing::All);
    assert_learns(slow, &times, &later, 0.5 + 700.0 * 2e-3 * exp(-0.5));
}

#[test]
fn a_parameter_out_of_range_is_refused_with_its_place() {
    let refusal = |module: Module, rules: fn(Edge) -> Edge| {
        let mut network = Network::builder();
        network.add_module(module);
        network.add_edge(rules(Edge::new(CELLS, CELLS)));
        network.build().unwrap_err().to_string()
    };
    let dynamic = |dynamics| refusal(Module::new(2).short_term(dynamics), |edge| edge);
    for (message, place, cause) in [
        (dynamic(ShortTerm::new().utilisation(1.5)), "module 0", "utilisation is 1.5"),
        (dynamic(ShortTerm::new().tau_recovery(-1.0)), "module 0", "tau_recovery (ms) is -1.0"),
        (
            dynamic(ShortTerm::new().tau_facilitation(f64::NAN)),
            "module 0",
            "tau_facilitation (ms) is NaN",
        ),
        (refusal(Module::new(2), |edge| edge.stdp(RULE)), "edge 0", "maximum weight is not set"),
        (refusal(cells(), |edge| edge.stdp(RULE.timeout(-1.0))), "edge 0", "timeout is -1.0"),
    ] {
        assert!(message.starts_with(place) && message.contains(cause), "{message}");
    }
}
