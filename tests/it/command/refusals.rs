//! Mistakes get a message and an exit code, and neither destroy nor leave anything.

use super::bench::{Bench, MODEL};

#[test]
fn bad_flags_and_bad_models_touch_nothing() {
    let bench = Bench::new();
    bench.write_variant("typo.toml", "degree", "degre");
    bench.write_variant("late.toml", "stop = 2000", "stop = 1e13");
    bench.lifl("run model.toml --stop 10 -o old").succeeds();
    let before = bench.contents("old");
    let mut mistakes = vec![
        ("--stop -1", 2, "from 0 to 1e12"),
        ("--stop nan", 2, "--stop"),
        ("--seed -1", 2, "--seed"),
        ("--threads 0", 2, "--threads"),
        ("--record spikes", 2, "spikes"),
        ("--record none,firing", 2, "`none`"),
        ("--nodes 14", 2, "below 14"),
        ("--nodes ,", 2, "names no module"),
        ("--checkpoint-every 0", 2, "--checkpoint-every"),
        ("--checkpoint-every 10 --format sonata", 2, "--format sonata"),
        ("--format sonata --record signal", 2, "--format sonata"),
        ("--repetition-time 500", 2, "`bold` in --record"),
        ("--record bold --tr 0.72", 2, "number of ms from 1"),
        ("--record bold --bold-gain -1", 2, "gain"),
        ("--per-rank", 2, "required"),
        ("absent.toml", 3, "absent.toml"),
        ("typo.toml", 3, "typo.toml, line 10"),
        ("late.toml", 3, "stop"),
    ];
    if !cfg!(feature = "mpi") {
        mistakes.push(("--mpi", 2, "--features cli,mpi"));
    }
    if !cfg!(feature = "sonata") {
        mistakes.push(("--format sonata", 2, "--features cli,sonata"));
    }
    for (arguments, code, cause) in mistakes {
        for out in ["new", "old --force"] {
            bench.lifl(&format!("run {arguments} -o {out}")).fails(code, cause);
        }
        assert!(!bench.path("new").exists() && bench.contents("old") == before, "{arguments}");
    }
    bench.lifl("check typo.toml").fails(3, "did you mean `degree`");
}

#[test]
fn an_earlier_result_is_kept() {
    let bench = Bench::new();
    for name in ["run.json", "firing.csv", "spikes.h5"] {
        bench.write(&format!("{name}.d/{name}"), "precious");
        bench.lifl(&format!("run --stop 1 -o {name}.d")).fails(5, "--force");
        assert_eq!(bench.read(&format!("{name}.d/{name}")), "precious");
    }
    bench.lifl("init").fails(5, "model.toml exists");
    assert_eq!(bench.read("model.toml"), MODEL);
    bench.lifl("init --force").succeeds();
    assert_ne!(bench.read("model.toml"), MODEL);
}

#[test]
fn a_folder_without_a_run_is_named() {
    let bench = Bench::new();
    bench.write("torn/run.json", "{");
    bench.write("newer/run.json", r#"{"layout": 2}"#);
    for command in ["resume", "report"] {
        bench.lifl(&format!("{command} absent")).fails(3, "run.json");
        bench.lifl(&format!("{command} torn")).fails(3, "run.json");
    }
    bench.lifl("resume newer").fails(3, "layout 2");
    assert!(!bench.path("absent").exists());
    bench.lifl("run --stop 1 -o model.toml").fails(4, "model.toml");
}

#[test]
fn runaway_activity_leaves_an_incomplete_run() {
    let bench = Bench::new();
    bench.write("wild.toml", include_str!("wild.toml"));
    bench.lifl("run wild.toml -o a").fails(1, "runaway");
    let manifest = bench.manifest("a");
    assert_eq!(manifest["complete"], false);
    assert!(manifest["error"].as_str().unwrap().contains("runaway"));
}

#[test]
fn likely_mistakes_are_warned_of_and_still_run() {
    let bench = Bench::new();
    let ring = "neurons = 3\nsynapses = [[0, 1, 1.2], [1, 2, 1.2], [2, 0, 1.2]]";
    let input = "kind = 'constant'\nsources = 3\ninterval = 1";
    bench.write("ring.toml", format!("version = 1\n[[module]]\n{ring}\n[[stimulus]]\n{input}"));
    for arguments in ["check ring.toml", "run ring.toml --stop 10 -o out"] {
        let printed = bench.lifl(arguments).succeeds();
        assert!(printed.contains("warning: module 0: the default excitatory ratio"), "{printed}");
        assert!(printed.contains("a neuron gets 3 times the amplitude"), "{printed}");
    }
}
