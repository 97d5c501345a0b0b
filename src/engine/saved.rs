//! The state of a run as plain data: the contents of a version-1 snapshot.
//!
//! Stored files depend on every field and on their order. A change here needs a new format
//! version, and a migration from these types. Nothing in them depends on groups or threads.

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Run {
    pub(crate) fingerprint: u64,
    pub(crate) seed: u64,
    pub(crate) time: f64,
    pub(super) spikes: u64,
    pub(super) pulses: u64,
    pub(super) pulses_sent: u64,
    pub(super) injected: u64,
    pub(super) first_whole_bin: u64,
    pub(super) modules: Vec<Module>,
    pub(super) stimuli: Vec<Stimulus>,
    /// In the order of arrival.
    pub(super) in_flight: Vec<Pulse>,
    /// In the order of arrival.
    pub(super) injections: Vec<Injection>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Module {
    /// The time to which the levels are carried back.
    pub(super) origin: f64,
    /// For each neuron: its carried-back state; infinite if active, NaN if refractory.
    pub(super) levels: Vec<f64>,
    /// For each neuron, the time of its level; empty where all share the origin.
    pub(super) clocks: Vec<f64>,
    /// (Neuron, time) of each coming spike.
    pub(super) due: Vec<(u32, f64)>,
    /// (Neuron, time) of each coming end of a refractory period, within a class in order of time.
    pub(super) recovering: Vec<(u32, f64)>,
    /// For each neuron, (onset, spikes so far) of its latest burst; empty without bursts.
    pub(super) bursts: Vec<(f64, u32)>,
    /// For each neuron, (start, firings so far) of the check for runaway; empty where none is needed.
    pub(super) laps: Vec<(f64, u32)>,
    /// (Bin, sum so far), if the signal is being recorded.
    pub(super) signal: Option<(u64, f64)>,
    pub(super) plasticity: Option<Plasticity>,
}

/// Weights carry a minus sign where the synapse is inverted.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Plasticity {
    pub(super) origin: f64,
    pub(super) weights: Vec<f64>,
    pub(super) last_spikes: Vec<f64>,
    /// (Weight, last arrival) of each edge synapse that ends in the module.
    pub(super) edge_synapses: Vec<(f64, f64)>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Stimulus {
    /// How often the generator was asked.
    pub(super) pulled: u64,
    /// (Time, first source, end of sources, scale) of the spike that it gave last.
    pub(super) next: (f64, usize, usize, f64),
    pub(super) rng_position: u128,
    pub(super) generator: Option<Vec<u8>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Pulse {
    pub(super) time: f64,
    pub(super) sent_at: f64,
    pub(super) weight: f64,
    pub(super) edge: u32,
    /// Numbered in the whole network.
    pub(super) sender: u32,
    /// The synapse's place among all that leave the sender's module.
    pub(super) ordinal: u32,
    pub(super) target: u32,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Injection {
    pub(super) time: f64,
    pub(super) serial: u64,
    pub(super) module: usize,
    pub(super) neuron: usize,
    pub(super) amplitude: f64,
}
