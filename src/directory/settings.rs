//! What to record and where, and whether that can be done.

use std::fs::File;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use serde::Serialize;
use serde_json::{Map, Value};

use super::contents::Contents;
use super::error::{DirectoryError, ErrorKind};
use super::folder::{self, CHECKPOINT, Folder};
use super::manifest::Manifest;
use super::outputs::Custom;
use super::probes::Request;
use super::tables::{Format, Table};
use crate::bold::Scan;
use crate::sink::Resumable;
use crate::{Engine, EngineBuilder, ModuleId, Outline, Synapses, parameter};

/// In ms. A shorter step would be lost in rounding late in a run.
const CHECKPOINT_INTERVALS: RangeInclusive<f64> = 1e-3..=Engine::LAST_TIME;

/// What to do if the directory holds a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Go on with it if it is this same run, and refuse otherwise.
    #[default]
    Resume,
    /// Refuse.
    Refuse,
    /// Remove its files, and leave all others alone.
    Replace,
}

/// Describes a run directory. See the [module](super) for an example.
///
/// The run's `build_s` counts from the making of this value, so make it before the network.
#[must_use]
pub struct RunDirectory<'a> {
    pub(super) path: PathBuf,
    pub(super) contents: Contents,
    /// That of a run that is reopened.
    trial: u64,
    scan: Scan,
    states: Request,
    weights: Request,
    pub(super) customs: Vec<(String, Custom<'a>)>,
    pub(super) checkpoint_every: Option<f64>,
    pub(super) existing: Existing,
    pub(super) notes: Map<String, Value>,
    unfit_notes: bool,
    pub(super) began: Instant,
    /// Held from the moment that an earlier run is read.
    pub(super) folder: Option<Folder>,
}

