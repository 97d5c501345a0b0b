//! Whole models with files as other programs write them, from `tests/data/formats/cases`.

use lifl::formats::fns::Output;
use lifl::formats::{Connectome, open};
use lifl::sink::{Interest, Recorder};
use lifl::{Engine, Model, Synapse};

use super::support::{Folder, assert_refused, experiment, sample};

fn case(name: &str) -> (Model, Vec<String>) {
    let (model, warnings) = open(sample("cases").join(name)).unwrap();
    (model, warnings.iter().map(|warning| warning.message().to_owned()).collect())
}

fn run(model: &Model, interest: Interest) -> Recorder {
    let mut recorder = Recorder::of(interest);
    model.engine().unwrap().build().unwrap().run_until(model.stop(), &mut recorder).unwrap();
    recorder
}

fn inputs(model: &Model) -> Vec<(f64, usize)> {
    run(model, Interest::INPUTS).inputs().iter().map(|input| (input.time, input.source)).collect()
}

fn synapses(model: &Model) -> Vec<Synapse> {
    let network = model.network().build().unwrap();
    network.outline().edges().flat_map(|edge| network.edge_synapses(edge.id).unwrap()).collect()
}

#[track_caller]
fn assert_warns(warnings: &[String], expected: &[&str]) {
    assert_eq!(warnings.len(), expected.len(), "{warnings:?}");
    assert!(
        warnings.iter().zip(expected).all(|(warning, part)| warning.contains(part)),
        "{warnings:?}"
    );
}

#[test]
fn spike_files() {
    for (name, expected) in [
        ("brian-i-t", &[(12.5, 1), (40.25, 0)][..]),
        ("comment-header-seconds", &[(125.0, 0), (500.0, 1), (875.0, 0)]),
        ("fns-firing", &[(3.5, 2), (9.25, 4)]),
        ("gdf-ordinary", &[(100.3, 2), (250.1, 1)]),
        ("gdf-whole-ms", &[(100.0, 2), (250.0, 1), (700.0, 3)]),
        ("sonata-population", &[(12.5, 0), (40.25, 1)]),
    ] {
        let (model, warnings) = case(name);
        assert_eq!(inputs(&model), expected, "{name}");
        assert_warns(&warnings, if name == "brian-i-t" { &["writes seconds"] } else { &[] });
    }
}

#[test]
fn synapse_files() {
    let new = Synapse::new;
    for (name, expected) in [
        ("comment-header-unknown-names", &[new(1, 0, 0.3), new(2, 0, 0.2)][..]),
        ("header-other-separator", &[new(1, 0, 0.3), new(2, 0, 0.2)]),
        ("matrix-market", &[new(0, 1, 0.3), new(2, 0, 0.2)]),
        ("nest-connections", &[new(1, 2, 0.3).delay(1.5)]),
        ("pynn-columns-order", &[new(0, 1, 0.3).delay(4.0), new(2, 3, 0.2).delay(6.0)]),
    ] {
        assert_eq!(synapses(&case(name).0), expected, "{name}");
    }
    assert_eq!(
        lifl::formats::read_synapses(sample("cases/brian-i-t/syn.csv")),
        Ok(vec![new(0, 1, 0.3)])
    );
}

#[test]
fn the_model_file_describes_a_list() {
    let folder = Folder::new();
    folder.write("rows.txt", "Ziel Quelle Art g d\n1 2 x 0.5 0.0041\n");
    folder.write("firing.csv", "t,module,i,external\n1,0,1,0\n0.002,1,2,0\n0.003,1,9,1\n");
    folder.write("all.csv", "1,2,2,1,0.5,4100\n");
    std::fs::copy(sample("arrays/types.mat"), folder.path().join("w.mat")).unwrap();
    let read = |rest: &str| {
        open(folder.write(
            "model.toml",
            format!("version = 1\nmodule = [{{ neurons = 3 }}, {{ neurons = 3 }}]\n{rest}"),
        ))
    };
    let edge =
        |file: &str| read(&format!("edge = {{ from = 0, to = 1, synapses = {{ {file} }} }}"));
    for model in [
        edge(
            "file = 'rows.txt', columns = ['to', 'from', '-', 'weight', 'delay'], time_unit = 's', first_index = 1",
        ),
        edge(
            "file = 'rows.txt', columns = { to = 'Ziel', from = 'Quelle', weight = 'g', delay = 'd' }, time_unit = 's', first_index = 1",
        ),
        read("synapses = { file = 'all.csv', time_unit = 'us', first_index = 1 }"),
    ] {
        assert_eq!(synapses(&model.unwrap().0), [Synapse::new(1, 0, 0.5).delay(4.1)]);
    }
    assert_eq!(synapses(&edge("file = 'w.mat', variable = 'u1'").unwrap().0).len(), 4);
    assert_refused(
        edge("file = 'rows.txt', colums = []"),
        "model.toml",
        3,
        "did you mean `columns`?",
    );
    assert_refused(edge("file = 'w.mat', first_index = 1"), "w.mat", None, "do not apply");

    let (model, warnings) = read("stimulus = { module = 0, kind = 'stream', spikes = { file = 'firing.csv', module = 1, time_unit = 's' } }").unwrap();
    assert_eq!(inputs(&model), [(2.0, 2)]);
    assert!(warnings.len() == 1 && warnings[0].message().ends_with("there are 1"), "{warnings:?}");
}

