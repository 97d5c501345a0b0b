use std::fmt::Write;
use std::fs;

use lifl::report::Report;
use lifl::sink::{Csv, Interest};
use lifl::{Model, Module, Network};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{ALL_PLOTS, HOSTILE, assert_says, plot_names, record};

/// A directory as `lifl run` writes it.
struct Directory {
    folder: TempDir,
    manifest: Value,
}

impl Directory {
    fn of(model: &Model, stop: f64) -> Self {
        let network = model.network().build().unwrap();
        let mut tables = (Csv::firing(Vec::new()), Csv::signal(Vec::new()));
        model.engine_on(&network).build().unwrap().run_until(stop, &mut tables).unwrap();
        let outline = network.outline();
        let modules = outline.modules().map(|module| {
            json!({"name": module.name(), "neurons": module.size(), "excitatory": module.excitatory()})
        });
        let edges =
            outline.edges().map(|edge| [edge.from.index(), edge.to.index(), edge.synapse_count]);
        let manifest = json!({
            "model": "test", "synapses": outline.synapse_count(), "stop_ms": stop,
            "reached_ms": stop, "complete": true, "signal_bin_ms": 1.0,
            "record": ["firing", "signal"], "format": "csv", "nodes": null,
            "modules": Value::from_iter(modules), "edges": Value::from_iter(edges),
        });
        let directory = Self { folder: tempfile::tempdir().unwrap(), manifest };
        directory.write("firing.csv", tables.0.into_inner());
        directory.write("signal.csv", tables.1.into_inner());
        directory
    }

    /// Silent modules of 10 neurons, for 1 s.
    fn of_modules(names: &[&str]) -> Self {
        let mut network = Network::builder();
        for name in names {
            network.add_module(Module::new(10).name(*name));
        }
        Self::of(&Model::new(network), 1_000.0)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.folder.path().join(name), content).unwrap();
    }

    fn with(mut self, key: &str, value: Value) -> Self {
        self.manifest[key] = value;
        self
    }

    fn try_report(&self) -> Result<Report, String> {
        self.write("run.json", self.manifest.to_string());
        let report = Report::from_run_directory(self.folder.path());
        let folder = format!("{}{}", self.folder.path().display(), std::path::MAIN_SEPARATOR);
        report.map_err(|error| error.to_string().replace(&folder, ""))
    }

    fn report(&self) -> Report {
        self.try_report().unwrap()
    }
}

fn pictures(report: &Report) -> Vec<String> {
    report.plots().map(|(_, plot)| plot.to_svg()).collect()
}

