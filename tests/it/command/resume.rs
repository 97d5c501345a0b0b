//! Runs that are interrupted or killed, and then resumed.

use std::fs;
use std::time::Duration;

use lifl::directory::{RunDirectory, Table};

use super::bench::{Bench, EVERYTHING, Ending};
use super::throttle::{self, Held};

/// Of burnings: about a sixth of the run.
const PART: u64 = 2_000_000;

/// A bench whose run `whole` is the unbroken one, less the table that the throttle swallows.
fn with_reference() -> Bench {
    let bench = Bench::new();
    bench.lifl("run model.toml -o whole --record firing,signal,weights").succeeds();
    bench
}

fn start(bench: &Bench, flags: &str) -> Held {
    let command = bench.command(&format!("run model.toml -o cut {EVERYTHING} {flags}"));
    Held::start(bench, "cut", command, PART)
}

/// From another working directory than that of the run.
fn resume(bench: &Bench, flags: &str, bytes: u64) -> Held {
    let mut command = bench.command(&format!("resume . {flags}"));
    command.current_dir(bench.path("cut"));
    Held::start(bench, "cut", command, bytes)
}

#[test]
fn an_interrupt_leaves_whole_rows_and_says_what_time_was_reached() {
    for (signal, code, flags) in [("INT", 130, ""), ("TERM", 143, "--checkpoint-every 33.3")] {
        let bench = with_reference();
        let ending = start(&bench, &format!("--threads 1 {flags}")).signal(signal);
        let manifest = bench.manifest("cut");
        let reached = manifest["reached_ms"].as_f64().unwrap();
        assert!(0.0 < reached && reached < 2000.0 && manifest["complete"] == false);
        ending
            .fails(code, &format!("reached {reached} of 2000 ms; continue with `lifl resume cut`"));

        let flags = format!("-o short --stop {reached}");
        bench.lifl(&format!("run model.toml {flags}")).succeeds();
        for table in ["firing.csv", "signal.csv"] {
            assert!(bench.read(&format!("cut/{table}")) == bench.read(&format!("short/{table}")));
        }
        assert_eq!(manifest["spikes"], bench.manifest("short")["spikes"]);
        bench.lifl("report cut -o cut.html").succeeds();

        let printed = resume(&bench, "--threads 3", 1).release().succeeds();
        assert!(printed.contains(&format!("from {reached} of")), "{printed}");
        bench.assert_same("cut", "whole");
        assert!(bench.lifl("resume cut").succeeds().contains("already complete"));
        bench.assert_same("cut", "whole");
    }
}

#[test]
fn a_killed_run_and_its_killed_resume_end_as_the_unbroken_one() {
    for (flags, has_checkpoint) in
        [("", false), ("--checkpoint-every 1900", false), ("--checkpoint-every 70", true)]
    {
        let bench = with_reference();
        assert_eq!(start(&bench, flags).signal("KILL").code, None);
        assert_eq!(bench.manifest("cut")["complete"], false);
        assert_eq!(bench.path("cut/checkpoint.snapshot").exists(), has_checkpoint);
        assert_eq!(resume(&bench, "--threads 2", PART).signal("KILL").code, None);
        resume(&bench, "--threads 1", PART).signal("INT").fails(130, "reached");
        resume(&bench, "", 1).release().succeeds();
        bench.assert_same("cut", "whole");
    }
}

/// With checkpoints this close, most kills fall while one is being saved.
#[test]
fn kills_at_any_moment_lose_nothing() {
    let bench = Bench::new();
    bench.lifl(&format!("run model.toml -o whole --seed 9 --stop 600 {EVERYTHING}")).succeeds();
    let flags = format!("-o cut --seed 9 --stop 600 --checkpoint-every 2.5 {EVERYTHING}");
    let mut kills = 0;
    for attempt in 0.. {
        let arguments = if bench.path("cut/run.json").exists() {
            format!("resume cut --threads {}", 1 + attempt % 3)
        } else {
            format!("run model.toml {flags}")
        };
        let mut child = bench.command(&arguments).spawn().unwrap();
        std::thread::sleep(Duration::from_micros(700 * attempt));
        child.kill().unwrap();
        let ending = Ending::from(child.wait_with_output().unwrap());
        if ending.code.is_some() {
            ending.succeeds();
            break;
        }
        kills += 1;
    }
    assert!(kills > 0);
    bench.assert_same("cut", "whole");
}

