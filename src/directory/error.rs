//! Why a run in a directory could not begin or go on.

use std::fmt::Display;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{BuildError, ParameterError, RunError};

pub(super) type Result<T = ()> = std::result::Result<T, DirectoryError>;

/// Why a run in a directory could not begin or go on. Under MPI all ranks get the same one.
#[derive(Clone, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("{message}")]
pub struct DirectoryError {
    kind: ErrorKind,
    message: String,
}

crate::text::debug_as_message!(DirectoryError);

/// What a [`DirectoryError`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting is out of range, or does not go with another.
    Settings,
    /// The engine could not be built, or the ranks were given different work.
    Model,
    /// `run.json` is missing, damaged or of a later release.
    Unreadable,
    /// The directory holds a result that the run would overwrite.
    Occupied,
    /// Another process is writing to the directory.
    InUse,
    /// The directory holds the whole of this run, so nothing is left to do.
    AlreadyComplete,
    /// Going on would spoil the run: its model has changed, or a file is damaged.
    CannotResume,
    /// The simulation failed, as by runaway activity.
    Simulation,
    /// A file could not be written, or a sink failed.
    Output,
}

impl ErrorKind {
    pub(super) fn because(self, message: impl Display) -> DirectoryError {
        DirectoryError { kind: self, message: message.to_string() }
    }
}

impl DirectoryError {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For `map_err`.
    pub(super) fn writing<E: Display>(path: &Path) -> impl Fn(E) -> Self {
        move |cause| ErrorKind::Output.because(format!("cannot write {}: {cause}", path.display()))
    }

    pub(super) fn cannot_resume(directory: &Path, problem: impl Display) -> Self {
        ErrorKind::CannotResume.because(format!("cannot resume {}: {problem}", directory.display()))
    }
}

impl From<BuildError> for DirectoryError {
    fn from(error: BuildError) -> Self {
        ErrorKind::Model.because(error)
    }
}

impl From<ParameterError> for DirectoryError {
    fn from(error: ParameterError) -> Self {
        ErrorKind::Settings.because(error)
    }
}

impl From<RunError> for DirectoryError {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Sink { .. } => ErrorKind::Output.because(error),
            _ => ErrorKind::Simulation.because(error),
        }
    }
}
