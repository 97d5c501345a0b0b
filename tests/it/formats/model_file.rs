//! The model file: its errors, its starter, and reading `weights.csv` back.

use lifl::formats::{model_file, write_weights};
use lifl::sink::{RateCounter, Recorder};
use lifl::{Engine, Model};

use super::support::{Folder, as_saved, assert_refused, fingerprint};

fn engine(model: &Model) -> Engine {
    model.engine().unwrap().build().unwrap()
}

#[test]
fn a_name_in_another_code_page_is_refused() {
    let (folder, text) = (Folder::new(), b"version = 1\n[[module]]\nname = '\xCA\xEE\xF0\xE0'\n");
    assert_refused(model_file::read(folder.write("m.toml", text)), "m.toml", 3, "as UTF-8");
}

#[test]
fn the_starter_is_alive_however_it_is_saved() {
    let (model, warnings) = model_file::parse(model_file::STARTER, "model.toml").unwrap();
    assert_eq!(warnings, []);
    let (mut engine, mut rates) = (engine(&model), RateCounter::new());
    engine.run_until(model.stop(), &mut rates).unwrap();
    for module in engine.network().outline().modules() {
        assert!(
            module.name().is_some() && (5.0..60.0).contains(&rates.rate(module.id())),
            "{module}"
        );
    }
    let folder = Folder::new();
    for bytes in as_saved(model_file::STARTER) {
        assert_eq!(
            fingerprint(&model_file::read(folder.write("m.toml", bytes)).unwrap().0),
            engine.fingerprint()
        );
    }
}

#[test]
fn a_mistake_is_refused_on_its_line() {
    let deep = format!("degree = {}", "[".repeat(100_000));
    for (rest, line, cause) in [
        ("nuerons = 5", 4, "the key `nuerons` is unknown in `module`; did you mean `neurons`?"),
        ("[module.neuron]\nrefactory = 1", 5, "did you mean `refractory`?"),
        ("[[stimuli]]", 4, "did you mean `stimulus`?"),
        ("[defaults.edge]\nwieght = 1", 5, "did you mean `weight`?"),
        ("seed = 2", 4, "belongs at the top"),
        ("neurons = 2.5", 4, "`neurons` is 2.5, but must be a whole number"),
        ("rewiring = '0.5'", 4, "is the text `0.5`, but must be a finite number"),
        ("rewiring = 2", 4, "from 0 to 1"),
        ("weight = nan", 4, "finite"),
        ("excitatory = 5\nexcitatory_ratio = 0.5", 4, "not both"),
        ("synapses = [[0, 100, 1]]", 4, "`to` is 100, but must be below 100"),
        ("synapses = []\nweight = 1", 5, "no effect on listed synapses"),
        ("synapses = 'absent.csv'", 4, "no such file"),
        ("synapses = \"data\\new.csv\"", 4, "backslash"),
        ("[[module]]\ndegree = 7\n[[module]]", 4, "degree k is 7"),
        ("stdp = true", 2, "maximum weight"),
        ("[[module]]\nname = 'cortex'", 5, "already"),
        ("[[edge]]\nfrom = 'kortex'", 5, "did you mean `cortex`?"),
        ("[[edge]]\nfrom = 0\nto = 0", 4, "needs the key `synapses`"),
        (
            "excitatory = 100\n[[edge]]\nfrom = 0\nto = 0\nsynapses = 1\nsenders = 'inhibitory'",
            5,
            "sending class",
        ),
        ("[[stimulus]]\nkind = 'poison'", 5, "did you mean \"poisson\"?"),
        ("[[stimulus]]\nkind = 'constant'\nrate = 5", 6, "no effect on this kind"),
        ("[[stimulus]]\nkind = 'poisson'\nrate = -5", 6, "at least 0"),
        ("[[stimulus]]\nkind = 'poisson'\nrouting = { random = 101 }", 6, "100 neurons"),
        ("neurons = = 5", 4, "not valid TOML"),
        (&deep, 4, "not valid TOML"),
    ] {
        let text = format!("version = 1\n[[module]]\nname = 'cortex'\n{rest}");
        assert_refused(model_file::parse(&text, "m.toml"), "m.toml", line, cause);
    }
}

