//! Compact lists of target neurons, one row for each sender.

use std::ops::Range;

use crate::cpu::prefetch;

/// The targets of each sender, as narrow as the receiving module allows.
pub(crate) struct Rows {
    bounds: Bounds,
    targets: Targets,
    distinct: bool,
}

enum Bounds {
    /// Every row has this length.
    Even(usize),
    /// Where each row starts, then the total.
    Listed(Vec<u32>),
}

enum Targets {
    Narrow(Vec<u16>),
    Wide(Vec<u32>),
}

/// The targets of one spike.
#[derive(Clone, Copy)]
pub(crate) enum Row<'a> {
    Narrow(&'a [u16]),
    Wide(&'a [u32]),
    /// Consecutive neurons.
    Span {
        first: usize,
        len: usize,
    },
}

impl Rows {
    fn is_narrow(receivers: usize) -> bool {
        receivers <= 1 << 16
    }

    pub(crate) fn bytes_per_target(receivers: usize) -> u64 {
        if Self::is_narrow(receivers) { 2 } else { 4 }
    }

    /// Rows of `degree` distinct targets each, which `fill` writes for one sender after another.
    pub(crate) fn even(
        senders: usize,
        degree: usize,
        receivers: usize,
        mut fill: impl FnMut(usize, &mut [u32]),
    ) -> Self {
        let mut targets = Targets::with_capacity(receivers, senders * degree);
        let mut row = vec![0; degree];
        for sender in (0..senders).take_while(|_| degree > 0) {
            fill(sender, &mut row);
            targets.extend(row.iter().copied());
        }
        Self { bounds: Bounds::Even(degree), targets, distinct: true }
    }

    /// The rows that begin at `starts` among `all` the targets.
    pub(crate) fn listed(starts: Vec<u32>, all: &[u32], receivers: usize) -> Self {
        let mut last_row = vec![u32::MAX; receivers];
        let distinct = starts.windows(2).zip(0..).all(|(bounds, row)| {
            all[bounds[0] as usize..bounds[1] as usize]
                .iter()
                .all(|&target| std::mem::replace(&mut last_row[target as usize], row) != row)
        });
        let mut targets = Targets::with_capacity(receivers, all.len());
        targets.extend(all.iter().copied());
        Self { bounds: Bounds::Listed(starts), targets, distinct }
    }

    /// Whether no row names a target twice.
    #[inline]
    pub(crate) fn is_distinct(&self) -> bool {
        self.distinct
    }

    /// Where a sender's synapses lie among all of them.
    #[inline]
    pub(crate) fn range(&self, sender: usize) -> Range<usize> {
        match &self.bounds {
            Bounds::Even(degree) => sender * degree..(sender + 1) * degree,
            Bounds::Listed(starts) => starts[sender] as usize..starts[sender + 1] as usize,
        }
    }

    #[inline(always)]
    pub(crate) fn row(&self, sender: usize) -> Row<'_> {
        match &self.targets {
            Targets::Narrow(targets) => Row::Narrow(&targets[self.range(sender)]),
            Targets::Wide(targets) => Row::Wide(&targets[self.range(sender)]),
        }
    }

    #[inline]
    pub(crate) fn prefetch(&self, sender: usize) {
        match &self.targets {
            Targets::Narrow(targets) => prefetch(&targets[self.range(sender)]),
            Targets::Wide(targets) => prefetch(&targets[self.range(sender)]),
        }
    }

    /// Every (sender, target), in the order of storage.
    pub(crate) fn pairs(&self, senders: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..senders).flat_map(|sender| self.row(sender).iter().map(move |target| (sender, target)))
    }
}

impl Targets {
    fn with_capacity(receivers: usize, capacity: usize) -> Self {
        if Rows::is_narrow(receivers) {
            Self::Narrow(Vec::with_capacity(capacity))
        } else {
            Self::Wide(Vec::with_capacity(capacity))
        }
    }

    fn extend(&mut self, more: impl Iterator<Item = u32>) {
        match self {
            Self::Narrow(targets) => targets.extend(more.map(|target| target as u16)),
            Self::Wide(targets) => targets.extend(more),
        }
    }
}

impl Row<'_> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Narrow(targets) => targets.len(),
            Self::Wide(targets) => targets.len(),
            Self::Span { len, .. } => len,
        }
    }

    /// As on [`iter`](Self::iter), with a loop for each way of storing.
    #[inline(always)]
    pub(crate) fn for_each(self, mut visit: impl FnMut(usize)) {
        match self {
            Self::Narrow(targets) => targets.iter().for_each(|&target| visit(target.into())),
            _ => self.iter().for_each(visit),
        }
    }

    /// How many targets are numbered below `bound`.
    #[inline]
    pub(crate) fn count_below(self, bound: usize) -> usize {
        fn count<T: Copy + Into<u32>>(targets: &[T], bound: u32) -> usize {
            targets.iter().map(|&target| u32::from(target.into() < bound)).sum::<u32>() as usize
        }
        match self {
            Self::Narrow(targets) => count(targets, bound as u32),
            Self::Wide(targets) => count(targets, bound as u32),
            Self::Span { first, len } => bound.saturating_sub(first).min(len),
        }
    }

    #[inline]
    pub(crate) fn iter(self) -> impl Iterator<Item = usize> + Clone {
        (0..self.len()).map(move |position| match self {
            Self::Narrow(targets) => targets[position].into(),
            Self::Wide(targets) => targets[position] as usize,
            Self::Span { first, .. } => first + position,
        })
    }
}

/// Sorts items by a key below `keys`, keeping their order within a key. Gives where each key's
/// items start, then the total; and the items.
pub(crate) fn sort_into_rows<T: Copy + Default>(
    keys: usize,
    items: impl Iterator<Item = (usize, T)> + Clone,
) -> (Vec<u32>, Vec<T>) {
    let mut starts = vec![0u32; keys + 1];
    items.clone().for_each(|(key, _)| starts[key + 1] += 1);
    for key in 0..keys {
        starts[key + 1] += starts[key];
    }
    let mut sorted = vec![T::default(); starts[keys] as usize];
    let mut next = starts.clone();
    items.for_each(|(key, item)| {
        sorted[next[key] as usize] = item;
        next[key] += 1;
    });
    (starts, sorted)
}
