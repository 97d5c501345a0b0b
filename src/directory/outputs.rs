//! The sinks of a run directory, with the files that they write.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use super::checkpoint::{self, Bookmark};
use super::disk::{Disk, Handle};
use super::error::{ErrorKind, Result};
use super::manifest::Manifest;
use crate::Outline;
use crate::sink::{Resumable, Sink};

type Boxed<'a> = Box<dyn Resumable + 'a>;

/// A sink of the user's.
pub(super) enum Custom<'a> {
    Sink(Boxed<'a>),
    File(Box<dyn FnOnce(Arc<File>) -> Boxed<'a> + 'a>),
}

#[derive(Default)]
pub(super) struct Outputs<'a> {
    names: Vec<String>,
    sinks: Vec<Boxed<'a>>,
    /// No checkpoint can be made beside it.
    spike_report: Option<Box<dyn Sink>>,
    files: Vec<(String, Handle)>,
}

impl<'a> Outputs<'a> {
    /// Begins each file anew, or puts the files and the sinks back to a `bookmark`.
    pub(super) fn open(
        directory: &Path,
        manifest: &Manifest,
        outline: &Outline,
        customs: Vec<(String, Custom<'a>)>,
        bookmark: Option<&Bookmark>,
    ) -> Result<Self> {
        let mut outputs = Self::default();
        if manifest.per_rank {
            return Ok(outputs);
        }
        let contents = &manifest.contents;
        let recorded = outline.modules().filter(|module| contents.has_module(module.id()));
        let open = if bookmark.is_some() { Handle::append } else { Handle::create };
        for table in contents.record.iter().filter(|table| table.is_streamed()) {
            let name = table.file(contents.format);
            let path = directory.join(name);
            #[cfg(feature = "sonata")]
            if name == super::tables::SPIKE_REPORT {
                let report = crate::export::Sonata::create(&path, recorded.clone());
                let report = report.map_err(|error| ErrorKind::Output.because(error))?;
                outputs.spike_report = Some(Box::new(report));
                // HDF5 writes through a handle of its own, and never syncs.
                outputs.watch(name, Handle::append(path)?);
                continue;
            }
            let mut sink = table.sink(contents, outline, outputs.watch(name, open(path)?))?;
            if contents.nodes.is_some() && !table.is_sampled() {
                sink = Box::new(sink.only(recorded.clone().map(|module| module.id())));
            }
            outputs.names.push(name.into());
            outputs.sinks.push(sink);
        }
        for (name, custom) in customs {
            let sink = match custom {
                Custom::Sink(sink) => sink,
                Custom::File(make) => make(outputs.watch(&name, open(directory.join(&name))?)),
            };
            outputs.sinks.push(sink);
            outputs.names.push(name);
        }
        // The checkpoint of a rank's folder lies above it.
        let whole = directory.parent().filter(|_| manifest.rank.is_some()).unwrap_or(directory);
        bookmark.map_or(Ok(()), |bookmark| outputs.rewind(whole, bookmark))?;
        Ok(outputs)
    }

    fn watch(&mut self, name: &str, handle: Handle) -> Arc<File> {
        let file = handle.file.clone();
        self.files.push((name.into(), handle));
        file
    }

    /// No file is cut until every sink has accepted its state.
    fn rewind(&mut self, directory: &Path, Bookmark { lengths, states }: &Bookmark) -> Result {
        for (name, sink) in self.names.iter().zip(&mut self.sinks) {
            let restored = sink.restore(states.get(name).map_or(&[], Vec::as_slice));
            restored
                .map_err(|error| checkpoint::unusable(directory, format!("{name}: {error}")))?;
        }
        self.files.iter().try_for_each(|(name, handle)| handle.truncate(lengths[name]))
    }

    pub(super) fn as_sink(&mut self) -> impl Sink {
        (&mut self.sinks, &mut self.spike_report)
    }

    /// Brings the files to the disk, and notes where all stand.
    pub(super) fn bookmark(&mut self, disk: &mut Disk) -> Result<Bookmark> {
        let mut bookmark = Bookmark::default();
        for (name, sink) in self.names.iter().zip(&mut self.sinks) {
            let unsaved = |error| format!("cannot save the checkpoint: {name}: {error}");
            let state = sink.save().map_err(|error| ErrorKind::Output.because(unsaved(error)))?;
            if !state.is_empty() {
                bookmark.states.insert(name.clone(), state);
            }
        }
        for (name, handle) in &self.files {
            bookmark.lengths.insert(name.clone(), disk.sync(handle)?);
        }
        Ok(bookmark)
    }

    /// Writes the footers, and brings the files to the disk. Each is served even if another fails.
    pub(super) fn finish(mut self, disk: &mut Disk) -> Result {
        let finished = self.as_sink().finish().map_err(|error| ErrorKind::Output.because(error));
        drop((self.sinks, self.spike_report));
        self.files.into_iter().map(|(_, handle)| disk.close(handle)).fold(finished, Result::and)
    }
}
