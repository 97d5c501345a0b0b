//! How a run can end.

use crate::ParameterError;
use crate::sink::SinkError;

/// How a call of [`run_until`](crate::Engine::run_until) ended without an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// At the time that was asked for.
    Reached,
    /// Earlier, because a sink asked to. [`Engine::time`](crate::Engine::time) says when.
    Stopped,
}

/// Why a run failed.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// An argument is out of range. Nothing was simulated.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// A sink failed. The engine can run on, but is ahead of what the sinks have had.
    #[error("output failed after {time} ms: {error}")]
    #[non_exhaustive]
    Sink {
        /// The start of the batch that failed, in ms.
        time: f64,
        /// What the sink returned.
        error: SinkError,
    },
    /// A generator gave a spike that cannot be. The engine cannot run on.
    #[error("{place}: {error}")]
    #[non_exhaustive]
    Generator {
        /// The stimulus, its generator and its module.
        place: String,
        /// What was wrong with the spike.
        error: ParameterError,
    },
    /// A learning rule gave a weight or a scale that no synapse can have. The engine cannot run on.
    #[error("{error}")]
    #[non_exhaustive]
    Rule {
        /// The rule, the neuron, the time and the value.
        error: ParameterError,
    },
    /// A change that the model makes at a set time could not be made. The engine is at that time.
    #[error("the change at {time} ms: {error}")]
    #[non_exhaustive]
    Change {
        /// Its time, in ms.
        time: f64,
        /// What was wrong with it.
        error: ParameterError,
    },
    /// A neuron fired faster than [allowed](crate::EngineBuilder::max_rate). The engine cannot run
    /// on.
    #[error(
        "{place}: runaway activity at {time} ms, where neuron {neuron} fires at over {max_rate} Hz; \
         give it a refractory period or weaker input"
    )]
    #[non_exhaustive]
    Runaway {
        /// The module.
        place: String,
        /// The neuron, numbered within its module.
        neuron: usize,
        /// When it was noticed, in ms.
        time: f64,
        /// The limit, in Hz.
        max_rate: f64,
    },
    /// The spikes in flight have outgrown the memory. The engine cannot run on.
    #[error(
        "after {time} ms the spikes in flight need more than the memory limit of {:.0} MB leaves \
         them; lower the rates, shorten the longest delays, or raise the limit",
        *limit as f64 / 1e6
    )]
    #[non_exhaustive]
    Memory {
        /// The last time that was reached, in ms.
        time: f64,
        /// The machine's memory or the [limit](crate::NetworkBuilder::memory_limit), in bytes.
        limit: u64,
    },
    /// An earlier run ended in the middle of a window, by an error or a panic.
    #[error("the engine cannot go on after an earlier failure")]
    Broken,
    /// Another process of a distributed run failed or left.
    #[error("rank {rank}: {message}")]
    #[non_exhaustive]
    Remote {
        /// The first such process.
        rank: usize,
        /// What it reported.
        message: String,
    },
}

crate::text::debug_as_message!(RunError);
