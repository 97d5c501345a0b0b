//! Fetches the next group into the cache while this one runs.
//!
//! In a large network a group has left the cache by the time it runs again, and fetching it piece
//! by piece as it is needed would take about as long as running it.

use crate::cpu::{LINE, hint};

/// Lines that are fetched at each event: enough for a whole group in one window.
const LINES_PER_EVENT: usize = 6;

/// More than this of one array would push the running group out, in bytes.
const LONGEST: usize = 1 << 16;

/// The stretches of memory that a group is sure to use. They are mere addresses, for hints only,
/// and do no harm when out of date.
#[derive(Clone, Copy, Default)]
pub(super) struct Footprint {
    /// (Start, end) of each.
    stretches: [(usize, usize); 16],
    len: usize,
}

impl Footprint {
    /// What is added last is fetched first.
    #[inline]
    pub(super) fn add<T>(&mut self, items: &[T]) {
        if let Some(stretch) = self.stretches.get_mut(self.len) {
            let start = items.as_ptr().addr();
            *stretch = (start / LINE * LINE, start + size_of_val(items).min(LONGEST));
            self.len += usize::from(!items.is_empty());
        }
    }

    /// Fetches a few more lines, and takes them off.
    #[inline(always)]
    pub(super) fn fetch_some(&mut self) {
        if let Some((start, end)) = self.stretches.get_mut(self.len.wrapping_sub(1)) {
            for line in 0..LINES_PER_EVENT {
                hint(std::ptr::without_provenance((*start + line * LINE).min(*end)));
            }
            *start += LINES_PER_EVENT * LINE;
            self.len -= usize::from(*start >= *end);
        }
    }
}
