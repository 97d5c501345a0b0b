//! What the readers report: errors and warnings that say where and why.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

/// Why a file could not be read or written.
///
/// It prints as `weights.txt, line 3: the cause`.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct FormatError(Remark);

impl FormatError {
    pub(super) fn new(path: &Path, line: Option<usize>, cause: impl fmt::Display) -> Self {
        Self::at(Some(path), line, cause)
    }

    /// An error in a file, or in values that came from the caller's program.
    pub(super) fn at(path: Option<&Path>, line: Option<usize>, cause: impl fmt::Display) -> Self {
        Self(Remark { path: path.map(Path::to_owned), line, cause: cause.to_string() })
    }

    /// An error in values that came from the caller's program.
    pub(super) fn without_file(cause: impl fmt::Display) -> Self {
        Self::at(None, None, cause)
    }

    pub(super) fn io(path: &Path, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::new(path, None, "there is no such file or folder"),
            _ => Self::new(path, None, error),
        }
    }

    /// The file or folder at fault, unless the values came from a program. A file inside a zip
    /// archive is given as `archive.zip/file`.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The line at fault, counted from 1, where there is one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong, without the place. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.0.cause
    }
}

crate::text::debug_as_message!(FormatError);

/// Something that a reader passed over or filled in, which the user should hear of.
///
/// It prints as a [`FormatError`] does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning(Remark);

impl Warning {
    /// Turns what could have stopped a reader into a note.
    pub(super) fn about(error: FormatError) -> Self {
        Self(error.0)
    }

    /// The file or folder concerned, where there is one.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The line concerned, counted from 1, where there is one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The warning without its place. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Remark {
    path: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(f, "{}, line {line}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, _) => {}
        }
        f.write_str(&self.cause)
    }
}

/// Quotes a user's text for a message: short, and with no control character for a terminal to obey.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(LONGEST).collect();
    let rest = if characters.next().is_some() { "…" } else { "" };
    format!("`{start}{rest}`")
}
