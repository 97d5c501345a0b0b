//! `lifl run`, and the parts that it shares with `lifl resume` and with a run over MPI.

pub(crate) mod checkpoint;
pub(crate) mod directory;
pub(crate) mod files;
pub(crate) mod manifest;
pub(crate) mod session;
pub(crate) mod tables;

use std::time::Instant;

use crate::args::{Format, Record, Run};
use crate::failure::{Kind, Result};
use crate::interrupt::Interrupt;
use crate::model;
use directory::Directory;
use manifest::Manifest;
use session::Session;

pub(crate) const NO_RESUMING_OVER_MPI: &str = "a run over MPI cannot be resumed";

pub(crate) fn run(args: &Run) -> Result {
    check_flags(args)?;
    // Building can take long, so the user hears of this first.
    directory::check_free(args)?;

    let began = Instant::now();
    let (model, warnings) = model::read(args.model.as_deref())?;
    model::warn(&warnings);
    let model = model::adjust(model, args.overrides, args.threads)?;
    let mut engine = model::build(&model, args.threads)?.build()?;
    let manifest = Manifest::new(args, &engine, model.stop(), began.elapsed())?;

    let interrupt = Interrupt::catch();
    let directory = Directory::lock(&args.out)?;
    directory::check_free(args)?;
    Session::begin(directory, manifest, engine.network())?.complete(&mut engine, interrupt)
}

/// Refuses flags that do not go together.
pub(crate) fn check_flags(args: &Run) -> Result {
    let records = |record| args.record.contains(&record);
    let (sonata, checkpoints) = (args.format == Format::Sonata, args.checkpoints.every.is_some());
    let problem = if records(Record::None) && args.record.iter().any(|&it| it != Record::None) {
        "--record takes `none` only by itself"
    } else if sonata && !cfg!(feature = "sonata") {
        "--format sonata needs a lifl that was built with `--features cli,sonata`"
    } else if sonata && !records(Record::Firing) {
        "--format sonata is for firings, which --record leaves out"
    } else if checkpoints && args.mpi {
        "--checkpoint-every does not go with --mpi: a distributed run cannot be resumed"
    } else if checkpoints && args.format != Format::Csv {
        "--checkpoint-every needs --format csv: the other formats cannot be appended to"
    } else {
        return Ok(());
    };
    Err(Kind::Usage.because(problem))
}
