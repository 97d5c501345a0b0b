//! What the changes so far have left behind, beside the states. It is the same in every process.
//!
//! Snapshots hold it as it is, so stored files depend on every field and on their order.

use std::collections::{BTreeMap, BTreeSet};

use super::action::{Action, SynapseSet};
use crate::network::reweighting::Reweighting;
use crate::{ModuleId, Stimulus};

#[derive(Clone, Default)]
#[cfg_attr(feature = "snapshot", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct History {
    pub(super) applied: u64,
    /// How many of those were the model's own.
    pub(super) scheduled: usize,
    /// How many have drawn random values.
    pub(super) draws: usize,
    pub(super) trial: u64,
    pub(super) reseeds: Vec<Reseed>,
    pub(super) silent: BTreeSet<usize>,
    /// For each edge that has been cut, the time from which it carries spikes again, or infinity.
    pub(super) cut_until: BTreeMap<usize, f64>,
    /// By module, for each neuron.
    pub(super) biases: BTreeMap<usize, Vec<f64>>,
    /// What leads from the weights of the network to the present ones, but for learning.
    pub(super) weights: BTreeMap<SynapseSet, Vec<Reweighting>>,
    pub(super) stimuli: Vec<Slot>,
    /// How many stimuli have begun.
    pub(super) begun: usize,
}

/// A move to another trial.
#[derive(Clone, Copy)]
#[cfg_attr(feature = "snapshot", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(not(feature = "snapshot"), expect(dead_code))]
pub(super) struct Reseed {
    pub(super) time: f64,
    pub(super) trial: u64,
    /// How many stimuli had begun by then.
    pub(super) begun: usize,
}

/// What runs under one number of a stimulus.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "snapshot", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Slot {
    /// What the engine was built with, on this module.
    Original(usize),
    Added(Added),
    Ended,
}

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "snapshot", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Added {
    pub(super) module: usize,
    /// By which it is known when a snapshot is resumed.
    pub(super) digest: u64,
    pub(super) time: f64,
    pub(super) trial: u64,
    pub(super) serial: usize,
    /// Its change's place among those of the model, unless a call added it.
    pub(super) scheduled: Option<usize>,
}

impl Slot {
    pub(crate) fn module(self) -> Option<ModuleId> {
        match self {
            Self::Original(module) | Self::Added(Added { module, .. }) => {
                Some(ModuleId::new(module))
            }
            Self::Ended => None,
        }
    }
}

impl History {
    /// Of an engine that is built with these `stimuli`.
    pub(crate) fn new(stimuli: &[Stimulus], trial: u64) -> Self {
        let slots = stimuli.iter().map(|stimulus| Slot::Original(stimulus.module.index()));
        Self { stimuli: slots.collect(), begun: stimuli.len(), trial, ..Self::default() }
    }

    pub(crate) fn stimuli(&self) -> &[Slot] {
        &self.stimuli
    }

    pub(super) fn is_cut(&self, edge: usize) -> bool {
        !self.carries(edge, f64::MAX)
    }

    /// Whether an edge carries a spike that was sent at this `time`.
    pub(in crate::engine) fn carries(&self, edge: usize, time: f64) -> bool {
        self.cut_until.get(&edge).is_none_or(|&until| time >= until)
    }

    pub(super) fn note(&mut self, action: &Action, now: f64) {
        self.applied += 1;
        match *action {
            Action::States { is_random, .. } => self.draws += usize::from(is_random),
            Action::Biases { module, ref biases, is_random } => {
                self.draws += usize::from(is_random);
                self.biases.insert(module.index(), biases.clone());
            }
            Action::Silent(module, true) => _ = self.silent.insert(module.index()),
            Action::Silent(module, false) => _ = self.silent.remove(&module.index()),
            Action::Cut(edge, cut) => {
                self.cut_until.insert(edge, if cut { f64::INFINITY } else { now });
            }
            Action::Reweight(ref sets, ref change) => {
                for &set in sets {
                    let steps = self.weights.entry(set).or_default();
                    if !matches!(change, Reweighting::Scale(_)) {
                        steps.clear();
                    }
                    steps.push(change.clone());
                }
            }
            Action::Stimulus { id, ref new, .. } => {
                let slot = new.as_ref().map_or(Slot::Ended, |(added, _)| Slot::Added(*added));
                self.stimuli.resize(self.stimuli.len().max(id.index() + 1), slot);
                self.stimuli[id.index()] = slot;
                self.begun += usize::from(new.is_some());
            }
            Action::Trial(trial) => {
                self.trial = trial;
                self.reseeds.push(Reseed { time: now, trial, begun: self.begun });
            }
            Action::Learning(..) | Action::Modulator(..) | Action::Reset | Action::Nothing => {}
        }
    }
}
