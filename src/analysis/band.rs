//! Frequency bands.

use std::fmt;

/// A range of frequencies, in Hz. The constants are the bands of the FNS paper's MEG study.
///
/// ```
/// use lifl::analysis::Band;
///
/// assert_eq!(Band::ALPHA, Band::new(7.5, 12.0));
/// assert_eq!(Band::ALPHA.to_string(), "7.5–12 Hz");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    low: f64,
    high: f64,
}

impl Band {
    /// 2–4 Hz.
    pub const DELTA: Self = Self::new(2.0, 4.0);
    /// 4–7.5 Hz.
    pub const THETA: Self = Self::new(4.0, 7.5);
    /// 7.5–12 Hz.
    pub const ALPHA: Self = Self::new(7.5, 12.0);
    /// 12–30 Hz.
    pub const BETA: Self = Self::new(12.0, 30.0);
    /// 30–45 Hz.
    pub const GAMMA: Self = Self::new(30.0, 45.0);
    /// The five bands with their names, from the slowest.
    pub const NAMED: [(&'static str, Self); 5] = [
        ("delta", Self::DELTA),
        ("theta", Self::THETA),
        ("alpha", Self::ALPHA),
        ("beta", Self::BETA),
        ("gamma", Self::GAMMA),
    ];

    /// The band from `low` to `high` Hz. A filter checks the edges when it uses them.
    #[must_use]
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The lower edge, in Hz.
    #[must_use]
    pub const fn low(self) -> f64 {
        self.low
    }

    /// The upper edge, in Hz.
    #[must_use]
    pub const fn high(self) -> f64 {
        self.high
    }
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}–{} Hz", self.low, self.high))
    }
}
