//! The state of a run as plain data: what the records of a version-2 snapshot hold.
//!
//! Stored files depend on every field and on their order. A change here needs a new format
//! version, and a migration from these types. Nothing in them depends on groups or threads.

use serde::{Deserialize, Serialize};

use crate::engine::changes::History;
use crate::stimulus::train::SavedTrain;

#[derive(Clone, Default)]
pub(crate) struct Run {
    pub(crate) fingerprint: u64,
    pub(crate) seed: u64,
    pub(crate) time: f64,
    pub(in crate::engine) spikes: u64,
    pub(in crate::engine) pulses: u64,
    pub(in crate::engine) injected: u64,
    pub(in crate::engine) first_whole_bin: u64,
    pub(in crate::engine) modules: Vec<Module>,
    pub(in crate::engine) stimuli: Vec<Stimulus>,
    /// (Sender in the whole network, time) of each spike that has pulses still to arrive, sorted.
    pub(in crate::engine) in_flight: Vec<(u32, f64)>,
    /// In the order of arrival.
    pub(in crate::engine) injections: Vec<Injection>,
    /// If anything has been changed between runs.
    pub(in crate::engine) history: Option<History>,
    /// By module and part.
    pub(in crate::engine) ended_sums: Vec<EndedSum>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(in crate::engine) struct Module {
    /// The time to which the levels are carried back.
    pub(in crate::engine) origin: f64,
    /// For each neuron: its carried-back state; infinite if active, NaN if refractory.
    pub(in crate::engine) levels: Vec<f64>,
    /// For each neuron, the time of its level; empty where all share the origin.
    pub(in crate::engine) clocks: Vec<f64>,
    /// (Neuron, time) of each coming spike.
    pub(in crate::engine) due: Vec<(u32, f64)>,
    /// (Neuron, time) of each coming end of a refractory period, in order of time.
    pub(in crate::engine) recovering: Vec<(u32, f64)>,
    /// For each neuron, (onset, spikes so far) of its latest burst; empty without bursts.
    pub(in crate::engine) bursts: Vec<(f64, u32)>,
    /// For each neuron, (start, firings so far) of the check for runaway; empty where none is needed.
    pub(in crate::engine) firings: Vec<(f64, u32)>,
    /// (Bin, sum so far), if the signal is being recorded.
    pub(in crate::engine) signal: Option<(u64, f64)>,
    pub(in crate::engine) plasticity: Option<Plasticity>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(in crate::engine) struct Plasticity {
    /// For each rule in the order of its first use, the weights and the states of its synapses.
    pub(in crate::engine) rules: Vec<Vec<f64>>,
    /// (Edge or the module's inside, whether it learns, modulator), where those are not the defaults.
    pub(in crate::engine) controls: Vec<(Option<usize>, bool, f64)>,
    /// The name of a rule whose state cannot be saved. Such a run is never written.
    #[serde(skip)]
    pub(in crate::engine) unsaved_rule: Option<String>,
}

/// A generator has a train, and background has blocks.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(in crate::engine) struct Stimulus {
    pub(in crate::engine) train: Option<SavedTrain>,
    pub(in crate::engine) blocks: Vec<Block>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(in crate::engine) struct Block {
    /// The state of its random numbers, and the time of its last pulse.
    pub(in crate::engine) position: (u64, f64),
    /// (Bin, sum so far), if the signal is being recorded.
    pub(in crate::engine) signal: Option<(u64, f64)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(in crate::engine) struct Injection {
    pub(in crate::engine) time: f64,
    pub(in crate::engine) serial: u64,
    pub(in crate::engine) module: usize,
    pub(in crate::engine) neuron: usize,
    pub(in crate::engine) amplitude: f64,
}

/// What a background that has ended has added to the open bin of a module's signal.
#[derive(Clone, Serialize, Deserialize)]
pub(in crate::engine) struct EndedSum {
    pub(in crate::engine) module: usize,
    pub(in crate::engine) part: u32,
    /// (Bin, sum).
    pub(in crate::engine) progress: (u64, f64),
}

impl Module {
    /// Adds the neurons of the next `slice`.
    pub(super) fn append(&mut self, slice: Self) {
        if self.levels.is_empty() {
            *self = slice;
            return;
        }
        // The slices have one origin, the first has the signal, and none is plastic.
        let Self {
            origin: _,
            signal: _,
            plasticity: _,
            levels,
            clocks,
            due,
            recovering,
            bursts,
            firings,
        } = slice;
        self.levels.extend(levels);
        self.clocks.extend(clocks);
        self.due.extend(due);
        self.recovering.extend(recovering);
        self.recovering.sort_by_key(|&(neuron, end)| (end.to_bits(), neuron));
        self.bursts.extend(bursts);
        self.firings.extend(firings);
    }
}
