//! Run directories that release 0.1.0 wrote. In them only `model_path` has been changed.

use std::fs;
use std::path::Path;

use super::bench::Bench;

pub(super) fn bench() -> Bench {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/run-directories/layout-1");
    let bench = Bench::new();
    bench.write("model.toml", fs::read(stored.join("model.toml")).unwrap());
    for run in ["finished", "interrupted", "parquet"] {
        for file in fs::read_dir(stored.join(run)).unwrap().map(Result::unwrap) {
            let name = format!("{run}/{}", file.file_name().display());
            bench.write(&name, fs::read(file.path()).unwrap());
        }
    }
    bench
}

/// It ran out of room in the middle of a row, some time after its third checkpoint.
#[test]
fn an_interrupted_run_resumes() {
    let bench = bench();
    bench.lifl("report interrupted -o page.html").succeeds();
    assert!(bench.read("page.html").contains("This run is incomplete"));
    let printed = bench.lifl("resume interrupted --model model.toml").succeeds();
    assert!(printed.contains("from 210 of 300 ms"), "{printed}");
    bench.assert_same("interrupted", "finished");
    let [resumed, finished] = ["interrupted", "finished"].map(|run| bench.manifest(run));
    for (key, value) in finished.as_object().unwrap() {
        let may_differ = ["model_path", "threads", "build_s", "run_s", "checkpoint_every_ms"];
        assert!(resumed[key] == *value || may_differ.contains(&key.as_str()), "{key}");
    }
}

#[test]
fn finished_runs_stay_as_they_are_and_give_one_report_in_either_format() {
    let bench = bench();
    let figures = ["finished", "parquet"].map(|run| {
        let before = bench.contents(run);
        assert!(bench.lifl(&format!("resume {run}")).succeeds().contains("already complete"));
        assert!(bench.contents(run) == before);
        bench.figures(run)
    });
    assert!(figures[0] == figures[1]);
}
