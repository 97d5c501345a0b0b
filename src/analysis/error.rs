//! What an analysis can refuse, and the checks that they share.

/// Beyond this size, sums of squared sums could overflow.
const LARGEST_VALUE: f64 = 1e100;

/// Why an analysis gave no result.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AnalysisError {
    /// A parameter or a value of the data is outside its range.
    #[error("{name} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    OutOfRange {
        /// The parameter, or the place in the data.
        name: String,
        /// Its value.
        value: f64,
        /// What it may be.
        allowed: String,
    },
    /// The signal is too short for the analysis.
    #[error("the signal has a length of {bins}, but {purpose} needs at least {needed} bins")]
    #[non_exhaustive]
    TooShort {
        /// The signal's length.
        bins: usize,
        /// The shortest that would do.
        needed: usize,
        /// What they are needed for.
        purpose: &'static str,
    },
    /// Two things that must be equally long are not.
    #[error("the length of {name} is {found}, but must be {expected}")]
    #[non_exhaustive]
    Mismatch {
        /// The one that differs.
        name: String,
        /// Its length.
        found: usize,
        /// The length of the other.
        expected: usize,
    },
    /// The input is valid, but the measure does not exist for it, as with a silent module.
    #[error("{measure} is undefined: {reason}")]
    #[non_exhaustive]
    Undefined {
        /// What was asked for.
        measure: &'static str,
        /// Why it does not exist.
        reason: String,
    },
}

crate::text::debug_as_message!(AnalysisError);

pub(super) fn out_of_range(name: &str, value: f64, allowed: &str) -> AnalysisError {
    AnalysisError::OutOfRange { name: name.into(), value, allowed: allowed.into() }
}

pub(super) fn check_bin(bin_ms: f64) -> Result<(), AnalysisError> {
    if (1e-9..=1e12).contains(&bin_ms) {
        return Ok(());
    }
    Err(out_of_range("the bin", bin_ms, "from 1e-9 to 1e12 ms"))
}

pub(super) fn check_values(name: &str, values: &[f64]) -> Result<(), AnalysisError> {
    let is_bad = |value: &f64| value.is_nan() || value.abs() > LARGEST_VALUE;
    values.iter().position(is_bad).map_or(Ok(()), |index| {
        let place = format!("value {index} of {name}");
        Err(out_of_range(&place, values[index], "within ±1e100"))
    })
}

pub(super) fn check_length(name: &str, found: usize, expected: usize) -> Result<(), AnalysisError> {
    if found == expected {
        return Ok(());
    }
    Err(AnalysisError::Mismatch { name: name.into(), found, expected })
}

pub(super) fn check_enough(
    bins: usize,
    needed: usize,
    purpose: &'static str,
) -> Result<(), AnalysisError> {
    if bins >= needed {
        return Ok(());
    }
    Err(AnalysisError::TooShort { bins, needed, purpose })
}

/// A duration as the nearest whole number of bins, of which there must be `fewest`.
pub(super) fn whole_bins(
    name: &str,
    duration_ms: f64,
    bin_ms: f64,
    fewest: usize,
) -> Result<usize, AnalysisError> {
    check_bin(bin_ms)?;
    let bins = (duration_ms / bin_ms).round();
    if duration_ms >= 0.0 && bins.is_finite() && bins >= fewest as f64 {
        return Ok(bins as usize);
    }
    let allowed = format!("finite and at least {} ms", fewest as f64 * bin_ms);
    Err(out_of_range(name, duration_ms, &allowed))
}
