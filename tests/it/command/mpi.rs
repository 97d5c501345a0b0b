//! `lifl run --mpi` and `lifl resume --mpi` under a real `mpirun`, over shared memory and loopback.

use std::os::unix::fs::{MetadataExt, symlink};
use std::process::Command;

use super::bench::{Bench, EVERYTHING, Ending, LIFL};
use super::throttle::{self, Held};

const RUN: &str = "run model.toml --mpi --stop 400 --tr 90 \
                   --record firing,burning,signal,weights,bold,state,weight-trace";

/// Starts each rank with its own arguments. It notes its process id in `pid_<rank>`.
fn mpirun(bench: &Bench, ranks: &[impl AsRef<str>]) -> Command {
    let local = "--oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo";
    let mut command = bench.program("mpirun", local);
    // Ranks that spin while they wait take very long on a busy machine.
    command.args(["--mca", "mpi_yield_when_idle", "1"]);
    // Launchers that start at once would race to create one folder for their sessions.
    command.env("TMPDIR", bench.path(""));
    if bench.path("").metadata().unwrap().uid() == 0 {
        command.arg("--allow-run-as-root");
    }
    for (rank, arguments) in ranks.iter().enumerate() {
        let script = format!("echo $$ > pid_{rank}; exec \"$0\" {}", arguments.as_ref());
        command.args((rank > 0).then_some(":")).args(["-n", "1", "sh", "-c", &script, LIFL]);
    }
    command
}

fn run(bench: &Bench, ranks: &[impl AsRef<str>]) -> Ending {
    mpirun(bench, ranks).output().unwrap().into()
}

#[test]
fn any_number_of_ranks_writes_the_files_of_one_process() {
    let bench = Bench::new();
    bench.lifl(&format!("{} -o alone", RUN.replace("--mpi", ""))).succeeds();
    // The model has three groups.
    for ranks in [1, 2, 3, 5] {
        let out = format!("on_{ranks}");
        let printed = run(&bench, &vec![format!("{RUN} -o {out}"); ranks]).succeeds();
        assert_eq!(printed.matches("activity").count(), 1, "{printed}");
        bench.assert_same(&out, "alone");
        let manifest = bench.manifest(&out);
        assert_eq!(manifest["ranks"], ranks);
        assert!(manifest["exchange"]["exchanges"].as_u64().unwrap() > 10);
        assert_eq!(manifest["exchange"]["bytes_sent"] != 0, ranks > 1);
    }
}

#[test]
fn a_trial_with_changes_goes_on_over_mpi() {
    let bench = Bench::new();
    bench.write("lesion.toml", super::trials::with_changes());
    let flags = "lesion.toml --trial 3 --record firing,signal,state,weights,weight-trace";
    bench.lifl(&format!("run {flags} -o whole")).succeeds();
    let first = format!("run {flags},burning --mpi -o cut --checkpoint-every 100");
    let held = Held::start(&bench, "cut", mpirun(&bench, &[&first; 3]), 2 * PART);
    assert_eq!(break_off(&bench, held, "KILL", 1).code, Some(137));
    let resumed = Held::start(&bench, "cut", mpirun(&bench, &["resume cut --mpi"; 2]), 1).release();
    assert!(start_of(&resumed) > 300.0);
    resumed.succeeds();
    bench.assert_same("cut", "whole");
}

#[test]
fn ranks_that_share_a_module_sample_it_together() {
    let bench = Bench::new();
    bench.write("one.toml", SHARED_MODULE);
    let flags = "one.toml --record state,weight-trace --neurons all --state-interval 2.5";
    bench.lifl(&format!("run {flags} -o alone --threads 1")).succeeds();
    run(&bench, &vec![format!("run {flags} -o shared --mpi"); 3]).succeeds();
    bench.assert_same("shared", "alone");
    assert!(bench.manifest("shared")["exchange"]["bytes_sent"].as_u64().unwrap() > 100_000);
}

const SHARED_MODULE: &str = r#"
version = 1
stop = 50
module = [{ neurons = 4000, degree = 0, neuron = { reset = 0.3 } }]
edge = [{ from = 0, to = 0, synapses = 40000, weight = 0.1, length = 8 }]
stimulus = [{ kind = "poisson", rate = 500, routing = "one_each", amplitude = 0.4 }]
"#;

