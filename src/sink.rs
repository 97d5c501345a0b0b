//! Output of a run.
//!
//! A [`Sink`] says what it wants with an [`Interest`], and gets it in [`Batch`]es. Tuples, vectors,
//! options, boxes and mutable references of sinks are sinks, and `()` is the one that wants
//! nothing.
//!
//! | To | Use |
//! |---|---|
//! | keep events, samples or the signal in memory | [`Recorder`] |
//! | follow states and weights | [`Probe`] |
//! | count firings | [`RateCounter`] |
//! | write files | [`Csv`] |
//! | record the BOLD signal of fMRI | [`bold`](crate::bold) |
//! | hand events to another thread | [`channel`] |
//! | follow or stop a run | [`Progress`], [`Cancel`] |
//! | hear only from some modules | [`Sink::only`] |
//! | go on after a checkpoint | [`Resumable`] |

mod batch;
mod channel;
mod compose;
mod control;
mod csv;
mod event;
pub(crate) mod interest;
pub(crate) mod probe;
mod rates;
mod recorder;
mod resumable;
mod samples;
pub(crate) mod state;

pub use batch::{Batch, SignalBin};
pub(crate) use batch::{Events, SignalRows};
pub use channel::{Channel, channel};
pub use compose::Only;
pub use control::{Cancel, Progress};
pub use csv::Csv;
pub use event::{Burning, Firing, Input, Sender};
pub use interest::Interest;
pub use probe::Probe;
pub use rates::RateCounter;
pub use recorder::Recorder;
pub use resumable::Resumable;
pub use samples::Samples;

use crate::ModuleId;

/// Any error of a sink. It comes back from the run as [`RunError::Sink`](crate::RunError::Sink).
pub type SinkError = Box<dyn std::error::Error + Send + Sync>;

/// Whether a run should go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flow {
    /// Go on.
    Continue,
    /// End the run soon. What has been simulated by then is still delivered.
    Stop,
}

/// Receives the events of a run, in time order, on the thread that called
/// [`run_until`](crate::Engine::run_until). It may borrow, and needs neither `Send` nor a lock.
///
/// ```
/// use lifl::sink::{Batch, Flow, Sink, SinkError};
///
/// /// Stops the run at the first spike.
/// struct FirstSpike(Option<f64>);
///
/// impl Sink for FirstSpike {
///     fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
///         self.0 = self.0.or(batch.firings().next().map(|firing| firing.time));
///         Ok(if self.0.is_some() { Flow::Stop } else { Flow::Continue })
///     }
/// }
/// ```
pub trait Sink {
    /// What the sink wants, which must not change during a call of `run_until`. What no sink wants
    /// costs nothing. The default is the firings of all modules.
    fn interest(&self) -> Interest {
        Interest::FIRINGS
    }

    /// Takes the next stretch of the run. Every call of `run_until` gives at least one batch,
    /// which may be empty.
    ///
    /// # Errors
    /// Any; it ends the run.
    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError>;

    /// Passes on whatever is buffered. `run_until` calls it before returning.
    ///
    /// # Errors
    /// Any; it comes back from the run.
    fn flush(&mut self) -> Result<(), SinkError> {
        Ok(())
    }

    /// Completes the output, for formats that end in a footer. Call it after the last run.
    ///
    /// # Errors
    /// If the output could not be completed.
    fn finish(&mut self) -> Result<(), SinkError> {
        self.flush()
    }

    /// Narrows the sink to these modules, the *nodes of interest*.
    fn only(self, modules: impl IntoIterator<Item = ModuleId>) -> Only<Self>
    where
        Self: Sized,
    {
        Only::new(self, modules)
    }
}
