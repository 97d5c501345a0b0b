//! The error for a value out of range, and the checks that raise it.

use std::fmt::Debug;
use std::ops::RangeInclusive;

/// The bound on any parameter, so that no product of a few of them overflows.
pub(crate) const LARGEST: f64 = 1e30;

/// The last time that can be simulated, in ms (31 years). An `f64` still resolves 0.001 ms there.
pub(crate) const LAST_TIME: f64 = 1e12;

/// The share by which times may differ that are equal as written. Decimal times such as 0.1 have no
/// exact `f64`, so 0.3 and 3 × 0.1 differ in their last bit, though the user means the same.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The earliest time that counts as equal to this one. That is the time itself, unless it is one
/// that a user could have written: a whole number of ns.
#[inline(always)]
pub(crate) fn earliest_equal(time: f64) -> f64 {
    let nanoseconds = time * 1e6;
    let is_written =
        (nanoseconds - (nanoseconds + 0.5) as i64 as f64).abs() <= ROUNDING * nanoseconds;
    if is_written { time * (1.0 - ROUNDING) } else { time }
}

/// No later time counts as equal to this one.
pub(crate) fn latest_equal(time: f64) -> f64 {
    time * (1.0 + ROUNDING)
}

/// A value outside its allowed range.
///
/// ```
/// let error = lifl::ParameterError::new("rate", -2.0, "at least 0 Hz");
/// assert_eq!(error.to_string(), "rate is -2.0, but must be at least 0 Hz");
/// ```
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{parameter} is {value}, but must be {allowed}")]
pub struct ParameterError {
    parameter: Box<str>,
    value: Box<str>,
    allowed: Box<str>,
}

crate::text::debug_as_message!(ParameterError);

impl ParameterError {
    /// Says that `parameter` is `value`, but must be `allowed`.
    pub fn new(parameter: &str, value: impl Debug, allowed: impl Into<String>) -> Self {
        Self {
            parameter: parameter.into(),
            value: format!("{value:?}").into(),
            allowed: allowed.into().into(),
        }
    }

    /// The name of the parameter.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// The value that was given.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// The values that are allowed, in words.
    pub fn allowed(&self) -> &str {
        &self.allowed
    }

    /// Adds what to do instead.
    pub(crate) fn advising(mut self, remedy: &str) -> Self {
        self.allowed = format!("{}; {remedy}", self.allowed).into();
        self
    }

    /// Says which of several like things the parameter belongs to.
    pub(crate) fn of(mut self, owner: impl std::fmt::Display) -> Self {
        self.parameter = format!("{} of {owner}", self.parameter).into();
        self
    }
}

pub(crate) type Checked = Result<(), ParameterError>;

#[inline]
pub(crate) fn within(parameter: &str, value: f64, range: RangeInclusive<f64>) -> Checked {
    if range.contains(&value) {
        return Ok(());
    }
    let allowed = format!("from {:?} to {:?}", range.start(), range.end());
    Err(ParameterError::new(parameter, value, allowed))
}

pub(crate) fn non_negative(parameter: &str, value: f64) -> Checked {
    within(parameter, value, 0.0..=LARGEST)
}

pub(crate) fn positive(parameter: &str, value: f64) -> Checked {
    if value > 0.0 && value <= LARGEST {
        return Ok(());
    }
    let allowed = format!("above 0 and at most {LARGEST:?}");
    Err(ParameterError::new(parameter, value, allowed))
}

#[inline]
pub(crate) fn signed(parameter: &str, value: f64) -> Checked {
    within(parameter, value, -LARGEST..=LARGEST)
}

pub(crate) fn fraction(parameter: &str, value: f64) -> Checked {
    within(parameter, value, 0.0..=1.0)
}

pub(crate) fn count(parameter: &str, value: usize, range: RangeInclusive<usize>) -> Checked {
    if range.contains(&value) {
        return Ok(());
    }
    let allowed = format!("from {} to {}", range.start(), range.end());
    Err(ParameterError::new(parameter, value, allowed))
}

/// Checks an index into `len` things.
pub(crate) fn index(parameter: &str, value: usize, len: usize) -> Checked {
    match len.checked_sub(1) {
        Some(last) => count(parameter, value, 0..=last),
        None => Err(ParameterError::new(parameter, value, "one that exists, and there are none")),
    }
}
