//! A change that has been checked, with all that it will do worked out.

use super::history::Added;
use super::launch::Launch;
use crate::digest::Digest;
use crate::network::reweighting::Reweighting;
use crate::stimulus::StimulusId;
use crate::{ModuleId, Outline};

pub(crate) enum Action {
    States {
        module: ModuleId,
        states: Vec<(usize, f64)>,
        is_random: bool,
    },
    Biases {
        module: ModuleId,
        biases: Vec<f64>,
        is_random: bool,
    },
    Silent(ModuleId, bool),
    Cut(usize, bool),
    Reweight(Vec<SynapseSet>, Reweighting),
    Learning(Vec<SynapseSet>, bool),
    Modulator(Vec<SynapseSet>, f64),
    /// Ends what runs under this number on the `old` module, and begins the `new`.
    Stimulus {
        id: StimulusId,
        old: Option<ModuleId>,
        new: Option<(Added, Box<Launch>)>,
    },
    Reset,
    Trial(u64),
    /// It is so already.
    Nothing,
}

/// The synapses inside one module, or those of one edge. Snapshots depend on the order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "snapshot", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum SynapseSet {
    Inside(usize),
    Edge(usize),
}

impl SynapseSet {
    pub(super) fn receiver(self, outline: &Outline) -> ModuleId {
        match self {
            Self::Inside(module) => ModuleId::new(module),
            Self::Edge(edge) => outline.edge_at(edge).to,
        }
    }

    pub(super) fn edge(self) -> Option<usize> {
        if let Self::Edge(edge) = self { Some(edge) } else { None }
    }

    pub(super) fn len(self, outline: &Outline) -> usize {
        match self {
            Self::Inside(module) => outline.module_at(module).synapse_count() as usize,
            Self::Edge(edge) => outline.edge_at(edge).synapse_count(),
        }
    }

    pub(super) fn place(self, outline: &Outline) -> String {
        match self {
            Self::Inside(module) => outline.module_place(module),
            Self::Edge(edge) => format!("edge {edge}"),
        }
    }
}

impl Action {
    pub(crate) fn digest(&self, digest: &mut Digest) {
        let name = |digest: &mut Digest, kind: &str, sets: &[SynapseSet]| {
            digest.text(kind).counts(&[sets.len()]);
            for &set in sets {
                let (SynapseSet::Inside(index) | SynapseSet::Edge(index)) = set;
                digest.counts(&[set.edge().is_some().into(), index]);
            }
        };
        match self {
            Self::States { module, states, .. } => {
                digest.text("states").counts(&[module.index(), states.len()]);
                states.iter().for_each(|&(neuron, it)| _ = digest.counts(&[neuron]).numbers(&[it]));
            }
            Self::Biases { module, biases, .. } => {
                digest.text("bias").counts(&[module.index()]).numbers(biases);
            }
            Self::Silent(module, it) => {
                _ = digest.text("silent").counts(&[module.index(), (*it).into()])
            }
            Self::Cut(edge, cut) => _ = digest.text("cut").counts(&[*edge, (*cut).into()]),
            Self::Reweight(sets, change) => {
                let (kind, numbers) = match change {
                    Reweighting::Same(weight) => ("weight", std::slice::from_ref(weight)),
                    Reweighting::Each(weights) => ("weights", &weights[..]),
                    Reweighting::Scale(factor) => ("scale", std::slice::from_ref(factor)),
                };
                name(digest.numbers(numbers), kind, sets);
            }
            Self::Learning(sets, on) => name(digest.word((*on).into()), "learning", sets),
            Self::Modulator(sets, it) => name(digest.numbers(&[*it]), "modulator", sets),
            Self::Stimulus { id, new, .. } => {
                let new = new.as_ref().map_or(0, |(added, _)| added.digest);
                digest.text("stimulus").counts(&[id.index()]).word(new);
            }
            Self::Reset => _ = digest.text("reset"),
            Self::Trial(trial) => _ = digest.text("trial").word(*trial),
            Self::Nothing => _ = digest.text("nothing"),
        }
    }
}
