//! The signals that end a run in good order.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lifl::sink::{Batch, Flow, Interest, Sink, SinkError};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::{Failure, Kind};

/// The sink that stops a run on Ctrl-C or SIGTERM.
///
/// A second Ctrl-C ends the process at once. A second SIGTERM does no more than the first, since
/// schedulers send several.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interrupt {
    /// The number of the signal, or 0.
    signal: Arc<AtomicUsize>,
}

impl Interrupt {
    /// Until this is called, the signals end the process at once.
    pub(crate) fn catch() -> Self {
        let interrupt = Self::default();
        // If any of this fails the signal kills, from which a run can be resumed too.
        let _ = quit_on_second_ctrl_c();
        for signal in [SIGINT, SIGTERM] {
            let _ = flag::register_usize(signal, interrupt.signal.clone(), signal as usize);
        }
        interrupt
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
        Ok(if self.signal.load(Ordering::Relaxed) == 0 { Flow::Continue } else { Flow::Stop })
    }
}

/// The run itself cannot see to this, as it may be stuck in a write.
#[cfg(unix)]
fn quit_on_second_ctrl_c() -> std::io::Result<()> {
    use std::io::Read;
    use std::time::Duration;

    /// `timeout` sends its signal twice, but far quicker than a finger.
    const ECHO: Duration = Duration::from_millis(50);

    let (mut signals, writer) = std::io::pipe()?;
    let armed = Arc::default();
    let code = Kind::Interrupted(SIGINT as u8).code();
    flag::register_conditional_shutdown(SIGINT, code.into(), Arc::clone(&armed))?;
    signal_hook::low_level::pipe::register(SIGINT, writer)?;
    let watch = move || {
        if signals.read_exact(&mut [0]).is_ok() {
            std::thread::sleep(ECHO);
            armed.store(true, Ordering::Relaxed);
            std::thread::sleep(Duration::from_secs(1));
            crate::console::hint("stopping", "press Ctrl-C again to quit without a new checkpoint");
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

#[cfg(not(unix))]
fn quit_on_second_ctrl_c() -> std::io::Result<()> {
    let (armed, code) = (Arc::default(), Kind::Interrupted(SIGINT as u8).code());
    flag::register_conditional_shutdown(SIGINT, code.into(), Arc::clone(&armed))?;
    flag::register(SIGINT, armed).map(drop)
}

/// Makes a write beyond `ulimit -f` an error, where it would kill the process without a word.
pub(crate) fn survive_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}
