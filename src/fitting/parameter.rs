//! A parameter with its bounds, and its place on the unit scale where the search works.

use std::ops::RangeInclusive;

use crate::parameter::{self, Checked, ParameterError};

/// A number that a [`Search`](super::Search) varies, and never beyond its bounds.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Parameter {
    pub(super) name: String,
    low: f64,
    high: f64,
    start: Option<f64>,
    logarithmic: bool,
}

impl Parameter {
    /// One whose search starts in the middle of its `bounds`.
    pub fn new(name: impl Into<String>, bounds: RangeInclusive<f64>) -> Self {
        let (low, high) = bounds.into_inner();
        Self { name: name.into(), low, high, start: None, logarithmic: false }
    }

    /// Sets the value around which the first evaluations are drawn.
    pub fn start(mut self, value: f64) -> Self {
        self.start = Some(value);
        self
    }

    /// Varies it by factors, for positive bounds that span orders of magnitude.
    pub fn logarithmic(mut self) -> Self {
        self.logarithmic = true;
        self
    }

    pub(super) fn check(&self) -> Checked {
        let Self { name, low, high, start, logarithmic } = self;
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err(ParameterError::new("a parameter's name", name, "one line of text"));
        }
        let check = || {
            let bound = if *logarithmic { parameter::positive } else { parameter::signed };
            bound("lower bound", *low)?;
            bound("upper bound", *high)?;
            if self.scaled(*high) <= self.scaled(*low) {
                return Err(ParameterError::new("upper bound", high, format!("above {low:?}")));
            }
            parameter::within("start", start.unwrap_or(*low), *low..=*high)
        };
        check().map_err(|error| error.of(format_args!("`{name}`")))
    }

    pub(super) fn starting_place(&self) -> f64 {
        self.start.map_or(0.5, |value| self.place(value))
    }

    /// From 0 at the lower bound to 1 at the upper.
    pub(super) fn place(&self, value: f64) -> f64 {
        let [value, low, high] = [value, self.low, self.high].map(|it| self.scaled(it));
        (value - low) / (high - low)
    }

    /// A place beyond a bound is mirrored in it, which leaves the search no flat ground to stray on.
    pub(super) fn value(&self, place: f64) -> f64 {
        let place = 1.0 - (place.rem_euclid(2.0) - 1.0).abs();
        let [low, high] = [self.low, self.high].map(|it| self.scaled(it));
        let scaled = low + place * (high - low);
        if self.logarithmic { libm::exp(scaled) } else { scaled }.clamp(self.low, self.high)
    }

    fn scaled(&self, value: f64) -> f64 {
        if self.logarithmic { libm::log(value) } else { value }
    }
}
