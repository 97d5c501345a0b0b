//! Why the command failed, and the exit code that says so.

use std::fmt::Display;
use std::path::Path;

use lifl::directory::{DirectoryError, ErrorKind};
use lifl::{BuildError, RunError, formats};
use serde::{Deserialize, Serialize};

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Failure {
    pub(crate) kind: Kind,
    pub(crate) message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Kind {
    Simulation,
    Usage,
    Input,
    Output,
    /// Going on would overwrite or spoil a result.
    Refused,
    /// By the signal of this number.
    Interrupted(u8),
}

impl Kind {
    pub(crate) fn because(self, message: impl Display) -> Failure {
        Failure { kind: self, message: message.to_string() }
    }

    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Simulation => 1,
            Self::Usage => 2,
            Self::Input => 3,
            Self::Output => 4,
            Self::Refused => 5,
            Self::Interrupted(signal) => 128 + signal,
        }
    }
}

impl Failure {
    /// For `map_err`.
    pub(crate) fn writing<E: Display>(path: &Path) -> impl Fn(E) -> Self {
        move |cause| Kind::Output.because(format!("cannot write {}: {cause}", path.display()))
    }
}

impl From<formats::FormatError> for Failure {
    fn from(error: formats::FormatError) -> Self {
        Kind::Input.because(error)
    }
}

impl From<BuildError> for Failure {
    fn from(error: BuildError) -> Self {
        Kind::Input.because(error)
    }
}

impl From<DirectoryError> for Failure {
    fn from(error: DirectoryError) -> Self {
        let kind = match error.kind() {
            ErrorKind::Settings => Kind::Usage,
            ErrorKind::Model | ErrorKind::Unreadable => Kind::Input,
            ErrorKind::Simulation => Kind::Simulation,
            ErrorKind::Output => Kind::Output,
            _ => Kind::Refused,
        };
        kind.because(error)
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Sink { .. } => Kind::Output.because(error),
            _ => Kind::Simulation.because(error),
        }
    }
}
