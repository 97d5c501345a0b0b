//! The events that sinks receive.

use crate::ModuleId;
use crate::stimulus::StimulusId;

/// A spike of a neuron.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Firing {
    /// When, in ms.
    pub time: f64,
    /// The neuron's module.
    pub module: ModuleId,
    /// The neuron, numbered within its module.
    pub neuron: usize,
}

/// A spike of an external source.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// When, in ms.
    pub time: f64,
    /// The module that the stimulus is attached to.
    pub module: ModuleId,
    /// The stimulus.
    pub stimulus: StimulusId,
    /// The source, numbered within its stimulus.
    pub source: usize,
}

/// The arrival of one pulse at one neuron.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burning {
    /// When it arrived, in ms.
    pub time: f64,
    /// The receiver's module.
    pub module: ModuleId,
    /// The receiver, numbered within its module.
    pub neuron: usize,
    /// Who sent it.
    pub sender: Sender,
    /// When it was sent, in ms.
    pub sent_at: f64,
    /// The weight of the synapse before its rule acts on this arrival, times the scale that a rule
    /// such as short-term depression gives the pulse; 1 for an external pulse.
    pub weight: f64,
    /// The signed amplitude. The pulse adds amplitude × weight to the state.
    pub amplitude: f64,
    /// The state just before; 0 if the pulse was ignored.
    pub before: f64,
    /// The state just after, which is never below the neuron's floor; 0 if the pulse was ignored.
    pub after: f64,
    /// When the receiver will fire if nothing else arrives, in ms; `None` if the pulse left it
    /// below threshold or was ignored.
    pub fires_at: Option<f64>,
    /// Whether the pulse was ignored, the receiver being refractory or due to fire.
    pub refractory: bool,
}

/// The origin of a pulse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sender {
    /// A neuron of the network.
    Neuron {
        /// Its module.
        module: ModuleId,
        /// Its number within the module.
        neuron: usize,
    },
    /// An external source.
    Source {
        /// Its stimulus.
        stimulus: StimulusId,
        /// Its number within the stimulus.
        source: usize,
    },
    /// A call of [`Engine::inject`](crate::Engine::inject).
    Injection,
}
