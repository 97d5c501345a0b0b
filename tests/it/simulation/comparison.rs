//! The engine against the reference, on random networks.
//!
//! The two round differently, and a near-tie can magnify that into other spikes. A disagreement is
//! excused only if the reference also disagrees with itself when its own rounding changes.
//! `PROPTEST_CASES` sets the number of networks.

use std::cell::Cell;

use lifl::sink::{Interest, Sender};
use lifl::stimulus::{Routing, Spike};
use lifl::{Edge, Network, Weight};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;

use super::experiment::Experiment;
use super::random_case::{Dice, Drive, STOP, module};
use super::reference::{Circuit, External, Learning, Pairs, Rules, Trace, Variant, simulate};
use super::support::seeded_runner;

/// A run ends early rather than deliver more pulses than this.
const BUDGET: usize = 20_000;

/// A seed for each part, so that a failure shrinks to the parts that matter.
#[derive(Clone, Debug)]
struct Recipe {
    seed: u64,
    on_grid: bool,
    modules: Vec<u64>,
    edges: Vec<u64>,
    drives: Vec<u64>,
    injections: usize,
}

fn recipes() -> impl Strategy<Value = Recipe> {
    let seed = || any::<u64>().no_shrink();
    let parts = (vec(seed(), 1..6), vec(seed(), 0..9), vec(seed(), 0..7), 0..20_usize);
    (seed(), prop::bool::weighted(0.35), parts).prop_map(|(seed, on_grid, parts)| {
        let (modules, edges, drives, injections) = parts;
        Recipe { seed, on_grid, modules, edges, drives, injections }
    })
}

impl Recipe {
    fn experiment(&self) -> Experiment {
        let dice = |&seed: &u64| Dice::new(seed, self.on_grid);
        let mut builder = Network::builder().seed(self.seed).conduction_speed(1.0);
        let mut populations = Vec::new();
        for mut dice in self.modules.iter().map(dice) {
            let population = dice.population();
            builder.add_module(dice.wired(&population));
            populations.push(population);
        }
        let mut overrides = Vec::new();
        for mut dice in self.edges.iter().map(dice) {
            let edge = dice.edge(&populations);
            let (edge, own) = dice.overrides(edge);
            builder.add_edge(edge);
            overrides.push(own);
        }
        let drives = self.drives.iter().map(|seed| dice(seed).drive(&populations)).collect();
        let mut dice = dice(&self.seed);
        let injection = |_| {
            let module = dice.below(populations.len());
            let to = (module, dice.below(populations[module].initial.len()));
            let (time, amplitude) = (dice.time(0.0, STOP), dice.between(-1.0, 2.5));
            External { time, to, amplitude, sender: Sender::Injection }
        };
        let mut injections: Vec<_> = (0..self.injections).map(injection).collect();
        injections.sort_by(|a, b| a.time.total_cmp(&b.time));
        let (network, signal_bin) = (builder.build().unwrap(), dice.pick(&[1.0, 0.25, 2.5]));
        Experiment {
            network,
            populations,
            overrides,
            drives,
            injections,
            changes: Vec::new(),
            signal_bin,
        }
    }
}

/// The last whole ms that the budget reaches, and the reference's run until then.
fn affordable_run(circuit: &Circuit) -> (f64, Trace) {
    let run = |stop| simulate(circuit, stop, BUDGET, Variant::Exact).map(|trace| (stop, trace));
    run(STOP).or_else(|exhausted| run(exhausted.floor())).unwrap()
}

fn differs(circuit: &Circuit, stop: f64, variant: Variant, trace: &Trace) -> bool {
    !simulate(circuit, stop, 2 * BUDGET, variant).is_ok_and(|it| it.agrees_with(trace).is_ok())
}

fn everything() -> Interest {
    Interest::FIRINGS | Interest::BURNINGS | Interest::SIGNAL
}

/// Threads, cuts and recording choose other paths through the engine, but may not change a bit.
fn check_other_paths(experiment: &Experiment, dice: &mut Dice, stop: f64, whole: &Trace) {
    let without_pulses = Trace { pulses: Vec::new(), ..whole.clone() };
    let unobserved = Trace { spikes: Vec::new(), signal: Vec::new(), ..without_pulses.clone() };
    for (interest, expected) in [
        (everything(), whole),
        (Interest::FIRINGS | Interest::SIGNAL, &without_pulses),
        (Interest::NOTHING, &unobserved),
    ] {
        let mut stops: Vec<f64> = (0..dice.below(5)).map(|_| dice.time(0.0, stop)).collect();
        stops.push(stop);
        stops.sort_by(f64::total_cmp);
        let threads = dice.pick(&[1, 1, 2, 3]);
        let trace = experiment.run(threads, &stops, interest.clone());
        assert!(
            trace == *expected,
            "{interest:?} on {threads} threads, cut at {stops:?}: {:?}",
            trace.agrees_with(expected)
        );
    }
}

#[test]
fn the_engine_matches_the_reference_on_random_networks() {
    compare(Recipe::experiment);
}

