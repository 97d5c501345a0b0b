//! `lifl run --mpi`.
//!
//! Every step that can fail on one rank alone ends in [`agree`], so that all ranks take the same
//! way through this file, and rank 0 can speak for them.

use std::io;
use std::process::ExitCode;
use std::time::Instant;

use lifl::formats::write_cluster_weights;
use lifl::mpi::{Cluster, ClusterEngine, ClusterError, Recording, rsmpi};
use lifl::sink::Sink;
use lifl::{Outcome, RunError};

use crate::args::{Command, Record, Run};
use crate::failure::{Failure, Kind, Result};
use crate::interrupt::Interrupt;
use crate::run::directory::{self, Directory};
use crate::run::files::RANK_PREFIX;
use crate::run::manifest::{Exchange, Manifest};
use crate::run::session::Session;
use crate::run::{NO_RESUMING_OVER_MPI, check_flags};
use crate::{console, model};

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
    let Some((universe, _)) = rsmpi::initialize_with_threading(rsmpi::Threading::Funneled) else {
        return Kind::Simulation.because("MPI could not be started").report();
    };
    let args = arguments(parsed);
    let per_rank = args.as_ref().is_ok_and(|args| args.per_rank);
    let recording = if per_rank { Recording::PerRank } else { Recording::Gathered };
    let cluster = Cluster::new(&universe.world()).recording(recording);
    // The message is out before MPI is finalized, after which the first exit kills the rest.
    match agree(&cluster, args).and_then(|args| run(&cluster, &args)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) if cluster.rank() == 0 => failure.report(),
        Err(failure) => ExitCode::from(failure.kind.code()),
    }
}

fn arguments(parsed: Parsed) -> Result<Run> {
    match parsed {
        Ok(Command::Run(args)) => check_flags(&args).map(|()| args),
        Ok(_) => Err(Kind::Usage.because(NO_RESUMING_OVER_MPI)),
        Err(mistake) => {
            let text = mistake.to_string();
            let gist = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            Err(Kind::Usage.because(gist))
        }
    }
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

fn run(cluster: &Cluster, args: &Run) -> Result {
    let leads = cluster.rank() == 0;
    agree(cluster, if leads { directory::check_free(args) } else { Ok(()) })?;
    let (mut engine, manifest) = build(cluster, args)?;
    let network = engine.network().clone();

    let interrupt = Interrupt::catch();
    let begin_whole = || {
        let directory = Directory::lock(&args.out)?;
        directory::check_free(args)?;
        Session::begin(directory, manifest.clone(), &network)
    };
    let mut whole = agree(cluster, leads.then(begin_whole).transpose())?;
    let begin_own = || {
        let directory =
            Directory::lock(&args.out.join(format!("{RANK_PREFIX}{}", cluster.rank())))?;
        Session::begin(directory, share(&manifest, &engine), &network)
    };
    let mut own = agree(cluster, args.per_rank.then(begin_own).transpose())?;

    let recording = own.as_mut().or(whole.as_mut());
    let mut result = simulate(cluster, &mut engine, recording, manifest.stop_ms, interrupt);
    if result.is_ok() && manifest.records_weights() {
        result = agree(cluster, write_weights(&engine, whole.as_ref()));
    }

    // The run is called complete only once every rank's own folder is.
    let (counts, traffic) = (engine.counts().unwrap_or_default(), engine.traffic());
    for mut session in [own.as_mut(), whole.as_mut()] {
        if let Some(session) = &mut session {
            if !result.as_ref().is_err_and(|failure| failure.kind == Kind::Output) {
                session.manifest.advance(engine.time(), counts);
            }
            session.manifest.exchange = Some(Exchange {
                rank: cluster.rank(),
                exchanges: traffic.exchanges,
                bytes_sent: traffic.bytes_sent,
                waiting_s: traffic.waiting.as_secs_f64(),
                transfer_s: traffic.transfer.as_secs_f64(),
            });
        }
        let closed = session.map_or(Ok(()), |session| session.close(result.clone()));
        result = result.and(agree(cluster, closed));
    }
    result?;
    agree(cluster, whole.map_or(Ok(()), |session| session.summarize(&network)))
}

fn build<'a>(cluster: &'a Cluster, args: &Run) -> Result<(ClusterEngine<'a>, Manifest)> {
    let began = Instant::now();
    let (model, warnings) = agree(cluster, model::read(args.model.as_deref()))?;
    let model = agree(cluster, model::adjust(model, args.overrides, args.threads))?;
    check_alike(cluster, args, model.stop())?;
    let refused = |error: ClusterError| Kind::Input.because(error);
    let network = cluster.network(model.network()).map_err(refused)?;
    if cluster.rank() == 0 {
        model::warn(&warnings);
        model::warn_of_corrections(&network);
    }
    let builder = model::engine_on(&network, &model, args.threads);
    let engine = cluster.engine(builder).map_err(refused)?;
    let manifest = Manifest::new(args, engine.local(), model.stop(), began.elapsed());
    let mut manifest = agree(cluster, manifest)?;
    manifest.ranks = Some(cluster.ranks());
    Ok((engine, manifest))
}

