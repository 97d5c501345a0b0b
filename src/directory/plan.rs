//! Takes a run from its start or its checkpoint to its end.
//!
//! Every step that can fail on one rank alone ends in [`Simulator::agree`], so that all ranks take
//! the same way through this file.

use std::io::{self, Write};

use super::RunDirectory;
use super::checkpoint::Bookmark;
use super::error::{DirectoryError, ErrorKind, Result};
use super::folder::{self, Folder};
use super::manifest::Manifest;
use super::session::Session;
use super::simulator::Simulator;
use super::{Existing, Table};
use crate::sink::{Batch, Flow, Interest, Sink, SinkError};
use crate::{Engine, RunError};

/// A run that has reached its stop time, or has been stopped by a sink.
#[derive(Debug)]
#[non_exhaustive]
pub struct Ending<E = Engine> {
    /// The engine at that time.
    pub engine: E,
    /// What `run.json` now says, such as whether the run [is complete](Manifest::is_complete).
    pub manifest: Manifest,
}

#[derive(Debug)]
pub(super) struct Plan<'a> {
    directory: RunDirectory<'a>,
    manifest: Manifest,
    bookmark: Option<Bookmark>,
}

/// The directories that one process writes: the run's on rank 0, and its own if each rank has one.
struct Sessions<'a> {
    whole: Option<Session<'a>>,
    own: Option<Session<'a>>,
}

/// Writes the contents of a file.
type Fill<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

impl<'a> Plan<'a> {
    /// Brings the `manifest` up to date with a new stretch of the run. *Collective.*
    pub(super) fn new(
        mut directory: RunDirectory<'a>,
        mut manifest: Manifest,
        engine: &impl Simulator,
        bookmark: Option<Bookmark>,
    ) -> Self {
        manifest.notes.extend(std::mem::take(&mut directory.notes));
        manifest.checkpoint_every_ms = directory.checkpoint_every;
        manifest.threads = engine.local().threads();
        (manifest.state.error, manifest.exchange) = (None, None);
        manifest.state.build_s += directory.began.elapsed().as_secs_f64();
        manifest.advance(engine.local().time(), engine.counts());
        Self { directory, manifest, bookmark }
    }

    pub(super) fn carry_out(
        mut self,
        engine: &mut impl Simulator,
        observer: &mut impl Sink,
    ) -> Result<Manifest> {
        let mut sessions = self.open(engine)?;
        let simulated = self.simulate(engine, &mut sessions, observer);
        // Whatever became of the run, its files should open.
        let finished = engine.agree(sessions.recording().map_or(Ok(()), Session::finish_outputs));
        // After a failed write the tables are whole only up to the last checkpoint.
        let lost = |error: &DirectoryError| error.kind() == ErrorKind::Output;
        if finished.is_ok() && !simulated.as_ref().is_err_and(lost) {
            sessions.advance(engine, &mut self.manifest);
        }
        let closed = simulated.and(finished).and_then(|()| self.close(engine, &mut sessions));
        if let Err(error) = &closed {
            sessions.each().for_each(|session| session.close_failed(error));
        }
        closed.map(|()| sessions.whole.map_or(self.manifest, |whole| whole.manifest))
    }

    fn open(&mut self, engine: &impl Simulator) -> Result<Sessions<'a>> {
        let Self { directory, manifest, bookmark } = self;
        let (outline, bookmark) = (engine.local().network().outline(), bookmark.as_ref());
        let mut customs = std::mem::take(&mut directory.customs);
        let own_customs = if manifest.per_rank { std::mem::take(&mut customs) } else { Vec::new() };
        let open_whole = || {
            let folder = match directory.folder.take() {
                Some(folder) => folder,
                None => claim(directory)?,
            };
            Session::open(folder, manifest.clone(), outline, customs, bookmark)
        };
        let whole = engine.agree((engine.rank() == 0).then(open_whole).transpose())?;
        let open_own = || {
            let share = share(manifest, engine);
            let path = directory.path.join(share.subfolder());
            Session::open(Folder::lock(&path)?, share, outline, own_customs, bookmark)
        };
        Ok(Sessions { whole, own: engine.agree(manifest.per_rank.then(open_own).transpose())? })
    }

    /// Runs from checkpoint to checkpoint, until the stop time or until a sink asks.
    fn simulate(
        &mut self,
        engine: &mut impl Simulator,
        sessions: &mut Sessions<'_>,
        observer: &mut impl Sink,
    ) -> Result {
        let stop = self.manifest.work.stop_ms;
        let interval = self.manifest.checkpoint_every_ms.unwrap_or(f64::INFINITY);
        loop {
            let until = stop.min(engine.local().time() + interval);
            let sinks = (sessions.recording().map(Session::as_sink), &mut *observer);
            let asked_to_stop = run_until(engine, until, sinks)?;
            if engine.local().time() >= stop || !self.manifest.is_resumable() {
                return Ok(());
            }
            sessions.checkpoint(engine)?;
            if asked_to_stop {
                return Ok(());
            }
            sessions.advance(engine, &mut self.manifest);
            engine.agree(sessions.each().try_for_each(Session::save_manifest))?;
        }
    }

    /// The run is called complete only once every rank's own folder is.
    fn close(&mut self, engine: &impl Simulator, sessions: &mut Sessions<'_>) -> Result {
        let complete = engine.local().time() >= self.manifest.work.stop_ms;
        if complete && self.manifest.contents.has_weights() {
            let file = |session: &mut Session<'_>, fill: Fill<'_>| {
                session.write_weights(|mut it| fill(&mut it))
            };
            engine.agree(sessions.write_together(file, |file| engine.write_weights(file)))?;
        }
        let close = if complete { Session::close_complete } else { Session::save_manifest };
        engine.agree(sessions.own.as_mut().map_or(Ok(()), close))?;
        engine.agree(sessions.whole.as_mut().map_or(Ok(()), close))?;
        self.manifest.state.complete = complete;
        Ok(())
    }
}

