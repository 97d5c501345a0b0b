//! Full disks, limits and closed pipes.

use std::io;

use super::bench::{Bench, EVERYTHING, Ending, LIFL};
use super::throttle::Held;

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_under_every_name() {
    let mut files =
        vec!["firing.csv", "burning.csv", "signal.csv", "weights.csv", "signal.parquet"];
    files.extend(cfg!(feature = "sonata").then_some("spikes.h5"));
    for name in files {
        let bench = Bench::new();
        std::fs::create_dir(bench.path("a")).unwrap();
        std::os::unix::fs::symlink("/dev/full", bench.path("a").join(name)).unwrap();
        let format = name.split_once('.').unwrap().1.replace("h5", "sonata");
        let run = format!("run model.toml -o a --stop 20 --force --format {format} {EVERYTHING}");
        bench.lifl(&run).fails(4, "No space left");
        assert_eq!(bench.manifest("a")["complete"], false, "{name}");
    }
}

fn under_ulimit(bench: &Bench, limit: &str, arguments: &str) -> Ending {
    let script = format!("ulimit {limit}; exec \"$0\" {arguments}");
    bench.program("sh", "-c").args([&script, LIFL]).output().unwrap().into()
}

/// Runs `lifl` where no file can grow beyond 100 blocks.
fn limited(bench: &Bench, arguments: &str) -> Ending {
    under_ulimit(bench, "-f 100", arguments)
}

#[cfg(target_os = "linux")]
#[test]
fn a_model_beyond_the_ulimit_on_memory_is_refused() {
    let bench = Bench::new();
    bench.write("large.toml", "version = 1\n[[module]]\nneurons = 2000000\ndegree = 200\n");
    for limit in ["-v 500000", "-d 500000"] {
        under_ulimit(&bench, limit, "run large.toml -o large").fails(3, "MB of memory");
        under_ulimit(&bench, limit, "run model.toml --stop 10 --threads 1 --force").succeeds();
    }
}

#[test]
fn a_run_that_ran_out_of_room_resumes_once_there_is_some() {
    let bench = Bench::new();
    bench.lifl("run model.toml -o whole").succeeds();
    limited(&bench, "run model.toml -o cut --checkpoint-every 100").fails(4, "too large");
    let manifest = bench.manifest("cut");
    assert_eq!(manifest["complete"], false);
    assert!(manifest["reached_ms"].as_f64().unwrap() >= 100.0);
    limited(&bench, "resume cut").fails(4, "too large");
    bench.lifl("resume cut").succeeds();
    bench.assert_same("cut", "whole");
}

#[test]
fn the_other_formats_fail_too_when_room_runs_out_midway() {
    let bench = Bench::new();
    for format in ["parquet"].into_iter().chain(cfg!(feature = "sonata").then_some("sonata")) {
        let run =
            format!("run model.toml -o {format} --stop 9000 --record firing --format {format}");
        limited(&bench, &run).fails(4, "too large");
        assert_eq!(bench.manifest(format)["complete"], false);
    }
}

#[test]
fn a_table_whose_reader_leaves_is_an_error() {
    let bench = Bench::new();
    let command = bench.command("run model.toml -o a --record burning");
    Held::start(&bench, "a", command, 1000).close_pipe().fails(4, "Broken pipe");
    assert_eq!(bench.manifest("a")["complete"], false);
}

#[test]
fn closed_standard_streams_cause_no_panic() {
    let bench = Bench::new();
    let closed = || io::pipe().unwrap().1;
    for arguments in ["check model.toml", "--help", "run model.toml --stop 10 -o a"] {
        let output = bench.command(arguments).stdout(closed()).output().unwrap();
        Ending::from(output).fails(4, "standard output");
    }
    assert_eq!(bench.manifest("a")["complete"], true);
    for (arguments, code) in [("check absent.toml", 3), ("--nonsense", 2)] {
        let status = bench.command(arguments).stderr(closed()).status().unwrap();
        assert_eq!(status.code(), Some(code));
    }
}
