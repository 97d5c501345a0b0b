//! Attaches stimuli to a network, and sets everything to time 0.

use super::group::Setup;
use super::queue::Rank;
use super::schedule::{Jobs, Pacing, Slicing, Workers};
use super::{Counts, Engine};
use crate::network::Share;
use crate::parameter::{self, Checked, LARGEST};
use crate::{BuildError, Network, Stimulus, parallel};

/// Describes an [`Engine`]; start one with [`Engine::builder`].
///
/// ```
/// use lifl::stimulus::Poisson;
/// use lifl::{Engine, Module, Network, Stimulus};
///
/// let mut builder = Network::builder();
/// let module = builder.add_module(Module::new(100));
/// let input = Stimulus::new(module, Poisson::new(10, 50.0)).amplitude(0.3);
/// let engine = Engine::builder(&builder.build()?).stimulus(input).signal_bin(0.5).build()?;
/// assert_eq!(engine.time(), 0.0);
/// # Ok::<(), lifl::BuildError>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct EngineBuilder {
    network: Network,
    stimuli: Vec<Stimulus>,
    threads: Option<usize>,
    signal_bin: f64,
    max_rate: f64,
}

impl EngineBuilder {
    pub(super) fn new(network: Network) -> Self {
        Self { network, stimuli: Vec::new(), threads: None, signal_bin: 1.0, max_rate: 1e5 }
    }

    /// Attaches a stimulus. They are numbered in this order, which is also the order of their
    /// pulses within an instant. What earlier ones draw stays the same.
    pub fn stimulus(self, stimulus: Stimulus) -> Self {
        self.stimuli([stimulus])
    }

    /// Attaches several stimuli.
    pub fn stimuli(mut self, stimuli: impl IntoIterator<Item = Stimulus>) -> Self {
        self.stimuli.extend(stimuli);
        self
    }

    /// Runs on this many threads, the caller's included. No result depends on it.
    ///
    /// By default the engine uses all cores while its windows hold enough work, and one otherwise.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Sets the width of the bins of the post-synaptic signal, in ms. The default is 1.
    pub fn signal_bin(mut self, width: f64) -> Self {
        self.signal_bin = width;
        self
    }

    /// Ends a run with [`RunError::Runaway`](crate::RunError::Runaway) when a neuron fires 100 times
    /// at over this rate, in Hz. The default is 100,000.
    pub fn max_rate(mut self, rate: f64) -> Self {
        self.max_rate = rate;
        self
    }

    /// Checks the stimuli and gives the engine, at time 0.
    ///
    /// # Errors
    /// If a parameter is out of range, or a generator's first spike is.
    pub fn build(self) -> Result<Engine, BuildError> {
        self.build_share(parallel::default_threads(), |_| Some(Share::WHOLE))
    }

    /// The network that the engine will run.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Builds this process's `share` of each group, by default for all its `cores`.
    pub(crate) fn build_share(
        self,
        cores: usize,
        share: impl Fn(usize) -> Option<Share>,
    ) -> Result<Engine, BuildError> {
        self.check(|group| share(group).is_some())?;
        let fingerprint = self.fingerprint();
        let Self { network, stimuli, threads, signal_bin, max_rate } = self;
        let (outline, insists, threads) =
            (network.outline(), threads.is_some(), threads.unwrap_or(cores));
        let slicing = Slicing::new(outline, &stimuli, threads, insists, &share);
        let setup = Setup::new(network.clone(), max_rate, signal_bin);
        let mut jobs = Jobs::new(setup, &slicing, outline.threads_for_building(threads))?;
        let stimulated = stimuli.iter().map(|stimulus| stimulus.module).collect();
        stimuli.into_iter().enumerate().try_for_each(|(index, it)| jobs.attach(it, index))?;
        Ok(Engine {
            workers: Workers::new(jobs, threads),
            pacing: Pacing::new(outline, insists),
            holds_all: (0..outline.group_count()).all(|group| share(group) == Some(Share::WHOLE)),
            fingerprint,
            stimuli: stimulated,
            time: 0.0,
            broken: false,
            injected: 0,
            restored: Counts::default(),
            signalling: Vec::new(),
            first_whole_bin: 0,
        })
    }

    fn check(&self, holds: impl Fn(usize) -> bool) -> Result<(), BuildError> {
        self.check_settings().map_err(BuildError::at(|| "engine"))?;
        let outline = self.network.outline();
        let mut memory = 0u64;
        for (index, stimulus) in self.stimuli.iter().enumerate() {
            stimulus.check(outline).map_err(BuildError::at(|| stimulus.place(index, outline)))?;
            if holds(outline.grouping.seats[stimulus.module.index()].group) {
                memory += stimulus.memory(outline.module_at(stimulus.module.index()).size);
            }
        }
        self.network.check_room(memory)
    }

    fn check_settings(&self) -> Checked {
        parallel::check_threads(self.threads)?;
        parameter::count("number of stimuli", self.stimuli.len(), 0..=Rank::MOST_STIMULI)?;
        parameter::within("signal bin (ms)", self.signal_bin, 1e-3..=LARGEST)?;
        parameter::positive("maximum rate (Hz)", self.max_rate)
    }

    fn fingerprint(&self) -> u64 {
        let mut digest = self.network.outline().digest();
        digest.numbers(&[self.signal_bin, self.max_rate]).counts(&[self.stimuli.len()]);
        self.stimuli.iter().for_each(|stimulus| stimulus.digest(&mut digest));
        digest.finish()
    }
}
