//! The binned post-synaptic signal: summed by the workers, and set in rows for the sinks.

use std::collections::BTreeMap;

use super::log::{Log, SignalEntry};
use crate::ModuleId;
use crate::parameter::earliest_equal;
use crate::sink::SignalRows;

/// The most values in one batch, which bounds memory where a long silence is skipped.
const MOST_CELLS: usize = 1 << 16;

/// The bin `i` with `i·width ≤ time < (i + 1)·width`, as the user wrote those times.
pub(in crate::engine) fn bin_of(time: f64, width: f64) -> u64 {
    let guess = (time / width) as u64;
    let start = |bin: u64| earliest_equal(bin as f64 * width);
    guess + u64::from(start(guess + 1) <= time) - u64::from(start(guess) > time)
}

/// The sum of one part of a module's signal, in the bin of its latest pulse.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Sum {
    entry: SignalEntry,
    width: f64,
    bin_end: f64,
    unreported: bool,
}

impl Sum {
    /// With this `sum` so far in this `bin`, which may have begun in an earlier call.
    pub(in crate::engine) fn new(
        module: ModuleId,
        part: u32,
        (bin, sum): (u64, f64),
        width: f64,
    ) -> Self {
        let entry = SignalEntry { bin, module: module.index() as u32, part, sum };
        Self { entry, width, bin_end: earliest_equal((bin + 1) as f64 * width), unreported: true }
    }

    /// The bin, and the sum so far.
    pub(in crate::engine) fn progress(&self) -> (u64, f64) {
        (self.entry.bin, self.entry.sum)
    }

    /// Moves on to the bin of `time`, and gives its end.
    #[inline(always)]
    pub(in crate::engine) fn open(&mut self, time: f64, log: &mut Log) -> f64 {
        if time >= self.bin_end {
            self.report(log);
            (self.entry.bin, self.entry.sum) = (bin_of(time, self.width), 0.0);
            self.bin_end = earliest_equal((self.entry.bin + 1) as f64 * self.width);
        }
        self.unreported = true;
        self.bin_end
    }

    /// Adds to the bin that was [opened](Self::open) last.
    #[inline(always)]
    pub(in crate::engine) fn add(&mut self, amount: f64) {
        self.entry.sum += amount;
    }

    /// As `count` calls of [`add`](Self::add), to the bit.
    #[inline]
    pub(in crate::engine) fn add_repeatedly(&mut self, amount: f64, count: usize) {
        self.entry.sum = add_repeatedly(self.entry.sum, amount, count);
    }

    /// Adds an `amount` at each of these ascending `times`.
    pub(in crate::engine) fn add_at(&mut self, mut times: &[f64], amount: f64, log: &mut Log) {
        while let (Some(&first), Some(&last)) = (times.first(), times.last()) {
            let end = self.open(first, log);
            let count =
                if last < end { times.len() } else { times.partition_point(|&it| it < end) };
            self.add_repeatedly(amount, count);
            times = &times[count..];
        }
    }

    /// The end of the open bin, and its sum so far.
    #[inline(always)]
    pub(in crate::engine) fn open_bin(&self) -> (f64, f64) {
        (self.bin_end, self.entry.sum)
    }

    /// Takes the `sum` of that bin after more pulses.
    #[inline(always)]
    pub(in crate::engine) fn set(&mut self, sum: f64) {
        (self.entry.sum, self.unreported) = (sum, true);
    }

    #[inline]
    pub(in crate::engine) fn report(&mut self, log: &mut Log) {
        if std::mem::take(&mut self.unreported) {
            log.signal.push(self.entry);
        }
    }
}

/// Between two powers of two, each addition but the first moves the sum by the same number of
/// floats. So most can be made in one go.
#[inline]
fn add_repeatedly(mut sum: f64, amount: f64, mut count: usize) -> f64 {
    const FLOATS: i64 = 1 << 52;
    while count >= 16 {
        let first = sum + amount;
        let second = first + amount;
        (sum, count) = (second + amount, count - 3);
        if first.to_bits() >> 52 == sum.to_bits() >> 52 {
            let stride = sum.to_bits().wrapping_sub(second.to_bits()) as i64;
            let place = sum.to_bits() as i64 & (FLOATS - 1);
            let room = if stride > 0 { FLOATS - 1 - place } else { place };
            let fitting =
                room.checked_div(stride.abs()).map_or(count, |fit| (fit - 1).max(0) as usize);
            let jump = fitting.min(count);
            sum = f64::from_bits(sum.to_bits().wrapping_add_signed(stride * jump as i64));
            count -= jump;
        }
    }
    (0..count).fold(sum, |sum, _| sum + amount)
}

/// The rows of the bins that sinks have not had yet.
pub(in crate::engine) struct Table {
    width: f64,
    first_bin: u64,
    columns: Vec<ModuleId>,
    /// By module; only those among `columns` are set.
    column_of: Vec<u32>,
    values: Vec<f64>,
    /// The sums of background, by bin, column and part.
    parts: BTreeMap<(u64, usize, u32), f64>,
}

impl Table {
    pub(in crate::engine) fn new(width: f64, first_bin: u64, columns: Vec<ModuleId>) -> Self {
        let mut column_of = vec![0; columns.last().map_or(0, |last| last.index() + 1)];
        columns.iter().zip(0..).for_each(|(module, column)| column_of[module.index()] = column);
        Self { width, first_bin, columns, column_of, values: Vec::new(), parts: BTreeMap::new() }
    }

    /// The longest stretch, in ms, whose rows fit in one batch if so many `modules` are recorded.
    pub(in crate::engine) fn longest_stretch(width: f64, modules: usize) -> f64 {
        MOST_CELLS.checked_div(modules).map_or(f64::INFINITY, |rows| rows.max(1) as f64 * width)
    }

    /// Enters the sums of a window that ended at `time`, and lends out the bins that are complete.
    pub(in crate::engine) fn complete<R>(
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
                match entry.part {
                    0 => self.values[row as usize * columns + column] = entry.sum,
                    part => _ = self.parts.insert((entry.bin, column, part), entry.sum),
                }
            }
        }
        while let Some(part) = self.parts.first_entry()
            && part.key().0 < self.first_bin + complete as u64
        {
            let ((bin, column, _), sum) = part.remove_entry();
            self.values[(bin - self.first_bin) as usize * columns + column] += sum;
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

#[cfg(test)]
mod tests {
    #[test]
    fn adding_in_one_go_gives_the_bits_of_adding_one_by_one() {
        let mut rng = crate::SeededRng::new(1);
        let mut number = || match rng.below(3) {
            // Few bits, so that some additions end exactly between two floats.
            0 => (rng.below(65) as f64 - 32.0) * 2f64.powi(-(rng.below(58) as i32)),
            _ => (rng.uniform() - 0.5) * 2f64.powi(rng.below(16) as i32 - 8),
        };
        for count in (0..20_000).map(|turn| turn % 3_000) {
            let (sum, amount) = (number(), number());
            let expected = (0..count).fold(sum, |sum, _| sum + amount);
            assert_eq!(super::add_repeatedly(sum, amount, count).to_bits(), expected.to_bits());
        }
    }
}