#[test]
fn a_changed_model_is_refused_and_a_moved_one_is_not() {
    // The first leaves a checkpoint, and the second none.
    for signal in ["INT", "KILL"] {
        let bench = with_reference();
        assert_ne!(start(&bench, "").signal(signal).code, Some(0));
        let before = bench.contents("cut");
        fs::rename(bench.path("model.toml"), bench.path("moved.toml")).unwrap();
        bench.lifl("resume cut").fails(3, "--model");
        for (old, new) in [
            ("seed = 5", "seed = 6"),
            ("stop = 2000", "stop = 2001"),
            ("max_weight = 0.3", "max_weight = 0.31"),
            ("rate = 200", "rate = 201"),
            ("\"V1\"", "\"V3\""),
        ] {
            bench.write_variant("model.toml", old, new);
            bench.lifl("resume cut").fails(5, "has changed");
        }
        assert!(bench.contents("cut") == before);
        resume(&bench, "--model ../moved.toml", 1).release().succeeds();
        bench.assert_same("cut", "whole");
    }
}

#[test]
fn a_damaged_directory_is_refused_untouched() {
    let bench = with_reference();
    start(&bench, "").signal("INT").fails(130, "reached");
    let intact = bench.contents("cut");
    for (name, cause) in [("checkpoint.snapshot", "truncated"), ("signal.csv", "shorter")] {
        let path = format!("cut/{name}");
        bench.write(&path, &intact[name][..intact[name].len() - 1]);
        let before = bench.contents("cut");
        bench.lifl("resume cut").fails(5, cause);
        assert!(bench.contents("cut") == before);
        bench.write(&path, &intact[name]);
    }
    fs::remove_file(bench.path("cut/checkpoint.snapshot")).unwrap();
    resume(&bench, "", 1).release().succeeds();
    bench.assert_same("cut", "whole");
}

#[test]
fn two_processes_do_not_share_a_directory() {
    let bench = with_reference();
    let first = start(&bench, "");
    bench.lifl("resume cut").fails(5, "in use");
    bench.lifl("run model.toml -o cut --force").fails(5, "in use");
    first.release().succeeds();
    bench.assert_same("cut", "whole");
}

#[test]
fn a_parquet_run_opens_after_an_interrupt_and_resumes_after_a_kill() {
    let bench = Bench::new();
    let flags = "model.toml --format parquet --stop 3000 --record firing,signal";
    bench.lifl(&format!("run {flags} -o whole")).succeeds();
    fs::create_dir(bench.path("cut")).unwrap();
    std::os::unix::fs::symlink("burning.csv", bench.path("cut/burning.parquet")).unwrap();
    let command = bench.command(&format!("run {flags},burning -o cut --checkpoint-every 100"));
    Held::start(&bench, "cut", command, 1000).signal("INT").fails(130, "lifl resume cut");
    assert!(bench.figures("cut").contains("This run is incomplete"));

    assert_eq!(resume(&bench, "", 1000).signal("KILL").code, None);
    bench.lifl("report cut -o killed.html").succeeds();
    assert!(bench.read("killed.html").contains("gets its footer"));
    resume(&bench, "", 1).release().succeeds();
    bench.assert_same("cut", "whole");
}

#[test]
fn a_second_ctrl_c_ends_a_run_that_is_stuck_and_loses_nothing() {
    let bench = with_reference();
    let mut held = start(&bench, "--checkpoint-every 70");
    // Nobody reads the pipe, so the run can never reach its end. Signals that come together are one.
    while held.child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(200));
        throttle::send("INT", held.child.id());
    }
    assert_eq!(held.release().code, Some(130));
    resume(&bench, "", 1).release().succeeds();
    bench.assert_same("cut", "whole");
}

#[test]
fn a_programs_run_is_resumed_only_with_its_model() {
    let bench = with_reference();
    let (model, _) = lifl::formats::open(bench.path("model.toml")).unwrap();
    let directory =
        RunDirectory::new(bench.path("cut")).record([Table::Firing, Table::Signal, Table::Weights]);
    let mut cancel = lifl::sink::Cancel::new();
    cancel.cancel();
    directory.prepare(model.engine().unwrap(), model.stop()).unwrap().run(&mut cancel).unwrap();
    bench.lifl("resume cut").fails(5, "a program began it");
    bench.lifl("resume cut --model model.toml").succeeds();
    bench.assert_same("cut", "whole");
}
