//! Run directories that ranks write, break off and resume. They lie in the working directory.

#[path = "../it/directory/support.rs"]
mod support;

use std::path::Path;

use lifl::directory::{DirectoryError, ErrorKind, Manifest, Table};
use lifl::mpi::rsmpi::topology::{Color, SimpleCommunicator};
use lifl::mpi::rsmpi::traits::Communicator;
use lifl::mpi::{Cluster, Recording};
use lifl::sink::{Interest, Recorder};
use lifl::{Model, Module, Network, Snapshot, Stimulus};

use crate::{Done, learning_specimen, protocol, specimen};
use support::{CrashAfter, Tally, files, with_sinks};

/// Runs or resumes until the `crash`, on a cluster or alone. Gives the start and the sink's count.
fn attempt(
    cluster: Option<&Cluster>,
    model: &Model,
    path: &str,
    crash: f64,
) -> (f64, Result<u64, DirectoryError>) {
    let (mut tally, stop, crash) = (Tally::default(), model.stop(), &mut CrashAfter(crash));
    let directory = with_sinks(Path::new(path), &mut tally)
        .record([Table::Firing, Table::Signal, Table::Weights])
        .checkpoint_every(stop * 0.093);
    let (start, ended) = if let Some(cluster) = cluster {
        let network = cluster.network(model.network()).unwrap();
        let builder = model.engine_on(&network).threads(1 + cluster.rank() % 2);
        let run = directory.prepare_on(cluster, builder, stop).unwrap();
        (run.engine().time(), run.run(crash).map(drop))
    } else {
        let run = directory.prepare(model.engine().unwrap(), stop).unwrap();
        (run.engine().time(), run.run(crash).map(drop))
    };
    (start, ended.map(|()| tally.count))
}

/// Each of its two modules takes several pieces to pass through rank 0.
fn large_model() -> Model {
    let mut network = Network::builder();
    let modules = [(); 2].map(|()| network.add_module(Module::new(300_000)));
    let model = Model::new(network).stop_at(30.0);
    modules.into_iter().fold(model, |model, module| {
        model.stimulus(move || Stimulus::background(module, 0.5).amplitude(1.2))
    })
}

pub(crate) fn on_other_ranks(all: Cluster) -> Done {
    let models = [specimen::model().stop_at(300.0), large_model(), learning_specimen::model()];
    let changing = [specimen::model().stop_at(300.0), specimen::divisible_model()].map(|model| {
        let changes = protocol::random(&model, 1, 25, model.stop());
        protocol::add(model, &changes)
    });
    let models = models.into_iter().chain(specimen::divisible_models()).chain(changing);
    for (number, model) in models.enumerate() {
        let [whole, cut] = ["whole", "cut"].map(|name| format!("{name}_{number}"));
        let mut reached = 0.0;
        // No ranks stand for one process without MPI.
        for (ranks, share) in [(4, 0.1), (2, 0.25), (0, 0.4), (3, 0.55), (1, 0.7), (4, 2.0)] {
            let takes_part = all.rank() < ranks.max(1);
            let color = Color::with_value(takes_part.into());
            let some = SimpleCommunicator::world().split_by_color(color).unwrap();
            let cluster = Cluster::new(&some).share_modules(true);
            let crash = share * model.stop();
            let attempted =
                takes_part.then(|| attempt((ranks > 0).then_some(&cluster), &model, &cut, crash));
            if let (0, Some((start, ended))) = (all.rank(), attempted) {
                assert_eq!(start, reached);
                reached = Manifest::read(&cut)?.reached();
                assert!(reached > start, "{ended:?}");
                if crash < model.stop() {
                    assert_eq!(ended.unwrap_err().kind(), ErrorKind::Output);
                    assert_is_state_of_one_process(&model, &cut)?;
                } else {
                    assert_eq!(ended?, attempt(None, &model, &whole, crash).1?);
                    assert!(files(Path::new(&cut)) == files(Path::new(&whole)), "model {number}");
                    let [cut, whole] = [Manifest::read(&cut)?, Manifest::read(&whole)?];
                    assert!(cut.spikes() > 1_000);
                    assert_eq!((cut.spikes(), cut.pulses()), (whole.spikes(), whole.pulses()));
                }
            }
            all.agree(Ok::<(), &str>(()))?;
        }
    }
    Ok(())
}

fn assert_is_state_of_one_process(model: &Model, run: &str) -> Done {
    let saved = Snapshot::load(Path::new(run).join("checkpoint.snapshot"))?.with_attachment([]);
    let mut engine = model.engine()?.threads(1).build()?;
    engine.run_until(saved.time(), &mut Recorder::of(Interest::SIGNAL))?;
    assert!(saved.to_bytes() == engine.snapshot()?.to_bytes(), "{run} at {} ms", saved.time());
    Ok(())
}

pub(crate) fn per_rank(cluster: Cluster) -> Done {
    let (cluster, model) =
        (cluster.recording(Recording::PerRank), specimen::model().stop_at(300.0));
    let unbroken = attempt(Some(&cluster), &model, "whole", f64::INFINITY).1?;
    attempt(Some(&cluster), &model, "cut", 130.0).1.unwrap_err();
    let (start, count) = attempt(Some(&cluster), &model, "cut", f64::INFINITY);
    assert!(start > 100.0 && unbroken > 0 && count? == unbroken);
    let own = |run: &str| files(&Path::new(run).join(format!("rank_{}", cluster.rank())));
    assert!(own("cut") == own("whole"));
    Ok(())
}
