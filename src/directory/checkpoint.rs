//! A snapshot of the engine, with the length of each file and the state of each sink at that instant.
//!
//! The files reach the disk before the snapshot replaces the last one. So whenever a run dies, its
//! files are at least as long as its checkpoint says, and cutting them back restores that instant.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;
use std::{fs, io};

use super::error::{DirectoryError, ErrorKind, Result};
use super::folder::{CHECKPOINT, WEIGHTS};
use super::manifest::Manifest;
use crate::SnapshotError;

/// Where the outputs of one directory stood, by name.
#[derive(Debug, Default)]
pub(super) struct Bookmark {
    pub(super) lengths: BTreeMap<String, u64>,
    /// Empty ones are left out.
    pub(super) states: BTreeMap<String, Vec<u8>>,
}

impl Bookmark {
    /// The lengths as a line of JSON, then the states if there are any.
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = serde_json::json!(self.lengths).to_string().into_bytes();
        if self.states.is_empty() {
            return bytes;
        }
        bytes.push(b'\n');
        postcard::to_extend(&self.states, bytes).expect("names and bytes always serialize")
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
        let lengths = serde_json::from_slice(parts.next()?).ok()?;
        let states = parts.next().map(postcard::from_bytes).transpose().ok()?;
        Some(Self { lengths, states: states.unwrap_or_default() })
    }
}

/// Opens the checkpoint with `open`. Gives `None` if the run never got to its first.
pub(super) fn find<T>(
    directory: &Path,
    open: impl FnOnce(&Path) -> std::result::Result<T, SnapshotError>,
) -> Result<Option<T>> {
    match open(&directory.join(CHECKPOINT)) {
        Err(SnapshotError::Io { error, .. }) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        opened => opened.map(Some).map_err(|error| unusable(directory, error)),
    }
}

/// Reads the `attachment` of the checkpoint at `time` ms, and checks it against the files of the
/// `manifest`. Changes nothing.
pub(super) fn bookmark(
    directory: &Path,
    manifest: &Manifest,
    time: f64,
    attachment: &[u8],
) -> Result<Bookmark> {
    let foreign = || unusable(directory, "it belongs to another run");
    let bookmark = Bookmark::from_bytes(attachment).ok_or_else(foreign)?;
    if time > manifest.work.stop_ms {
        return Err(foreign());
    }
    for name in manifest.files().filter(|&name| name != WEIGHTS) {
        let &length = bookmark.lengths.get(name).ok_or_else(foreign)?;
        let place = manifest.subfolder().join(name);
        if !fs::metadata(directory.join(&place)).is_ok_and(|file| file.len() >= length) {
            let name = place.display();
            let problem = format!("{name} is missing or shorter than the {length} bytes it had");
            return Err(unusable(directory, problem));
        }
    }
    Ok(bookmark)
}

pub(super) fn unusable(directory: &Path, problem: impl Display) -> DirectoryError {
    ErrorKind::CannotResume.because(format!(
        "cannot resume from {}: {problem}; without that file the run resumes from 0 ms",
        directory.join(CHECKPOINT).display()
    ))
}
