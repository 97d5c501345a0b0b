//! Keeps BOLD in memory.

use super::scanner::Scanner;
use crate::ModuleId;
use crate::sink::state::{StateReader, StateWriter};
use crate::sink::{Batch, Flow, Interest, Resumable, Sink, SinkError};

/// Keeps a series of volumes for each module. Make one with
/// [`Scan::recorder`](super::Scan::recorder).
#[derive(Clone, Debug)]
#[must_use]
pub struct BoldRecorder {
    scanner: Scanner,
    times: Vec<f64>,
    series: Vec<Vec<f64>>,
}

impl BoldRecorder {
    pub(super) fn new(scanner: Scanner) -> Self {
        Self { scanner, times: Vec::new(), series: Vec::new() }
    }

    /// The recorded modules, in ascending order.
    pub fn modules(&self) -> &[ModuleId] {
        &self.scanner.modules
    }

    /// The time of each volume, in ms.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// For each recorded module, its signal in each volume: the change from rest, as a fraction.
    pub fn series(&self) -> &[Vec<f64>] {
        &self.series
    }

    /// The same, for the volumes after `time` ms.
    pub fn series_after(&self, time: f64) -> impl Iterator<Item = &[f64]> + Clone {
        let first = self.times.partition_point(|&taken| taken <= time);
        self.series.iter().map(move |series| &series[first..])
    }
}

impl Sink for BoldRecorder {
    fn interest(&self) -> Interest {
        self.scanner.interest()
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        if self.scanner.meet(batch)? {
            self.series = vec![Vec::new(); self.scanner.modules.len()];
        }
        self.scanner.scan(batch, &mut |time, values| {
            self.times.push(time);
            self.series.iter_mut().zip(values).for_each(|(series, value)| series.push(value));
        })?;
        Ok(Flow::Continue)
    }
}

impl Resumable for BoldRecorder {
    fn save(&mut self) -> Result<Vec<u8>, SinkError> {
        let mut state = StateWriter::default();
        self.scanner.save(&mut state);
        [&self.times].into_iter().chain(&self.series).for_each(|values| state.floats(values));
        Ok(state.0)
    }

    fn restore(&mut self, saved: &[u8]) -> Result<(), SinkError> {
        let mut state = StateReader(saved);
        self.scanner.restore(&mut state)?;
        self.times = state.floats()?;
        self.series = self.modules().iter().map(|_| state.floats()).collect::<Result<_, _>>()?;
        Ok(())
    }
}
