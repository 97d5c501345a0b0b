//! Sorts each row of a projection into runs.

use std::sync::Arc;

use super::{Delays, Projection, RunOrder, Values};
use crate::network::indices::Indices;
use crate::network::rows::Span;
use crate::parallel;

impl Projection {
    /// Sorts rows that lie in the order of the edge. With `keep_places`, that order can still be
    /// told afterwards; without, the new one replaces it.
    pub(in crate::network) fn arrange(
        &mut self,
        spans: &[Span],
        order: RunOrder,
        keep_places: bool,
    ) {
        if order == RunOrder::Place && matches!(self.delays, Delays::Same(_)) {
            return;
        }
        let (count, had_places) = (self.targets.len(), self.places.is_some());
        let longest = spans.iter().map(|span| span.range().len()).max().unwrap_or(0);
        if keep_places && !had_places {
            self.places = Some(Indices::zeroed(count, longest));
        }
        let mut targets = self.targets.open();
        let mut places = self.places.as_mut().map(Indices::open);
        let weights: &mut [f64] = match &mut self.weights {
            Values::Each(weights) => Arc::make_mut(weights),
            Values::Same(_) => &mut [],
        };
        let (steps, delays): (&mut [u16], &mut [f64]) = match &mut self.delays {
            Delays::Same(_) => (&mut [], &mut []),
            Delays::Steps { counts, .. } => (Arc::make_mut(counts), &mut []),
            Delays::Each { own, .. } => (&mut [], Arc::make_mut(own)),
        };

        let (mut sorter, mut in_order, mut moved) = (RowSorter::default(), true, false);
        let (mut numbers, mut values, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for range in spans.iter().map(|span| span.range()) {
            let start = range.start;
            // The bits of a delay sort as it does.
            let delay = |position: usize| match delays.get(start + position) {
                Some(delay) => (delay + 0.0).to_bits(),
                None => steps.get(start + position).map_or(0, |&count| count.into()),
            };
            let by_target = u32::from(order == RunOrder::Target);
            let target = |position: usize| targets.get(start + position) * by_target;
            let sorted = sorter.sort(range.len(), delay, target);
            in_order = in_order
                && sorted.is_sorted_by(|&a, &b| a < b || delay(a as usize) != delay(b as usize));
            moved = moved || !sorted.is_sorted();

            for indices in [Some(&mut targets), places.as_mut().filter(|_| had_places)] {
                let Some(indices) = indices else { continue };
                numbers.clear();
                numbers.extend(sorted.iter().map(|&from| indices.get(start + from as usize)));
                range.clone().zip(&numbers).for_each(|(index, &number)| indices.set(index, number));
            }
            if let Some(places) = places.as_mut().filter(|_| !had_places) {
                range.clone().zip(sorted).for_each(|(index, &from)| places.set(index, from));
            }
            permute(weights.get_mut(range.clone()), sorted, &mut values);
            permute(delays.get_mut(range.clone()), sorted, &mut values);
            permute(steps.get_mut(range), sorted, &mut counts);
        }
        self.runs_in_order = in_order || !keep_places;
        if !moved && !had_places {
            self.places = None;
        }
    }

    /// Sorts the targets and delays of rows that lie by target. The weights stay where they are.
    pub(in crate::network) fn sort_by_delay(&mut self, spans: &[Span], threads: usize) {
        let targets = &mut self.targets;
        match &mut self.delays {
            Delays::Same(_) => {}
            Delays::Steps { counts, .. } => sort_rows(
                (Arc::make_mut(counts), targets),
                (spans, threads),
                |count, target| u64::from(count) << 32 | u64::from(target),
                |key| ((key >> 32) as u16, key as u32),
            ),
            Delays::Each { own, .. } => sort_rows(
                (Arc::make_mut(own), targets),
                (spans, threads),
                |delay, target| u128::from((delay + 0.0).to_bits()) << 32 | u128::from(target),
                |key| (f64::from_bits((key >> 32) as u64), key as u32),
            ),
        }
    }
}

/// Sorts each row by a key that holds both the delay and the target.
fn sort_rows<T: Copy + Send, Key: Copy + Ord>(
    (mut delays, targets): (&mut [T], &mut Indices),
    (spans, threads): (&[Span], usize),
    pack: impl Fn(T, u32) -> Key + Sync,
    unpack: impl Fn(Key) -> (T, u32) + Sync,
) {
    let mut targets = targets.open();
    let jobs = spans.chunks(spans.len().div_ceil(16 * threads).max(1)).map(|spans| {
        let len = spans.iter().map(|span| span.range().len()).sum();
        (spans, delays.split_off_mut(..len).unwrap_or_default(), targets.take(len))
    });
    parallel::map_owned(jobs, threads, |(spans, mut delays, mut targets)| {
        let mut keys = Vec::new();
        for len in spans.iter().map(|span| span.range().len()) {
            let (delays, mut targets) =
                (delays.split_off_mut(..len).unwrap_or_default(), targets.take(len));
            keys.clear();
            keys.extend(delays.iter().enumerate().map(|(at, &delay)| pack(delay, targets.get(at))));
            keys.sort_unstable();
            delays.iter_mut().zip(&keys).for_each(|(delay, &key)| *delay = unpack(key).0);
            targets.fill(keys.iter().map(|&key| unpack(key).1));
        }
    });
}

fn permute<T: Copy>(row: Option<&mut [T]>, sorted: &[u32], scratch: &mut Vec<T>) {
    if let Some(row) = row {
        scratch.clear();
        scratch.extend(sorted.iter().map(|&from| row[from as usize]));
        row.copy_from_slice(scratch);
    }
}

#[derive(Default)]
struct RowSorter {
    narrow: Vec<u64>,
    wide: Vec<u128>,
    positions: Vec<u32>,
}

impl RowSorter {
    /// The positions in a row, by delay, then by target, then as they were.
    fn sort(
        &mut self,
        len: usize,
        delay: impl Fn(usize) -> u64,
        target: impl Fn(usize) -> u32,
    ) -> &[u32] {
        const BITS: u32 = 24;
        self.positions.clear();
        // Keys that fit a word sort in half the time.
        if len < 1 << BITS && (0..len).all(|at| delay(at) < 1 << 16 && target(at) < 1 << BITS) {
            let key = |at| delay(at) << (2 * BITS) | u64::from(target(at)) << BITS | at as u64;
            self.narrow.clear();
            self.narrow.extend((0..len).map(key));
            self.narrow.sort_unstable();
            self.positions.extend(self.narrow.iter().map(|&key| key as u32 % (1 << BITS)));
        } else {
            let key = |at| u128::from(delay(at)) << 64 | u128::from(target(at)) << 32 | at as u128;
            self.wide.clear();
            self.wide.extend((0..len).map(key));
            self.wide.sort_unstable();
            self.positions.extend(self.wide.iter().map(|&key| key as u32));
        }
        &self.positions
    }
}
