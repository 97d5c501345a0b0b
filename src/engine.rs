//! Runs a network: states, queues, the delivery of pulses, windows and workers.

mod agenda;
mod arrivals;
mod builder;
#[cfg(feature = "snapshot")]
mod capture;
mod circuit;
mod crew;
mod dendrites;
mod error;
pub(crate) mod exchange;
mod feed;
mod group;
mod horizon;
pub(crate) mod journal;
mod links;
mod membranes;
pub(crate) mod order;
mod output;
mod pacing;
mod plasticity;
mod population;
pub(crate) mod post;
#[cfg(feature = "snapshot")]
mod restore;
mod run;
#[cfg(feature = "snapshot")]
pub(crate) mod saved;
mod signal;
mod sorting;
mod volley;
mod warming;
mod world;

use std::sync::MutexGuard;

pub use builder::EngineBuilder;
pub use error::{Outcome, RunError};

use crate::parameter::{self, LAST_TIME};
use crate::sink::Sink;
use crate::{EdgeId, ModuleId, Network, ParameterError, Synapse};
use crew::Crew;
use group::{Group, Injection};
use order::Rank;
use pacing::Pacing;

/// One run of a [`Network`]: its states, its plastic weights, its stimuli and its clock.
///
/// What it computes depends on the model and the seed alone: not on the threads, on how the run is
/// cut into calls, or on what is recorded.
///
/// ```
/// use lifl::sink::Recorder;
/// use lifl::{Engine, Module, Network};
///
/// let mut builder = Network::builder();
/// let cell = builder.add_module(Module::new(1).initial_state(0.0));
/// let mut engine = Engine::builder(&builder.build()?).build()?;
///
/// engine.inject(10.0, cell, 0, 1.25)?;
/// engine.run_until(12.0, &mut ())?;
/// assert_eq!(engine.states(cell)?, [1.5]); // rising towards its spike
///
/// let mut recorder = Recorder::new();
/// engine.run_until(100.0, &mut recorder)?;
/// assert_eq!(recorder.firings()[0].time, 14.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Engine {
    crew: Crew,
    pacing: Pacing,
    insists_on_threads: bool,
    fingerprint: u64,
    time: f64,
    broken: bool,
    /// How many pulses have been injected, which orders them.
    injected: u64,
    /// The counts from before the snapshot that the engine was restored from.
    restored: Counts,
    /// The modules whose signal the last call recorded, in ascending order.
    signalling: Vec<ModuleId>,
    /// Earlier bins began before their modules were recorded.
    first_whole_bin: u64,
}

/// The totals of a run so far. `pulses_sent` is always `pulses + pulses_in_flight`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Spikes of neurons, each of a burst included.
    pub spikes: u64,
    /// Pulses that have reached a neuron, external and ignored ones included.
    pub pulses: u64,
    /// Pulses that neurons, stimuli and injections have sent.
    pub pulses_sent: u64,
    /// Pulses that are still on their way.
    pub pulses_in_flight: u64,
}

impl Engine {
    /// The latest time that a run can reach, in ms.
    pub const LAST_TIME: f64 = LAST_TIME;

    /// Starts the description of an engine that runs `network`.
    pub fn builder(network: &Network) -> EngineBuilder {
        EngineBuilder::new(network.clone())
    }

    /// Simulates from [`time`](Self::time) up to, but not including, `stop` ms.
    ///
    /// The `sink` gets the output as it comes, and is flushed at the end. Pass `&mut ()` for no
    /// output and a tuple for several sinks. [`Progress`](crate::sink::Progress) and
    /// [`Cancel`](crate::sink::Cancel) are the sinks that follow and stop a run.
    ///
    /// # Errors
    /// If `stop` lies before the engine's time, if a sink or a generator fails, or if the activity
    /// runs away.
    ///
    /// # Panics
    /// If a generator or a sink panics, on whichever thread.
    pub fn run_until<S: Sink + ?Sized>(
        &mut self,
        stop: f64,
        mut sink: &mut S,
    ) -> Result<Outcome, RunError> {
        self.run(stop, &mut sink, &mut exchange::Alone)
    }

    /// The time reached, in ms. Events at exactly this time have yet to happen.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The network that it runs.
    pub fn network(&self) -> &Network {
        &self.crew.world().network
    }

    /// The width of the bins of the post-synaptic signal, in ms.
    pub fn signal_bin(&self) -> f64 {
        self.crew.world().signal_bin
    }

    /// The most threads that it uses.
    pub fn threads(&self) -> usize {
        self.crew.threads()
    }

