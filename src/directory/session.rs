//! One directory while a process writes to it.

use std::fs::File;
use std::io::{self, Write};
use std::time::Instant;

use super::checkpoint::Bookmark;
use super::disk::{Disk, Handle};
use super::error::{DirectoryError, Result};
use super::folder::{CHECKPOINT, Folder, MANIFEST, WEIGHTS};
use super::manifest::Manifest;
use super::outputs::{Custom, Outputs};
use crate::Outline;
use crate::sink::Sink;

pub(super) struct Session<'a> {
    pub(super) manifest: Manifest,
    outputs: Outputs<'a>,
    folder: Folder,
    disk: Disk,
    /// Since when the time has not been added to the manifest.
    clock: Instant,
    /// Whether the folder and the names in it are known to be on the disk.
    is_lasting: bool,
}

impl<'a> Session<'a> {
    /// Puts the directory back to a `bookmark`. Without one, replaces whatever run it holds by one
    /// at time 0.
    pub(super) fn open(
        folder: Folder,
        manifest: Manifest,
        outline: &Outline,
        customs: Vec<(String, Custom<'a>)>,
        bookmark: Option<&Bookmark>,
    ) -> Result<Self> {
        let (outputs, disk, clock) = (Outputs::default(), Disk::default(), Instant::now());
        let mut session =
            Self { manifest, outputs, folder, disk, clock, is_lasting: bookmark.is_some() };
        if bookmark.is_none() {
            session.clear()?;
        } else if Manifest::read(&session.folder.path).is_ok_and(|it| it.is_complete()) {
            // A rank's folder is complete just before the run is, and must not say so once cut back.
            session.save_manifest()?;
        }
        let Self { folder, manifest, .. } = &session;
        session.outputs = Outputs::open(&folder.path, manifest, outline, customs, bookmark)?;
        if bookmark.is_some() {
            session.save_manifest()?;
        }
        Ok(session)
    }

    /// In this order no moment pairs a manifest with another run's checkpoint, or a complete one
    /// with missing tables.
    fn clear(&mut self) -> Result {
        let earlier = Manifest::read(&self.folder.path).ok();
        self.folder.remove(CHECKPOINT)?;
        self.write_manifest(earlier.is_some())?;
        let runs = earlier.iter().chain([&self.manifest]);
        runs.flat_map(Manifest::files).try_for_each(|name| self.folder.remove(name))?;
        self.folder.clear()?;
        // Emptying a large directory is no part of the run.
        self.manifest.state.sync_s += std::mem::take(&mut self.disk.waited).as_secs_f64();
        self.clock = Instant::now();
        Ok(())
    }

    pub(super) fn as_sink(&mut self) -> impl Sink {
        self.outputs.as_sink()
    }

    /// Brings to the disk all that a checkpoint counts on, and notes where the outputs stand.
    pub(super) fn bookmark(&mut self) -> Result<Bookmark> {
        let bookmark = self.outputs.bookmark(&mut self.disk)?;
        if !std::mem::replace(&mut self.is_lasting, true) {
            self.save_manifest()?;
            self.disk.sync_entry(&self.folder.path)?;
        }
        Ok(bookmark)
    }

    pub(super) fn replace_checkpoint(
        &mut self,
        write: impl FnOnce(&File) -> io::Result<()>,
    ) -> Result {
        self.disk.replace(&self.folder.path.join(CHECKPOINT), write, true)
    }

    pub(super) fn finish_outputs(&mut self) -> Result {
        std::mem::take(&mut self.outputs).finish(&mut self.disk)
    }

    pub(super) fn write_weights(&mut self, write: impl FnOnce(&File) -> io::Result<()>) -> Result {
        let handle = Handle::create(self.folder.path.join(WEIGHTS))?;
        let written = write(&handle.file).map_err(DirectoryError::writing(&handle.path));
        // Part of the list would read back as a smaller network.
        let discard = |_: &DirectoryError| drop(self.folder.remove(WEIGHTS));
        written.and_then(|()| self.disk.close(handle)).inspect_err(discard)
    }

    /// Says in `run.json` that the run is whole, which its files must be on the disk.
    pub(super) fn close_complete(&mut self) -> Result {
        self.disk.sync_entry(&self.folder.path.join(MANIFEST))?;
        self.disk.sync_entry(&self.folder.path)?;
        self.manifest.state.complete = true;
        self.save_manifest()?;
        self.folder.remove(CHECKPOINT)
    }

    /// Says in `run.json` why the run has failed, if that much can still be written.
    pub(super) fn close_failed(&mut self, error: &DirectoryError) {
        let state = &mut self.manifest.state;
        (state.complete, state.error) = (false, Some(error.to_string()));
        let _ = self.save_manifest();
    }

    pub(super) fn save_manifest(&mut self) -> Result {
        let since = std::mem::replace(&mut self.clock, Instant::now());
        let waited = std::mem::take(&mut self.disk.waited);
        self.manifest.state.run_s += (self.clock - since).saturating_sub(waited).as_secs_f64();
        self.manifest.state.sync_s += waited.as_secs_f64();
        self.write_manifest(true)
    }

    fn write_manifest(&mut self, durable: bool) -> Result {
        let (path, json) = (self.folder.path.join(MANIFEST), self.manifest.to_json());
        self.disk.replace(&path, |mut file| file.write_all(json.as_bytes()), durable)
    }
}
