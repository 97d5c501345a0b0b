//! The hooks that follow and stop a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Batch, Flow, Interest, Sink, SinkError};

/// Calls a closure with the simulated time reached, in ms, as the run goes on.
///
/// ```
/// use lifl::sink::Progress;
///
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// engine.run_until(50.0, &mut Progress::new(|time| eprint!("\r{time:.0} ms")))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Progress<F>(F);

impl<F: FnMut(f64)> Progress<F> {
    /// Reports to `hook`, often thousands of times a second.
    pub fn new(hook: F) -> Self {
        Self(hook)
    }
}

impl<F: FnMut(f64)> Sink for Progress<F> {
    fn interest(&self) -> Interest {
        Interest::NOTHING
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        self.0(batch.end());
        Ok(Flow::Continue)
    }
}

impl<F> std::fmt::Debug for Progress<F> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Progress").finish_non_exhaustive()
    }
}

/// Stops the runs that it is a sink of, when any of its clones is told to, on any thread.
///
/// ```
/// use lifl::sink::Cancel;
///
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// let mut cancel = Cancel::new();
/// let button = cancel.clone();
/// std::thread::spawn(move || button.cancel());
/// assert_eq!(engine.run_until(1e9, &mut cancel)?, lifl::Outcome::Stopped);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// One that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the runs to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether they have been asked to.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl From<Arc<AtomicBool>> for Cancel {
    /// Cancels while the flag is set, as a signal handler may do.
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

impl Sink for Cancel {
    fn interest(&self) -> Interest {
        Interest::NOTHING
    }

    fn record(&mut self, _: &Batch<'_>) -> Result<Flow, SinkError> {
        Ok(if self.is_cancelled() { Flow::Stop } else { Flow::Continue })
    }
}
