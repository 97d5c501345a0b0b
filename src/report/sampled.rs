//! The part of the samples of probes that a report keeps.

use std::collections::BTreeMap;

use super::page::Section;
use super::run::Run;
use super::text::grouped;

/// A neuron, or a synapse inside a module or on an edge into it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Source {
    pub(super) module: usize,
    pub(super) edge: Option<usize>,
    pub(super) index: usize,
}

/// What is kept of the samples of one [`Source`].
pub(super) trait Trace: Default {
    /// The most sources that are kept.
    const MOST: usize;

    /// Takes the next sample, and says whether later ones may still matter.
    fn push(&mut self, run: &Run, time: f64, value: f64) -> bool;

    fn section(traces: &Traces<Self>, run: &Run) -> Section;
}

/// Those of evenly spaced sources.
pub(super) struct Traces<T> {
    kept: BTreeMap<Source, T>,
    probed: usize,
    met: usize,
}

impl<T: Trace> Traces<T> {
    /// For so many `probed` sources.
    pub(super) fn new(probed: usize) -> Self {
        Self { kept: BTreeMap::new(), probed, met: 0 }
    }

    /// The trace of a `source`, if it is kept. The first calls must name each source once.
    pub(super) fn of(&mut self, source: Source) -> Option<&mut T> {
        if self.met < self.probed {
            if self.met == self.kept.len() * self.probed / T::MOST.min(self.probed) {
                self.kept.entry(source).or_default();
            }
            self.met += 1;
        }
        self.kept.get_mut(&source)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&Source, &T)> + Clone {
        self.kept.iter()
    }

    /// Which of the probed `thing`s are kept, in words.
    pub(super) fn which(&self, thing: &str) -> String {
        let [kept, probed] = [self.kept.len(), self.probed].map(|count| grouped(count as u64));
        match self.probed {
            1 => format!("the probed {thing}"),
            _ if kept == probed => format!("all {probed} probed {thing}s"),
            _ => format!("{kept} evenly spaced {thing}s of the {probed} that were probed"),
        }
    }
}
