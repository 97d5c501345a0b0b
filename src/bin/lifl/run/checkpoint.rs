//! A snapshot of the engine, with the length that each table had at that instant.
//!
//! The tables reach the disk before the snapshot replaces the last one. So whenever a run dies, its
//! tables are at least as long as its checkpoint says, and cutting them back restores that instant.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use lifl::{Engine, Snapshot, SnapshotError};

use super::files::CHECKPOINT;
use super::manifest::Manifest;
use crate::failure::{Failure, Kind, Result};

#[derive(Debug)]
pub(crate) struct Checkpoint {
    pub(crate) snapshot: Snapshot,
    lengths: Vec<(PathBuf, u64)>,
}

impl Checkpoint {
    /// The tables must have been flushed.
    pub(crate) fn save(directory: &Path, manifest: &Manifest, engine: &Engine) -> Result {
        let mut lengths = BTreeMap::new();
        for (_, name) in manifest.tables() {
            lengths.insert(name, sync(&directory.join(name))?);
        }
        let unsaved = |error| Kind::Output.because(format!("cannot save the checkpoint: {error}"));
        let snapshot = engine.snapshot().map_err(unsaved)?;
        let attachment = serde_json::json!(lengths).to_string();
        snapshot.with_attachment(attachment).save(directory.join(CHECKPOINT)).map_err(unsaved)
    }

    /// Gives `None` if the run never got to its first checkpoint. Changes nothing.
    pub(crate) fn load(directory: &Path, manifest: &Manifest) -> Result<Option<Self>> {
        let snapshot = match Snapshot::load(directory.join(CHECKPOINT)) {
            Err(SnapshotError::Io { error, .. }) if error.kind() == io::ErrorKind::NotFound => {
                return Ok(None);
            }
            loaded => loaded.map_err(|error| unusable(directory, &error))?,
        };
        let saved: BTreeMap<String, u64> =
            serde_json::from_slice(snapshot.attachment()).unwrap_or_default();
        let foreign = || unusable(directory, &"it belongs to another run");
        if snapshot.time() > manifest.stop_ms {
            return Err(foreign());
        }
        let mut lengths = Vec::new();
        for (_, name) in manifest.tables() {
            let (path, &length) = (directory.join(name), saved.get(name).ok_or_else(foreign)?);
            if !fs::metadata(&path).is_ok_and(|file| file.len() >= length) {
                let problem =
                    format!("{name} is missing or shorter than the {length} bytes it had");
                return Err(unusable(directory, &problem));
            }
            lengths.push((path, length));
        }
        Ok(Some(Self { snapshot, lengths }))
    }

    /// Cuts off what was written after the checkpoint.
    pub(crate) fn rewind_tables(self) -> Result {
        for (path, length) in self.lengths.iter().filter(|(path, _)| path.is_file()) {
            let file = File::options().write(true).open(path);
            file.and_then(|file| file.set_len(*length)).map_err(Failure::writing(path))?;
        }
        Ok(())
    }
}

pub(crate) fn unusable(directory: &Path, problem: &dyn std::fmt::Display) -> Failure {
    Kind::Refused.because(format!(
        "cannot resume from {}: {problem}; without that file the run resumes from 0 ms",
        directory.join(CHECKPOINT).display()
    ))
}

/// Waits until a file is on the disk, and gives its length. A pipe or a device has none.
pub(crate) fn sync(path: &Path) -> Result<u64> {
    let sync = || -> io::Result<u64> {
        if !fs::metadata(path)?.is_file() {
            return Ok(0);
        }
        let file = File::options().write(true).open(path)?;
        file.sync_data()?;
        Ok(file.metadata()?.len())
    };
    sync().map_err(Failure::writing(path))
}
