//! One asymmetric connectome gives the same edges from every format.

use lifl::formats::{Connectome, Matrix, open};
use lifl::sink::{Interest, Recorder, Sender};
use lifl::{Engine, Model, Module, ModuleId};

use super::support::{Folder, assert_refused, experiment, zip};

/// From row to column, and transposed. A→B is 51 mm long, B→C 102 mm and C→A 25.5 mm.
const WEIGHTS: [&str; 2] = ["7 1 0\n0 7 2\n4 0 7", "7 0 4\n1 7 0\n0 2 7"];
const LENGTHS: [&str; 2] = ["0 51 9\n9 0 102\n25.5 9 0", "0 9 25.5\n51 0 9\n9 102 0"];
const CENTRES: &str = "A 0 0 0\nB 1 1 1\nC 2 2 2";

/// Checks the edges, and that the pulses of a run take them. `unit` synapses stand for a strength of 1.
#[track_caller]
fn assert_edges(model: &Model, unit: usize, weights: [f64; 3]) {
    let network = model.network().build().unwrap();
    let outline = network.outline();
    assert_eq!(outline.modules().map(|module| module.to_string()).collect::<String>(), "ABC");
    assert_eq!(outline.edges().len(), 3);
    for (edge, (from, strength, delay)) in
        outline.edges().zip([(0, 1, 10.0), (1, 2, 20.0), (2, 4, 5.0)])
    {
        assert_eq!(
            (edge.from.index(), edge.to.index(), edge.synapse_count),
            (from, (from + 1) % 3, strength * unit)
        );
        let sender = network.edge_synapses(edge.id).unwrap()[0].from;
        let mut engine = Engine::builder(&network).build().unwrap();
        engine.inject(0.0, edge.from, sender, 2.0).unwrap();
        let mut recorder = Recorder::of(Interest::BURNINGS.only([edge.to]));
        engine.run_until(25.0, &mut recorder).unwrap();
        let pulse = recorder.burnings()[0];
        assert_eq!(
            (pulse.sender, pulse.weight),
            (Sender::Neuron { module: ModuleId::new(from), neuron: sender }, weights[from])
        );
        assert!((pulse.time - pulse.sent_at - delay).abs() < 1e-12);
    }
}

fn opened(path: impl AsRef<std::path::Path>) -> Model {
    open(path).unwrap().0
}

#[test]
fn from_values() {
    let [weights, lengths] = [WEIGHTS[0], LENGTHS[0]].map(|text| Matrix::parse(text).unwrap());
    let connectome = Connectome::new(weights, lengths).unwrap().named(["A", "B", "C"]).unwrap();
    assert_edges(&Model::new(connectome.network(&Module::new(5), 3.0).unwrap()), 3, [0.08; 3]);
}

#[test]
fn from_an_fns_folder() {
    let folder = experiment("");
    folder.write("connectivity/Ne_xn_ratio.txt", WEIGHTS[0]);
    folder.write("connectivity/mu_lambda.txt", LENGTHS[0]);
    folder.write("connectivity/mu_omega.txt", "9 0.1 9\n9 9 0.2\n0.3 9 9");
    folder.write("connectivity/centres.txt", CENTRES);
    assert_edges(&opened(folder.path()), 100, [0.1, 0.2, 0.3]);
    assert_edges(&opened(folder.path().join("config.xml")), 100, [0.1, 0.2, 0.3]);
}

#[test]
fn from_the_virtual_brain() {
    let files =
        [("weights.txt", WEIGHTS[1]), ("tract_lengths.txt", LENGTHS[1]), ("centres.txt", CENTRES)];
    let folder = Folder::new();
    for (name, text) in files {
        folder.write(name, text);
    }
    assert_edges(&opened(folder.path()), 75, [0.08; 3]);
    let archive =
        folder.write("brain.ZIP", zip(&files.map(|(name, text)| (name, text.as_bytes()))));
    assert_edges(&opened(archive), 75, [0.08; 3]);
    folder.write(
        "model.toml",
        "version = 1\nconnectome = { path = 'brain.zip', scale = 2, weight = 0.1 }",
    );
    assert_edges(&opened(folder.path()), 2, [0.1; 3]);
}

#[test]
fn from_plain_matrices() {
    let folder = Folder::new();
    for (side, direction) in [(1, ", direction = 'column_to_row'"), (0, "")] {
        folder.write("weights.csv", format!("A B C\n{}", WEIGHTS[side]));
        folder.write("lengths.csv", LENGTHS[side]);
        let text = format!(
            "version = 1\nconnectome = {{ weights = 'weights.csv', lengths = 'lengths.csv'{direction} }}"
        );
        assert_edges(&opened(folder.write("brain.toml", text)), 75, [0.08; 3]);
    }
    let (model, warnings) = open(folder.path()).unwrap();
    assert_edges(&model, 75, [0.08; 3]);
    assert!(warnings[0].message().contains("from row to column"));
}

#[test]
fn from_the_edges_of_a_model_file_and_from_its_synapse_list() {
    let folder = Folder::new();
    let modules = "version = 1\nmodule = [{ name = 'A' }, { name = 'B' }, { name = 'C' }]\n";
    let edges = "edge = [
        { from = 'A', to = 'B', synapses = 1, weight = 0.1, length = 51 },
        { from = 'B', to = 'C', synapses = 2, weight = 0.2, length = 102 },
        { from = 2, to = 0, synapses = 4, weight = 0.3, length = 25.5 }]";
    let model = opened(folder.write("edges.toml", format!("{modules}{edges}")));
    assert_edges(&model, 1, [0.1, 0.2, 0.3]);

    let file = std::fs::File::create(folder.path().join("weights.csv")).unwrap();
    lifl::formats::write_weights(&model.engine().unwrap().build().unwrap(), file).unwrap();
    assert_edges(
        &opened(folder.write("list.toml", format!("{modules}synapses = 'weights.csv'"))),
        1,
        [0.1, 0.2, 0.3],
    );
}

#[test]
fn what_is_no_model_or_two_is_refused() {
    let folder = experiment("");
    assert_refused(
        open(folder.path().join("connectivity")),
        "connectivity",
        None,
        "holds no model",
    );
    assert_refused(open(folder.write("notes.txt", "")), "notes.txt", None, "a model is");
    assert_refused(open(folder.path().join("absent")), "absent", None, "no such file");
    folder.write("model.toml", "");
    assert_refused(open(folder.path()), "", None, "has both");
}