/// The cluster compares the models; this compares what is to be done with them.
fn check_alike(cluster: &Cluster, args: &Run, stop: f64) -> Result {
    let own = format!("{:?}", (stop, &args.record, &args.nodes, args.format));
    // The first rank's error is the one that all get, which makes this a broadcast.
    let first = cluster.agree(Err::<(), _>(&own)).err();
    let alike = first.is_some_and(|first| first.message() == own);
    let problem = "its stop time, --record, --nodes or --format is not that of rank 0";
    agree(cluster, if alike { Ok(()) } else { Err(Kind::Input.because(problem)) })
}

/// Describes a rank's folder as a run whose nodes of interest are that rank's modules.
fn share(whole: &Manifest, engine: &ClusterEngine<'_>) -> Manifest {
    let recorded = engine.local_modules().iter().filter(|&&module| whole.records_module(module));
    let mut share = whole.clone();
    share.nodes = Some(recorded.map(|module| module.index()).collect());
    share.per_rank = false;
    share.record.retain(|&record| record != Record::Weights);
    share
}

/// Gives every rank the same result, with the tables of its `session` finished.
fn simulate(
    cluster: &Cluster,
    engine: &mut ClusterEngine<'_>,
    mut session: Option<&mut Session>,
    stop: f64,
    mut interrupt: Interrupt,
) -> Result {
    let tables = session.as_mut().map(|session| &mut session.tables as &mut dyn Sink);
    let progress = (cluster.rank() == 0).then(|| console::progress(0.0, stop));
    let outcome = engine.run_until(stop, &mut (tables, &mut interrupt, progress));
    let (own, remote) = match outcome {
        Ok(Outcome::Reached) => (Ok(()), Ok(())),
        Ok(_) => (Err(interrupt.failure(engine.time(), stop, NO_RESUMING_OVER_MPI)), Ok(())),
        // The rank that failed knows better what kind of failure it was.
        Err(error @ RunError::Remote { .. }) => (Ok(()), Err(error.into())),
        Err(error) => (Err(error.into()), Ok(())),
    };
    let own = match session {
        Some(session) => session.finish_tables(own),
        None => own,
    };
    agree(cluster, own).and(remote)
}

/// Every rank takes part once, also one that has no `session` or cannot create the file.
fn write_weights(engine: &ClusterEngine<'_>, session: Option<&Session>) -> Result {
    let mut took_part = false;
    let written = session.map_or(Ok(()), |session| {
        session.write_weights(|file| {
            took_part = true;
            write_cluster_weights(engine, file)
        })
    });
    if !took_part {
        write_cluster_weights(engine, io::sink()).map_err(|error| Kind::Output.because(error))?;
    }
    written
}
