//! `--trial`, and model files with changes.

use super::bench::{Bench, MODEL};
#[cfg(unix)]
use super::throttle::Held;

/// The bench's model with a lesion from 300 to 900 ms, and halved weights from 700 ms.
pub(super) fn with_changes() -> String {
    let changes = [(300, "silent = true"), (700, "scale_weights = 0.5"), (900, "silent = false")];
    let change = |(time, key)| format!("\n[[change]]\ntime = {time}\nmodule = \"V1\"\n{key}\n");
    MODEL.to_owned() + &changes.map(change).concat()
}

/// The time and the last value of each row of a table that begins with these `cells` after its time.
fn rows(bench: &Bench, table: &str, cells: &str) -> Vec<(f64, f64)> {
    let parse = |row: &str| {
        let (time, rest) = row.split_once(',')?;
        Some((time.parse().ok()?, rest.strip_prefix(cells)?.parse().unwrap()))
    };
    bench.read(table).lines().filter_map(parse).collect()
}

#[test]
fn a_trial_has_new_noise_on_the_same_wiring() {
    let bench = Bench::new();
    let flags =
        "--stop 200 --record firing,signal,weight-trace --synapses all --weight-interval 200";
    let printed = [("a", ""), ("zero", "--trial 0"), ("b", "--trial 7"), ("again", "--trial 7")]
        .map(|(out, trial)| {
            bench.lifl(&format!("run model.toml -o {out} {flags} {trial}")).succeeds()
        });
    bench.assert_same("zero", "a");
    bench.assert_same("again", "b");
    assert!(bench.read("a/firing.csv") != bench.read("b/firing.csv"));
    assert!(bench.read("a/weight-trace.csv") == bench.read("b/weight-trace.csv"));
    assert!(!printed[0].contains("trial") && printed[2].contains("seed 5, trial 7"));
    assert_eq!(["a", "b"].map(|run| bench.manifest(run)["trial"].take()), [0, 7]);
    bench.lifl("report b").succeeds();
    assert!(bench.read("b/report.html").contains("<dt>trial</dt><dd>7</dd>"));
    bench.lifl("run model.toml --trial -1").fails(2, "--trial");
}

#[test]
fn a_change_comes_before_the_sample_of_its_instant() {
    let bench = Bench::new();
    bench.write("lesion.toml", with_changes());
    assert!(bench.lifl("check lesion.toml").succeeds().contains("3 changes, from 300 to 900 ms"));
    assert!(bench.lifl("check model.toml").succeeds().contains("changes    none"));
    let flags =
        "--record firing,state,weight-trace --neurons V1:4 --synapses V1:9 --weight-interval 100";
    bench.lifl(&format!("run lesion.toml -o a {flags}")).succeeds();

    let states = rows(&bench, "a/state.csv", "0,4,");
    assert_eq!((states.len(), states[3_000].0), (20_000, 300.0));
    assert!(states[2_999].1 > 0.0 && states[3_000..=9_000].iter().all(|&(_, state)| state == 0.0));
    let spikes = rows(&bench, "a/firing.csv", "0,");
    let count =
        |span: std::ops::Range<f64>| spikes.iter().filter(|it| span.contains(&it.0)).count();
    assert!(count(0.0..300.0) > 0 && count(300.0..900.0) == 0 && count(900.0..2e3) > 0);
    let weights = rows(&bench, "a/weight-trace.csv", "0,-1,9,");
    assert_eq!(weights[7], (700.0, 0.5 * weights[6].1));
}

/// Checkpoints fall on the times of the changes, and between them.
#[test]
#[cfg(unix)]
fn a_trial_with_changes_is_broken_off_and_ends_as_the_unbroken_one() {
    let bench = Bench::new();
    bench.write("lesion.toml", with_changes());
    let flags = "lesion.toml --trial 3 --record firing,signal,state,weights,weight-trace";
    bench.lifl(&format!("run {flags} -o whole")).succeeds();
    let mut arguments = format!("run {flags},burning -o cut --checkpoint-every 100");
    let mut reached = Vec::new();
    for signal in ["KILL", "KILL", "INT", "KILL", "KILL"] {
        let held = Held::start(&bench, "cut", bench.command(&arguments), 1_500_000);
        assert_ne!(held.signal(signal).code, Some(0));
        reached.push(bench.manifest("cut")["reached_ms"].as_f64().unwrap());
        arguments = format!("resume cut --threads {}", reached.len());
    }
    assert!(reached.iter().any(|time| (300.0..900.0).contains(time)), "{reached:?}");

    bench.write("lesion.toml", with_changes().replace("900", "901"));
    bench.lifl("resume cut").fails(5, "has changed");
    bench.write("lesion.toml", with_changes());
    Held::start(&bench, "cut", bench.command("resume cut"), 1).release().succeeds();
    bench.assert_same("cut", "whole");
    assert_eq!(bench.manifest("cut")["trial"], 3);
}
