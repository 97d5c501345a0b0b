//! The seam between this process and any others that run the same network.

use super::mailbox::Mailboxes;
use crate::RunError;
use crate::engine::record::Log;
use crate::sink::Interest;

/// What a window has brought: to this process when it goes into the exchange, and to all when it
/// comes out.
#[derive(Default)]
pub(crate) struct Summary {
    /// The events for this process's sink.
    pub(crate) logs: Vec<Log>,
    pub(crate) outlook: Outlook,
    /// The number of recorded events.
    pub(crate) volume: u64,
    /// Whether a sink has stopped or failed.
    pub(crate) halted: bool,
    /// Whether a group has failed, leaving the window incomplete.
    pub(crate) broken: bool,
}

/// What bounds the next window. All are in ms.
#[derive(Clone, Copy)]
pub(crate) struct Outlook {
    /// No group has anything to do before this.
    pub(crate) next_due: f64,
    /// Slices have been sent all the spikes of their generators before this...
    pub(crate) known_until: f64,
    /// ...and none from this on.
    pub(crate) drawn_until: f64,
    /// The shortest delay between two groups or slices.
    pub(crate) opaque_period: f64,
}

impl Default for Outlook {
    fn default() -> Self {
        const NEVER: f64 = f64::INFINITY;
        Self { next_due: NEVER, known_until: NEVER, drawn_until: 0.0, opaque_period: NEVER }
    }
}

impl Outlook {
    pub(crate) fn join(&mut self, other: Self) {
        self.next_due = self.next_due.min(other.next_due);
        self.known_until = self.known_until.min(other.known_until);
        self.drawn_until = self.drawn_until.max(other.drawn_until);
        self.opaque_period = self.opaque_period.min(other.opaque_period);
    }
}

/// Every process makes the same calls in the same order.
pub(crate) trait Exchange {
    /// Opens a run up to `stop`, given what this process's sink wants or why it cannot start.
    fn open(&mut self, stop: f64, wanted: Result<Interest, RunError>) -> Result<Terms, RunError>;

    /// Trades the spikes for other processes' groups, and the summary.
    fn trade(&mut self, mailboxes: &Mailboxes, summary: &mut Summary) -> Result<(), RunError>;

    /// Closes the run, so that an error anywhere is one everywhere.
    fn close(&mut self, result: Result<(), RunError>) -> Result<(), RunError>;
}

/// Who records what during a run.
pub(crate) struct Terms {
    /// What the modules record, the same in every process.
    pub(crate) recorded: Interest,
    /// What this process's sink gets of that.
    pub(crate) delivered: Interest,
}

/// The whole network is in this process.
pub(in crate::engine) struct Alone;

impl Exchange for Alone {
    fn open(&mut self, _: f64, wanted: Result<Interest, RunError>) -> Result<Terms, RunError> {
        wanted.map(|interest| Terms { recorded: interest.clone(), delivered: interest })
    }

    fn trade(&mut self, _: &Mailboxes, _: &mut Summary) -> Result<(), RunError> {
        Ok(())
    }

    fn close(&mut self, result: Result<(), RunError>) -> Result<(), RunError> {
        result
    }
}
