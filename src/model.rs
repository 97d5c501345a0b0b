//! A whole experiment: a network, its stimuli, its changes and its duration.

mod default_mode;

use std::sync::Arc;

use crate::engine::changes::{Protocol, Scheduled};
use crate::{
    BuildError, BuildWarning, Change, Engine, EngineBuilder, Network, NetworkBuilder, Outline,
    Stimulus,
};

/// The description of a network with its stimuli and duration, from which any number of engines can
/// be made. The readers of model files give one.
///
/// ```
/// use lifl::stimulus::Poisson;
/// use lifl::{Model, Module, Network, Stimulus};
///
/// let mut network = Network::builder();
/// let cortex = network.add_module(Module::new(100).small_world(30, 0.5));
/// let model = Model::new(network)
///     .stimulus(move || Stimulus::new(cortex, Poisson::new(10, 50.0)).amplitude(0.2))
///     .stop_at(500.0);
///
/// for seed in 0..3 {
///     let mut engine = model.clone().seed(seed).engine()?.build()?;
///     engine.run_until(model.stop(), &mut ())?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Model {
    network: NetworkBuilder,
    stimuli: Vec<Arc<dyn Fn() -> Stimulus + Send + Sync>>,
    changes: Vec<Scheduled>,
    trial: u64,
    stop: f64,
    signal_bin: f64,
}

impl Model {
    /// A model of 1,000 ms without stimuli.
    pub fn new(network: NetworkBuilder) -> Self {
        Self {
            network,
            stimuli: Vec::new(),
            changes: Vec::new(),
            trial: 0,
            stop: 1_000.0,
            signal_bin: 1.0,
        }
    }

    /// Adds a stimulus, which `make` creates anew for each engine.
    pub fn stimulus(mut self, make: impl Fn() -> Stimulus + Send + Sync + 'static) -> Self {
        self.stimuli.push(Arc::new(make));
        self
    }

    /// Has each engine apply a [`Change`] at `time` ms, before any event of that instant. Changes of
    /// one time come in the order of these calls.
    ///
    /// `make` must give the same change whenever it is called: the engine also tries it when it is
    /// built, so that a mistake shows before the run.
    ///
    /// ```
    /// use lifl::{Change, Model, ModuleId};
    ///
    /// let lesion = Model::default_mode_network()
    ///     .change_at(500.0, || Change::silent(ModuleId::new(3), true));
    /// lesion.engine()?.build()?.run_until(600.0, &mut ())?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn change_at(
        mut self,
        time: f64,
        make: impl Fn() -> Change + Send + Sync + 'static,
    ) -> Self {
        self.changes.push(Scheduled { time, make: Arc::new(make) });
        self
    }

    /// Sets the [trial](EngineBuilder::trial): other noise and initial states, on the same wiring.
    pub fn trial(mut self, number: u64) -> Self {
        self.trial = number;
        self
    }

    /// Sets the time until which the model is meant to run, in ms.
    pub fn stop_at(mut self, time: f64) -> Self {
        self.stop = time;
        self
    }

    /// Sets the [width of the signal's bins](EngineBuilder::signal_bin), in ms.
    pub fn signal_bin(mut self, width: f64) -> Self {
        self.signal_bin = width;
        self
    }

    /// Sets the seed of every draw.
    pub fn seed(self, seed: u64) -> Self {
        self.map_network(|network| network.seed(seed))
    }

    /// Changes the description of the network.
    pub fn map_network(mut self, change: impl FnOnce(NetworkBuilder) -> NetworkBuilder) -> Self {
        self.network = change(self.network);
        self
    }

    /// The description of the network.
    pub fn network(&self) -> &NetworkBuilder {
        &self.network
    }

    /// The time to [run until](Engine::run_until), in ms.
    pub fn stop(&self) -> f64 {
        self.stop
    }

    /// The time of each of its [changes](Self::change_at), in ms.
    pub fn change_times(&self) -> impl ExactSizeIterator<Item = f64> {
        self.changes.iter().map(|change| change.time)
    }

    /// Tries its changes in turn. An error comes with the number of its change.
    #[cfg(feature = "config")]
    pub(crate) fn check_changes(
        &self,
        outline: &Outline,
    ) -> Result<(), (usize, crate::ParameterError)> {
        let stimuli: Vec<_> = self.stimuli.iter().map(|make| make()).collect();
        let history = crate::engine::changes::History::new(&stimuli, self.trial);
        Protocol::new(&self.changes).rehearse(outline, history, &mut Default::default())
    }

    /// What is allowed in this model, but is often a mistake: the [warnings](Outline::warnings) of
    /// its network's `outline`, and those about its stimuli.
    pub fn warnings(&self, outline: &Outline) -> Vec<BuildWarning> {
        let stimuli = self.stimuli.iter().map(|make| make()).enumerate();
        let multiplied = stimuli.filter_map(|(index, stimulus)| {
            stimulus.multiplied_input().map(|message| (stimulus.place(index, outline), message))
        });
        let is_idle =
            self.stimuli.is_empty() && self.changes.is_empty() && !outline.may_fire_unprompted();
        let message = "nothing drives its neurons, so none will fire; add a stimulus or a bias";
        let idle = is_idle.then(|| BuildWarning::of_network(message));
        let own = [BuildWarning::first_of(multiplied), idle];
        outline.warnings().into_iter().chain(own.into_iter().flatten()).collect()
    }

    /// Builds the network, and starts the description of an engine that has the stimuli.
    ///
    /// # Errors
    /// Those of [`NetworkBuilder::build`].
    pub fn engine(&self) -> Result<EngineBuilder, BuildError> {
        Ok(self.engine_on(&self.network.build()?))
    }

    /// As [`engine`](Self::engine), on a network that is already built.
    pub fn engine_on(&self, network: &Network) -> EngineBuilder {
        let stimuli = self.stimuli.iter().map(|make| make());
        let engine = Engine::builder(network).stimuli(stimuli).signal_bin(self.signal_bin);
        engine.trial(self.trial).protocol(Protocol::new(&self.changes))
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Model")
            .field("network", &self.network)
            .field("stimuli", &self.stimuli.iter().map(|make| make()).collect::<Vec<_>>())
            .field("changes", &Protocol::new(&self.changes))
            .field("trial", &self.trial)
            .field("stop", &self.stop)
            .field("signal_bin", &self.signal_bin)
            .finish()
    }
}
