//! `lifl run --mpi` under a real `mpirun`, over shared memory and loopback.

use std::os::unix::fs::{MetadataExt, symlink};
use std::process::Command;

use super::bench::{Bench, Ending, LIFL};
use super::throttle::{self, Held};

const RUN: &str = "run model.toml --mpi --stop 400 --record firing,burning,signal,weights";

/// Starts each rank with its own arguments. It notes its process id in `pid_<rank>`.
fn mpirun(bench: &Bench, ranks: &[impl AsRef<str>]) -> Command {
    let local = "--oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo";
    let mut command = bench.program("mpirun", local);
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
fn each_rank_can_record_its_own_modules() {
    let bench = Bench::new();
    run(&bench, &vec![format!("{RUN} -o a --per-rank"); 2]).succeeds();
    assert_eq!(bench.manifest("a")["complete"], true);
    assert_eq!(bench.list("a"), ["rank_0", "rank_1", "run.json", "weights.csv"]);
    let mut modules = Vec::new();
    for folder in ["a/rank_0", "a/rank_1"] {
        let nodes: Vec<usize> =
            serde_json::from_value(bench.manifest(folder)["nodes"].take()).unwrap();
        let flags = format!("--nodes {nodes:?}").replace(", ", ",");
        let alone = "run model.toml --stop 400 --record firing,burning,signal";
        bench.lifl(&format!("{alone} -o part --force {flags}")).succeeds();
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
        (good, "run other.toml --mpi", 3, "stimulus"),
        (good, "run model.toml --mpi --stop 7", 3, "stop time"),
        (good, "run absent.toml --mpi", 3, "rank 1: absent.toml"),
        ("run --mpi --stop x", "run --mpi --stop x", 2, "--stop"),
        ("run --mpi --checkpoint-every 9", "run --mpi --checkpoint-every 9", 2, "resumed"),
        ("resume a --mpi", "resume a --mpi", 2, "resumed"),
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

#[test]
fn a_rank_that_is_killed_or_interrupted_ends_them_all() {
    for signal in ["KILL", "TERM"] {
        let bench = Bench::new();
        let endless = "run model.toml --mpi --stop 1e9 --record firing,burning -o a";
        let held = Held::start(&bench, "a", mpirun(&bench, &[endless; 3]), 100_000);
        throttle::send(signal, bench.read("pid_2").trim().parse().unwrap());
        let ending = held.release();
        match signal {
            "TERM" => ending.fails(130, "reached"),
            _ => assert_eq!(ending.code, Some(137), "{ending:?}"),
        }
        assert_eq!(bench.manifest("a")["complete"], false);
        bench.lifl("resume a").fails(5, "MPI");
    }
}
