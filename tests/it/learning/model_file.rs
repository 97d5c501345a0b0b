//! `stdp` and `short_term` in the model file.

use lifl::formats::{model_file, write_weights};
use lifl::learning::{Bounds, Pairing, ShortTerm};
use lifl::{Class, Edge, Engine, Model, Module, Network, Stdp};

use super::CELLS;

const HEAD: &str = "version = 1\nmax_weight = 1\n[[module]]\n";
const EDGE: &str = "[[edge]]\nfrom = 0\nto = 0\nsynapses = 50\nweight = 0.1\ndelay = 1\n";

fn engine(model: &Model) -> Engine {
    model.engine().unwrap().build().unwrap()
}

#[test]
fn the_file_says_what_the_builders_do() {
    let (module, edge) =
        (|| Module::new(100), || Edge::new(CELLS, CELLS).synapses(50).weight(0.1).delay(1.0));
    let (stdp, dynamics) = (Stdp::new(), ShortTerm::new());
    for (in_module, in_edge, module, edge) in [
        (
            "stdp = { bounds = 'hard' }",
            "stdp = false",
            module().stdp(stdp.bounds(Bounds::Hard)),
            edge().without_learning(),
        ),
        (
            "stdp = { senders = 'excitatory' }",
            "stdp = { pairing = 'all' }",
            module().learning_from(Class::Excitatory, stdp),
            edge().stdp(stdp.pairing(Pairing::All)),
        ),
        (
            "stdp = [{ senders = 'inhibitory', timeout = 1 }, { senders = 'excitatory' }]",
            "stdp = true\nshort_term = { senders = 'inhibitory' }",
            module().stdp(stdp).learning_from(Class::Inhibitory, stdp.timeout(1.0)),
            edge().stdp(stdp).short_term_from(Class::Inhibitory, dynamics),
        ),
        (
            "stdp = true\nshort_term = { utilisation = 0.1, tau_recovery = 90, tau_facilitation = 700 }",
            "short_term = false",
            module()
                .stdp(stdp)
                .short_term(dynamics.utilisation(0.1).tau_recovery(90.0).tau_facilitation(700.0)),
            edge().without_short_term(),
        ),
        (
            "short_term = true",
            "stdp.bounds = 'hard'\n[defaults.edge]\nstdp = { timeout = 2 }",
            module().short_term(dynamics),
            edge().stdp(stdp.timeout(2.0).bounds(Bounds::Hard)),
        ),
    ] {
        let text = format!("{HEAD}{in_module}\n{EDGE}{in_edge}");
        let mut network = Network::builder().max_weight(1.0);
        network.add_module(module);
        network.add_edge(edge);
        let read = model_file::parse(&text, "m.toml").unwrap().0;
        assert_eq!(
            engine(&read).fingerprint(),
            engine(&Model::new(network)).fingerprint(),
            "{text}"
        );
    }
}

#[test]
fn a_mistake_is_refused_on_its_line() {
    for (rest, line, cause) in [
        ("stdp = { bounds = 'had' }", 4, "did you mean \"hard\"?"),
        ("stdp = { pairing = 'all', timeout = 2 }", 4, "`timeout` has no effect with `pairing"),
        ("stdp = 'hard'", 4, "must be true, false, a table, or a list of tables"),
        ("stdp = [{},\n{ senders = 'inhibitory' }]", 5, "covers the same senders"),
        ("short_term = { utilization = 0.5 }", 4, "did you mean `utilisation`?"),
        ("short_term = { utilisation = 2 }", 4, "from 0 to 1"),
        ("short_term = { tau_recovery = -1 }", 4, "at least 0"),
    ] {
        let error = model_file::parse(&format!("{HEAD}{rest}"), "m.toml").unwrap_err();
        assert!(error.message().contains(cause) && error.line() == Some(line), "{error}");
    }
    let unbounded = format!("version = 1\n[[module]]\n{EDGE}stdp = true");
    let error = model_file::parse(&unbounded, "m.toml").unwrap_err();
    assert!(error.message().contains("maximum weight") && error.line() == Some(3), "{error}");
}

/// For each edge, whether a run changes its weights.
fn learners(model: &Model) -> Vec<bool> {
    let mut engine = engine(model);
    engine.run_until(200.0, &mut ()).unwrap();
    let network = engine.network();
    let learns = |edge| engine.edge_synapses(edge).unwrap() != network.edge_synapses(edge).unwrap();
    network.outline().edges().map(|edge| learns(edge.id)).collect()
}

const INPUT: &str = "[[stimulus]]\nkind = 'poisson'\nrate = 200\namplitude = 0.6\n";

#[test]
fn edges_keep_their_rules_when_the_weights_are_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let read = |text: &str| model_file::parse(text, folder.path().join("m.toml")).map(|it| it.0);
    let text = format!("{HEAD}stdp = true\n{EDGE}{EDGE}stdp = false\n{EDGE}{INPUT}");
    let file = std::fs::File::create(folder.path().join("weights.csv")).unwrap();
    write_weights(&engine(&read(&text).unwrap()), file).unwrap();
    let text = format!("synapses = 'weights.csv'\n{text}");
    assert_eq!(learners(&read(&text).unwrap()), [true, false, true]);
    let error = read(&format!("{text}{EDGE}")).unwrap_err();
    assert!(error.message().contains("the 4 edges from module 0 to module 0 differ"), "{error}");
}

#[test]
fn the_tracts_of_a_connectome_can_have_their_own_rule() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("w.csv"), "0,1\n1,0\n").unwrap();
    for (in_modules, in_tracts) in [(true, false), (false, true)] {
        let text = format!(
            "version = 1\nmax_weight = 1\ndefaults.module.stdp = {in_modules}\n[connectome]\n\
             weights = 'w.csv'\nlengths = 10\nstdp = {in_tracts}\n{INPUT}"
        );
        let (model, _) = model_file::parse(&text, folder.path().join("m.toml")).unwrap();
        assert_eq!(learners(&model), [in_tracts; 2]);
    }
}