#[test]
fn each_rank_can_record_its_own_modules() {
    let bench = Bench::new();
    let probes = "--neurons 3,7 --synapses all";
    run(&bench, &vec![format!("{RUN} -o a --per-rank {probes}"); 2]).succeeds();
    bench.lifl(&format!("{} -o alone {probes}", RUN.replace("--mpi", ""))).succeeds();
    assert_eq!(bench.manifest("a")["complete"], true);
    assert_eq!(bench.list("a"), ["rank_0", "rank_1", "run.json", "weights.csv"]);
    let mut modules = Vec::new();
    for folder in ["a/rank_0", "a/rank_1"] {
        let nodes: Vec<usize> =
            serde_json::from_value(bench.manifest(folder)["nodes"].take()).unwrap();
        let flags = format!("--nodes {nodes:?}").replace(", ", ",");
        let alone = "run model.toml --stop 400 --record firing,burning,signal,bold --tr 90";
        bench.lifl(&format!("{alone} -o part --force {flags}")).succeeds();
        for table in ["state.csv", "weight-trace.csv"] {
            let is_own = |row: &&str| {
                row.split(',').nth(1).unwrap().parse().ok().is_none_or(|it| nodes.contains(&it))
            };
            let all = bench.read(&format!("alone/{table}"));
            bench.write(
                &format!("part/{table}"),
                String::from_iter(all.split_inclusive('\n').filter(is_own)),
            );
        }
        bench.assert_same(folder, "part");
        modules.extend(nodes);
    }
    modules.sort_unstable();
    assert_eq!(modules, [0, 1, 2]);
    bench.lifl("report a").fails(3, "rank_0");
    bench.lifl("report a/rank_1").succeeds();
    bench.lifl("run --stop 1 -o a --force --record none").succeeds();
    assert_eq!(bench.list("a"), ["run.json"]);
}

#[test]
fn mistakes_are_told_once_and_before_the_run() {
    let bench = Bench::new();
    bench.write_variant("other.toml", "rate = 200", "rate = 201");
    let good = "run model.toml --mpi";
    for (first, second, code, cause) in [
        (good, "run model.toml --mpi --seed 6", 3, "seed"),
        (good, "run model.toml --mpi --trial 1", 3, "trial"),
        (good, "run other.toml --mpi", 3, "stimulus"),
        (good, "run model.toml --mpi --stop 7", 3, "stop time"),
        (good, "run absent.toml --mpi", 3, "rank 1: absent.toml"),
        ("run --mpi --stop x", "run --mpi --stop x", 2, "--stop"),
        ("run --mpi --checkpoint-every 9", "run --mpi --checkpoint-every 8", 3, "checkpoints"),
        ("resume a --mpi", "resume a --mpi", 3, "a/run.json"),
    ] {
        run(&bench, &[first, second]).fails(code, cause);
        assert!(!bench.path("lifl-output").exists());
    }
}

#[test]
fn a_rank_that_fails_ends_them_all() {
    let bench = Bench::new();
    bench.write("wild.toml", include_str!("wild.toml"));
    run(&bench, &["run wild.toml --mpi -o wild"; 3]).fails(1, "runaway");
    assert_eq!(bench.manifest("wild")["complete"], false);

    std::fs::create_dir(bench.path("full")).unwrap();
    symlink("/dev/full", bench.path("full/weights.csv")).unwrap();
    run(&bench, &["run --mpi --stop 1 --record weights -o full"; 2]).fails(4, "No space left");
    assert_eq!(bench.manifest("full")["complete"], false);

    std::fs::create_dir_all(bench.path("a/rank_1")).unwrap();
    symlink("/dev/full", bench.path("a/rank_1/firing.csv")).unwrap();
    let endless = "run model.toml --mpi --per-rank --stop 1e9 -o a";
    run(&bench, &[endless; 2]).fails(4, "rank 1: output failed");
    for folder in ["a", "a/rank_0", "a/rank_1"] {
        assert_eq!(bench.manifest(folder)["complete"], false);
    }
}

/// Of burnings: about a sixth of the run.
const PART: u64 = 2_000_000;

/// Signals one `rank`.
fn break_off(bench: &Bench, held: Held, signal: &str, rank: usize) -> Ending {
    throttle::send(signal, bench.read(&format!("pid_{rank}")).trim().parse().unwrap());
    held.release()
}