#[test]
fn connectomes() {
    let undirected = "`direction = \"undirected\"`";
    for (name, edges, synapses, expected) in [
        ("dropped-tracts", 2, 524, &["4 of 6 tracts", "region 2 is left without any synapse"][..]),
        ("nan-diagonal", 4, 100, &[]),
        ("no-lengths", 6, 526, &[]),
        ("npz-advice", 2, 10, &[]),
        ("r-row-numbers", 6, 120, &[]),
        ("triangular-matrix", 3, 60, &[undirected]),
        ("triangular-tvb-folder", 3, 526, &[undirected]),
        ("tvb-empty-tracts/empty.zip", 2, 526, &["distances between the centres", undirected]),
    ] {
        let (model, warnings) = case(name);
        let outline = model.network().outline().unwrap();
        assert_eq!(
            (outline.edges().len(), outline.edge_synapse_count()),
            (edges, synapses),
            "{name}"
        );
        assert_warns(&warnings, expected);
    }
    assert!(synapses(&case("no-lengths").0).iter().all(|synapse| synapse.delay == 50.0 / 5.1));
}

#[test]
fn archives_of_the_virtual_brain() {
    let parts = |name: &str| {
        let it = Connectome::read(sample("cases").join(name).with_extension("zip")).unwrap();
        (
            it.names().unwrap().join(" "),
            (it.weights().clone(), it.lengths().clone(), it.centres().unwrap().to_vec()),
        )
    };
    let plain = parts("tvb-centres-extra-column/plain");
    assert_eq!(plain.0, "A B C");
    for name in ["prefixed", "region_centres", "tract", "tracts", "weight"] {
        assert_eq!(parts(&format!("tvb-names/{name}")), plain, "{name}");
    }
    assert_eq!(parts("tvb-centres-extra-column/extra"), plain);
    assert_eq!(parts("tvb-empty-tracts/empty"), plain);
    assert_eq!(parts("tvb-centres-extra-column/numlabel"), ("1001 1002 1003".to_owned(), plain.1));
}

#[test]
fn what_fns_reads_otherwise_is_a_warning() {
    assert_warns(&case("fns-decimal-integer").1, &["<glob_k> is `4.0`", "is `50.5` and is obeyed"]);
    assert_warns(&case("fns-empty-integer").1, &["FNS reads it as 0"]);
    assert_warns(&case("fns-empty-type").1, &["0, which is Poisson", "the empty <k>"]);
    assert_warns(&case("fns-switches").1, &[]);
}

#[test]
fn an_input_of_fns_includes_its_end() {
    assert_eq!(run(&case("fns-input-end").0, Interest::FIRINGS).firings().len(), 100);
    for (start, step, end, volleys) in
        [(0.0, 0.1, 0.3, 4), (0.0, 0.1, 0.7, 8), (0.5, 1.0, 3.0, 3), (5.0, 1.0, 4.0, 0)]
    {
        let settings =
            [("number", 1.0), ("time_offset", start), ("timestep", step), ("fireduration", end)];
        let element = |(name, value)| {
            format!("<glob_external_inputs_{name}>{value}</glob_external_inputs_{name}>")
        };
        let (model, _) = open(experiment(&settings.map(element).concat()).path()).unwrap();
        assert_eq!(inputs(&model).len(), 3 * volleys, "until {end}");
    }
}

#[test]
fn w_max_of_fns_leaves_fixed_weights_alone() {
    let (model, _) = case("fns-w-max");
    assert!(model.network().build().unwrap().corrections().is_empty());
    let weights: Vec<_> = synapses(&model).iter().map(|synapse| synapse.weight).collect();
    assert_eq!(weights, [9.0; 50]);
}

#[test]
fn a_negative_weight_of_fns_is_written_with_its_sign() {
    let (folder, (model, _)) = (Folder::new(), case("fns-negative-weight"));
    let mut engine: Engine = model.engine().unwrap().build().unwrap();
    let mut files = Output::new().create(folder.path(), engine.network()).unwrap();
    engine.run_until(model.stop(), &mut files).unwrap();
    let text = std::fs::read_to_string(files.paths().last().unwrap()).unwrap();
    let rows = text
        .lines()
        .skip(1)
        .map(|row| row.split(", ").collect::<Vec<_>>())
        .filter(|row| row[5] == "false");
    let kinds =
        rows.map(|row| (row[1] != row[3], row[2].parse::<usize>().unwrap() < 40, row[9], row[10]));
    let expected = [
        (false, false, "0.04", "-1"),
        (false, true, "0.04", "1"),
        (true, false, "-0.1", "-1"),
        (true, true, "-0.1", "1"),
    ];
    assert_eq!(kinds.collect::<std::collections::BTreeSet<_>>(), expected.into());
}
