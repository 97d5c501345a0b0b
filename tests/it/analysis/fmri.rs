//! The measures of fMRI where they have no value.

use lifl::analysis::{
    AnalysisError, connectivity_dynamics, functional_connectivity, ks_distance, pearson_fit,
};

use super::signals;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, AnalysisError>, cause: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn a_module_that_falls_silent_leaves_only_those_windows_undefined() {
    let mut series = signals();
    series[2][500..].fill(0.25);
    let fcd = connectivity_dynamics(&series, 100, 100).unwrap();
    assert_eq!((fcd.size(), fcd.values().count()), (10, 5 * 4 / 2));
    let late = functional_connectivity(series.iter().map(|series| &series[500..])).unwrap();
    assert_refused(pearson_fit(&late, &late), "modules 0 and 2");
    let living = late.select(&[3, 0, 1]);
    assert_eq!(living.get(0, 2), late.get(3, 1));
    assert!((pearson_fit(&living, &living).unwrap() - 1.0).abs() < 1e-12);
}

#[test]
fn bad_input_is_named() {
    assert_refused(functional_connectivity([&[1.0, 2.0][..], &[1.0]]), "series 1");
    assert_refused(functional_connectivity([[1.0, 2.0], [1.0, f64::NAN]]), "value 1 of series 1");
    assert_refused(functional_connectivity([[1.0], [2.0]]), "at least 2");
    assert_refused(connectivity_dynamics(&signals()[..2], 60, 1), "number of series");
    assert_refused(connectivity_dynamics(signals(), 2, 1), "window");
    assert_refused(connectivity_dynamics(signals(), 60, 0), "step");
    assert_refused(connectivity_dynamics(signals(), 1_000, usize::MAX), "second window");
    assert_refused(ks_distance([1.0], []), "second sample is empty");
    assert_refused(ks_distance([f64::NAN], [1.0]), "first sample");
}
