//! Keeps a run directory to one process and one run.
//!
//! Only regular files count as results. A pipe or a device under a table's name is the user's way
//! to send the table elsewhere, and stays.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::files::{self, CHECKPOINT, LOCK, MANIFEST, RANK_PREFIX, WEIGHTS};
use crate::args::{Record, Run};
use crate::failure::{Failure, Kind, Result};

/// A directory that no other `lifl` writes to while this exists.
#[derive(Debug)]
pub(crate) struct Directory {
    path: PathBuf,
    /// The system releases it however the process ends.
    _lock: File,
}

impl Directory {
    /// Creates the directory if need be.
    pub(crate) fn lock(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).map_err(Failure::writing(path))?;
        let lock = File::create(path.join(LOCK)).map_err(Failure::writing(path))?;
        // Some file systems of clusters have no locks, which is no reason not to run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let message = format!("{} is in use by another lifl process", path.display());
            return Err(Kind::Refused.because(message));
        }
        Ok(Self { path: path.into(), _lock: lock })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn remove(&self, name: &str) -> Result {
        remove(&self.path.join(name))
    }

    /// Removes the tables of earlier runs, those of their ranks too.
    pub(crate) fn clear(&self) -> Result {
        let draft = format!("{CHECKPOINT}.part");
        files::any_output().try_for_each(|name| self.remove(name))?;
        self.remove(&draft)?;
        for folder in rank_folders(&self.path) {
            let mut names = [MANIFEST, LOCK].into_iter().chain(files::any_output());
            names.try_for_each(|name| remove(&folder.join(name)))?;
            // It stays if the user has put files there.
            let _ = fs::remove_dir(folder);
        }
        Ok(())
    }
}

fn remove(path: &Path) -> Result {
    if !path.is_file() {
        return Ok(());
    }
    fs::remove_file(path)
        .map_err(|cause| Kind::Output.because(format!("cannot remove {}: {cause}", path.display())))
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

/// Refuses a directory that holds a result, unless it is to be replaced.
pub(crate) fn check_free(args: &Run) -> Result {
    if args.force {
        return Ok(());
    }
    let weights = args.record.contains(&Record::Weights).then_some(WEIGHTS);
    let names = [MANIFEST, CHECKPOINT].into_iter().chain(files::any_output()).chain(weights);
    let files = names.map(|name| args.out.join(name)).filter(|path| path.is_file());
    let Some(found) = files.chain(rank_folders(&args.out)).next() else { return Ok(()) };
    let keep = match args.out.join(CHECKPOINT).is_file() {
        true => "continue that run with `lifl resume`",
        false => "choose another --out",
    };
    let message = format!("{} exists; {keep}, or replace it with --force", found.display());
    Err(Kind::Refused.because(message))
}
