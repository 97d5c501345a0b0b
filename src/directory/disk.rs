//! Makes sure that what was written is on the disk.
//!
//! NFS may accept every write, and report a full quota only to `fsync` or `close`. It does so once,
//! and to the handle that wrote, so that handle is kept, synced and closed here.

use std::fs::{self, File};
use std::io;
use std::io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::error::{DirectoryError, Result};

/// Waits for the disk, and adds up how long.
#[derive(Debug, Default)]
pub(super) struct Disk {
    pub(super) waited: Duration,
}

/// A file that a sink writes to through a share of its handle.
#[derive(Debug)]
pub(super) struct Handle {
    pub(super) path: PathBuf,
    pub(super) file: Arc<File>,
}

impl Handle {
    pub(super) fn create(path: PathBuf) -> Result<Self> {
        Self::open(path, File::options().write(true).create(true).truncate(true))
    }

    pub(super) fn append(path: PathBuf) -> Result<Self> {
        Self::open(path, File::options().append(true))
    }

    fn open(path: PathBuf, options: &fs::OpenOptions) -> Result<Self> {
        let file = options.open(&path).map_err(DirectoryError::writing(&path))?;
        Ok(Self { path, file: Arc::new(file) })
    }

    /// Cuts off what follows `length`, unless this is a pipe or a device.
    pub(super) fn truncate(&self, length: u64) -> Result {
        let cut = |it: fs::Metadata| if it.is_file() { self.file.set_len(length) } else { Ok(()) };
        self.file.metadata().and_then(cut).map_err(DirectoryError::writing(&self.path))
    }
}

impl Disk {
    /// Waits until a file is on the disk, and gives its length. A pipe or a device has none.
    pub(super) fn sync(&mut self, Handle { path, file }: &Handle) -> Result<u64> {
        let mut sync = || -> io::Result<u64> {
            if !file.metadata()?.is_file() {
                return Ok(0);
            }
            self.wait(|| file.sync_data())?;
            Ok(file.metadata()?.len())
        };
        sync().map_err(DirectoryError::writing(path))
    }

    /// Syncs and closes a file whose sink is gone.
    pub(super) fn close(&mut self, handle: Handle) -> Result {
        self.sync(&handle)?;
        let closed = Arc::into_inner(handle.file).map_or(Ok(()), close);
        closed.map_err(DirectoryError::writing(&handle.path))
    }

    /// Replaces a file in one step. If `durable`, the new one also outlasts a power cut.
    pub(super) fn replace(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&File) -> io::Result<()>,
        durable: bool,
    ) -> Result {
        let draft = path.with_added_extension("part");
        let write = || -> io::Result<()> {
            let file = File::create(&draft)?;
            fill(&file)?;
            if durable {
                self.wait(|| file.sync_all())?;
            }
            close(file)?;
            fs::rename(&draft, path)
        };
        let discard = |_: &io::Error| drop(fs::remove_file(&draft));
        write().inspect_err(discard).map_err(DirectoryError::writing(path))?;
        if durable { self.sync_entry(path) } else { Ok(()) }
    }

    /// Makes the name of `path` last, with the other names in its folder.
    pub(super) fn sync_entry(&mut self, path: &Path) -> Result {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        match File::open(folder) {
            // Windows opens no folder, and Unix none that may not be listed.
            Err(error) if error.kind() == PermissionDenied => Ok(()),
            opened => opened.and_then(|folder| self.wait(|| folder.sync_all())),
        }
        .map_err(DirectoryError::writing(folder))
    }

    fn wait(&mut self, sync: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        let began = Instant::now();
        let synced = sync();
        self.waited += began.elapsed();
        match synced {
            // Some file systems cannot sync, which is no reason not to run.
            Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
            _ => synced,
        }
    }
}

/// Dropping a file would hide an error.
#[cfg(unix)]
fn close(file: File) -> io::Result<()> {
    match nix::unistd::close(file) {
        Ok(()) | Err(nix::errno::Errno::EINTR) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

#[cfg(not(unix))]
fn close(_: File) -> io::Result<()> {
    Ok(())
}
