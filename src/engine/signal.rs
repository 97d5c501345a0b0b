//! The binned post-synaptic signal: summed by the workers, and set in rows for the sinks.

use super::journal::{Log, SignalEntry};
use crate::ModuleId;
use crate::sink::SignalRows;

/// The most values in one batch, which bounds memory where a long silence is skipped.
const MOST_CELLS: usize = 1 << 16;

/// The bin `i` with `i·width ≤ time < (i + 1)·width`, as those products round.
pub(super) fn bin_of(time: f64, width: f64) -> u64 {
    let guess = (time / width) as u64;
    let start = |bin: u64| bin as f64 * width;
    guess + u64::from(start(guess + 1) <= time) - u64::from(start(guess) > time)
}

/// One module's sum in the bin of its latest pulse.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    pub(super) entry: SignalEntry,
    width: f64,
    bin_end: f64,
    unreported: bool,
}

impl Sum {
    pub(super) fn new(entry: SignalEntry, width: f64) -> Self {
        Self { entry, width, bin_end: (entry.bin + 1) as f64 * width, unreported: false }
    }

    #[inline]
    pub(super) fn add(&mut self, time: f64, amount: f64, log: &mut Log) {
        if time >= self.bin_end {
            self.report(log);
            let bin = bin_of(time, self.width);
            *self = Self::new(SignalEntry { bin, sum: 0.0, ..self.entry }, self.width);
        }
        self.entry.sum += amount;
        self.unreported = true;
    }

    #[inline]
    pub(super) fn report(&mut self, log: &mut Log) {
        if std::mem::take(&mut self.unreported) {
            log.signal.push(self.entry);
        }
    }
}

/// The rows of the bins that sinks have not had yet.
pub(super) struct Table {
    width: f64,
    first_bin: u64,
    columns: Vec<ModuleId>,
    /// By module; only those among `columns` are set.
    column_of: Vec<u32>,
    values: Vec<f64>,
}

impl Table {
    pub(super) fn new(width: f64, first_bin: u64, columns: Vec<ModuleId>) -> Self {
        let mut column_of = vec![0; columns.last().map_or(0, |last| last.index() + 1)];
        columns.iter().zip(0..).for_each(|(module, column)| column_of[module.index()] = column);
        Self { width, first_bin, columns, column_of, values: Vec::new() }
    }

    /// The longest stretch, in ms, whose rows fit in one batch if so many `modules` are recorded.
    pub(super) fn longest_stretch(width: f64, modules: usize) -> f64 {
        MOST_CELLS.checked_div(modules).map_or(f64::INFINITY, |rows| rows.max(1) as f64 * width)
    }

    /// Enters the sums of a window that ended at `time`, and lends out the bins that are complete.
    pub(super) fn complete<R>(
        &mut self,
        logs: &[Log],
        time: f64,
        deliver: impl FnOnce(SignalRows<'_>) -> R,
    ) -> R {
        let columns = self.columns.len();
        let complete = bin_of(time, self.width).saturating_sub(self.first_bin) as usize;
        self.values.resize((complete + 1) * columns, 0.0);
        for entry in logs.iter().flat_map(|log| &log.signal) {
            if let Some(row) = entry.bin.checked_sub(self.first_bin) {
                let column = self.column_of[entry.module as usize] as usize;
                self.values[row as usize * columns + column] = entry.sum;
            }
        }
        let result = deliver(SignalRows {
            width: self.width,
            first_bin: self.first_bin,
            columns: &self.columns,
            values: &self.values[..complete * columns],
        });
        self.values.drain(..complete * columns);
        self.first_bin += complete as u64;
        result
    }
}
