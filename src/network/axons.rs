//! Where the spikes of one module go: for each neuron, its row in each edge that leaves the module.

use super::rows::{Span, sort_into_rows};
use crate::cpu::{prefetch, prefetch_at};

/// An edge, as its sender sees it.
#[derive(Clone, Copy)]
pub(crate) struct Tract {
    pub(crate) edge: u32,
    /// The group of the receiving module.
    pub(crate) group: u32,
    /// The shortest delay, in ms.
    pub(crate) delay: f64,
}

/// The row of one neuron in the projection of one tract.
#[derive(Clone, Copy, Default)]
pub(crate) struct Branch {
    tract: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Axons {
    /// Where each neuron's branches start. Empty if there are none.
    starts: Vec<u32>,
    branches: Vec<Branch>,
    tracts: Vec<Tract>,
}

impl Axons {
    /// For a module of this many `neurons`, with its tracts in the order of the edges.
    pub(super) fn new(neurons: usize, leaving: &[(Tract, Vec<Span>)]) -> Self {
        let branches = leaving.iter().zip(0..).flat_map(|((_, spans), tract)| {
            let branch = move |span: &Span| Branch { tract, start: span.start, end: span.end };
            spans.iter().map(move |span| (span.sender as usize, branch(span)))
        });
        if branches.clone().next().is_none() {
            return Self::default();
        }
        let (starts, branches) = sort_into_rows(neurons, branches);
        Self { starts, branches, tracts: leaving.iter().map(|&(tract, _)| tract).collect() }
    }

    #[inline]
    pub(crate) fn of(&self, neuron: usize) -> impl Iterator<Item = (&Tract, &Branch)> {
        let branches = match self.starts.get(neuron..neuron + 2) {
            Some(&[start, end]) => &self.branches[start as usize..end as usize],
            _ => &[],
        };
        branches.iter().map(|branch| (&self.tracts[branch.tract as usize], branch))
    }

    /// A copy with only the edges that it `keeps`.
    pub(crate) fn filtered(&self, keeps: impl Fn(usize) -> bool) -> Self {
        let mut kept = Self { tracts: self.tracts.clone(), ..Self::default() };
        for neuron in 0..self.starts.len() {
            kept.starts.push(kept.branches.len() as u32);
            let own = self.of(neuron).filter(|(tract, _)| keeps(tract.edge as usize));
            kept.branches.extend(own.map(|(_, branch)| branch));
        }
        kept
    }

    pub(crate) fn tracts(&self) -> &[Tract] {
        &self.tracts
    }

    /// Fetches where a neuron's branches lie.
    #[inline]
    pub(crate) fn prefetch_index(&self, neuron: usize) {
        prefetch_at(&self.starts, neuron);
    }

    /// Fetches a neuron's branches.
    #[inline]
    pub(crate) fn prefetch(&self, neuron: usize) {
        if let Some(&[start, end]) = self.starts.get(neuron..neuron + 2) {
            prefetch(&self.branches[start as usize..end as usize]);
        }
    }
}
