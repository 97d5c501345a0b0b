//! Rules give the same bits on any threads and through snapshots.

use lifl::learning::{Bounds, Pairing, ShortTerm};
use lifl::sink::{Interest, Recorder};
use lifl::{Class, Edge, Engine, Module, Network, Stdp, Synapse};

use super::{CELLS, cells, specimen};

fn all_synapses(engine: &Engine) -> Vec<Vec<Synapse>> {
    let outline = engine.network().outline();
    let inside = outline.modules().map(|module| engine.module_synapses(module.id()).unwrap());
    inside.chain(outline.edges().map(|edge| engine.edge_synapses(edge.id).unwrap())).collect()
}

fn rest_of(mut engine: Engine, stops: &[f64]) -> (Recorder, Vec<Vec<Synapse>>) {
    let mut recorder = Recorder::of(Interest::FIRINGS | Interest::BURNINGS);
    stops.iter().for_each(|&stop| _ = engine.run_until(stop, &mut recorder).unwrap());
    (recorder, all_synapses(&engine))
}

fn engine(threads: usize) -> Engine {
    specimen::model().engine().unwrap().threads(threads).build().unwrap()
}

#[test]
fn threads_cuts_and_sinks_change_no_bit() {
    let (before, expected) = (all_synapses(&engine(1)), rest_of(engine(1), &[200.0]));
    let changed: Vec<bool> = before.iter().zip(&expected.1).map(|(old, new)| old != new).collect();
    assert_eq!(changed[..8], [true, true, true, false, true, false, true, true]);
    for threads in [2, 5] {
        assert!(rest_of(engine(threads), &[33.3, 60.0, 131.0, 200.0]) == expected, "{threads}");
        let mut unobserved = engine(threads);
        unobserved.run_until(200.0, &mut ()).unwrap();
        assert!(all_synapses(&unobserved) == expected.1);
    }
}

#[cfg(feature = "snapshot")]
#[test]
fn a_snapshot_holds_the_states_of_all_rules_and_what_was_set_between_runs() {
    for cut in [0.0, 47.3, 101.3, 130.5] {
        let mut unbroken = engine(1);
        unbroken.run_until(cut, &mut ()).unwrap();
        let bytes = unbroken.snapshot().unwrap().to_bytes();
        let builder = specimen::model().engine().unwrap().threads(3);
        let resumed = builder.resume(&lifl::Snapshot::from_bytes(&bytes).unwrap()).unwrap();
        assert!(resumed.snapshot().unwrap().to_bytes() == bytes);
        assert!(rest_of(resumed, &[200.0]) == rest_of(unbroken, &[200.0]), "cut at {cut}");
    }
}

#[test]
fn every_setting_of_a_rule_enters_the_fingerprint() {
    let (stdp, dynamics, edge) = (Stdp::new(), ShortTerm::new(), Edge::new(CELLS, CELLS));
    let modules = [
        cells(),
        cells().stdp(stdp),
        cells().stdp(stdp.bounds(Bounds::Hard)),
        cells().stdp(stdp.bounds(Bounds::Hard).timeout(2.0)),
        cells().stdp(stdp.pairing(Pairing::All)),
        cells().learning_from(Class::Excitatory, stdp),
        cells().learning_from(Class::Inhibitory, stdp),
        cells().stdp(stdp).short_term(dynamics),
        cells().short_term(dynamics),
        cells().short_term(dynamics.utilisation(0.1)),
        cells().short_term(dynamics.tau_recovery(1.0)),
        cells().short_term(dynamics.tau_facilitation(1.0)),
    ];
    let edges = [
        edge.clone(),
        edge.clone().stdp(stdp),
        edge.clone().learning_from(Class::Excitatory, stdp),
        edge.clone().without_learning(),
        edge.clone().short_term(dynamics),
        edge.without_short_term(),
    ];
    let fingerprint = |(module, edge): (&Module, &Edge)| {
        let mut network = Network::builder();
        network.add_module(module.clone());
        network.add_edge(edge.clone());
        Engine::builder(&network.build().unwrap()).build().unwrap().fingerprint()
    };
    let pairs = modules.iter().flat_map(|module| edges.iter().map(move |edge| (module, edge)));
    let distinct: std::collections::HashSet<u64> = pairs.map(fingerprint).collect();
    assert_eq!(distinct.len(), modules.len() * edges.len());
}
