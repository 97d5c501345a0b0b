//! A run directory while a process writes to it.

use std::fs::File;
use std::io;
use std::time::Instant;

use lifl::sink::Sink;
use lifl::{Engine, Network};

use super::checkpoint::{self, Checkpoint};
use super::directory::Directory;
use super::files::{CHECKPOINT, MANIFEST, WEIGHTS};
use super::manifest::Manifest;
use super::tables::{self, Tables};
use crate::failure::{Failure, Kind, Result};
use crate::interrupt::Interrupt;
use crate::{console, model};

pub(crate) struct Session {
    pub(crate) manifest: Manifest,
    pub(crate) tables: Tables,
    directory: Directory,
    /// Since when the time has not been added to `run_s`.
    clock: Instant,
    /// Whether to wait for the disk, which only a run with checkpoints does.
    durable: bool,
}

impl Session {
    /// Replaces whatever run the directory holds by one at time 0.
    pub(crate) fn begin(
        directory: Directory,
        manifest: Manifest,
        network: &Network,
    ) -> Result<Self> {
        // A connectome's matrix has this name too, so the file goes only if it is a run's.
        let had_weights = || Manifest::load(directory.path()).is_ok_and(|it| it.records_weights());
        let clears_weights =
            manifest.records_weights() || directory.path().join(WEIGHTS).exists() && had_weights();
        // In this order no moment pairs a manifest with another run's checkpoint, or a complete
        // one with missing tables.
        directory.remove(CHECKPOINT)?;
        let durable = manifest.checkpoint_every_ms.is_some();
        manifest.save(directory.path(), durable)?;
        if clears_weights {
            directory.remove(WEIGHTS)?;
        }
        directory.clear()?;

        let clock = Instant::now();
        let tables = tables::open(directory.path(), &manifest, network, false)?;
        Ok(Self { manifest, tables, directory, clock, durable })
    }

    /// Puts the directory back to its checkpoint.
    pub(crate) fn rewind(
        directory: Directory,
        manifest: Manifest,
        network: &Network,
        checkpoint: Checkpoint,
    ) -> Result<Self> {
        let clock = Instant::now();
        manifest.save(directory.path(), true)?;
        checkpoint.rewind_tables()?;
        let tables = tables::open(directory.path(), &manifest, network, true)?;
        Ok(Self { manifest, tables, directory, clock, durable: true })
    }

    /// Runs the engine to the end, or as far as it gets, and says so in `run.json`.
    pub(crate) fn complete(mut self, engine: &mut Engine, interrupt: Interrupt) -> Result {
        let mut result = self.simulate(engine, interrupt);
        // After a failed write the tables are whole only up to the last checkpoint.
        if !result.as_ref().is_err_and(|failure| failure.kind == Kind::Output) {
            self.manifest.advance(engine.time(), engine.counts());
        }
        result = self.finish_tables(result);
        if result.is_ok() && self.manifest.records_weights() {
            result = self.write_weights(|file| lifl::formats::write_weights(engine, file));
        }
        self.close(result)?;
        self.summarize(engine.network())
    }

    fn simulate(&mut self, engine: &mut Engine, mut interrupt: Interrupt) -> Result {
        let stop = self.manifest.stop_ms;
        let interval = self.manifest.checkpoint_every_ms.unwrap_or(f64::INFINITY);
        let mut progress = console::progress(engine.time(), stop);
        loop {
            let until = stop.min(engine.time() + interval);
            engine.run_until(until, &mut (&mut self.tables, &mut interrupt, &mut progress))?;
            if engine.time() >= stop {
                return Ok(());
            }
            if let Some(obstacle) = self.manifest.obstacle_to_resuming() {
                return Err(interrupt.failure(engine.time(), stop, obstacle));
            }
            self.durable = true;
            Checkpoint::save(self.directory.path(), &self.manifest, engine)?;
            if interrupt.has_come() {
                let advice =
                    format!("continue with `lifl resume {}`", self.directory.path().display());
                return Err(interrupt.failure(engine.time(), stop, &advice));
            }
            self.manifest.advance(engine.time(), engine.counts());
            self.save_manifest()?;
        }
    }

    /// Writes the footers whatever the `result` of the run, so that its files can be opened.
    pub(crate) fn finish_tables(&mut self, result: Result) -> Result {
        let finished = self.tables.finish().map_err(|error| Kind::Output.because(error));
        match result {
            Err(failure) if !matches!(failure.kind, Kind::Interrupted(_)) => Err(failure),
            _ => finished.and(result),
        }
    }

    pub(crate) fn write_weights(&self, write: impl FnOnce(File) -> io::Result<()>) -> Result {
        let path = self.directory.path().join(WEIGHTS);
        // Part of the list would read back as a smaller network.
        let discard = |_: &io::Error| drop(self.directory.remove(WEIGHTS));
        File::create(&path).and_then(write).inspect_err(discard).map_err(Failure::writing(&path))
    }

    /// Records the `result` of the run in `run.json`, and passes it on.
    pub(crate) fn close(&mut self, mut result: Result) -> Result {
        if result.is_ok() && self.durable {
            let sync = |name| checkpoint::sync(&self.directory.path().join(name)).map(drop);
            result = self.written().try_for_each(sync);
        }
        self.manifest.complete = result.is_ok();
        let fault = result.as_ref().err().filter(|it| !matches!(it.kind, Kind::Interrupted(_)));
        self.manifest.error = fault.map(|failure| failure.message.clone());
        result.and(self.save_manifest())?;
        self.directory.remove(CHECKPOINT)
    }

    fn save_manifest(&mut self) -> Result {
        let since = std::mem::replace(&mut self.clock, Instant::now());
        self.manifest.run_s += (self.clock - since).as_secs_f64();
        self.manifest.save(self.directory.path(), self.durable)
    }

    fn written(&self) -> impl Iterator<Item = &'static str> {
        let weights = self.manifest.records_weights().then_some(WEIGHTS);
        self.manifest.tables().map(|(_, name)| name).chain(weights)
    }

    pub(crate) fn summarize(&self, network: &Network) -> Result {
        let Manifest { model, seed, spikes, pulses, stop_ms, build_s, run_s, .. } = &self.manifest;
        let folders = self.manifest.per_rank.then_some("a folder for each rank");
        let files = self.written().chain([MANIFEST]).chain(folders).collect::<Vec<_>>().join(", ");
        console::table(&[
            ("model", format!("{model}, seed {seed}")),
            ("network", model::sizes(network.outline())),
            ("activity", model::activity(network.outline(), *spikes, *pulses, *stop_ms)),
            ("time", format!("{build_s:.3} s to build, {run_s:.3} s to run")),
            ("wrote", format!("{}: {files}", self.directory.path().display())),
        ])
    }
}
