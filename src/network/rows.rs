//! Lists of target neurons, one row for each sender.

use std::ops::Range;
use std::sync::Arc;

use super::indices::{Indices, Packed, Row};
use crate::cpu::{prefetch, zeroed};

/// The targets of each sender. A clone shares them.
#[derive(Clone)]
pub(crate) struct Rows {
    bounds: Bounds,
    targets: Targets,
    distinct: bool,
}

#[derive(Clone)]
enum Targets {
    Plain(Indices),
    Packed(Arc<[Packed]>),
}

#[derive(Clone)]
enum Bounds {
    /// Every row has this length.
    Even(usize),
    /// Where each row starts, then the total.
    Listed(Arc<[u32]>),
}

impl Rows {
    /// Rows of `degree` distinct targets each, which `fill` writes for one sender after another.
    /// Their numbers are [`Packed`] if asked.
    pub(crate) fn even(
        senders: usize,
        degree: usize,
        (receivers, packed): (usize, bool),
        mut fill: impl FnMut(usize, &mut [u32]),
    ) -> Self {
        let mut row = vec![0; degree];
        let mut draw = |keep: &mut dyn FnMut(usize, &[u32])| {
            for sender in (0..senders).take_while(|_| degree > 0) {
                fill(sender, &mut row);
                keep(sender * degree, &row);
            }
        };
        let targets = if packed {
            let mut targets = zeroed(senders * degree);
            let open = Arc::make_mut(&mut targets);
            draw(&mut |start, row| {
                open[start..].iter_mut().zip(row).for_each(|(it, &new)| *it = Packed::new(new))
            });
            Targets::Packed(targets)
        } else {
            let mut targets = Indices::zeroed(senders * degree, receivers);
            let mut open = targets.open();
            draw(&mut |start, row| {
                (start..).zip(row).for_each(|(index, &new)| open.set(index, new))
            });
            Targets::Plain(targets)
        };
        Self { bounds: Bounds::Even(degree), targets, distinct: true }
    }

    /// The rows that begin at `starts` among all the `targets`.
    pub(crate) fn listed(starts: Vec<u32>, targets: Indices, receivers: usize) -> Self {
        let mut last_row = vec![u32::MAX; receivers];
        let distinct = starts.windows(2).zip(0..).all(|(bounds, row)| {
            let mut targets = targets.row(bounds[0] as usize..bounds[1] as usize).iter();
            targets.all(|target| std::mem::replace(&mut last_row[target], row) != row)
        });
        Self { bounds: Bounds::Listed(starts.into()), targets: Targets::Plain(targets), distinct }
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
            Targets::Plain(targets) => targets.row(self.range(sender)),
            Targets::Packed(targets) => Row::Packed(&targets[self.range(sender)]),
        }
    }

    #[inline]
    pub(crate) fn prefetch(&self, sender: usize) {
        match &self.targets {
            Targets::Plain(targets) => targets.prefetch(self.range(sender)),
            Targets::Packed(targets) => prefetch(&targets[self.range(sender)]),
        }
    }

    /// Every (sender, target), in the order of storage.
    pub(crate) fn pairs(&self, senders: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..senders).flat_map(|sender| self.row(sender).iter().map(move |target| (sender, target)))
    }
}

/// Where the synapses of one sender lie among all those of an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) sender: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Deals the synapses of an edge to the rows of their senders, in time and memory that follow the
/// number of synapses, however many neurons there are.
pub(super) struct Dealer {
    spans: Vec<Span>,
    /// The next free index of each row: by sender, or, where few neurons send, by span.
    next: Vec<u32>,
    by_sender: bool,
}

impl Dealer {
    /// For synapses with these `senders`, which lie below `bound`.
    pub(super) fn new(senders: impl ExactSizeIterator<Item = u32>, bound: usize) -> Self {
        let mut spans: Vec<Span> = Vec::new();
        let mut add = |sender: u32, count: u32| {
            let start = spans.last().map_or(0, |last| last.end);
            spans.extend((count > 0).then_some(Span { sender, start, end: start + count }));
            start
        };
        if bound <= 16 * senders.len() {
            let mut next = vec![0; bound];
            senders.for_each(|sender| next[sender as usize] += 1);
            next.iter_mut().zip(0..).for_each(|(count, sender)| *count = add(sender, *count));
            return Self { spans, next, by_sender: true };
        }
        let mut senders: Vec<u32> = senders.collect();
        senders.sort_unstable();
        let next = senders.chunk_by(u32::eq).map(|same| add(same[0], same.len() as u32)).collect();
        Self { spans, next, by_sender: false }
    }

    /// The index for the next synapse of this sender.
    #[inline]
    pub(super) fn deal(&mut self, sender: u32) -> usize {
        let row = match self.by_sender {
            true => sender as usize,
            false => self.spans.partition_point(|span| span.sender < sender),
        };
        self.next[row] += 1;
        self.next[row] as usize - 1
    }

    /// The rows that are not empty, in ascending order.
    pub(super) fn into_spans(self) -> Vec<Span> {
        self.spans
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
