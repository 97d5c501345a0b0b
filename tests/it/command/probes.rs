//! `--record state` and `--record weight-trace`.

use std::collections::BTreeSet;

use lifl::directory::{RunDirectory, Table};
use lifl::formats::model_file;
use lifl::sink::{Cancel, Csv, Probe};
use lifl::{EdgeId, ModuleId};
use serde_json::json;

use super::bench::{Bench, MODEL};

/// The distinct values that some `columns` of a table have together.
fn distinct(bench: &Bench, table: &str, columns: std::ops::Range<usize>) -> BTreeSet<String> {
    let cells = |row: &str| Vec::from_iter(row.split(','))[columns.clone()].join(",");
    bench.read(table).lines().skip(1).map(cells).collect()
}

#[test]
fn without_further_flags_some_neurons_and_plastic_synapses_are_sampled_and_drawn() {
    let bench = Bench::new();
    bench.write_variant("some.toml", "name = \"V1\"", "name = \"V1\"\nstdp = false");
    bench.lifl("run some.toml -o a --stop 300 --record state,weight-trace").succeeds();
    assert_eq!(distinct(&bench, "a/state.csv", 0..1).len(), 3_000);
    let neurons = ["0,0", "0,12", "0,24", "0,36", "1,8", "1,20", "1,32", "2,4", "2,16", "2,28"];
    assert_eq!(distinct(&bench, "a/state.csv", 1..3), neurons.map(String::from).into());
    assert_eq!(distinct(&bench, "a/weight-trace.csv", 0..1).len(), 150);
    assert_eq!(distinct(&bench, "a/weight-trace.csv", 1..2), ["1", "2"].map(String::from).into());
    assert_eq!(distinct(&bench, "a/weight-trace.csv", 1..4).len(), 980);
    bench.lifl("report a").succeeds();
    let page = bench.read("a/report.html");
    assert!(page.contains("all 10 probed neurons") && page.contains("all 980 probed synapses"));

    bench.lifl("run some.toml -o a --stop 1 --record state --nodes 2 --force").succeeds();
    assert_eq!(bench.list("a"), ["run.json", "state.csv"]);
    assert_eq!(distinct(&bench, "a/state.csv", 1..2), ["2".into()].into());
}

#[test]
fn the_tables_are_those_of_the_library() {
    let [first, second, third] = [0, 1, 2].map(ModuleId::new);
    let states =
        Probe::every(0.3).states(second, [7]).states(first, [0, 1, 2, 9]).states(third, 0..40);
    let weights = Probe::every(25.0).weights(EdgeId::new(3)).chosen_weights(first, [3, 4, 399]);
    let mut tables = (Csv::state(Vec::new(), &states), Csv::weight_trace(Vec::new(), &weights));
    let (model, _) = model_file::parse(MODEL, "model.toml").unwrap();
    model.engine().unwrap().build().unwrap().run_until(200.0, &mut tables).unwrap();

    let bench = Bench::new();
    let states = "--nodes 1 --neurons 7,V1:0-2,9,module_2 --state-interval 0.3";
    let weights = "--synapses 399,edge_3,0:3-4 --weight-interval 25";
    bench
        .lifl(&format!(
            "run model.toml -o a --stop 200 --record state,weight-trace {states} {weights}"
        ))
        .succeeds();
    assert!(bench.read("a/state.csv").into_bytes() == tables.0.into_inner());
    assert!(bench.read("a/weight-trace.csv").into_bytes() == tables.1.into_inner());
    let first = json!({"module": 0, "first": 0, "last": 2, "step": 1});
    assert_eq!(bench.manifest("a")["state_probe"]["chosen"][0], first);
}

#[test]
fn a_programs_run_resumes_with_its_choices_and_both_formats_give_one_report() {
    let bench = Bench::new();
    let (model, _) = model_file::parse(MODEL, "model.toml").unwrap();
    let pages = [
        ("csv", lifl::directory::Format::Csv),
        ("parquet", lifl::directory::Format::Parquet),
    ]
    .map(|(name, format)| {
        let flags =
            "--record firing,signal,state,weight-trace --neurons V1:3,5 --state-interval 0.7";
        bench.lifl(&format!("run model.toml -o whole --force --format {name} {flags}")).succeeds();
        let mut cancel = Cancel::new();
        cancel.cancel();
        let directory = RunDirectory::new(bench.path(name))
            .record([Table::Firing, Table::Signal, Table::State, Table::WeightTrace])
            .neurons(ModuleId::new(0), [3, 5])
            .state_interval(0.7)
            .format(format);
        directory.prepare(model.engine().unwrap(), model.stop()).unwrap().run(&mut cancel).unwrap();
        bench.lifl(&format!("report {name} -o page.html")).succeeds();
        bench.lifl(&format!("resume {name} --model model.toml --checkpoint-every 333")).succeeds();
        bench.assert_same(name, "whole");
        bench.figures("whole")
    });
    assert!(pages[0] == pages[1] && pages[0].contains("V1, neuron 5"));
}

#[test]
fn mistakes_are_refused_before_anything_is_written() {
    let bench = Bench::new();
    for (flags, cause) in [
        ("--neurons 3", "need `state` in --record"),
        ("--record weights --weight-interval 5", "need `weight-trace` in --record"),
        ("--record state --state-interval 0", "from 0.001"),
        ("--record state --neurons V1:38-40", "no neuron 40 among the 40 of module `V1`"),
        ("--record state --neurons 0-99999999999999", "no neuron 99999999999999"),
        ("--record state --neurons V3:1", "in --neurons, there is no module `V3`"),
        ("--record state --neurons 9-3", "runs backwards"),
        ("--record state --neurons V1:0..9", "a range as in 0-9"),
        ("--record state --neurons ,", "nothing is named"),
        ("--record weight-trace --synapses edge_4", "no edge 4 among 4"),
        ("--record weight-trace --synapses edge_0:60", "no synapse 60 among the 60 of `edge_0`"),
        ("--record weight-trace --synapses tract", "or an edge as in edge_0"),
    ] {
        bench.lifl(&format!("run model.toml {flags}")).fails(2, cause);
        assert!(!bench.path("lifl-output").exists());
    }
}
