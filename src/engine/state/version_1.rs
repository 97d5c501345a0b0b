//! The contents of a version-1 snapshot, and their way to the present ones. These types never change.

use serde::Deserialize;

use super::saved::{self, Injection};
use crate::stimulus::train::SavedTrain;

#[derive(Deserialize)]
pub(crate) struct Run {
    fingerprint: u64,
    seed: u64,
    time: f64,
    spikes: u64,
    pulses: u64,
    _pulses_sent: u64,
    injected: u64,
    first_whole_bin: u64,
    modules: Vec<Module>,
    stimuli: Vec<SavedTrain>,
    in_flight: Vec<Pulse>,
    injections: Vec<Injection>,
}

#[derive(Deserialize)]
struct Module {
    origin: f64,
    levels: Vec<f64>,
    clocks: Vec<f64>,
    due: Vec<(u32, f64)>,
    recovering: Vec<(u32, f64)>,
    bursts: Vec<(f64, u32)>,
    firings: Vec<(f64, u32)>,
    signal: Option<(u64, f64)>,
    plasticity: Option<Plasticity>,
}

#[derive(Deserialize)]
struct Plasticity {
    origin: f64,
    weights: Vec<f64>,
    last_spikes: Vec<f64>,
    /// (Weight, last arrival) of each edge synapse that ends in the module.
    edge_synapses: Vec<[f64; 2]>,
}

/// All but the sender and the time of sending follows from the network.
#[derive(Deserialize)]
struct Pulse {
    _time: f64,
    sent_at: f64,
    _weight: f64,
    _edge: u32,
    sender: u32,
    _ordinal: u32,
    _target: u32,
}

impl From<Run> for saved::Run {
    fn from(old: Run) -> Self {
        let Run { fingerprint, seed, time, spikes, pulses, injected, first_whole_bin, .. } = old;
        let stimulus = |train| saved::Stimulus { train: Some(train), blocks: Vec::new() };
        let mut run = Self {
            fingerprint,
            seed,
            time,
            spikes,
            pulses,
            injected,
            first_whole_bin,
            modules: old.modules.into_iter().map(saved::Module::from).collect(),
            stimuli: old.stimuli.into_iter().map(stimulus).collect(),
            in_flight: old.in_flight.iter().map(|pulse| (pulse.sender, pulse.sent_at)).collect(),
            injections: old.injections,
            ..Self::default()
        };
        run.tidy();
        run
    }
}

impl From<Module> for saved::Module {
    fn from(old: Module) -> Self {
        let Module { origin, levels, clocks, due, recovering, bursts, firings, signal, plasticity } =
            old;
        let plasticity = plasticity.map(saved::Plasticity::from);
        Self { origin, levels, clocks, due, recovering, bursts, firings, signal, plasticity }
    }
}

impl From<Plasticity> for saved::Plasticity {
    fn from(Plasticity { origin, weights, last_spikes, edge_synapses }: Plasticity) -> Self {
        let numbers = [vec![origin], weights, last_spikes, edge_synapses.into_flattened()].concat();
        Self { rules: vec![numbers], ..Self::default() }
    }
}
