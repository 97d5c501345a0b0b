//! `lifl run`, and the parts that it shares with `lifl resume` and with a run over MPI.

use std::path::{self, Path};

use lifl::Outline;
use lifl::directory::{DirectoryError, ErrorKind, Existing, Manifest, RunDirectory};
use serde::{Deserialize, Serialize};

use crate::args::{Bold, Format, Overrides, Probes, Record, Run};
use crate::failure::{Failure, Kind, Result};
use crate::interrupt::Interrupt;
use crate::{console, model, probes};

/// The keys of `run.json` from which `lifl resume` builds the model again.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub(crate) model: String,
    /// Null for the built-in model. The key must be there, or a program's run would pass for ours.
    #[serde(deserialize_with = "Option::deserialize")]
    pub(crate) model_path: Option<String>,
    #[serde(flatten)]
    pub(crate) overrides: Overrides,
}

pub(crate) fn run(args: &Run) -> Result {
    let directory = describe(args)?;
    // Building can take long, so the user hears of this first.
    directory.check().map_err(|error| advise(error, &args.out))?;

    let (model, warnings) = model::read(args.model.as_deref())?;
    model::warn(&warnings);
    let model = model::adjust(model, args.overrides, args.threads)?;
    let builder = model::build(&model, args.threads)?.trial(args.trial);
    let directory = narrow(directory, args, builder.network().outline())?;
    let run = directory.prepare(builder, model.stop()).map_err(|error| advise(error, &args.out))?;
    carry_out(run, &args.out, model.stop())
}

/// The directory that the flags ask for, but for its nodes, neurons and synapses.
pub(crate) fn describe(args: &Run) -> Result<RunDirectory<'static>> {
    check_flags(args)?;
    let model = args.model.as_deref();
    let (model, model_path) = (model::title(model), model.map(absolute));
    let directory = RunDirectory::new(&args.out)
        .record(args.record.iter().filter_map(|record| record.table()))
        .scan(args.bold.scan())
        .format(args.format.into())
        .existing(if args.force { Existing::Replace } else { Existing::Refuse })
        .notes(Origin { model, model_path, overrides: args.overrides });
    let directory =
        args.probes.state_interval.into_iter().fold(directory, RunDirectory::state_interval);
    let directory =
        args.probes.weight_interval.into_iter().fold(directory, RunDirectory::weight_interval);
    Ok(args.checkpoints.every.into_iter().fold(directory, RunDirectory::checkpoint_every))
}

/// Refuses flags that do not go together.
fn check_flags(args: &Run) -> Result {
    let records = |record| args.record.contains(&record);
    let (sonata, checkpoints) = (args.format == Format::Sonata, args.checkpoints.every.is_some());
    let Probes { neurons, state_interval, synapses, weight_interval } = &args.probes;
    let problem = if records(Record::None) && args.record.iter().any(|&it| it != Record::None) {
        "--record takes `none` only by itself"
    } else if sonata && !cfg!(feature = "sonata") {
        "--format sonata needs a lifl that was built with `--features cli,sonata`"
    } else if sonata && !records(Record::Firing) {
        "--format sonata is for firings, which --record leaves out"
    } else if args.bold != Bold::default() && !records(Record::Bold) {
        "--repetition-time, --bold-drive and --bold-gain need `bold` in --record"
    } else if (neurons.is_some() || state_interval.is_some()) && !records(Record::State) {
        "--neurons and --state-interval need `state` in --record"
    } else if (synapses.is_some() || weight_interval.is_some()) && !records(Record::WeightTrace) {
        "--synapses and --weight-interval need `weight-trace` in --record"
    } else if checkpoints && sonata {
        "--checkpoint-every does not go with --format sonata, which cannot be resumed"
    } else {
        return Ok(());
    };
    Err(Kind::Usage.because(problem))
}

/// Applies `--nodes`, `--neurons` and `--synapses`.
pub(crate) fn narrow<'a>(
    directory: RunDirectory<'a>,
    args: &Run,
    outline: &Outline,
) -> Result<RunDirectory<'a>> {
    let Some(list) = &args.nodes else {
        let all: Vec<_> = outline.modules().map(|module| module.id()).collect();
        return probes::choose(directory, &args.probes, &all, outline);
    };
    let nodes = model::nodes(list, outline)?;
    if nodes.is_empty() {
        return Err(Kind::Usage.because("--nodes names no module; leave it out to record all"));
    }
    probes::choose(directory.nodes(nodes.clone()), &args.probes, &nodes, outline)
}

/// Adds what to do about an earlier result in `directory`.
pub(crate) fn advise(error: DirectoryError, directory: &Path) -> Failure {
    if error.kind() != ErrorKind::Occupied {
        return error.into();
    }
    let keep = match Manifest::read(directory).is_ok_and(|earlier| earlier.is_resumable()) {
        true => "continue that run with `lifl resume`",
        false => "choose another --out",
    };
    Kind::Refused.because(format!("{error}; {keep}, or replace it with --force"))
}

pub(crate) fn carry_out(run: lifl::directory::Run<'_>, directory: &Path, stop: f64) -> Result {
    let mut interrupt = Interrupt::catch();
    let progress = console::progress(run.engine().time(), stop);
    let ending =
        run.run(&mut (&mut interrupt, progress)).map_err(|error| advise(error, directory))?;
    check_complete(&ending.manifest, directory, stop, &interrupt, "")?;
    summarize(&ending.manifest, directory, ending.engine.network().outline())
}

/// Only an `interrupt` ends a run early without an error. To go on in the same way takes these
/// `flags`.
pub(crate) fn check_complete(
    manifest: &Manifest,
    directory: &Path,
    stop: f64,
    interrupt: &Interrupt,
    flags: &str,
) -> Result {
    if manifest.is_complete() {
        return Ok(());
    }
    let left = match manifest.is_resumable() {
        true => format!("continue with `lifl resume {}{flags}`", directory.display()),
        false => "the files are whole up to there, but such a run cannot be resumed".into(),
    };
    Err(interrupt.failure(manifest.reached(), stop, &left))
}

pub(crate) fn summarize(manifest: &Manifest, directory: &Path, outline: &Outline) -> Result {
    let Origin { model, .. } = manifest.notes().unwrap_or_default();
    let (spikes, pulses) = (manifest.spikes(), manifest.pulses());
    let [build, run] = [manifest.build_time(), manifest.run_time()].map(|it| it.as_secs_f64());
    let folders = manifest.is_per_rank().then_some("a folder for each rank");
    let trial = Some(manifest.trial()).filter(|&trial| trial > 0);
    let trial = trial.map(|trial| format!(", trial {trial}")).unwrap_or_default();
    let files: Vec<_> = manifest.files().chain(["run.json"]).chain(folders).collect();
    console::table(&[
        ("model", format!("{model}, seed {}{trial}", outline.seed())),
        ("network", model::sizes(outline)),
        ("activity", model::activity(outline, spikes, pulses, manifest.reached())),
        ("time", format!("{build:.3} s to build, {run:.3} s to run")),
        ("wrote", format!("{}: {}", directory.display(), files.join(", "))),
    ])
}

/// Links are left unresolved, since a model file's paths start where it was named.
pub(crate) fn absolute(path: &Path) -> String {
    path::absolute(path).as_deref().unwrap_or(path).display().to_string()
}
