//! Pearson's correlation, and the sums that the other measures share with it.

use super::error::{AnalysisError, check_enough, check_length, check_values};

/// Pearson's correlation coefficient of two equally long series.
///
/// ```
/// use lifl::analysis::correlation;
///
/// let r = correlation(&[1.0, 2.0, 3.0], &[6.0, 4.0, 2.0])?;
/// assert!((r + 1.0).abs() < 1e-12);
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
///
/// # Errors
///
/// [`AnalysisError::Undefined`] if a series is constant. Also if their lengths differ or a value
/// is not finite.
pub fn correlation(first: &[f64], second: &[f64]) -> Result<f64, AnalysisError> {
    check_length("the second series", second.len(), first.len())?;
    let prepare = |name: &str, series: &[f64]| {
        check_values(name, series)?;
        standardized(series).ok_or_else(|| AnalysisError::Undefined {
            measure: "the correlation",
            reason: format!("{name} does not vary"),
        })
    };
    let first = prepare("the first series", first)?;
    let second = prepare("the second series", second)?;
    Ok(dot(&first, &second).clamp(-1.0, 1.0))
}

/// Pearson's r of two equally long signals at each lag from `-max_lag` to `max_lag` bins.
///
/// Element `max_lag + k` pairs `first[t]` with `second[t + k]` wherever both exist, so a peak at a
/// positive lag means that `first` leads.
///
/// ```
/// use lifl::analysis::cross_correlation;
///
/// let first = [0.0, 1.0, 0.0, 0.0, 2.0, 0.0, 0.0];
/// let second = [0.0, 0.0, 1.0, 0.0, 0.0, 2.0, 0.0];
/// let r = cross_correlation(&first, &second, 1)?;
/// assert!(r[2] > 0.999 && r[1] < 0.0);
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
///
/// # Errors
///
/// Those of [`correlation`] at any lag, or if the longest lag leaves fewer than two pairs.
pub fn cross_correlation(
    first: &[f64],
    second: &[f64],
    max_lag: usize,
) -> Result<Vec<f64>, AnalysisError> {
    let bins = first.len();
    check_length("the second series", second.len(), bins)?;
    check_enough(bins, max_lag.saturating_add(2), "the longest lag")?;
    let second_leads = (1..=max_lag).rev().map(|lag| (lag, 0));
    let first_leads = (0..=max_lag).map(|lag| (0, lag));
    second_leads
        .chain(first_leads)
        .map(|(a, b)| correlation(&first[a..bins - b], &second[b..bins - a]))
        .collect()
}

/// Whether a series varies by no more than rounding does. A silent module under constant input
/// has such a signal, far from zero.
pub(super) fn is_flat(series: &[f64]) -> bool {
    let same = |value: &f64| (value - series[0]).abs() <= 1e-12 * series[0].abs();
    series.iter().all(same)
}

pub(super) fn mean(series: &[f64]) -> f64 {
    series.iter().sum::<f64>() / series.len() as f64
}

/// The series with mean 0 and length 1, so that Pearson's r is a dot product.
pub(super) fn standardized(series: &[f64]) -> Option<Vec<f64>> {
    let mean = mean(series);
    let mut centred: Vec<f64> = series.iter().map(|value| value - mean).collect();
    let scale = dot(&centred, &centred).sqrt().recip();
    centred.iter_mut().for_each(|value| *value *= scale);
    (scale.is_finite() && !is_flat(series)).then_some(centred)
}

/// Sums in several lanes, which lets the compiler use vector instructions.
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    const LANES: usize = 8;
    let (first, first_rest) = first.as_chunks::<LANES>();
    let (second, second_rest) = second.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in first.iter().zip(second) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest = first_rest.iter().zip(second_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}
