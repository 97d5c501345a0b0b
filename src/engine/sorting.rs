//! Sorts events that are spread over a short stretch of time, in linear time as a rule.

use std::cmp::Ordering;
use std::ops::Range;

/// Working space for sorting.
#[derive(Default)]
pub(super) struct Sorter {
    slices: Vec<u32>,
}

impl Sorter {
    /// Sets `items` in `sorted`, in a stable order by `compare`. That order must follow their
    /// `time` from one end of the `stretch` to the other, which may run backwards.
    #[inline]
    pub(super) fn sort<T: Copy>(
        &mut self,
        items: &[T],
        sorted: &mut Vec<T>,
        stretch: Range<f64>,
        time: impl Fn(&T) -> f64,
        compare: impl Fn(&T, &T) -> Ordering,
    ) {
        sorted.truncate(items.len());
        sorted.extend_from_slice(&items[sorted.len()..]);
        if items.len() > 4 && self.spread(items, sorted, stretch, time) {
            insertion_sort(sorted, compare);
        } else {
            sorted.copy_from_slice(items);
            sorted.sort_by(compare);
        }
    }

    /// Sorts roughly, by counting the items into slices of time, unless they are too crowded.
    #[inline]
    fn spread<T: Copy>(
        &mut self,
        items: &[T],
        sorted: &mut [T],
        stretch: Range<f64>,
        time: impl Fn(&T) -> f64,
    ) -> bool {
        const CROWDED: u32 = 16;
        let last = 2 * items.len() - 1;
        let scale = last as f64 / (stretch.end - stretch.start);
        // Adding 2⁵² leaves the nearest integer in the low bits, at less cost than a cast.
        let rounded = |number: f64| (number + (1u64 << 52) as f64).to_bits() as u32 as usize;
        let slice_of = |item: &T| rounded((time(item) - stretch.start) * scale).min(last);
        self.slices.clear();
        self.slices.resize(last + 1, 0);
        let ends = &mut self.slices[..=last];
        items.iter().for_each(|item| ends[slice_of(item)] += 1);
        let (mut total, mut fullest) = (0, 0);
        for end in ends.iter_mut() {
            fullest |= *end;
            total += *end;
            *end = total;
        }
        if fullest >= CROWDED {
            return false;
        }
        for item in items.iter().rev() {
            let end = &mut ends[slice_of(item)];
            *end -= 1;
            sorted[*end as usize] = *item;
        }
        true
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
