//! The part of the post-synaptic signals that a report keeps.

use super::run::spread;

/// These two bound the time and the memory of a report, whatever the size of the run.
const MOST_MODULES: usize = 256;
const MOST_VALUES: usize = 4_000_000;

/// The start of the signals of some or all of the recorded modules.
pub(super) struct Signals {
    /// The kept modules, and the place of each among the recorded ones.
    pub(super) modules: Vec<usize>,
    places: Vec<usize>,
    pub(super) recorded: usize,
    pub(super) values: Vec<Vec<f64>>,
    pub(super) bin_ms: f64,
    pub(super) start_ms: f64,
}

impl Signals {
    /// `recorded` must not be empty.
    pub(super) fn new(recorded: &[usize], bin_ms: f64) -> Self {
        let places: Vec<usize> = (0..recorded.len()).collect();
        let places: Vec<usize> = spread(&places, MOST_MODULES).copied().collect();
        Self {
            modules: places.iter().map(|&place| recorded[place]).collect(),
            values: vec![Vec::new(); places.len()],
            places,
            recorded: recorded.len(),
            bin_ms,
            start_ms: 0.0,
        }
    }

    /// Keeps the bin at `time`, given the value at each place among the recorded modules.
    pub(super) fn push(&mut self, time: f64, value: impl Fn(usize) -> f64) {
        if self.bins() == 0 {
            self.start_ms = time;
        }
        for (values, &place) in self.values.iter_mut().zip(&self.places) {
            values.push(value(place));
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.bins() * self.values.len() >= MOST_VALUES
    }

    /// Whether a bin at `time` would follow the last one without a gap.
    pub(super) fn continues_at(&self, time: f64) -> bool {
        let due = self.start_ms + self.bins() as f64 * self.bin_ms;
        self.bins() == 0 || (time - due).abs() < self.bin_ms / 2.0
    }

    pub(super) fn bins(&self) -> usize {
        self.values[0].len()
    }
}
