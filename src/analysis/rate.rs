//! Firing rates over time.

use std::ops::Range;

use super::error::{AnalysisError, check_bin, out_of_range};

const MOST_BINS: f64 = 1e8;

/// The mean firing rate of a population of `neurons`, in Hz, in each bin of `span_ms`.
///
/// `times_ms` are the firing times, in any order; those outside the span are left out. Bins are
/// half-open. If the span ends inside a bin, that bin's rate is taken over the part that exists.
///
/// ```
/// use lifl::analysis::population_rate;
///
/// let rate = population_rate([1.0, 4.0, 10.0], 20, 0.0..30.0, 10.0)?;
/// assert_eq!(rate, [10.0, 5.0, 0.0]);
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
///
/// # Errors
///
/// If there are no neurons, a time is NaN, the bin is not positive, or the span runs backwards or
/// holds more than 100 million bins.
pub fn population_rate(
    times_ms: impl IntoIterator<Item = f64>,
    neurons: usize,
    span_ms: Range<f64>,
    bin_ms: f64,
) -> Result<Vec<f64>, AnalysisError> {
    check_bin(bin_ms)?;
    if neurons == 0 {
        return Err(out_of_range("the number of neurons", 0.0, "at least 1"));
    }
    let duration = span_ms.end - span_ms.start;
    if !(0.0..=MOST_BINS * bin_ms).contains(&duration) {
        let allowed = format!("from 0 to {} ms", MOST_BINS * bin_ms);
        return Err(out_of_range("the span's length", duration, &allowed));
    }
    // Rounding in the division must not add a sliver of a bin.
    let bins = (duration / bin_ms * (1.0 - 1e-12)).ceil() as usize;
    let mut rate = vec![0.0; bins];
    for time in times_ms {
        if time.is_nan() {
            return Err(out_of_range("a firing time", time, "a number"));
        }
        if bins > 0 && span_ms.contains(&time) {
            let bin = ((time - span_ms.start) / bin_ms) as usize;
            rate[bin.min(bins - 1)] += 1.0;
        }
    }
    for (bin, count) in rate.iter_mut().enumerate() {
        let width_ms = bin_ms.min(duration - bin as f64 * bin_ms);
        *count = *count * 1000.0 / (neurons as f64 * width_ms);
    }
    Ok(rate)
}
