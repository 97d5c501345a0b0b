//! `lifl resume`.

use std::path::Path;

use lifl::Model;
use lifl::directory::{DirectoryError, ErrorKind, Manifest, RunDirectory};

use crate::args::Resume;
use crate::failure::{Kind, Result};
use crate::run::{self, Origin};
use crate::{console, model};

pub(crate) fn resume(args: &Resume) -> Result {
    let (directory, manifest) = match RunDirectory::reopen(&args.directory) {
        Err(done) if done.kind() == ErrorKind::AlreadyComplete => return tell_complete(&done),
        reopened => reopened?,
    };
    let (directory, model) = describe(args, directory, &manifest, true)?;
    let run = directory.prepare(model::build(&model, args.threads)?, model.stop())?;
    tell_start(run.engine().time(), model.stop());
    run::carry_out(run, &args.directory, model.stop())
}

/// Applies the flags to a reopened `directory`, and reads its model again. Under MPI only the
/// rank that `leads` looks at the directory and prints the warnings.
pub(crate) fn describe<'a>(
    args: &Resume,
    directory: RunDirectory<'a>,
    manifest: &Manifest,
    leads: bool,
) -> Result<(RunDirectory<'a>, Model)> {
    let origin = origin(args, manifest)?;
    let directory =
        args.checkpoints.every.into_iter().fold(directory, RunDirectory::checkpoint_every);
    if leads {
        directory.check().map_err(|error| refusal(args, &error.to_string()))?;
    }
    let (model, warnings) =
        model::read(origin.model_path.as_deref().map(Path::new)).map_err(|it| {
            it.kind.because(format!("{}; if the model has moved, give --model", it.message))
        })?;
    if leads {
        model::warn(&warnings);
    }
    let model = model::adjust(model, origin.overrides, args.threads)?;
    Ok((directory.notes(origin), model))
}

pub(crate) fn tell_complete(done: &DirectoryError) -> Result {
    console::table(&[("result", done.to_string())])
}

pub(crate) fn tell_start(time: f64, stop: f64) {
    console::remark("resuming", &format!("from {time} of {stop} ms"));
}

/// Where the model is now, and the flags that changed it.
fn origin(args: &Resume, manifest: &Manifest) -> Result<Origin> {
    match (manifest.notes::<Origin>(), args.model.as_deref()) {
        (Some(origin), None) => Ok(origin),
        (None, None) => Err(refusal(args, "a program began it; run that again, or give --model")),
        (origin, path) => {
            let named = || Origin { model: model::title(path), ..Origin::default() };
            Ok(Origin { model_path: path.map(run::absolute), ..origin.unwrap_or_else(named) })
        }
    }
}

fn refusal(args: &Resume, problem: &str) -> crate::failure::Failure {
    Kind::Refused.because(format!("cannot resume {}: {problem}", args.directory.display()))
}
