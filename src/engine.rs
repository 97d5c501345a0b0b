//! Runs a network. docs/architecture.md shows how the parts fit together.

mod budget;
mod builder;
pub(crate) mod changes;
mod dynamics;
mod error;
mod group;
mod prefetch;
pub(crate) mod queue;
pub(crate) mod record;
pub(crate) mod schedule;
#[cfg(feature = "snapshot")]
pub(crate) mod state;

pub use builder::EngineBuilder;
pub use error::{Outcome, RunError};

use crate::network::held_elsewhere;
use crate::parameter::{self, LAST_TIME};
use crate::sink::Sink;
use crate::{EdgeId, ModuleId, Network, ParameterError, Synapse, Synapses};
use changes::{History, Protocol};
use schedule::{Pacing, Workers, exchange};

/// One run of a [`Network`]: its states, its weights, its stimuli and its clock.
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
    workers: Workers,
    pacing: Pacing,
    /// Whether no other process runs any of the network.
    #[cfg_attr(not(feature = "snapshot"), expect(dead_code))]
    holds_all: bool,
    fingerprint: u64,
    /// The trial that it was built for.
    #[cfg_attr(not(feature = "run-directory"), expect(dead_code))]
    pub(crate) first_trial: u64,
    history: History,
    protocol: Protocol,
    /// Those that changes had added to the run of a snapshot. In a mutex only so that the engine is
    /// `Sync`.
    #[cfg(feature = "snapshot")]
    stimuli_to_resume: std::sync::Mutex<Vec<crate::Stimulus>>,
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
        self.workers.jobs().setup().network()
    }

    /// The width of the bins of the post-synaptic signal, in ms.
    pub fn signal_bin(&self) -> f64 {
        self.workers.jobs().setup().signal_bin()
    }

    /// The most threads that it uses.
    pub fn threads(&self) -> usize {
        self.workers.threads()
    }

    /// A hash of all that decides the spikes: the seed, the network, the stimuli, the model's
    /// changes and the settings other than threads. It stays the same from release to release, and
    /// [`apply`](Self::apply) does not alter it.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The numbers of spikes and pulses so far.
    pub fn counts(&self) -> Counts {
        let mut counts = self.restored;
        self.workers.jobs().for_each_group(|group, mail| {
            let own = group.counts(mail, self.time, self.workers.jobs().setup());
            counts.spikes += own.spikes;
            counts.pulses += own.pulses;
            counts.pulses_in_flight += own.pulses_in_flight;
        });
        Counts { pulses_sent: counts.pulses + counts.pulses_in_flight, ..counts }
    }

    /// The present state of each neuron of a module.
    ///
    /// A refractory neuron is at its reset. One that is due to fire at this very instant has `1 + a/b`, which
    /// is infinite for `b = 0`.
    ///
    /// # Errors
    /// If there is no such module.
    pub fn states(&self, module: ModuleId) -> Result<Vec<f64>, ParameterError> {
        let size = self.network().outline().module(module)?.size();
        Some(self.own_states(module))
            .filter(|own| own.len() == size)
            .ok_or_else(|| held_elsewhere(module))
    }

    /// Those of the neurons that this process runs.
    pub(crate) fn own_states(&self, module: ModuleId) -> Vec<f64> {
        let ((slices, member), mut states) = (self.workers.jobs().slices_of(module), Vec::new());
        slices.for_each(|slice| states.extend(slice.states(member, self.time)));
        states
    }

    /// As [`Network::module_synapses`], with the present weights.
    ///
    /// # Errors
    /// If there is no such module.
    pub fn module_synapses(&self, module: ModuleId) -> Result<Vec<Synapse>, ParameterError> {
        let synapses = self.network().module_synapses(module)?;
        let weights = self.present_weights(module.into()).ok_or_else(|| held_elsewhere(module))?;
        Ok(reweighted(synapses, &weights))
    }

    /// As [`Network::edge_synapses`], with the present weights.
    ///
    /// # Errors
    /// If there is no such edge.
    pub fn edge_synapses(&self, edge: EdgeId) -> Result<Vec<Synapse>, ParameterError> {
        let synapses = self.network().edge_synapses(edge)?;
        let to = self.network().outline().edge_at(edge.index()).to;
        let weights = self.present_weights(edge.into()).ok_or_else(|| held_elsewhere(to))?;
        Ok(reweighted(synapses, &weights))
    }

    /// The signed weights of a module or an edge that exists, in the order in which users read
    /// them. `None` for all synapses, and if another process holds them.
    pub(crate) fn present_weights(&self, synapses: Synapses) -> Option<Vec<f64>> {
        let (jobs, outline) = (self.workers.jobs(), self.network().outline());
        match synapses {
            Synapses::All => None,
            Synapses::Module(module) => {
                let (mut slices, member) = jobs.slices_of(module);
                let learnt = slices.next()?.plastic_weights(member, None);
                let wiring = &jobs.setup().part(module)?.wiring;
                learnt.or_else(|| {
                    Some(wiring.signed_weights(outline.module_at(module.index())).to_vec())
                })
            }
            Synapses::Edge(edge) => {
                let (mut slices, member) = jobs.slices_of(outline.edge_at(edge.index()).to);
                let learnt = slices.next()?.plastic_weights(member, Some(edge.index()));
                learnt.or_else(|| Some(jobs.setup().edge_weights(edge.index())))
            }
        }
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
        // In a distributed run every process makes the call, and those that run the module act on it.
        let (slices, member) = self.workers.jobs().slices_of(module);
        slices.for_each(|mut slice| {
            slice.inject(time + 0.0, self.injected, member, neuron, amplitude)
        });
        self.injected += 1;
        Ok(())
    }
}

fn reweighted(mut synapses: Vec<Synapse>, weights: &[f64]) -> Vec<Synapse> {
    for (synapse, &weight) in synapses.iter_mut().zip(weights) {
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
