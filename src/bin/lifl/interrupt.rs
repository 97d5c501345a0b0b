//! The signals that end a run in good order.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lifl::sink::{Batch, Flow, Interest, Sink, SinkError};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::{Failure, Kind};

/// The sink that stops a run on Ctrl-C or SIGTERM.
///
/// A second signal does no more than the first, since `timeout` and schedulers send several.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interrupt {
    /// The number of the signal, or 0.
    signal: Arc<AtomicUsize>,
}

impl Interrupt {
    /// Until this is called, the signals end the process at once.
    pub(crate) fn catch() -> Self {
        let interrupt = Self::default();
        for signal in [SIGINT, SIGTERM] {
            // If this fails the signal kills, from which a run can be resumed too.
            let _ = flag::register_usize(signal, interrupt.signal.clone(), signal as usize);
        }
        interrupt
    }

    pub(crate) fn has_come(&self) -> bool {
        self.signal.load(Ordering::Relaxed) != 0
    }

    /// Says how far the run got, and what is `left` of it.
    pub(crate) fn failure(&self, reached: f64, stop: f64, left: &str) -> Failure {
        // Under MPI the signal may have come to another rank.
        let signal = self.signal.load(Ordering::Relaxed).max(SIGINT as usize);
        Kind::Interrupted(signal as u8).because(format!("reached {reached} of {stop} ms; {left}"))
    }
}

impl Sink for Interrupt {
    fn interest(&self) -> Interest {
        Interest::NOTHING
    }

    fn record(&mut self, _: &Batch<'_>) -> Result<Flow, SinkError> {
        Ok(if self.has_come() { Flow::Stop } else { Flow::Continue })
    }
}

/// Makes a write beyond `ulimit -f` an error, where it would kill the process without a word.
pub(crate) fn survive_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(
        signal_hook::consts::SIGXFSZ,
        Arc::new(std::sync::atomic::AtomicBool::new(false)),
    );
}