#[test]
fn the_version_must_be_given_and_known() {
    assert_refused(model_file::parse("[[module]]", "m.toml"), "m.toml", None, "`version = 1`");
    assert_refused(
        model_file::parse("new_key = 0\nversion = 2", "m.toml"),
        "m.toml",
        2,
        "has version 2",
    );
    assert_refused(
        model_file::parse("version = 1", "m.toml"),
        "m.toml",
        None,
        "needs a `[[module]]`",
    );
}

#[test]
fn a_list_is_found_beside_the_model_and_checked_against_it() {
    let folder = Folder::new();
    folder.write("study/Data/Links.csv", "0,1,1\n0,2,1");
    let model = folder.write(
        "study/m.toml",
        r"version = 1
        module = [{ neurons = 2, synapses = 'data\links.csv' }]",
    );
    assert_refused(
        model_file::read(model),
        "Links.csv",
        2,
        "receiving neuron is 2, but must be below 2",
    );
}

const LEARNING: &str = "
version = 1
max_weight = 0.5
defaults.module = { neurons = 30, degree = 6, rewiring = 0.5, weight = { mean = 0.1, deviation = 0.05 }, stdp = true }
defaults.edge = { synapses = 40, weight = 0.2, length = { mean = 20, shape = 3 } }
module = [{}, {}]
edge = [
    { from = 0, to = 1, both_ways = true },
    { from = 1, to = 1, weight = { mean = 0.1, inverted = true } },
    { from = 0, to = 0, length = 0 },
    { from = 0, to = 1, length = 5 },
]
stimulus = [{ kind = 'poisson', rate = 300, routing = 'one_each', amplitude = 0.3 }]";

#[test]
fn recorded_weights_rebuild_the_same_network() {
    let folder = Folder::new();
    let weights = |engine: &Engine| {
        let mut csv = Vec::new();
        write_weights(engine, &mut csv).unwrap();
        String::from_utf8(csv).unwrap()
    };
    let rebuilt = |csv: &str| {
        folder.write("weights.csv", csv);
        let text = format!("synapses = 'weights.csv'\n{LEARNING}");
        engine(&model_file::read(folder.write("m.toml", text)).unwrap().0)
    };
    let firings = |engine: &mut Engine| {
        let mut recorder = Recorder::new();
        engine.run_until(300.0, &mut recorder).unwrap();
        recorder.firings().to_vec()
    };

    let mut original = engine(&model_file::parse(LEARNING, "m.toml").unwrap().0);
    let initial = weights(&original);
    let spikes = firings(&mut original);
    assert!(spikes.len() > 100);
    assert_eq!(firings(&mut rebuilt(&initial)), spikes);

    let learned = weights(&original);
    assert_ne!(learned, initial);
    assert_eq!(learned.lines().count() as u64, 1 + original.network().synapse_count());
    assert_eq!(weights(&rebuilt(&learned)), learned);
}

#[test]
fn a_list_without_edge_numbers_has_one_edge_for_each_pair_of_modules() {
    let folder = Folder::new();
    folder.write("w.txt", "1 0 0 0 0.1 5\n0 0 0 1 0.1 0\n0 0 0 1 0.1 2\n1 1 0 0 0.1 0\n");
    let (model, warnings) =
        model_file::read(folder.write("m.toml", format!("synapses = 'w.txt'{LEARNING}"))).unwrap();
    let outline = model.network().outline().unwrap();
    let edges: Vec<_> =
        outline.edges().map(|edge| (edge.from.index(), edge.synapse_count)).collect();
    assert_eq!((edges, outline.synapse_count()), (vec![(1, 2), (0, 1)], 4));
    assert!(warnings[0].message().contains("from 5 to 2"), "{warnings:?}");
}

#[test]
fn stimuli_beyond_the_limit_are_refused() {
    let text = format!(
        "version = 1\nmodule = [{}]\nstimulus = [{}]\n",
        "{},".repeat(2_000),
        "{},".repeat(2_000)
    );
    let text = text + "defaults.stimulus = { kind = 'poisson', rate = 1 }";
    assert_refused(model_file::parse(&text, "m.toml"), "m.toml", 3, "more stimuli than the limit");
}
