//! Which states and weights a run directory samples, as `run.json` keeps it.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use serde::{Deserialize, Serialize};

use super::error::{ErrorKind, Result};
use super::tables::Table;
use crate::sink::Probe;
use crate::sink::probe::{Site, Tap};
use crate::{EdgeId, ModuleId, Outline, ParameterError, Synapses};

/// What is sampled unless the user says otherwise.
const STATE_INTERVAL: f64 = 0.1;
const NEURONS: usize = 10;
const SYNAPSES: usize = 1_000;
const LEAST_WEIGHT_SAMPLES: f64 = 100.0;

/// What the user has asked of one of the two tables.
#[derive(Clone, Debug, Default)]
pub(super) struct Request {
    pub(super) interval: Option<f64>,
    /// Its own interval does not count.
    chosen: Option<Probe>,
    /// What a run that is reopened samples.
    stored: Option<Entry>,
}

/// What one of them samples.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Entry {
    interval_ms: f64,
    chosen: Vec<Stride>,
}

/// Evenly spaced neurons of a module, or synapses inside it or on an edge into it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Stride {
    module: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    edge: Option<usize>,
    first: usize,
    last: usize,
    step: NonZeroUsize,
}

impl Request {
    pub(super) fn of(stored: Option<&Entry>) -> Self {
        Self { stored: stored.cloned(), ..Self::default() }
    }

    pub(super) fn choose(&mut self, add: impl FnOnce(Probe) -> Probe) {
        self.chosen = Some(add(self.chosen.take().unwrap_or_else(|| Probe::every(1.0))));
    }

    /// Refuses what is wrong for any network. The request is for `table`, which may be among the `recorded`.
    pub(super) fn check(&self, table: Table, recorded: &[Table]) -> Result {
        if (self.interval.is_some() || self.chosen.is_some()) && !recorded.contains(&table) {
            let problem = format!("Table::{table:?} is told what to sample, but is not recorded");
            return Err(ErrorKind::Settings.because(problem));
        }
        Ok(self.interval.map_or(Ok(()), Probe::check_interval)?)
    }

    /// What `table` samples in a run until `stop` ms. What the user has left open is chosen among
    /// the modules that are `recorded`.
    pub(super) fn settle(
        &self,
        table: Table,
        outline: &Outline,
        recorded: impl Fn(ModuleId) -> bool,
        stop: f64,
    ) -> std::result::Result<Entry, ParameterError> {
        let stored = self.stored.as_ref();
        let probe = match (&self.chosen, stored) {
            (Some(chosen), _) => chosen.clone(),
            (None, Some(stored)) => stored.probe(table, outline)?,
            (None, None) if table == Table::State => some_neurons(outline, recorded),
            (None, None) => some_synapses(outline, recorded),
        };
        let usual = if table == Table::State { STATE_INTERVAL } else { weight_interval(stop) };
        Ok(Entry {
            interval_ms: self.interval.or(stored.map(|it| it.interval_ms)).unwrap_or(usual),
            chosen: probe.taps(outline)?.iter().flat_map(strides).collect(),
        })
    }
}

impl Entry {
    pub(super) fn probe(
        &self,
        table: Table,
        outline: &Outline,
    ) -> std::result::Result<Probe, ParameterError> {
        let mut lists: BTreeMap<_, Vec<Stride>> = BTreeMap::new();
        for &stride in &self.chosen {
            lists.entry((stride.module, stride.edge)).or_default().push(stride);
        }
        let add = |probe: Probe, (module, edge): (usize, Option<usize>), indices: Vec<usize>| {
            match edge {
                Some(edge) => probe.chosen_weights(EdgeId::new(edge), indices),
                None if table == Table::State => probe.states(ModuleId::new(module), indices),
                None => probe.chosen_weights(ModuleId::new(module), indices),
            }
        };
        let blank = Probe::every(self.interval_ms);
        // The ends come first, or a damaged file could ask for more indices than memory holds.
        let ends =
            lists.iter().map(|(&at, strides)| (at, strides.iter().map(|it| it.last).collect()));
        ends.fold(blank.clone(), |probe, (at, ends)| add(probe, at, ends)).taps(outline)?;
        Ok(lists.into_iter().fold(blank, |probe, (at, strides)| {
            let indices = strides.iter().flat_map(|it| (it.first..=it.last).step_by(it.step.get()));
            add(probe, at, indices.collect())
        }))
    }
}

fn strides(tap: &Tap) -> Vec<Stride> {
    let edge = if let Site::Edge(edge) = tap.site { Some(edge.index()) } else { None };
    let mut strides: Vec<Stride> = Vec::new();
    for index in tap.indices.iter() {
        let gap = strides.last().and_then(|stride| (index - stride.last).try_into().ok());
        match (strides.last_mut(), gap) {
            (Some(stride), Some(step)) if stride.first == stride.last || stride.step == step => {
                (stride.last, stride.step) = (index, step);
            }
            _ => {
                let (module, step) = (tap.module.index(), NonZeroUsize::MIN);
                strides.push(Stride { module, edge, first: index, last: index, step });
            }
        }
    }
    strides
}

/// The longest of 1, 2 or 5 times a power of ten that gives enough samples.
fn weight_interval(stop: f64) -> f64 {
    let nanoseconds = (3..17).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let intervals = nanoseconds.map(|ns| ns as f64 / 1e6);
    let fitting = intervals.take_while(|interval| interval * LEAST_WEIGHT_SAMPLES <= stop);
    fitting.last().unwrap_or(Probe::SHORTEST_INTERVAL)
}

fn some_neurons(outline: &Outline, recorded: impl Fn(ModuleId) -> bool) -> Probe {
    let modules = outline.modules().filter(|module| recorded(module.id()));
    let picked = spread(modules.map(|module| (module.id(), module.size())).collect(), NEURONS);
    picked.fold(Probe::every(1.0), |probe, (module, neurons)| probe.states(module, neurons))
}

/// Among those that learn, or among all if none does.
fn some_synapses(outline: &Outline, recorded: impl Fn(ModuleId) -> bool) -> Probe {
    let inner = outline.modules().map(|it| (it.id(), it.id().into(), it.synapse_count() as usize));
    let edges = outline.edges().map(|it| (it.to, it.id.into(), it.synapse_count));
    let lists = inner.chain(edges).filter(|&(module, _, count)| count > 0 && recorded(module));
    let (learning, fixed): (Vec<(ModuleId, Synapses, usize)>, _) =
        lists.partition(|&(module, list, _)| match list {
            Synapses::Edge(edge) => outline.learns(module.index(), Some(edge.index())),
            _ => outline.learns(module.index(), None),
        });
    let lists = if learning.is_empty() { fixed } else { learning };
    let picked =
        spread(lists.into_iter().map(|(_, list, count)| (list, count)).collect(), SYNAPSES);
    picked.fold(Probe::every(1.0), |probe, (list, indices)| probe.chosen_weights(list, indices))
}

/// At most `most` evenly spaced members of some `lists`, each of which comes with its length.
fn spread<T>(lists: Vec<(T, usize)>, most: usize) -> impl Iterator<Item = (T, Vec<usize>)> {
    let total: usize = lists.iter().map(|&(_, len)| len).sum();
    let mut picks = (0..total).step_by(total.div_ceil(most).max(1)).peekable();
    let mut first = 0;
    lists.into_iter().map(move |(list, len)| {
        let start = first;
        first += len;
        (
            list,
            std::iter::from_fn(|| picks.next_if(|&pick| pick < first))
                .map(|it| it - start)
                .collect(),
        )
    })
}
