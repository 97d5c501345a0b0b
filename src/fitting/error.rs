//! Why a search gave no result.

use std::io;
use std::path::PathBuf;

use crate::ParameterError;

/// Why a search gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// A parameter or a setting is out of range.
    #[error(transparent)]
    Setting(#[from] ParameterError),
    /// The log could not be read or written, or another search has it open.
    #[error("cannot use the log {}: {cause}", path.display())]
    #[non_exhaustive]
    Log {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The file is not the log of this search. It is left as it was.
    #[error("{} is not the log of this search: {problem}; name another file", path.display())]
    #[non_exhaustive]
    OtherLog {
        /// The file.
        path: PathBuf,
        /// What does not fit.
        problem: String,
    },
    /// No evaluation of the first generation gave a score, so the search has no direction.
    #[error("every evaluation of the first generation failed, such as {candidate}: {reason}")]
    #[non_exhaustive]
    NoScore {
        /// The values of one of them.
        candidate: String,
        /// Why it failed.
        reason: String,
    },
    /// The system gave no threads.
    #[error("cannot start the threads of the search: {0}")]
    #[non_exhaustive]
    Threads(io::Error),
}
