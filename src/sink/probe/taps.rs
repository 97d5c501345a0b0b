//! Finds what a probe asks of each module and edge of a network.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Choice, Grid, Probe, ascending};
use crate::parameter::{self, Checked, LAST_TIME};
use crate::{EdgeId, ModuleId, Outline, ParameterError, Synapses};

/// What one probe samples in one module or on one edge.
#[derive(Clone, Debug)]
pub(crate) struct Tap {
    pub(crate) probe: Probe,
    /// For an edge, the one in which it ends.
    pub(crate) module: ModuleId,
    pub(crate) site: Site,
    /// Never empty.
    pub(crate) indices: Indices,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Site {
    Neurons,
    InnerSynapses,
    Edge(EdgeId),
}

/// Those of neurons or of synapses.
#[derive(Clone, Debug)]
pub(crate) enum Indices {
    /// All below this number.
    All(usize),
    /// In ascending order.
    These(Arc<[usize]>),
}

impl Indices {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::All(count) => *count,
            Self::These(indices) => indices.len(),
        }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.len()).map(move |place| match self {
            Self::All(_) => place,
            Self::These(indices) => indices[place],
        })
    }

    pub(crate) fn place_of(&self, index: usize) -> Option<usize> {
        match self {
            Self::All(count) => (index < *count).then_some(index),
            Self::These(indices) => indices.binary_search(&index).ok(),
        }
    }

    fn add(&mut self, other: Self) {
        match (&*self, other) {
            (Self::All(_), _) => {}
            (_, all @ Self::All(_)) => *self = all,
            (_, other) => *self = Self::These(ascending(self.iter().chain(other.iter())).into()),
        }
    }
}

/// The indices, which may be many, follow from the rest.
impl PartialEq for Tap {
    fn eq(&self, other: &Self) -> bool {
        let place = |tap: &Self| (tap.module, tap.site, tap.indices.len());
        place(self) == place(other) && self.probe == other.probe
    }
}

impl Tap {
    pub(crate) fn grid(&self) -> Grid {
        Grid::new(self.probe.interval)
    }

    /// `None` if it samples states.
    pub(crate) fn synapses(&self) -> Option<Synapses> {
        match self.site {
            Site::Neurons => None,
            Site::InnerSynapses => Some(self.module.into()),
            Site::Edge(edge) => Some(edge.into()),
        }
    }
}

impl Probe {
    pub(crate) fn check_interval(interval: f64) -> Checked {
        parameter::within("interval of a probe (ms)", interval, Self::SHORTEST_INTERVAL..=LAST_TIME)
    }

    /// By module, and within one its states, its inner synapses and the edges that end in it.
    pub(crate) fn taps(&self, outline: &Outline) -> Result<Vec<Tap>, ParameterError> {
        Self::check_interval(self.interval)?;
        let mut found: BTreeMap<(ModuleId, Site), Indices> = BTreeMap::new();
        let mut add = |place, indices: Indices| match found.get_mut(&place) {
            Some(earlier) => earlier.add(indices),
            None if indices.len() == 0 => {}
            None => _ = found.insert(place, indices),
        };
        for choice in self.choices.iter() {
            match choice {
                Choice::States(module, neurons) => {
                    check_neuron(*module, neurons.last().copied(), outline)?;
                    add((*module, Site::Neurons), Indices::These(neurons[..].into()));
                }
                Choice::Weights(synapses, chosen) => {
                    let last = chosen.as_ref().and_then(|chosen| chosen.last().copied());
                    let (mut rest, mut first) = (chosen.as_deref(), 0);
                    for (place, count) in lists(*synapses, last, outline)? {
                        let own = rest.as_mut().map(|rest| {
                            let end = rest.partition_point(|&index| index < first + count);
                            let own = rest.split_off(..end).unwrap_or_default();
                            own.iter().map(|index| index - first).collect()
                        });
                        add(place, own.map_or(Indices::All(count), Indices::These));
                        first += count;
                    }
                }
            }
        }
        let tap = |((module, site), indices)| Tap { probe: self.clone(), module, site, indices };
        Ok(found.into_iter().map(tap).collect())
    }
}

fn check_neuron(module: ModuleId, last: Option<usize>, outline: &Outline) -> Checked {
    parameter::index("probed module", module.index(), outline.modules().len())?;
    let size = outline.module(module)?.size();
    let checked = last.map_or(Ok(()), |last| parameter::index("probed neuron", last, size));
    checked.map_err(|error| error.of(outline.module_place(module.index())))
}

/// Where some synapses are, and how many.
type List = ((ModuleId, Site), usize);

/// The lists of these `synapses`, which must reach to the `last` that is chosen.
fn lists(
    synapses: Synapses,
    last: Option<usize>,
    outline: &Outline,
) -> Result<Vec<List>, ParameterError> {
    let inner = outline.modules().map(|it| ((it.id(), Site::InnerSynapses), it.synapse_count()));
    let inner = inner.map(|(place, count)| (place, count as usize));
    let edges = outline.edges().map(|it| ((it.to, Site::Edge(it.id)), it.synapse_count));
    let (lists, owner): (Vec<List>, _) = match synapses {
        Synapses::All => (inner.chain(edges).collect(), "the network".into()),
        Synapses::Module(id) => {
            parameter::index("probed module", id.index(), inner.len())?;
            (inner.skip(id.index()).take(1).collect(), outline.module_place(id.index()))
        }
        Synapses::Edge(id) => {
            parameter::index("probed edge", id.index(), edges.len())?;
            (edges.skip(id.index()).take(1).collect(), format!("edge {id}"))
        }
    };
    let count = lists.iter().map(|&(_, count)| count).sum();
    let checked = last.map_or(Ok(()), |last| parameter::index("probed synapse", last, count));
    checked.map(|()| lists).map_err(|error| error.of(owner))
}
