//! Attaches stimuli to a network, and sets everything to time 0.

use super::changes::{History, Launch, Protocol, check_trial};
use super::group::Setup;
use super::queue::Rank;
use super::schedule::{Jobs, Pacing, Slicing, Workers};
use super::{Counts, Engine};
use crate::network::Share;
use crate::parameter::{self, Checked, LARGEST};
use crate::stimulus::StimulusId;
use crate::stimulus::begin::NoiseSource;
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
    pub(crate) trial: u64,
    protocol: Protocol,
    #[cfg(feature = "snapshot")]
    stimuli_to_resume: Vec<Stimulus>,
}

impl EngineBuilder {
    pub(super) fn new(network: Network) -> Self {
        Self {
            network,
            stimuli: Vec::new(),
            threads: None,
            signal_bin: 1.0,
            max_rate: 1e5,
            trial: 0,
            protocol: Protocol::default(),
            #[cfg(feature = "snapshot")]
            stimuli_to_resume: Vec::new(),
        }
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

    /// Gives the engine a seed of its own: other noise and other initial states, on the same
    /// synapses, neurons and routings. The default is trial 0.
    pub fn trial(mut self, number: u64) -> Self {
        self.trial = number;
        self
    }

    /// Hands over a stimulus that [`Engine::apply`] had attached when a snapshot was taken, so that
    /// the run can be [resumed](Self::resume). A snapshot holds the state of a generator, but not
    /// the generator.
    ///
    /// Give those that had not been ended or replaced, in the order of their numbers. They have no
    /// effect on a run that is not resumed.
    #[cfg(feature = "snapshot")]
    pub fn stimulus_to_resume(mut self, stimulus: Stimulus) -> Self {
        self.stimuli_to_resume.push(stimulus);
        self
    }

    pub(crate) fn protocol(self, protocol: Protocol) -> Self {
        Self { protocol, ..self }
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
        let history = History::new(&self.stimuli, self.trial);
        let fingerprint = self.fingerprint(&history)?;
        let Self { network, stimuli, threads, signal_bin, max_rate, trial, protocol, .. } = self;
        let (outline, insists, threads) =
            (network.outline(), threads.is_some(), threads.unwrap_or(cores));
        let slicing = Slicing::new(outline, &stimuli, threads, insists, &share);
        let setup = Setup::new(network.clone(), max_rate, signal_bin);
        let mut jobs = Jobs::new(setup, &slicing, outline.threads_for_building(threads))?;
        for (serial, stimulus) in stimuli.into_iter().enumerate() {
            if share(outline.grouping.seats[stimulus.module.index()].group).is_some() {
                let place = stimulus.place(serial, outline);
                let noise = NoiseSource { seed: outline.seed(), trial, serial };
                let launch = Launch::new(stimulus, StimulusId::new(serial), noise, outline);
                let Launch { module, stimulus, begun } =
                    launch.map_err(BuildError::at(|| place))?;
                jobs.attach(module, stimulus, begun);
            }
        }
        let engine = Engine {
            workers: Workers::new(jobs, threads),
            pacing: Pacing::new(outline, insists),
            holds_all: (0..outline.group_count()).all(|group| share(group) == Some(Share::WHOLE)),
            fingerprint,
            first_trial: trial,
            history,
            protocol,
            #[cfg(feature = "snapshot")]
            stimuli_to_resume: self.stimuli_to_resume.into(),
            time: 0.0,
            broken: false,
            injected: 0,
            restored: Counts::default(),
            signalling: Vec::new(),
            first_whole_bin: 0,
        };
        if trial != 0 {
            engine.reset();
        }
        Ok(engine)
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
        parameter::positive("maximum rate (Hz)", self.max_rate)?;
        if self.trial == 0 { Ok(()) } else { check_trial(self.network.outline(), self.trial) }
    }

    /// It checks the changes too, which must be worked out for it.
    fn fingerprint(&self, history: &History) -> Result<u64, BuildError> {
        let mut digest = self.network.outline().digest();
        digest.numbers(&[self.signal_bin, self.max_rate]).counts(&[self.stimuli.len()]);
        self.stimuli.iter().for_each(|stimulus| stimulus.digest(&mut digest));
        if self.trial != 0 {
            digest.text("trial").word(self.trial);
        }
        let rehearsed =
            self.protocol.rehearse(self.network.outline(), history.clone(), &mut digest);
        rehearsed.map_err(|(number, it)| BuildError::at(|| format!("change {number}"))(it))?;
        Ok(digest.finish())
    }
}
