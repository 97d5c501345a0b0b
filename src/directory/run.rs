//! Builds the engine of a run, at time 0 or at its checkpoint.

use super::checkpoint::{self, Bookmark};
use super::error::{DirectoryError, ErrorKind};
use super::manifest::{Manifest, Work};
use super::plan::Plan;
use super::{Ending, RunDirectory};
use crate::sink::Sink;
use crate::{Engine, EngineBuilder, Snapshot, SnapshotError};

/// A run that is ready to begin or to go on, from [`RunDirectory::prepare`].
#[derive(Debug)]
#[must_use]
pub struct Run<'a> {
    plan: Plan<'a>,
    engine: Engine,
}

impl<'a> RunDirectory<'a> {
    /// Builds the engine for a run until `stop` ms: at the directory's checkpoint if there is one
    /// to resume from, and at time 0 otherwise. No result is touched yet.
    ///
    /// # Errors
    /// Those of [`check`](Self::check) and [`EngineBuilder::build`]. If the directory holds a run to
    /// resume: also if that is complete, in use or damaged, or differs in its model, seed, trial,
    /// stop time or what it records.
    pub fn prepare(mut self, builder: EngineBuilder, stop: f64) -> Result<Run<'a>, DirectoryError> {
        self.check()?;
        self.fit(builder.network().outline(), stop)?;
        let builder = self.with_trial(builder);
        if !self.meets_earlier() {
            let engine = builder.build()?;
            self.check_rules(&engine)?;
            let manifest = Manifest::new(Work::new(&engine, stop), self.contents.clone());
            return Ok(Run { plan: Plan::new(self, manifest, &engine, None), engine });
        }
        let mut earlier = self.lock_earlier()?;
        self.check_ranks(&earlier, None)?;
        let (engine, bookmark) = self.rebuild(builder, &earlier)?;
        self.check_same(&earlier, &engine, stop)?;
        self.check_unfinished(&earlier)?;
        earlier.ranks = None;
        Ok(Run { plan: Plan::new(self, earlier, &engine, bookmark), engine })
    }

    /// Refuses now a learning rule that would fail the first checkpoint.
    pub(super) fn check_rules(&self, engine: &Engine) -> Result<(), DirectoryError> {
        let outline = engine.network().outline();
        let has_rules = (0..outline.modules().len()).any(|module| outline.is_plastic(module));
        if has_rules && self.checkpoint_every.is_some() {
            engine
                .whole(engine.capture_share())
                .map_err(|error| ErrorKind::Model.because(error))?;
        }
        Ok(())
    }

    fn rebuild(
        &self,
        builder: EngineBuilder,
        earlier: &Manifest,
    ) -> Result<(Engine, Option<Bookmark>), DirectoryError> {
        let saved =
            earlier.is_resumable().then(|| checkpoint::find(&self.path, |it| Snapshot::load(it)));
        let Some(snapshot) = saved.transpose()?.flatten() else {
            return Ok((builder.build()?, None));
        };
        let bookmark =
            checkpoint::bookmark(&self.path, earlier, snapshot.time(), snapshot.attachment())?;
        let engine = builder.resume(&snapshot).map_err(|error| match error {
            SnapshotError::Build(error) => ErrorKind::Model.because(error),
            SnapshotError::OtherModel | SnapshotError::OtherSeed { .. } => self.changed(),
            other => checkpoint::unusable(&self.path, other),
        })?;
        Ok((engine, Some(bookmark)))
    }

    /// Refuses unless `engine`, run until `stop` ms, would write what the `earlier` run does.
    pub(super) fn check_same(
        &self,
        earlier: &Manifest,
        engine: &Engine,
        stop: f64,
    ) -> Result<(), DirectoryError> {
        if earlier.work != Work::new(engine, stop) {
            return Err(self.changed());
        }
        if earlier.contents != self.contents {
            let [then, now] = [&earlier.contents, &self.contents].map(|it| serde_json::json!(it));
            let problem = format!("it records {then}, and not {now}");
            return Err(DirectoryError::cannot_resume(&self.path, problem));
        }
        Ok(())
    }

    /// Refuses to go on in other folders than those of the `earlier` run. A run that records per
    /// rank has a folder for each of its `recording_ranks`.
    pub(super) fn check_ranks(
        &self,
        earlier: &Manifest,
        recording_ranks: Option<usize>,
    ) -> Result<(), DirectoryError> {
        let problem = match earlier.ranks.filter(|_| earlier.per_rank) {
            then if then == recording_ranks || !earlier.is_resumable() => return Ok(()),
            Some(ranks) => format!(
                "it records per rank, so it can go on only in that way, over MPI on {ranks} ranks"
            ),
            None => "it does not record per rank, and cannot change to that".into(),
        };
        Err(DirectoryError::cannot_resume(&self.path, problem))
    }

    fn changed(&self) -> DirectoryError {
        let problem =
            "the model, its seed, its trial or its stop time has changed since the run began";
        DirectoryError::cannot_resume(&self.path, problem)
    }
}

impl Run<'_> {
    /// The engine, whose time is that from which the run will go on.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Runs to the stop time, and brings all output to the disk.
    ///
    /// The `observer` hears only this stretch of the run, which suits a
    /// [`Progress`](crate::sink::Progress) or a [`Cancel`](crate::sink::Cancel). If it or another
    /// sink stops the run, a checkpoint is made there.
    ///
    /// # Errors
    /// If the directory has been taken meanwhile, the simulation fails, or output cannot be written.
    /// The last checkpoint stays.
    pub fn run(mut self, observer: &mut impl Sink) -> Result<Ending, DirectoryError> {
        let manifest = self.plan.carry_out(&mut self.engine, observer)?;
        Ok(Ending { engine: self.engine, manifest })
    }
}
