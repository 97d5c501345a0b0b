//! `lifl run --mpi` and `lifl resume --mpi`.
//!
//! Every step that can fail on one rank alone ends in [`agree`], so that all ranks take the same
//! way through this file, and rank 0 can speak for them.

use std::path::Path;
use std::process::ExitCode;

use lifl::directory::{ClusterRun, ErrorKind, RunDirectory};
use lifl::mpi::rsmpi::{self, Threading};
use lifl::mpi::{Cluster, Recording};
use lifl::{Model, Network};

use crate::args::{Command, Resume, Run};
use crate::failure::{Failure, Kind, Result};
use crate::interrupt::Interrupt;
use crate::{console, model, resume, run};

type Parsed = std::result::Result<Command, clap::Error>;

/// A mistake in the arguments counts too, or each rank would print it.
pub(crate) fn is_meant(parsed: &Parsed) -> bool {
    match parsed {
        Ok(Command::Run(args)) => args.mpi,
        Ok(Command::Resume(args)) => args.mpi,
        Ok(_) => false,
        Err(mistake) => mistake.use_stderr() && std::env::args_os().any(|word| word == "--mpi"),
    }
}

pub(crate) fn main(parsed: Parsed) -> ExitCode {
    let Some((universe, granted)) = rsmpi::initialize_with_threading(Threading::Funneled) else {
        return console::fail(&Kind::Simulation.because("MPI could not be started"));
    };
    let cluster = Cluster::new(&universe.world()).share_modules(true);
    let leads = cluster.rank() == 0;
    if granted == Threading::Single && leads {
        console::remark("warning", &"this MPI library allows no threads, so each rank uses one");
    }
    let result = agree(&cluster, parsed.map_err(gist)).and_then(|command| match command {
        Command::Run(args) => run(cluster, &args),
        Command::Resume(args) => resume(cluster, &args),
        _ => unreachable!("no other command takes --mpi"),
    });
    // The message is out before MPI is finalized, after which the first exit kills the rest.
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) if leads => console::fail(&failure),
        Err(failure) => ExitCode::from(failure.kind.code()),
    }
}

fn gist(mistake: clap::Error) -> Failure {
    let text = mistake.to_string();
    Kind::Usage.because(text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default())
}

/// Makes the first rank's failure that of all, with its exit code.
fn agree<T>(cluster: &Cluster, result: Result<T>) -> Result<T> {
    let packed = result.map_err(|failure| serde_json::json!(failure));
    cluster.agree(packed).map_err(|error| match serde_json::from_str(error.message()) {
        Ok(failure) if error.rank() == 0 => failure,
        Ok(Failure { kind, message }) => kind.because(format!("rank {}: {message}", error.rank())),
        Err(_) => Kind::Simulation.because(error),
    })
}

fn recording(per_rank: bool) -> Recording {
    if per_rank { Recording::PerRank } else { Recording::Gathered }
}

fn run(cluster: Cluster, args: &Run) -> Result {
    let cluster = &cluster.recording(recording(args.per_rank));
    let advise = |error| run::advise(error, &args.out);
    let directory = agree(cluster, run::describe(args))?;
    directory.check_on(cluster).map_err(advise)?;

    let (model, warnings) = agree(cluster, model::read(args.model.as_deref()))?;
    if cluster.rank() == 0 {
        model::warn(&warnings);
    }
    let model = agree(cluster, model::adjust(model, args.overrides, args.threads))?;
    let network = build(cluster, &model)?;
    let directory = agree(cluster, run::narrow(directory, args, network.outline()))?;
    let builder = model::engine_on(&network, &model, args.threads).trial(args.trial);
    let run = directory.prepare_on(cluster, builder, model.stop()).map_err(advise)?;
    carry_out(cluster, run, &args.out, model.stop())
}

fn resume(cluster: Cluster, args: &Resume) -> Result {
    let leads = cluster.rank() == 0;
    let (directory, manifest) = match RunDirectory::reopen_on(&cluster, &args.directory) {
        Err(done) if done.kind() == ErrorKind::AlreadyComplete => {
            return agree(&cluster, if leads { resume::tell_complete(&done) } else { Ok(()) });
        }
        reopened => reopened?,
    };
    let cluster = &cluster.recording(recording(manifest.is_per_rank()));
    let (directory, model) = agree(cluster, resume::describe(args, directory, &manifest, leads))?;
    let builder = model::engine_on(&build(cluster, &model)?, &model, args.threads);
    let run = directory.prepare_on(cluster, builder, model.stop())?;
    if leads {
        resume::tell_start(run.engine().time(), model.stop());
    }
    carry_out(cluster, run, &args.directory, model.stop())
}

fn build(cluster: &Cluster, model: &Model) -> Result<Network> {
    let network = cluster.network(model.network()).map_err(|error| Kind::Input.because(error))?;
    if cluster.rank() == 0 {
        model::warn_of_build(model, &network);
    }
    Ok(network)
}

fn carry_out(cluster: &Cluster, run: ClusterRun<'_, '_>, directory: &Path, stop: f64) -> Result {
    let (leads, mut interrupt) = (cluster.rank() == 0, Interrupt::catch());
    let progress = leads.then(|| console::progress(run.engine().time(), stop));
    let ending =
        run.run(&mut (&mut interrupt, progress)).map_err(|error| run::advise(error, directory))?;
    agree(cluster, run::check_complete(&ending.manifest, directory, stop, &interrupt, " --mpi"))?;
    let summarize =
        || run::summarize(&ending.manifest, directory, ending.engine.network().outline());
    agree(cluster, if leads { summarize() } else { Ok(()) })
}