impl<'a> RunDirectory<'a> {
    /// One at `path` that records firing and signal as CSV, and makes a checkpoint only when the run
    /// is stopped. Nothing is touched yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            contents: Contents { record: vec![Table::Firing, Table::Signal], ..Default::default() },
            trial: 0,
            scan: Scan::new(),
            states: Request::default(),
            weights: Request::default(),
            customs: Vec::new(),
            checkpoint_every: None,
            existing: Existing::default(),
            notes: Map::new(),
            unfit_notes: false,
            began: Instant::now(),
            folder: None,
        }
    }

    /// Locks the directory of an unfinished run, and takes the settings from its manifest, whose
    /// [notes](Manifest::notes) can say how to build the model. Sinks of your own must be added again.
    /// An engine builder that names no [trial](EngineBuilder::trial) gets that of the run.
    ///
    /// # Errors
    /// If it holds no run, is in use, is complete, or is of a kind that cannot be resumed.
    pub fn reopen(path: impl Into<PathBuf>) -> Result<(Self, Manifest), DirectoryError> {
        let mut directory = Self::new(path);
        let manifest = directory.lock_earlier()?;
        directory.check_unfinished(&manifest)?;
        Ok((directory.with_settings_of(&manifest), manifest))
    }

    pub(super) fn with_settings_of(mut self, manifest: &Manifest) -> Self {
        self.contents = Contents { files: vec![], sinks: vec![], ..manifest.contents.clone() };
        self.trial = manifest.trial();
        self.scan = manifest.contents.scan();
        self.states = Request::of(manifest.contents.state_probe.as_ref());
        self.weights = Request::of(manifest.contents.weight_probe.as_ref());
        self.checkpoint_every = manifest.checkpoint_every_ms;
        self
    }

    /// Sets the built-in tables, which may be none.
    pub fn record(mut self, tables: impl IntoIterator<Item = Table>) -> Self {
        self.contents.record = sorted(tables);
        self.contents.set_scan(self.scan);
        self
    }

    /// Sets how [`Table::Bold`] is recorded, if it is among them.
    pub fn scan(mut self, scan: Scan) -> Self {
        self.scan = scan;
        self.contents.set_scan(scan);
        self
    }

    /// Adds `neurons` of a module to those in [`Table::State`]. Without any, it has up to ten, evenly
    /// spaced over the nodes of interest.
    pub fn neurons(mut self, module: ModuleId, neurons: impl IntoIterator<Item = usize>) -> Self {
        self.states.choose(|probe| probe.states(module, neurons));
        self
    }

    /// Sets the interval of [`Table::State`], in ms. The default is 0.1.
    pub fn state_interval(mut self, interval: f64) -> Self {
        self.states.interval = Some(interval);
        self
    }

    /// Adds the synapses with [these `indices`](crate::sink::Probe::chosen_weights) to those in
    /// [`Table::WeightTrace`]. Without any, it has up to 1,000, evenly spaced over the plastic
    /// synapses that end in the nodes of interest, or over all of them if none is plastic.
    pub fn synapses(
        mut self,
        synapses: impl Into<Synapses>,
        indices: impl IntoIterator<Item = usize>,
    ) -> Self {
        self.weights.choose(|probe| probe.chosen_weights(synapses, indices));
        self
    }

    /// Sets the interval of [`Table::WeightTrace`], in ms. The default is a round number that gives
    /// 100 to 250 samples.
    pub fn weight_interval(mut self, interval: f64) -> Self {
        self.weights.interval = Some(interval);
        self
    }

    /// Sets how the tables are stored.
    pub fn format(mut self, format: Format) -> Self {
        self.contents.format = format;
        self
    }

    /// Narrows them to these modules, the *nodes of interest*. The final weights always have all, and
    /// neurons and synapses that are chosen to be sampled may lie anywhere.
    pub fn nodes(mut self, modules: impl IntoIterator<Item = ModuleId>) -> Self {
        self.contents.nodes = Some(sorted(modules.into_iter().map(ModuleId::index)));
        self
    }

    /// Makes a checkpoint at this interval of simulated time, in ms. Each one waits for the disk.
    pub fn checkpoint_every(mut self, interval: f64) -> Self {
        self.checkpoint_every = Some(interval);
        self
    }

    /// Sets what to do if the directory holds a run. The default is to resume it.
    pub fn existing(mut self, existing: Existing) -> Self {
        self.existing = existing;
        self
    }

    /// Adds the fields of a struct or a map to `run.json`, beside its own keys. A report takes
    /// `model` for its title.
    pub fn notes(mut self, notes: impl Serialize) -> Self {
        match serde_json::to_value(notes) {
            Ok(Value::Object(notes)) => self.notes.extend(notes),
            _ => self.unfit_notes = true,
        }
        self
    }

    /// Adds a sink whose state each checkpoint keeps under `name`. Pass `&mut sink` to read it after
    /// the run, which calls its [`finish`](crate::sink::Sink::finish).
    pub fn sink(mut self, name: &str, sink: impl Resumable + 'a) -> Self {
        self.contents.sinks = sorted(self.contents.sinks.into_iter().chain([name.into()]));
        self.customs.push((name.into(), Custom::Sink(Box::new(sink))));
        self
    }

    /// Adds a sink that appends to the file `name` in the directory. The file is synced, cut back
    /// and replaced like a built-in table.
    ///
    /// ```
    /// use lifl::ModuleId;
    /// use lifl::directory::RunDirectory;
    /// use lifl::sink::{Csv, Sink};
    ///
    /// let directory = RunDirectory::new("results")
    ///     .file("pulses_of_3.csv", |file| Csv::burning(file).only([ModuleId::new(3)]));
    /// ```
    pub fn file<S: Resumable + 'a>(
        mut self,
        name: &str,
        make: impl FnOnce(Arc<File>) -> S + 'a,
    ) -> Self {
        self.contents.files = sorted(self.contents.files.into_iter().chain([name.into()]));
        self.customs.push((name.into(), Custom::File(Box::new(|file| Box::new(make(file))))));
        self
    }

    /// Finds what it can without the model, which may take long to build. Changes nothing.
    ///
    /// # Errors
    /// If a setting is out of range, or the directory holds a result that would be refused.
    pub fn check(&self) -> Result<(), DirectoryError> {
        self.check_settings()?;
        self.check_free()
    }

    pub(super) fn check_settings(&self) -> Result<(), DirectoryError> {
        let refuse = |problem: String| Err(ErrorKind::Settings.because(problem));
        self.contents.format.check()?;
        self.scan.check()?;
        self.states.check(Table::State, &self.contents.record)?;
        self.weights.check(Table::WeightTrace, &self.contents.record)?;
        if let Some(interval) = self.checkpoint_every {
            parameter::within("interval of checkpoints (ms)", interval, CHECKPOINT_INTERVALS)?;
            if let Some(obstacle) = self.contents.obstacle_to_resuming() {
                return refuse(format!("no checkpoints can be made: {obstacle}"));
            }
        }
        if self.unfit_notes {
            return refuse("the notes must be a struct, or a map whose keys are text".into());
        }
        if let Some(key) = self.notes.keys().find(|key| Manifest::has_key(key)) {
            return refuse(format!("run.json has a key `{key}` of its own; rename the note"));
        }
        let tables = self.contents.record.iter().map(|table| table.file(self.contents.format));
        let mut taken: Vec<String> = tables.map(String::from).collect();
        for (name, _) in &self.customs {
            if !folder::is_open_to_users(name) || taken.contains(&name.to_lowercase()) {
                let allowed = "a plain file name that no other sink or table has";
                return refuse(format!("a sink is called `{name}`, but needs {allowed}"));
            }
            taken.push(name.to_lowercase());
        }
        Ok(())
    }

    pub(super) fn with_trial(&self, builder: EngineBuilder) -> EngineBuilder {
        if builder.trial == 0 { builder.trial(self.trial) } else { builder }
    }

    /// Makes the checks and the choices that need the network.
    pub(super) fn fit(&mut self, outline: &Outline, stop: f64) -> Result<(), DirectoryError> {
        parameter::within("stop time (ms)", stop, 0.0..=Engine::LAST_TIME)?;
        let (mut nodes, modules) = (self.contents.nodes.iter().flatten(), outline.modules().len());
        nodes.try_for_each(|&node| parameter::index("node of interest", node, modules))?;
        let contents = &self.contents;
        let settle = |request: &Request, table| {
            let entry = || request.settle(table, outline, |id| contents.has_module(id), stop);
            contents.record.contains(&table).then(entry).transpose()
        };
        (self.contents.state_probe, self.contents.weight_probe) =
            (settle(&self.states, Table::State)?, settle(&self.weights, Table::WeightTrace)?);
        Ok(())
    }

    pub(super) fn check_free(&self) -> Result<(), DirectoryError> {
        if self.existing == Existing::Replace || self.meets_earlier() {
            return Ok(());
        }
        folder::check_free(&self.path, self.contents.all_files())
    }

    /// Whether there is a run to resume.
    pub(super) fn meets_earlier(&self) -> bool {
        self.existing == Existing::Resume && self.path.join(folder::MANIFEST).is_file()
    }

    pub(super) fn lock_earlier(&mut self) -> Result<Manifest, DirectoryError> {
        if self.folder.is_none() {
            // This first reading keeps the lock out of a directory that holds no run.
            Manifest::read(&self.path)?;
            self.folder = Some(Folder::lock(&self.path)?);
        }
        Manifest::read(&self.path)
    }

    pub(super) fn check_unfinished(&self, earlier: &Manifest) -> Result<(), DirectoryError> {
        if earlier.is_complete() {
            // The run may have been killed just before it could do so.
            self.folder.iter().try_for_each(|folder| folder.remove(CHECKPOINT))?;
            let message = format!("{} is already complete", self.path.display());
            return Err(ErrorKind::AlreadyComplete.because(message));
        }
        let obstacle = earlier.obstacle_to_resuming();
        obstacle.map_or(Ok(()), |it| Err(DirectoryError::cannot_resume(&self.path, it)))
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

impl std::fmt::Debug for RunDirectory<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("RunDirectory")
            .field("path", &self.path)
            .field("contents", &self.contents)
            .field("checkpoint_every", &self.checkpoint_every)
            .field("existing", &self.existing)
            .finish_non_exhaustive()
    }
}