/// The time from which a resume says that it went on.
fn start_of(ending: &Ending) -> f64 {
    let (_, rest) = ending.err.split_once("resuming: from ").expect(&ending.err);
    rest.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_run_outlives_killed_ranks_and_goes_on_with_any_number() {
    let bench = Bench::new();
    bench.lifl("run model.toml -o whole --record firing,signal,weights").succeeds();
    let start = |ranks, arguments| {
        Held::start(&bench, "cut", mpirun(&bench, &vec![arguments; ranks]), PART)
    };
    let first = format!("run model.toml --mpi -o cut --checkpoint-every 70 {EVERYTHING}");
    assert_eq!(break_off(&bench, start(3, &*first), "KILL", 2).code, Some(137));
    assert_eq!(bench.manifest("cut")["complete"], false);

    let interrupted = break_off(&bench, start(2, "resume cut --mpi"), "TERM", 1);
    let reached = bench.manifest("cut")["reached_ms"].as_f64().unwrap();
    assert!(0.0 < start_of(&interrupted) && start_of(&interrupted) < reached);
    interrupted.fails(130, "continue with `lifl resume cut --mpi`");

    let alone = Held::start(&bench, "cut", bench.command("resume cut"), PART).signal("KILL");
    assert_eq!(start_of(&alone), reached);
    assert!(bench.manifest("cut")["ranks"].is_null());

    let last = start(4, "resume cut --mpi").release();
    assert!(start_of(&last) > reached);
    last.succeeds();
    bench.assert_same("cut", "whole");
    assert_eq!(bench.manifest("cut")["ranks"], 4);
    let printed = run(&bench, &["resume cut --mpi"; 2]).succeeds();
    assert_eq!(printed.matches("already complete").count(), 1);
}

/// The launcher passes the signal on, and kills the ranks a moment later. The test holds them until
/// then, so it is the last regular checkpoint that counts.
#[test]
fn a_run_outlives_sigterm_to_the_launcher() {
    let bench = Bench::new();
    bench.lifl("run model.toml -o whole --record firing,signal,weights").succeeds();
    let first = format!("run model.toml --mpi -o cut --checkpoint-every 70 {EVERYTHING}");
    let mut held = Held::start(&bench, "cut", mpirun(&bench, &[&first; 2]), PART);
    throttle::send("TERM", held.child.id());
    assert!(!held.child.wait().unwrap().success());
    drop(held.release());
    assert_eq!(bench.manifest("cut")["complete"], false);

    let resumed = Held::start(&bench, "cut", mpirun(&bench, &["resume cut --mpi"; 3]), 1).release();
    assert!(start_of(&resumed) > 0.0);
    resumed.succeeds();
    bench.assert_same("cut", "whole");
}

#[test]
fn a_run_that_records_per_rank_goes_on_with_as_many_ranks() {
    let bench = Bench::new();
    let flags = "model.toml --mpi --per-rank --format parquet --record firing,signal,weights";
    run(&bench, &vec![format!("run {flags} -o whole"); 2]).succeeds();
    let folder = "cut/rank_1";
    std::fs::create_dir_all(bench.path(folder)).unwrap();
    symlink("burning.csv", bench.path("cut/rank_1/burning.parquet")).unwrap();
    std::fs::create_dir_all(bench.path("cut/rank_0")).unwrap();
    symlink("/dev/null", bench.path("cut/rank_0/burning.parquet")).unwrap();
    let first = format!("run {flags},burning -o cut --checkpoint-every 100");
    let held = Held::start(&bench, folder, mpirun(&bench, &[&first; 2]), 1000);
    break_off(&bench, held, "TERM", 0).fails(143, "reached");

    let intact = ["cut", folder].map(|it| bench.contents(it));
    bench.lifl("resume cut").fails(5, "on 2 ranks");
    bench.lifl("resume cut/rank_1").fails(5, "the folder above");
    run(&bench, &["resume cut --mpi"; 3]).fails(5, "on 2 ranks");
    let checkpoint = &intact[0]["checkpoint.snapshot"];
    let mut altered = checkpoint.clone();
    altered[checkpoint.len() / 2] ^= 1;
    for (damaged, cause) in [(&altered[..], "checksum"), (&checkpoint[..999], "truncated")] {
        bench.write("cut/checkpoint.snapshot", damaged);
        run(&bench, &["resume cut --mpi"; 2]).fails(5, cause);
    }
    bench.write("cut/checkpoint.snapshot", checkpoint);
    std::fs::remove_file(bench.path("cut/rank_1/signal.parquet")).unwrap();
    run(&bench, &["resume cut --mpi"; 2]).fails(5, "rank_1/signal.parquet is missing");
    bench.write("cut/rank_1/signal.parquet", &intact[1]["signal.parquet"]);
    assert!(["cut", folder].map(|it| bench.contents(it)) == intact);

    let resumed =
        Held::start(&bench, folder, mpirun(&bench, &["resume cut --mpi"; 2]), 1).release();
    assert!(start_of(&resumed) > 0.0);
    resumed.succeeds();
    for folder in ["", "/rank_0", "/rank_1"] {
        bench.assert_same(&format!("cut{folder}"), &format!("whole{folder}"));
    }
}

#[test]
fn a_checkpoint_that_cannot_be_written_ends_all_ranks() {
    let bench = Bench::new();
    for (run_name, cause) in [("full", "No space left"), ("blocked", "Is a directory")] {
        let draft = bench.path(&format!("{run_name}/checkpoint.snapshot.part"));
        std::fs::create_dir(bench.path(run_name)).unwrap();
        match run_name {
            "full" => symlink("/dev/full", draft).unwrap(),
            _ => std::fs::create_dir(draft).unwrap(),
        }
        let arguments = format!("run model.toml --mpi -o {run_name} --checkpoint-every 9");
        run(&bench, &[&arguments; 3]).fails(4, cause);
    }
}

#[test]
fn a_checkpoint_of_the_first_release_goes_on_over_mpi() {
    let bench = super::layout_1::bench();
    let printed = run(&bench, &["resume interrupted --mpi --model model.toml"; 2]).succeeds();
    assert!(printed.contains("from 210 of 300 ms"), "{printed}");
    bench.assert_same("interrupted", "finished");
}
