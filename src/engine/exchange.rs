//! The seam between this process and any others that run the same network.

use super::RunError;
use super::journal::Log;
use super::post::Mailboxes;
use crate::sink::Interest;

/// What a window has brought: of this process when it goes into the exchange, and of all when it
/// comes out.
#[derive(Default)]
pub(crate) struct Harvest {
    /// The events for this process's sink.
    pub(crate) logs: Vec<Log>,
    /// Nothing happens before this.
    pub(crate) next_due: f64,
    /// The number of recorded events.
    pub(crate) volume: u64,
    /// Whether a sink has stopped or failed.
    pub(crate) halted: bool,
    /// Whether a group has failed, leaving the window incomplete.
    pub(crate) broken: bool,
}

/// Every process makes the same calls in the same order.
pub(crate) trait Exchange {
    /// Opens a run up to `stop`, given what this process's sink wants or why it cannot start.
    fn open(&mut self, stop: f64, wanted: Result<Interest, RunError>) -> Result<Terms, RunError>;

    /// Trades the pulses in the mailboxes of other processes' groups, and the harvest.
    fn trade(&mut self, mailboxes: &Mailboxes, harvest: &mut Harvest) -> Result<(), RunError>;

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
pub(super) struct Alone;

impl Exchange for Alone {
    fn open(&mut self, _: f64, wanted: Result<Interest, RunError>) -> Result<Terms, RunError> {
        wanted.map(|interest| Terms { recorded: interest.clone(), delivered: interest })
    }

    fn trade(&mut self, _: &Mailboxes, _: &mut Harvest) -> Result<(), RunError> {
        Ok(())
    }

    fn close(&mut self, result: Result<(), RunError>) -> Result<(), RunError> {
        result
    }
}
