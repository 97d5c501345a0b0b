//! The names in a run directory, and what keeps it to one process and one run.
//!
//! Only regular files count as results. A pipe or a device under a table's name is the user's way
//! to send the table elsewhere, and stays.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::error::{DirectoryError, ErrorKind, Result};
use super::{Manifest, tables};

pub(super) const MANIFEST: &str = "run.json";
pub(super) const CHECKPOINT: &str = "checkpoint.snapshot";
pub(super) const WEIGHTS: &str = "weights.csv";
pub(super) const RANK_PREFIX: &str = "rank_";
const REPORT: &str = "report.html";
const LOCK: &str = ".lock";

/// A directory that no other run writes to while this exists.
#[derive(Debug)]
pub(super) struct Folder {
    pub(super) path: PathBuf,
    /// The system releases it however the process ends.
    lock: File,
}

impl Folder {
    /// Creates the directory if need be.
    pub(super) fn lock(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).map_err(DirectoryError::writing(path))?;
        let lock = File::create(path.join(LOCK)).map_err(DirectoryError::writing(path))?;
        // Some file systems of clusters have no locks, which is no reason not to run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let message = format!("{} is in use by another lifl process", path.display());
            return Err(ErrorKind::InUse.because(message));
        }
        Ok(Self { path: path.into(), lock })
    }

    pub(super) fn remove(&self, name: &str) -> Result {
        remove(&self.path.join(name))
    }

    /// Removes the tables and the report of earlier runs, those of their ranks too.
    pub(super) fn clear(&self) -> Result {
        any_output().try_for_each(|name| self.remove(name))?;
        self.remove(&format!("{CHECKPOINT}.part"))?;
        for folder in rank_folders(&self.path) {
            let manifest = Manifest::read(&folder).ok();
            let mut names: Vec<&str> = any_output().chain([MANIFEST, LOCK]).collect();
            names.splice(..0, manifest.iter().flat_map(Manifest::files));
            names.iter().try_for_each(|name| remove(&folder.join(name)))?;
            // It stays if the user has put files there.
            let _ = fs::remove_dir(folder);
        }
        Ok(())
    }
}

impl Drop for Folder {
    /// A child that another thread is starting holds the lock too, until it runs its program.
    fn drop(&mut self) {
        let _ = self.lock.unlock();
    }
}

fn any_output() -> impl Iterator<Item = &'static str> {
    tables::reserved_files().chain([REPORT])
}

fn remove(path: &Path) -> Result {
    if !path.is_file() {
        return Ok(());
    }
    let failed = |cause| format!("cannot remove {}: {cause}", path.display());
    fs::remove_file(path).map_err(|cause| ErrorKind::Output.because(failed(cause)))
}

/// The folders in which ranks have recorded.
fn rank_folders(path: &Path) -> impl Iterator<Item = PathBuf> {
    let is_rank = |name: &str| {
        name.strip_prefix(RANK_PREFIX).is_some_and(|number| number.parse::<usize>().is_ok())
    };
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    let named = entries.filter(move |entry| is_rank(&entry.file_name().to_string_lossy()));
    named.map(|entry| entry.path()).filter(|folder| folder.join(MANIFEST).is_file())
}

/// Refuses a directory that holds a result, or a file under one of the `further` names.
pub(super) fn check_free<'a>(path: &Path, further: impl Iterator<Item = &'a str>) -> Result {
    let own = [MANIFEST, CHECKPOINT].into_iter().chain(any_output()).map(|name| path.join(name));
    let files = own.chain(further.map(|name| path.join(name))).filter(|path| path.is_file());
    match files.chain(rank_folders(path)).next() {
        Some(found) => Err(ErrorKind::Occupied.because(format!("{} exists", found.display()))),
        None => Ok(()),
    }
}

/// Whether a sink of the user's may write under this name: a plain one that is not ours, even where
/// letter case does not count.
pub(super) fn is_open_to_users(name: &str) -> bool {
    let lower = name.to_lowercase();
    let stem = lower.strip_suffix(".part").unwrap_or(&lower);
    let mut ours = [MANIFEST, WEIGHTS, LOCK].into_iter().chain(any_output());
    Path::new(name).file_name().is_some_and(|file| file == name)
        && !ours.any(|ours| ours == stem)
        && !["checkpoint.", RANK_PREFIX].iter().any(|prefix| lower.starts_with(prefix))
}