impl<'a> Sessions<'a> {
    /// The one that has this process's tables.
    fn recording(&mut self) -> Option<&mut Session<'a>> {
        self.own.as_mut().or(self.whole.as_mut())
    }

    fn each(&mut self) -> impl Iterator<Item = &mut Session<'a>> {
        self.own.iter_mut().chain(&mut self.whole)
    }

    /// Replaces the last checkpoint, once all that the new one counts on is on every rank's disk.
    fn checkpoint(&mut self, engine: &impl Simulator) -> Result {
        // The first is the one that has the tables.
        let bookmarks =
            engine.agree(self.each().map(Session::bookmark).collect::<Result<Vec<_>>>())?;
        let attachment = bookmarks.first().map(Bookmark::to_bytes).unwrap_or_default();
        let file = |session: &mut Session<'_>, fill: Fill<'_>| {
            session.replace_checkpoint(|mut it| fill(&mut it))
        };
        engine.agree(self.write_together(file, |file| engine.write_snapshot(&attachment, file)))
    }

    /// Lets rank 0 make a `file` that all ranks `fill`. Every rank takes part once, even if the file
    /// cannot be created.
    fn write_together(
        &mut self,
        file: impl FnOnce(&mut Session<'_>, Fill<'_>) -> Result,
        fill: impl Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result {
        let mut took_part = false;
        let written = self.whole.as_mut().map_or(Ok(()), |session| {
            file(session, &mut |writer| {
                took_part = true;
                fill(writer)
            })
        });
        if !took_part {
            fill(&mut io::sink()).map_err(|error| ErrorKind::Output.because(error))?;
        }
        written
    }

    /// Notes how far the run has got, in their manifests and in the `planned` one.
    fn advance(&mut self, engine: &impl Simulator, planned: &mut Manifest) {
        let counts = engine.counts();
        for manifest in self.each().map(|session| &mut session.manifest).chain([planned]) {
            manifest.advance(engine.local().time(), counts);
            manifest.exchange = engine.exchange();
        }
    }
}

/// Locks the directory of a new run. Another may have been there since it was checked.
fn claim(directory: &RunDirectory<'_>) -> Result<Folder> {
    let folder = Folder::lock(&directory.path)?;
    if directory.existing != Existing::Replace {
        folder::check_free(&directory.path, directory.contents.all_files())?;
    }
    Ok(folder)
}

/// Describes a rank's folder as a run whose nodes of interest are that rank's modules.
pub(super) fn share(whole: &Manifest, engine: &impl Simulator) -> Manifest {
    let modules = engine.local().network().outline().modules().map(|module| module.id());
    let recorded = modules.filter(|&id| engine.holds(id) && whole.contents.has_module(id));
    let mut share = whole.clone();
    share.contents.nodes = Some(recorded.map(|module| module.index()).collect());
    share.contents.record.retain(|&table| table != Table::Weights);
    (share.per_rank, share.rank) = (false, Some(engine.rank()));
    share
}

/// Gives whether a sink has asked to stop. The outcome would not tell if it did so in the last window.
fn run_until(engine: &mut impl Simulator, until: f64, sink: impl Sink) -> Result<bool> {
    let mut watched = Watched { sink, asked_to_stop: false };
    let (own, remote) = match engine.run_until(until, &mut watched) {
        Ok(_) => (Ok(()), Ok(())),
        // The rank that failed knows better what kind of failure it was.
        Err(error @ RunError::Remote { .. }) => (Ok(()), Err(error.into())),
        Err(error) => (Err(error.into()), Ok(())),
    };
    engine.agree(own).and(remote)?;
    Ok(engine.any(watched.asked_to_stop))
}

struct Watched<S> {
    sink: S,
    asked_to_stop: bool,
}

impl<S: Sink> Sink for Watched<S> {
    fn interest(&self) -> Interest {
        self.sink.interest()
    }

    fn record(&mut self, batch: &Batch<'_>) -> std::result::Result<Flow, SinkError> {
        self.sink.record(batch).inspect(|&flow| self.asked_to_stop |= flow == Flow::Stop)
    }

    fn flush(&mut self) -> std::result::Result<(), SinkError> {
        self.sink.flush()
    }
}
