//! `run`, `init`, `check` and `report` when all goes well.

use lifl::formats::{model_file, write_weights};
use lifl::sink::Csv;
use serde_json::json;

use super::bench::{Bench, EVERYTHING, MODEL};

#[test]
fn the_files_are_those_of_the_library() {
    let (model, _) = model_file::parse(MODEL, "model.toml").unwrap();
    let mut engine = model.engine().unwrap().build().unwrap();
    let mut tables = [Csv::firing, Csv::burning, Csv::signal].map(|table| table(Vec::new()));
    engine.run_until(300.0, &mut tables[..]).unwrap();
    let mut weights = Vec::new();
    write_weights(&engine, &mut weights).unwrap();

    let bench = Bench::new();
    let ending = bench.lifl(&format!("run model.toml -o a --stop 300 --threads 3 {EVERYTHING}"));
    assert_eq!(ending.err, "", "no progress bar without a terminal");
    assert!(ending.succeeds().contains("120 neurons in 3 modules, 1,440 synapses"));
    let files = bench.contents("a");
    for (name, table) in ["firing.csv", "burning.csv", "signal.csv"].into_iter().zip(tables) {
        assert!(files[name] == table.into_inner(), "{name}");
    }
    assert!(files["weights.csv"] == weights);

    let (manifest, counts) = (bench.manifest("a"), engine.counts());
    assert!(counts.spikes > 500);
    let expected = json!({
        "version": env!("CARGO_PKG_VERSION"), "seed": 5, "model": "model.toml", "threads": 3,
        "neurons": 120, "synapses": 1440, "edge_synapses": 240,
        "spikes": counts.spikes, "pulses": counts.pulses,
        "stop_ms": 300.0, "reached_ms": 300.0, "complete": true, "signal_bin_ms": 1.0,
        "record": ["firing", "burning", "signal", "weights"], "format": "csv", "nodes": null,
        "edges": [[0, 1, 60], [1, 0, 60], [1, 2, 60], [2, 1, 60]],
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&manifest[key], value, "{key}");
    }
    assert_eq!(manifest["modules"][2], json!({"name": null, "neurons": 40, "excitatory": 32}));
    assert!(["build_s", "run_s", "sync_s"].iter().all(|key| manifest[key].as_f64().unwrap() > 0.0));
}

#[test]
fn without_arguments_the_built_in_network_records_firing_and_signal() {
    let bench = Bench::new();
    bench.lifl("run --stop 50").succeeds();
    assert_eq!(bench.list("lifl-output"), ["firing.csv", "run.json", "signal.csv"]);
    assert_eq!(bench.manifest("lifl-output")["neurons"], 1400);
    assert_eq!(bench.manifest("lifl-output")["seed"], 1);
    assert_eq!(bench.read("lifl-output/signal.csv").lines().count(), 51);
}

#[test]
fn the_seed_is_the_models_unless_one_is_given() {
    let bench = Bench::new();
    for (out, seed) in [("own", ""), ("same", "--seed 5"), ("other", "--seed 18446744073709551615")]
    {
        bench.lifl(&format!("run model.toml --stop 100 -o {out} {seed}")).succeeds();
    }
    bench.assert_same("same", "own");
    assert_ne!(bench.read("other/firing.csv"), bench.read("own/firing.csv"));
    assert_eq!(bench.manifest("other")["seed"], u64::MAX);
}

#[test]
fn nodes_narrow_the_tables_and_change_no_spike() {
    let bench = Bench::new();
    bench.lifl("run model.toml --stop 200 -o all").succeeds();
    bench.lifl("run model.toml --stop 200 -o some --nodes 2,V1,0").succeeds();
    let all = bench.read("all/firing.csv");
    let expected: Vec<_> = all.lines().filter(|row| row.split(',').nth(1) != Some("1")).collect();
    assert!(expected.len() < all.lines().count());
    assert_eq!(bench.read("some/firing.csv").lines().collect::<Vec<_>>(), expected);
    assert!(bench.read("some/signal.csv").starts_with("time,V1,module_2\n"));
    assert_eq!(bench.manifest("some")["nodes"], json!([0, 2]));
}

#[test]
fn a_run_of_no_length_has_headers_and_the_models_bin() {
    let bench = Bench::new();
    bench.write_variant("model.toml", "stop = 2000", "stop = 0\nsignal_bin = 2.5");
    bench.lifl("run model.toml -o a").succeeds();
    assert_eq!(bench.read("a/firing.csv"), "time,module,neuron\n");
    assert_eq!(bench.manifest("a")["signal_bin_ms"], 2.5);
}

#[test]
fn force_leaves_nothing_of_the_earlier_run_and_all_of_the_users() {
    let bench = Bench::new();
    let run =
        |flags: &str| bench.lifl(&format!("run model.toml --stop 50 -o a {flags}")).succeeds();
    run(EVERYTHING);
    bench.lifl("report a").succeeds();
    bench.write("a/notes.txt", "mine");
    run("--force --format parquet");
    assert_eq!(bench.list("a"), ["firing.parquet", "notes.txt", "run.json", "signal.parquet"]);

    bench.write("a/weights.csv", "a connectome's matrix");
    run("--force --record none");
    assert_eq!(bench.list("a"), ["notes.txt", "run.json", "weights.csv"]);
    assert_eq!(bench.manifest("a")["record"], json!([]));
}

#[test]
fn corrected_weights_give_a_warning() {
    let bench = Bench::new();
    bench.write_variant("model.toml", "weight = 0.06", "weight = { mean = 0.06, deviation = 0.1 }");
    for command in ["run model.toml --stop 1", "check model.toml"] {
        let printed = bench.lifl(command).succeeds();
        assert!(printed.starts_with("warning: ") && printed.contains("were negative"), "{printed}");
    }
}

#[test]
fn from_init_to_a_report() {
    let bench = Bench::new();
    bench.lifl("init study").succeeds();
    assert_eq!(bench.read("study/model.toml"), model_file::STARTER);
    let printed = bench.lifl("check study").succeeds();
    for label in ["500 neurons", "groups     5", "BOP ", "memory ", "valid"] {
        assert!(printed.contains(label), "{printed}");
    }
    bench.lifl("run study --stop 500 -o a").succeeds();
    bench.lifl("report a").succeeds();
    bench.lifl("report a --out page.html").succeeds();
    assert!(bench.read("page.html").contains("thalamus"));
    assert_eq!(bench.read("page.html"), bench.read("a/report.html"));
}