#[test]
fn files_give_the_same_pictures_as_memory_also_when_saved_again_on_windows() {
    let model = Model::default_mode_network();
    let (network, recorder) = record(&model, Interest::FIRINGS | Interest::SIGNAL, 2_500.0);
    let expected = pictures(&Report::new(&network, &recorder, 0.0..2_500.0).unwrap());
    let directory = Directory::of(&model, 2_500.0);
    assert_eq!(plot_names(&directory.report()), ALL_PLOTS);
    assert!(pictures(&directory.report()) == expected);

    for name in ["firing.csv", "signal.csv"] {
        let text = fs::read_to_string(directory.folder.path().join(name)).unwrap();
        directory.write(name, format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n")));
    }
    assert!(pictures(&directory.report()) == expected);
}

#[test]
fn names_and_unknown_settings_stay_text() {
    let directory = Directory::of_modules(&[HOSTILE, "=1+1,\n\"x\""]).with("model", json!(HOSTILE));
    let report = directory.with(HOSTILE, json!([HOSTILE, 2])).report();
    assert_says(&report, "<td>=1+1, &quot;x&quot;</td>");
    assert_says(&report, "\u{fffd}, 2</td>");
}

#[test]
fn tables_that_are_absent_get_a_note() {
    let stale = Directory::of_modules(&["a"]).with("record", json!(["firing"]));
    assert_says(&stale.report(), "Not recorded. Run with --record firing,signal to see the signal");
    fs::remove_file(stale.folder.path().join("firing.csv")).unwrap();
    assert_says(&stale.report(), "firing.csv was recorded, but is missing");
    assert_says(&stale.with("format", json!("sonata")).report(), "Recorded as sonata");
}

#[test]
fn only_the_nodes_of_interest_count() {
    let directory = Directory::of_modules(&["a", "b", "c"]).with("nodes", json!([2]));
    directory.write("firing.csv", "time,module,neuron\n1,2,0\n2,2,1\n3,2,9\n");
    directory.write("signal.csv", "time,c\n0,1\n1,2\n");
    assert_says(&directory.report(), "<dd>0.3 Hz</dd>");
    assert_says(&directory.report(), "<td>b</td><td>10</td><td>8</td><td>–</td>");
}

#[test]
fn a_killed_run_is_shown_as_far_as_its_whole_rows_reach() {
    let killed =
        Directory::of_modules(&["a"]).with("complete", json!(false)).with("reached_ms", json!(0));
    killed.write("firing.csv", "time,module,neuron\n10.5,0,1\n400,0,2\n700.25,0");
    assert_says(&killed.report(), "This run is incomplete: its files reach 400 ms of 1 s.");
    assert!(plot_names(&killed.report()).contains(&"raster"));
    killed.write("firing.csv", "");
    killed.write("signal.csv", "ti");
    assert_says(&killed.report(), "its files reach 0 ms of 1 s.");
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    let cases = [
        ("firing.csv", "", "the file is empty"),
        ("firing.csv", "t;m;n\n", "line 1: the header must start with time,module,neuron"),
        (
            "firing.csv",
            "time,module,neuron\n1,0,0\n2,0\n",
            "line 3: there are 2 cells under 3 columns",
        ),
        ("firing.csv", "time,module,neuron\n1,4,0\n", "line 2: there is no module 4 among 1"),
        (
            "firing.csv",
            "time,module,neuron\n1,0,10\n",
            "line 2: there is no neuron 10 among the 10 of module 0",
        ),
        (
            "firing.csv",
            "time,module,neuron\n1,-1,0\n",
            "line 2: column 2 is \"-1\", but must be a whole number from 0",
        ),
        ("signal.csv", "time,a,b\n", "line 1: there are 3 columns, but this run has 2"),
        (
            "signal.csv",
            "time,a\n0,NaN\n",
            "line 2: column 2 is \"NaN\", but must be a finite number",
        ),
        ("signal.csv", "time,a\n0,1\n5,1\n", "line 3: the time is 5, but rows must be 1 ms apart"),
    ];
    for (name, content, problem) in cases {
        let directory = Directory::of_modules(&["a"]);
        directory.write(name, content);
        assert_eq!(directory.try_report().unwrap_err(), format!("{name}: {problem}"));
    }
}

#[test]
fn a_bad_or_missing_manifest_is_refused() {
    let cases = [
        ("edges", json!([[0, 7, 1]]), "edges: there is no module 7 among 1"),
        ("nodes", json!([1]), "nodes: there is no module 1 among 1"),
        ("reached_ms", json!(-1), "reached_ms: the span is 0.0..-1.0 ms"),
        ("signal_bin_ms", json!(0), "signal_bin_ms is 0, but must be above 0"),
        ("modules", json!([{"neurons": 0, "excitatory": 0}]), "module 0 has 0 neurons"),
        ("complete", json!("yes"), "invalid type: string \"yes\", expected a boolean at line 1"),
    ];
    for (key, value, problem) in cases {
        let error = Directory::of_modules(&["a"]).with(key, value).try_report().unwrap_err();
        assert!(error.starts_with(&format!("run.json: {problem}")), "{error}");
    }
    let empty = tempfile::tempdir().unwrap();
    let error = Report::from_run_directory(empty.path()).unwrap_err().to_string();
    assert!(error.starts_with("cannot read") && error.contains("run.json"), "{error}");
}

/// Noise everywhere is the worst case, since no two neighbouring cells merge.
#[test]
fn a_thousand_noisy_modules_stay_under_5_mb() {
    let mut generator = ChaCha8Rng::seed_from_u64(1);
    let mut random = |below: u64| generator.random_range(0..below);
    let module = json!({"name": "\"".repeat(200), "neurons": 1, "excitatory": 1});
    let edges = (0..200_000).map(|_| [random(1_000), random(1_000), random(100)]);
    let directory = Directory::of_modules(&["a"])
        .with("modules", json!(vec![module; 1_000]))
        .with("edges", Value::from_iter(edges));
    let mut firing = String::from("time,module,neuron\n");
    for index in 0..700_000 {
        writeln!(firing, "{},{},0", f64::from(index) / 700.0, random(1_000)).unwrap();
    }
    directory.write("firing.csv", firing);
    let mut signal = format!("time{}", ",x".repeat(1_000));
    for ms in 0..1_000 {
        write!(signal, "\n{ms}").unwrap();
        (0..1_000).for_each(|_| write!(signal, ",{}", random(100)).unwrap());
    }
    directory.write("signal.csv", signal);

    let report = directory.report();
    assert_eq!(plot_names(&report), ALL_PLOTS);
    assert_says(&report, "averaged over blocks");
    assert_says(&report, "in 256 evenly spaced modules of 1000");
    assert!(report.to_html().len() < 5_000_000, "{} bytes", report.to_html().len());
}
