//! Deals the groups of a network to the ranks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::Recording;
use crate::Outline;
use crate::network::Share;

/// Sorting and writing the output of a run costs about a tenth of simulating it.
const OUTPUT_DIVISOR: u64 = 10;

/// For each group, the ranks that run it, in ascending order.
pub(super) struct Deal(Vec<SmallVec<[usize; 1]>>);

impl Deal {
    /// The heaviest group goes first, to the rank with the least load so far. One that outweighs a
    /// rank's share goes to several, if it is divisible and `shares_modules` allows.
    pub(super) fn new(
        outline: &Outline,
        ranks: usize,
        recording: Recording,
        shares_modules: bool,
    ) -> Self {
        let loads = outline.loads();
        let total: u64 = loads.iter().sum();
        let output = if recording == Recording::Gathered { total / OUTPUT_DIVISOR } else { 0 };
        let mut lightest: BinaryHeap<_> =
            (0..ranks).map(|rank| Reverse((if rank == 0 { output } else { 0 }, rank))).collect();
        let mut groups: Vec<usize> = (0..loads.len()).collect();
        groups.sort_by_key(|&group| Reverse(loads[group]));
        let mut holders = vec![SmallVec::new(); loads.len()];
        for group in groups {
            let may_share =
                shares_modules && recording == Recording::Gathered && outline.is_divisible(group);
            let most = if may_share {
                outline.module_at(outline.grouping.members[group][0]).size
            } else {
                1
            };
            let count = Share::needed(loads[group] as f64 / total as f64, ranks).min(most);
            let taken: Vec<_> = std::iter::from_fn(|| lightest.pop()).take(count).collect();
            for Reverse((load, rank)) in taken {
                lightest.push(Reverse((load + loads[group] / count as u64, rank)));
                holders[group].push(rank);
            }
            holders[group].sort_unstable();
        }
        Self(holders)
    }

    pub(super) fn holders(&self, group: usize) -> &[usize] {
        &self.0[group]
    }

    pub(super) fn share(&self, group: usize, rank: usize) -> Option<Share> {
        let index = self.0[group].binary_search(&rank).ok()?;
        Some(Share { index, count: self.0[group].len() })
    }
}
