//! Puts the samples that groups, slices and ranks have taken together in rows.

use super::log::{Log, SampleEntry};
use crate::sink::probe::Tap;
use crate::sink::{Interest, Samples};

/// About the most values in one batch, beside one row of each tap.
const MOST_VALUES: f64 = (1 << 16) as f64;

/// The samples of one window.
pub(in crate::engine) struct SampleTables {
    tables: Vec<Samples>,
    /// For each tap, its table if the sink here gets it.
    table_of: Vec<Option<usize>>,
    /// For each table, the number of the sample in its first row.
    first_rows: Vec<u64>,
}

impl SampleTables {
    /// For those of the `taps` that are `delivered` here, from the time `now` on.
    pub(in crate::engine) fn new(taps: &[Tap], delivered: &Interest, now: f64) -> Self {
        let mut tables = Vec::new();
        let add = |tap: &Tap| {
            // The sink's own copy of the probe is the quickest to compare.
            let probe = delivered.own_probe(tap)?.clone();
            tables.push(Samples::new(Tap { probe, ..tap.clone() }));
            Some(tables.len() - 1)
        };
        let table_of = taps.iter().map(add).collect();
        let first_rows = tables.iter().map(|table| table.tap.grid().first_from(now)).collect();
        Self { tables, table_of, first_rows }
    }

    /// The longest stretch, in ms, whose samples fit in one batch.
    pub(in crate::engine) fn longest_stretch(taps: &[Tap]) -> f64 {
        let per_ms = taps.iter().map(|tap| tap.indices.len() as f64 / tap.probe.interval);
        let shortest = taps.iter().map(|tap| tap.probe.interval).fold(f64::INFINITY, f64::min);
        shortest.max(MOST_VALUES / per_ms.sum::<f64>())
    }

    /// Replaces the rows by those of the next window, which ended at `time`.
    pub(super) fn fill(&mut self, logs: &[Log], time: f64) -> &[Samples] {
        for (table, first) in self.tables.iter_mut().zip(&mut self.first_rows) {
            *first += table.times.len() as u64;
            let grid = table.tap.grid();
            table.times.clear();
            table.times.extend((*first..grid.first_from(time)).map(|number| grid.time(number)));
            table.values.resize(table.times.len() * table.tap.indices.len(), 0.0);
        }
        for log in logs {
            let mut rest = log.sampled.as_slice();
            for entry in &log.samples {
                let values;
                (values, rest) = rest.split_at(entry.rows * entry.columns);
                if let Some(place) = self.table_of[entry.tap as usize] {
                    enter(entry, values, self.first_rows[place], &mut self.tables[place]);
                }
            }
        }
        &self.tables
    }
}

/// Copies the `values` of an `entry` into a `table` that begins with the sample `first_row`.
fn enter(entry: &SampleEntry, values: &[f64], first_row: u64, table: &mut Samples) {
    let width = table.tap.indices.len();
    let rows =
        &mut table.values[(entry.first_row - first_row) as usize * width..][..entry.rows * width];
    if entry.columns == width {
        return rows.copy_from_slice(values);
    }
    for (row, part) in rows.chunks_exact_mut(width).zip(values.chunks_exact(entry.columns)) {
        row[entry.first_column as usize..][..part.len()].copy_from_slice(part);
    }
}
