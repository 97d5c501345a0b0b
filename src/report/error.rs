//! Why a report or a plot could not be made.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Why a report or a plot could not be made or saved.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// A file of the run directory could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file of the run directory is not as `lifl run` writes it.
    #[error("{}: {problem}", path.display())]
    #[non_exhaustive]
    Malformed {
        /// The file.
        path: PathBuf,
        /// What is wrong, and on which line.
        problem: String,
    },
    /// The result could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The span of time to show is not one.
    #[error("the span is {span:?} ms, but must run forwards, between 0 and 1e15 ms")]
    #[non_exhaustive]
    Span {
        /// The span that was asked for, in ms.
        span: Range<f64>,
    },
    /// The recorder was used on another network.
    #[error("the recorder does not belong to this network: {problem}")]
    #[non_exhaustive]
    OtherNetwork {
        /// What does not fit.
        problem: String,
    },
    /// The run cannot be put beside the measured data.
    #[error("cannot compare: {problem}")]
    #[non_exhaustive]
    Incomparable {
        /// Why not.
        problem: String,
    },
}

crate::text::debug_as_message!(ReportError);

impl ReportError {
    pub(super) fn read(path: &Path, cause: io::Error) -> Self {
        let path = path.into();
        Self::Read { path, cause }
    }

    pub(super) fn malformed(path: &Path, problem: impl ToString) -> Self {
        let (path, problem) = (path.into(), problem.to_string());
        Self::Malformed { path, problem }
    }
}

pub(super) fn write(path: &Path, text: &str) -> Result<(), ReportError> {
    fs::write(path, text).map_err(|cause| ReportError::Write { path: path.into(), cause })
}
