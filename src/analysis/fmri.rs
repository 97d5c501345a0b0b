//! The measures of fMRI: functional connectivity (FC), its dynamics (FCD), and their distance.

use super::PairMatrix;
use super::correlation::{dot, standardized};
use super::error::{AnalysisError, check_enough, check_length, check_values, out_of_range};

/// Functional connectivity (FC): Pearson's r of each pair of `series`, such as the BOLD of each
/// module. The pairs of a constant one are undefined.
///
/// ```
/// use lifl::analysis::functional_connectivity;
///
/// let fc = functional_connectivity([[1.0, 2.0, 3.0], [9.0, 6.0, 3.0], [5.0, 5.0, 5.0]])?;
/// assert!(fc.get(0, 1).is_some_and(|r| r < -0.999));
/// assert_eq!(fc.get(0, 2), None);
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
///
/// # Errors
///
/// If the series differ in length or have fewer than two values, or a value is not finite.
pub fn functional_connectivity(
    series: impl IntoIterator<Item = impl AsRef<[f64]>>,
) -> Result<PairMatrix, AnalysisError> {
    let series: Vec<_> = series.into_iter().collect();
    check_enough(common_length(&series)?, 2, "a correlation")?;
    Ok(correlations(series.iter().map(|series| standardized(series.as_ref()))))
}

/// Functional connectivity dynamics (FCD): how alike the FC is at different times.
///
/// A window of `window` values starts at every `step`-th value, as long as it fits. The result has
/// a row for each window, and holds Pearson's r between the upper triangles of two windows' FC. That
/// is undefined for a window in which a series is constant.
///
/// ```
/// use lifl::analysis::{connectivity_dynamics, ks_distance};
///
/// let wave = |pace: f64| -> Vec<f64> { (0..200).map(|t| (pace * f64::from(t)).sin()).collect() };
/// let fcd = connectivity_dynamics([0.30, 0.32, 0.35, 0.5].map(wave), 40, 20)?;
/// assert_eq!(fcd.size(), 9);
/// assert_eq!(ks_distance(fcd.values(), fcd.values())?, 0.0);
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
///
/// # Errors
///
/// Those of [`functional_connectivity`]. Also if there are fewer than three series or two windows,
/// the window is below 3, or the step is 0.
pub fn connectivity_dynamics(
    series: impl IntoIterator<Item = impl AsRef<[f64]>>,
    window: usize,
    step: usize,
) -> Result<PairMatrix, AnalysisError> {
    let series: Vec<_> = series.into_iter().collect();
    let counts = [
        ("the number of series", series.len(), 3),
        ("the window", window, 3),
        ("the step", step, 1),
    ];
    if let Some((name, count, least)) = counts.into_iter().find(|&(_, count, least)| count < least)
    {
        return Err(out_of_range(name, count as f64, &format!("at least {least}")));
    }
    let length = common_length(&series)?;
    check_enough(length, window.saturating_add(step), "a second window")?;
    let pattern = |start: usize| {
        let parts = series.iter().map(|series| standardized(&series.as_ref()[start..][..window]));
        let values: Option<Vec<f64>> = correlations(parts).pairs().map(|(_, _, r)| r).collect();
        standardized(&values?)
    };
    Ok(correlations((0..=length - window).step_by(step).map(pattern)))
}

/// The Kolmogorov–Smirnov distance of two samples: the widest gap between their cumulative
/// distributions, from 0 to 1. Two FCD matrices are compared by their [`values`](PairMatrix::values),
/// which can be chained to pool several subjects.
///
/// # Errors
///
/// If a sample is empty, or a value is not finite.
pub fn ks_distance(
    first: impl IntoIterator<Item = f64>,
    second: impl IntoIterator<Item = f64>,
) -> Result<f64, AnalysisError> {
    let sorted = |name: &str, mut sample: Vec<f64>| {
        check_values(name, &sample)?;
        if sample.is_empty() {
            let (measure, reason) = ("the distance", format!("{name} is empty"));
            return Err(AnalysisError::Undefined { measure, reason });
        }
        sample.sort_unstable_by(f64::total_cmp);
        Ok(sample)
    };
    let first = sorted("the first sample", first.into_iter().collect())?;
    let second = sorted("the second sample", second.into_iter().collect())?;
    let share_up_to = |sample: &[f64], limit: f64| {
        sample.partition_point(|&value| value <= limit) as f64 / sample.len() as f64
    };
    let gap = |&limit: &f64| (share_up_to(&first, limit) - share_up_to(&second, limit)).abs();
    Ok(first.iter().chain(&second).map(gap).fold(0.0, f64::max))
}

fn common_length(series: &[impl AsRef<[f64]>]) -> Result<usize, AnalysisError> {
    let length = series.first().map_or(0, |first| first.as_ref().len());
    for (index, series) in series.iter().map(AsRef::as_ref).enumerate() {
        let name = format!("series {index}");
        check_length(&name, series.len(), length)?;
        check_values(&name, series)?;
    }
    Ok(length)
}

fn correlations(standardized: impl Iterator<Item = Option<Vec<f64>>>) -> PairMatrix {
    let all: Vec<_> = standardized.collect();
    PairMatrix::from_fn(all.len(), |first, second| {
        Some(dot(all[first].as_ref()?, all[second].as_ref()?).clamp(-1.0, 1.0))
    })
}
