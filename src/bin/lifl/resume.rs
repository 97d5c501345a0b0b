//! `lifl resume`.

use std::path::Path;
use std::time::Instant;

use lifl::{Engine, SnapshotError};

use crate::args::{CHECKPOINT_INTERVALS, Resume};
use crate::failure::{Failure, Kind, Result};
use crate::interrupt::Interrupt;
use crate::run::checkpoint::{self, Checkpoint};
use crate::run::directory::Directory;
use crate::run::files::CHECKPOINT;
use crate::run::manifest::{self, Manifest};
use crate::run::session::Session;
use crate::{console, model};

pub(crate) fn resume(args: &Resume) -> Result {
    let path = args.directory.as_path();
    // This first reading keeps the lock out of a directory that holds no run.
    Manifest::load(path)?;
    let directory = Directory::lock(path)?;
    let mut manifest = Manifest::load(path)?;
    if manifest.complete {
        directory.remove(CHECKPOINT)?;
        return console::table(&[("result", format!("{} is already complete", path.display()))]);
    }
    if let Some(obstacle) = manifest.obstacle_to_resuming() {
        return Err(refusal(path, obstacle));
    }
    manifest.checkpoint_every_ms = args.checkpoints.every.or(manifest.checkpoint_every_ms);
    if manifest.checkpoint_every_ms.is_some_and(|every| !CHECKPOINT_INTERVALS.contains(&every)) {
        return Err(refusal(path, "its checkpoint_every_ms is out of range"));
    }
    manifest.model_path = args.model.as_deref().map(manifest::absolute).or(manifest.model_path);

    let began = Instant::now();
    let checkpoint = Checkpoint::load(path, &manifest)?;
    let mut engine = rebuild(args, &manifest, checkpoint.as_ref())?;
    manifest.build_s += began.elapsed().as_secs_f64();
    (manifest.threads, manifest.error) = (engine.threads(), None);
    manifest.advance(engine.time(), engine.counts());
    console::remark("resuming", &format!("from {} of {} ms", engine.time(), manifest.stop_ms));

    let interrupt = Interrupt::catch();
    let session = match checkpoint {
        Some(checkpoint) => Session::rewind(directory, manifest, engine.network(), checkpoint)?,
        None => Session::begin(directory, manifest, engine.network())?,
    };
    session.complete(&mut engine, interrupt)
}

/// The engine at the checkpoint, or at time 0 without one.
fn rebuild(args: &Resume, manifest: &Manifest, checkpoint: Option<&Checkpoint>) -> Result<Engine> {
    let path = manifest.model_path.as_deref().map(Path::new);
    let (model, warnings) = model::read(path).map_err(|failure| {
        failure.kind.because(format!("{}; if the model has moved, give --model", failure.message))
    })?;
    model::warn(&warnings);
    let model = model::adjust(model, manifest.overrides, args.threads)?;
    let builder = model::build(&model, args.threads)?;
    let changed = || {
        let problem = format!("the model ({}) has changed since the run began", model::title(path));
        refusal(&args.directory, &problem)
    };
    let engine = match checkpoint {
        None => builder.build()?,
        Some(checkpoint) => builder.resume(&checkpoint.snapshot).map_err(|error| match error {
            SnapshotError::Build(error) => error.into(),
            SnapshotError::OtherModel | SnapshotError::OtherSeed { .. } => changed(),
            other => checkpoint::unusable(&args.directory, &other),
        })?,
    };
    if manifest.describes(&engine, model.stop()) { Ok(engine) } else { Err(changed()) }
}

fn refusal(directory: &Path, problem: &str) -> Failure {
    Kind::Refused.because(format!("cannot resume {}: {problem}", directory.display()))
}
