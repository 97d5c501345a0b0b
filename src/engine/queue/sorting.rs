//! Sorts events that are spread over a short stretch of time, in linear time as a rule.

use std::cmp::Ordering;
use std::ops::Range;

/// A bin with this many items is sorted by itself, as inserting each would take too long.
const CROWDED: u32 = 16;

/// Working space for sorting.
#[derive(Default)]
pub(in crate::engine) struct Sorter {
    bins: Vec<u32>,
}

impl Sorter {
    /// Sets `items` in `sorted`, in a stable order by `compare`. That order must follow their
    /// `time` from one end of the `stretch` to the other, which may run backwards.
    #[inline]
    pub(in crate::engine) fn sort<T: Copy>(
        &mut self,
        items: &[T],
        sorted: &mut Vec<T>,
        stretch: Range<f64>,
        time: impl Fn(&T) -> f64,
        compare: impl Fn(&T, &T) -> Ordering,
    ) {
        sorted.truncate(items.len());
        sorted.extend_from_slice(&items[sorted.len()..]);
        if items.len() <= 4 {
            sorted.copy_from_slice(items);
        } else if self.spread(items, sorted, stretch, time) >= CROWDED {
            let ends = self.bins[1..].iter().map(|&end| end as usize).chain([items.len()]);
            for (&start, end) in self.bins.iter().zip(ends) {
                if end - start as usize >= CROWDED as usize {
                    sorted[start as usize..end].sort_by(&compare);
                }
            }
        }
        insertion_sort(sorted, compare);
    }

    /// Sorts roughly, by counting the items into bins of time, and leaves where each bin starts.
    /// Gives a number that is at least the size of the fullest.
    #[inline]
    fn spread<T: Copy>(
        &mut self,
        items: &[T],
        sorted: &mut [T],
        stretch: Range<f64>,
        time: impl Fn(&T) -> f64,
    ) -> u32 {
        let last = 2 * items.len() - 1;
        let scale = last as f64 / (stretch.end - stretch.start);
        // Adding 2⁵² leaves the nearest integer in the low bits, at less cost than a cast.
        let rounded = |number: f64| (number + (1u64 << 52) as f64).to_bits() as u32 as usize;
        let bin_of = |item: &T| rounded((time(item) - stretch.start) * scale).min(last);
        self.bins.clear();
        self.bins.resize(last + 1, 0);
        let ends = &mut self.bins[..=last];
        items.iter().for_each(|item| ends[bin_of(item)] += 1);
        let (mut total, mut fullest) = (0, 0);
        for end in ends.iter_mut() {
            fullest |= *end;
            total += *end;
            *end = total;
        }
        for item in items.iter().rev() {
            let end = &mut ends[bin_of(item)];
            *end -= 1;
            sorted[*end as usize] = *item;
        }
        fullest
    }
}

#[inline]
fn insertion_sort<T: Copy>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for next in 1..items.len() {
        if compare(&items[next], &items[next - 1]).is_lt() {
            let (item, mut place) = (items[next], next);
            while place > 0 && compare(&item, &items[place - 1]).is_lt() {
                items[place] = items[place - 1];
                place -= 1;
            }
            items[place] = item;
        }
    }
}
