//! What can be done to an engine between two runs.

use crate::stimulus::StimulusId;
use crate::{EdgeId, ModuleId, PerNeuron, Stimulus};

/// Something that an experiment does to a running network: a lesion, a new input, a new trial.
///
/// [`Engine::apply`](crate::Engine::apply) carries it out between two runs, and
/// [`Model::change_at`](crate::Model::change_at) at a set time. It acts before any event of that
/// instant, and on that engine alone: the [`Network`](crate::Network) stays as it was built.
///
/// ```
/// use lifl::{Change, Model, ModuleId};
///
/// let mut engine = Model::default_mode_network().engine()?.build()?;
/// engine.run_until(100.0, &mut ())?;
/// engine.apply(Change::silent(ModuleId::new(3), true))?;
/// engine.run_until(200.0, &mut ())?;
/// assert!(engine.states(ModuleId::new(3))?.iter().all(|&state| state == 0.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use = "a change does nothing until an engine applies it"]
pub struct Change(pub(crate) Kind);

#[derive(Debug)]
pub(crate) enum Kind {
    States(ModuleId, PerNeuron),
    Bias(ModuleId, PerNeuron),
    Silent(ModuleId, bool),
    Cut(EdgeId, bool),
    Weight(Synapses, f64),
    Weights(Synapses, Vec<f64>),
    ScaleWeights(Synapses, f64),
    Learning(Synapses, bool),
    Modulator(Synapses, f64),
    AddStimulus(Box<Stimulus>),
    ReplaceStimulus(StimulusId, Box<Stimulus>),
    EndStimulus(StimulusId),
    Reset,
    Trial(u64),
}

/// Some of the synapses of a network. A [`ModuleId`] or an [`EdgeId`] converts to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Synapses {
    /// Those of every module and every edge.
    All,
    /// Those inside a module, which have no delay.
    Module(ModuleId),
    /// Those of an edge.
    Edge(EdgeId),
}

impl From<ModuleId> for Synapses {
    fn from(module: ModuleId) -> Self {
        Self::Module(module)
    }
}

impl From<EdgeId> for Synapses {
    fn from(edge: EdgeId) -> Self {
        Self::Edge(edge)
    }
}

impl Change {
    /// Puts the neurons of a module in these `states`: one number, a list or a distribution.
    ///
    /// A coming firing is moved or cancelled to match. A refractory or silent neuron stays at its
    /// reset, so to set every neuron, [`reset`](Self::reset) first.
    pub fn states(module: ModuleId, states: impl Into<PerNeuron>) -> Self {
        Self(Kind::States(module, states.into()))
    }

    /// Gives the neurons of a module another [bias](crate::Neuron::bias), in state per ms: one
    /// number, a list or a distribution.
    pub fn bias(module: ModuleId, bias: impl Into<PerNeuron>) -> Self {
        Self(Kind::Bias(module, bias.into()))
    }

    /// Silences a module, as a lesion does, or ends its silence.
    ///
    /// Its coming firings are cancelled, and it ignores pulses as a refractory neuron does. Pulses
    /// that it has already sent still arrive. Afterwards its neurons start from their reset.
    pub fn silent(module: ModuleId, silent: bool) -> Self {
        Self(Kind::Silent(module, silent))
    }

    /// Cuts an edge, or restores it.
    ///
    /// The pulses that are on it are lost, and it carries no spike until it is restored. Its
    /// weights are kept.
    pub fn cut(edge: EdgeId, cut: bool) -> Self {
        Self(Kind::Cut(edge, cut))
    }

    /// Gives all these synapses one `weight`, from 0 to their maximum weight.
    ///
    /// As with the two other changes of weights, an inverted synapse stays inverted, and a pulse in
    /// flight takes the weight that its synapse has when it arrives.
    pub fn weight(synapses: impl Into<Synapses>, weight: f64) -> Self {
        Self(Kind::Weight(synapses.into(), weight))
    }

    /// Gives each synapse of a module or an edge its own weight, in the order of
    /// [`module_synapses`](crate::Engine::module_synapses) or
    /// [`edge_synapses`](crate::Engine::edge_synapses).
    pub fn weights(synapses: impl Into<Synapses>, weights: impl IntoIterator<Item = f64>) -> Self {
        Self(Kind::Weights(synapses.into(), weights.into_iter().collect()))
    }

    /// Multiplies the weights of these synapses by a `factor` of at least 0. A weight that would
    /// pass its maximum stops there.
    pub fn scale_weights(synapses: impl Into<Synapses>, factor: f64) -> Self {
        Self(Kind::ScaleWeights(synapses.into(), factor))
    }

    /// Turns learning off or on. A module stands here for all the synapses that end in it, those of
    /// edges too, as it does for its rule.
    ///
    /// While it is off the weights stay as they are, but the rules still follow the spikes.
    pub fn learning(synapses: impl Into<Synapses>, on: bool) -> Self {
        Self(Kind::Learning(synapses.into(), on))
    }

    /// Sets the value that [learning rules](crate::learning) read, such as a reward. It starts at
    /// 0. A module stands for all the synapses that end in it.
    pub fn modulator(synapses: impl Into<Synapses>, value: f64) -> Self {
        Self(Kind::Modulator(synapses.into(), value))
    }

    /// Attaches another stimulus, which gets the [next number](crate::Engine::stimulus_count). It
    /// begins now, unless its start is later.
    pub fn add_stimulus(stimulus: Stimulus) -> Self {
        Self(Kind::AddStimulus(stimulus.into()))
    }

    /// Ends a stimulus now, and begins another under its number.
    ///
    /// The new one has fresh noise. A random routing stays as it was, if it is of the same kind and
    /// size.
    pub fn replace_stimulus(id: StimulusId, stimulus: Stimulus) -> Self {
        Self(Kind::ReplaceStimulus(id, stimulus.into()))
    }

    /// Ends a stimulus now. Its number stays free for [`replace_stimulus`](Self::replace_stimulus).
    pub fn end_stimulus(id: StimulusId) -> Self {
        Self(Kind::EndStimulus(id))
    }

    /// Clears the activity for a new trial.
    ///
    /// Neurons return to their initial states. Coming firings, refractory periods, pulses in
    /// flight, pulses yet to be injected, and what learning rules remember of spikes all go. The
    /// clock and the stimuli run on, and weights and earlier changes stay.
    pub fn reset() -> Self {
        Self(Kind::Reset)
    }

    /// Goes on with the random numbers of another [trial](crate::EngineBuilder::trial): the stimuli
    /// draw its noise, and a [`reset`](Self::reset) gives its initial states.
    ///
    /// Poisson input and background change at once. Any other generator first gives the one spike
    /// that it was already asked for.
    pub fn trial(number: u64) -> Self {
        Self(Kind::Trial(number))
    }
}