    /// A hash of all that decides the spikes: the seed, the network, the stimuli and the settings
    /// other than threads. It stays the same from release to release.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The numbers of spikes and pulses so far.
    pub fn counts(&self) -> Counts {
        let mut counts = self.restored;
        for group in self.crew.groups() {
            let circuit = &group.circuit;
            let waiting = self.crew.world().mailboxes[circuit.group].waiting().len();
            let in_flight = waiting + circuit.arrivals.iter().count() + group.injections.len();
            let delivered = circuit.populations.iter().map(|member| member.dendrites.delivered);
            counts.spikes += circuit.spikes;
            counts.pulses += delivered.sum::<u64>();
            counts.pulses_sent += circuit.sent;
            counts.pulses_in_flight += in_flight as u64;
        }
        counts
    }

    /// The present state of each neuron of a module.
    ///
    /// A refractory neuron has 0. One that is due to fire at this very instant has `1 + a/b`, which
    /// is infinite for `b = 0`.
    ///
    /// # Errors
    /// If there is no such module.
    pub fn states(&self, module: ModuleId) -> Result<Vec<f64>, ParameterError> {
        let (group, member) = self.seat(module)?;
        let membranes = &group.circuit.populations[member].dendrites.membranes;
        let state = |neuron| membranes.state_at(neuron, self.time, &group.circuit.agenda);
        Ok((0..membranes.levels.len()).map(state).collect())
    }

    /// As [`Network::module_synapses`], with the present weights.
    ///
    /// # Errors
    /// If there is no such module.
    pub fn module_synapses(&self, module: ModuleId) -> Result<Vec<Synapse>, ParameterError> {
        let (group, member) = self.seat(module)?;
        let plasticity = group.circuit.populations[member].plasticity.iter();
        let weights = plasticity.flat_map(|plasticity| &plasticity.weights).copied();
        Ok(reweighted(self.network().module_synapses(module)?, weights))
    }

    /// As [`Network::edge_synapses`], with the present weights.
    ///
    /// # Errors
    /// If there is no such edge.
    pub fn edge_synapses(&self, edge: EdgeId) -> Result<Vec<Synapse>, ParameterError> {
        let synapses = self.network().edge_synapses(edge)?;
        let outline = self.network().outline();
        let to = outline.edge_at(edge.index()).to;
        let (group, member) = self.seat(to)?;
        let Some(plasticity) = &group.circuit.populations[member].plasticity else {
            return Ok(synapses);
        };
        let earlier = outline.edges().take(edge.index()).filter(|earlier| earlier.to == to);
        let first_slot: usize = earlier.map(|earlier| earlier.synapse_count).sum();
        Ok(reweighted(synapses, plasticity.slots[first_slot..].iter().map(|slot| slot.weight)))
    }

    /// Sends a pulse of this `amplitude` to one neuron, to arrive at `time` ms: now or later.
    ///
    /// Within an instant, injected pulses come last, in the order of the calls.
    ///
    /// # Errors
    /// If `time` has passed, or there is no such neuron.
    pub fn inject(
        &mut self,
        time: f64,
        module: ModuleId,
        neuron: usize,
        amplitude: f64,
    ) -> Result<(), ParameterError> {
        parameter::within("time (ms)", time, self.time..=LAST_TIME)?;
        parameter::index("neuron", neuron, self.network().outline().module(module)?.size())?;
        parameter::signed("amplitude", amplitude)?;
        let stamp = Rank::injection(self.injected).at(time + 0.0);
        self.injected += 1;
        // In a distributed run every process makes the call, and the module's own acts on it.
        if let Ok((mut group, member)) = self.seat(module) {
            group.injections.insert(stamp, Injection { member, neuron, amplitude });
            group.circuit.sent += 1;
            self.crew.world().mailboxes[group.circuit.group].wake_by(time + 0.0);
        }
        Ok(())
    }

    /// A module's group, and its place there.
    fn seat(&self, module: ModuleId) -> Result<(MutexGuard<'_, Group>, usize), ParameterError> {
        let outline = self.network().outline();
        let seat = outline.grouping.seats[outline.module(module)?.id().index()];
        let group =
            self.crew.group(seat.group).ok_or_else(|| crate::network::held_elsewhere(module))?;
        Ok((group, seat.member))
    }
}

/// Replaces the first weights with as many signed `weights` as there are.
fn reweighted(mut synapses: Vec<Synapse>, weights: impl Iterator<Item = f64>) -> Vec<Synapse> {
    for (synapse, weight) in synapses.iter_mut().zip(weights) {
        *synapse = synapse.with_signed_weight(weight);
    }
    synapses
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Engine")
            .field("network", self.network())
            .field("time", &self.time)
            .field("threads", &self.threads())
            .finish_non_exhaustive()
    }
}