#[test]
fn it_does_so_through_changes_during_the_run() {
    compare(|recipe| {
        let experiment = Recipe { injections: 0, ..recipe.clone() }.experiment();
        let mut dice = Dice::new(recipe.seed, recipe.on_grid);
        let changes = dice.changes(recipe.injections, experiment.network.outline());
        Experiment { changes, ..experiment }
    });
}

fn compare(experiment_of: impl Fn(&Recipe) -> Experiment) {
    let [cases, excused, lively] = [(); 3].map(|()| Cell::new(0));
    let outcome = seeded_runner().run(&recipes(), |recipe| {
        let experiment = experiment_of(&recipe);
        let circuit = experiment.circuit();
        let (stop, expected) = affordable_run(&circuit);
        let trace = experiment.run(1, &[stop], everything());
        if let Err(difference) = trace.agrees_with(&expected) {
            let near_tie =
                (0..16).any(|i| differs(&circuit, stop, Variant::Jittered(i), &expected));
            prop_assert!(near_tie, "the engine's {difference}");
            excused.update(|count| count + 1);
        }
        check_other_paths(&experiment, &mut Dice::new(!recipe.seed, recipe.on_grid), stop, &trace);
        cases.update(|count| count + 1);
        lively.update(|count| count + u32::from(expected.spikes.len() >= 50));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    let [cases, excused, lively] = [cases, excused, lively].map(Cell::into_inner);
    println!("{cases} networks, {lively} with 50 spikes or more, {excused} excused");
    assert!(excused * 20 <= cases, "{excused} of {cases} networks were excused");
    assert!(lively * 2 >= cases, "only {lively} of {cases} networks were lively");
}

#[test]
fn the_comparison_notices_each_change_to_the_model() {
    let mut unnoticed = vec![
        Variant::StimuliBeforeDelayedPulses,
        Variant::DelayedPulsesInReverse,
        Variant::DeafAtRefractoryEnd,
        Variant::StatesBelowZero,
        Variant::ZeroLagDepresses,
        Variant::IgnoredPulsesDoNotLearn,
        Variant::OnlyFirstSpikeOfBurstLearns,
        Variant::NothingIsSummed,
        Variant::BiasActsWhileRefractory,
        Variant::OnlyNearestPair,
        Variant::BoundsAreSoft,
        Variant::NothingFacilitates,
        Variant::RulesIgnoreClasses,
        Variant::EdgesHaveNoRules,
    ];
    let mut runner = seeded_runner();
    for _ in 0..64 {
        let experiment = recipes().new_tree(&mut runner).unwrap().current().experiment();
        let circuit = experiment.circuit();
        let (stop, expected) = affordable_run(&circuit);
        let trace = experiment.run(1, &[stop], everything());
        if trace.agrees_with(&expected).is_ok() {
            unnoticed.retain(|&variant| !differs(&circuit, stop, variant, &trace));
        }
    }
    assert_eq!(unnoticed, []);
}

#[test]
fn a_module_of_more_than_65_536_neurons_matches_the_reference() {
    check_large_module([Rules::default(); 2]);
    // The paper's rule and the others have separate loops for targets of 32 bits.
    let pairs = Pairs { eta: [0.1; 2], tau: [5.0; 2], timeout: 3.0, hard: false, all: false };
    let rules = |pairs| Rules { learning: Some(Learning::Stdp(pairs)), short_term: None };
    check_large_module([pairs, Pairs { all: true, ..pairs }].map(rules));
}

fn check_large_module(rules: [Rules; 2]) {
    const SIZE: usize = 70_000;
    let mut dice = Dice::new(1, false);
    let mut population = dice.population();
    population.initial = (0..SIZE).map(|_| dice.between(0.0, 1.0)).collect();
    (population.excitatory, population.rules) = (68_000, rules);
    let mut builder = Network::builder();
    let wired = module(&population).small_world(4, 0.5).weight(Weight::gaussian(0.2, 0.05));
    let large = builder.add_module(wired);
    builder.add_edge(Edge::new(large, large).synapses(20_000).weight(0.3).length(7.0));
    let spike = |i: usize| Spike::new(dice.time(0.0, 5.0), SIZE - 1 - 7 * i);
    let spikes = (0..2_000).map(spike).collect();
    let experiment = Experiment {
        network: builder.build().unwrap(),
        populations: vec![population],
        overrides: vec![Default::default()],
        drives: vec![Drive {
            module: 0,
            sources: SIZE,
            routing: Routing::OneEach,
            amplitude: 1.7,
            spikes,
        }],
        injections: Vec::new(),
        changes: Vec::new(),
        signal_bin: 1.0,
    };
    let expected = simulate(&experiment.circuit(), 8.0, usize::MAX, Variant::Exact).unwrap();
    assert!(expected.spikes.iter().filter(|(_, (_, neuron))| *neuron > 65_536).count() > 300);
    let trace = experiment.run(1, &[8.0], everything());
    trace.agrees_with(&expected).unwrap();
    check_other_paths(&experiment, &mut dice, 8.0, &trace);
}
