//! `lifl::fitting`.

use std::convert::Infallible;
use std::fs;
use std::sync::atomic::{AtomicUsize, Ordering};

use lifl::fitting::{Candidate, Found, Parameter, Search, SearchError};

fn rosenbrock(candidate: &Candidate) -> Result<f64, Infallible> {
    let term = |pair: &[f64]| 100.0 * (pair[1] - pair[0].powi(2)).powi(2) + (1.0 - pair[0]).powi(2);
    Ok(candidate.values().windows(2).map(term).sum())
}

fn plane<'a>() -> Search<'a> {
    Search::new([Parameter::new("x", -2.0..=2.0), Parameter::new("=y, \"up\"", -1.0..=3.0)])
}

/// Noisy through the seed, and failing in a part of the plane.
fn rough(candidate: &Candidate) -> Result<f64, &'static str> {
    match candidate["x"] {
        ..-0.5 => Err("=runaway,\nat once"),
        _ => Ok(rosenbrock(candidate).unwrap() + (candidate.seed() % 100) as f64 / 1e3),
    }
}

#[test]
fn it_finds_the_optimum_that_scipy_finds_on_a_bound() {
    let numbers = include_str!("../data/analysis/bounded_optimum.txt").split_whitespace().skip(1);
    let scipy: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
    for seed in 1..=5 {
        let parameters = [
            Parameter::new("a", -2.0..=0.8),
            Parameter::new("b", 0.01..=10.0).logarithmic(),
            Parameter::new("c", -1.0..=1.0).start(-0.5),
        ];
        let found = Search::new(parameters).seed(seed).budget(5_000).minimise(rosenbrock).unwrap();
        for candidate in [&found.best, &found.centre] {
            let errors = candidate.values().iter().zip(&scipy).map(|(a, b)| (a - b).abs());
            assert!(errors.fold(0.0, f64::max) < 1e-4, "seed {seed}: {candidate}");
        }
        assert!(
            found
                .evaluations
                .iter()
                .all(|evaluation| (-2.0..=0.8).contains(&evaluation.candidate["a"]))
        );
    }
}

#[test]
fn only_ranks_count_and_threads_do_not() {
    let found = plane().budget(100).threads(1).minimise(rough).unwrap();
    assert_eq!(found.evaluations.len(), 96, "whole generations of 6");
    assert!(found.evaluations.iter().any(|evaluation| evaluation.score.is_err()));
    assert_eq!(plane().budget(100).threads(5).minimise(rough).unwrap(), found);
    let mirrored =
        plane().budget(100).maximise(|it| rough(it).map(|score| -1e-30 * score)).unwrap();
    assert_eq!((&mirrored.best, &mirrored.centre), (&found.best, &found.centre));
    assert_ne!(plane().budget(100).seed(2).minimise(rough).unwrap().best, found.best);
}

#[test]
fn engines_in_the_objective_leave_the_other_cores_alone() {
    let model = lifl::Model::default_mode_network();
    let threads = |_: &Candidate| model.engine()?.build().map(|engine| engine.threads() as f64);
    assert_eq!(plane().budget(6).maximise(threads).unwrap().score, 1.0);
}

/// Also gives how often the objective was called.
fn logged(search: Search<'_>, log: &std::path::Path) -> (Result<Found, SearchError>, usize) {
    let calls = AtomicUsize::new(0);
    let found = search.log(log).minimise(|candidate| {
        calls.fetch_add(1, Ordering::Relaxed);
        rough(candidate)
    });
    (found, calls.into_inner())
}

#[test]
fn a_search_goes_on_from_any_part_of_its_log() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("search.csv");
    let whole = logged(plane().budget(30), &log).0.unwrap();
    let text = fs::read_to_string(&log).unwrap();
    assert!(text.starts_with("generation,seed,x,\"'=y, \"\"up\"\"\",score,error\n0,"), "{text}");
    for length in (0..text.len()).step_by(97).chain([9, text.len()]) {
        fs::write(&log, &text[..length]).unwrap();
        let kept = text[..length].matches('\n').count().saturating_sub(1);
        let mut lines = Vec::new();
        let search = plane().budget(30).progress(|progress| lines.push(progress.to_string()));
        let (found, calls) = logged(search, &log);
        assert_eq!(found.unwrap(), whole);
        let any_scored = text[..length].lines().skip(1).take(kept).any(|row| row.ends_with(','));
        assert_eq!((calls, lines.len()), (if any_scored { 30 - kept } else { 30 }, calls));
        assert!(
            lines.iter().all(|line| line.starts_with("evaluation ") && line.contains(" of 30: "))
        );
        assert_eq!(fs::read_to_string(&log).unwrap().lines().count(), 31);
    }
    fs::write(&log, format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap();
    let (longer, calls) = logged(plane().budget(60), &log);
    assert_eq!((longer.unwrap(), calls), (plane().budget(60).minimise(rough).unwrap(), 30));
    assert_eq!(logged(plane().budget(30), &log).0.unwrap(), whole);
}

#[test]
fn another_file_is_refused_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("search.csv");
    logged(plane().budget(30), &log).0.unwrap();
    let text = fs::read_to_string(&log).unwrap();
    let part: String = text.split_inclusive('\n').take(5).collect();
    for (search, contents, cause) in [
        (plane().seed(2), &text, "line 2 comes from another seed"),
        (plane().spread(0.1), &part, "generation 0"),
        (plane().population(7), &text, "generation 1"),
        (Search::new([Parameter::new("x", 0.0..=1.0)]), &text, "first line"),
        (plane(), &"my notes".to_owned(), "first line"),
        (plane(), &format!("{part}0,1\n"), "line 6 has 2 cells"),
    ] {
        fs::write(&log, contents).unwrap();
        let (found, calls) = logged(search, &log);
        let error = found.unwrap_err().to_string();
        assert!(error.contains(cause) && calls == 0, "{error}");
        assert_eq!(fs::read_to_string(&log).unwrap(), *contents);
    }
}

#[test]
fn an_objective_that_always_fails_ends_the_search_and_can_be_mended() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("search.csv");
    let error = plane().log(&log).minimise(|_| Err("no such file")).unwrap_err().to_string();
    assert!(error.ends_with("no such file"), "{error}");
    assert_eq!(fs::read_to_string(&log).unwrap().lines().count(), 7);
    assert_eq!(logged(plane(), &log).0.unwrap(), plane().minimise(rough).unwrap());
}

#[test]
fn bad_settings_are_named() {
    let of = |parameter| Search::new([parameter]);
    for (search, cause) in [
        (Search::new([]), "number of parameters"),
        (of(Parameter::new("w", 1.0..=1.0)), "upper bound of `w`"),
        (of(Parameter::new("w", 0.0..=f64::INFINITY)), "upper bound of `w`"),
        (of(Parameter::new("w", 0.0..=1.0).logarithmic()), "lower bound of `w`"),
        (of(Parameter::new("w", 0.0..=1.0).start(2.0)), "start of `w`"),
        (of(Parameter::new("score", 0.0..=1.0)), "\"score\""),
        (plane().budget(5), "one generation of 6"),
        (plane().spread(0.0), "spread"),
        (plane().threads(0), "threads"),
    ] {
        let error = search.minimise(rosenbrock).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
