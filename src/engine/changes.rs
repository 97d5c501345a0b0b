//! Changes between two runs: checks them, carries them out, and remembers what lasts.

mod action;
mod carry_out;
mod check;
mod history;
mod launch;
mod protocol;
#[cfg(feature = "snapshot")]
mod snapshot;

pub(crate) use action::Action;
pub(super) use check::check_trial;
pub(crate) use history::History;
pub(super) use launch::Launch;
pub(crate) use protocol::{Protocol, Scheduled};

use crate::{Change, Engine, ParameterError};

impl Engine {
    /// Carries out a [`Change`] now, before any event of this instant.
    ///
    /// # Errors
    /// If it names what is not there, or a value is out of range. Nothing has changed then.
    pub fn apply(&mut self, change: Change) -> Result<(), ParameterError> {
        let action = self.prepare(change)?;
        self.carry_out(action);
        Ok(())
    }

    /// How many stimuli it has been given, ended ones included. That is also the
    /// [number](crate::stimulus::StimulusId) of the next one that is added.
    pub fn stimulus_count(&self) -> usize {
        self.history.stimuli().len()
    }

    /// Does all that can fail.
    pub(crate) fn prepare(&self, change: Change) -> Result<Action, ParameterError> {
        if self.broken {
            let allowed = "able to run, which it is not after an earlier failure";
            return Err(ParameterError::new("the engine", format_args!("broken"), allowed));
        }
        Action::new(change, self.network().outline(), &self.history, self.time)
    }
}
