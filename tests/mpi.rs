//! Runs of the library under a real `mpirun`. This program launches copies of itself as the ranks.

#[path = "mpi/changes.rs"]
mod changes;
#[cfg(feature = "run-directory")]
#[path = "mpi/checkpoints.rs"]
mod checkpoints;
#[path = "it/learning/specimen.rs"]
mod learning_specimen;
#[path = "it/changes/protocol.rs"]
mod protocol;
#[path = "it/specimen.rs"]
mod specimen;

use std::error::Error;
use std::process::{Command, ExitCode};

use lifl::mpi::{Cluster, ClusterEngine, Recording, rsmpi};
use lifl::sink::{Batch, Cancel, Flow, Interest, Recorder, Sink, SinkError};
use lifl::stimulus::{from_fn, from_iter};
use lifl::{BuildError, Model, Module, ModuleId, Network, Outcome, Stimulus};

type Done = Result<(), Box<dyn Error>>;

/// A name, the numbers of ranks to try, what each rank does, and what a failing launch must print.
type Scenario = (&'static str, &'static [usize], fn(Cluster) -> Done, Option<&'static str>);

const WITHOUT_THREADS: &str = "no thread is started where MPI grants none";

const SCENARIOS: &[Scenario] = &[
    ("gathered output is that of one process", &[1, 2, 3, 6], gathered, None),
    ("ranks can share one module", &[2, 5], shared_module, None),
    ("learning rules give the weights of one process", &[2, 4], learning, None),
    ("changes act as in one process", &[2, 4], changes::as_in_one_process, None),
    ("each rank can record its own modules", &[2, 3], per_rank, None),
    #[cfg(feature = "run-directory")]
    ("a run goes on with any number of ranks", &[4], checkpoints::on_other_ranks, None),
    #[cfg(feature = "run-directory")]
    ("each rank's sinks take part in checkpoints", &[3], checkpoints::per_rank, None),
    ("any rank can stop the run", &[3], stop_from_the_last_rank, None),
    ("the ranks of a machine divide its memory", &[1, 3], divided_memory, None),
    (WITHOUT_THREADS, &[2], one_thread, None),
    ("other seeds are refused", &[3], other_seed, Some("rank 2: has another seed")),
    ("other networks are refused", &[2], other_network, Some("rank 1: has another network")),
    ("other stimuli are refused", &[2], other_stimulus, Some("rank 1: has another stimulus")),
    ("other changes are refused", &[2], changes::differing, Some("rank 1: has another change")),
    ("other stop times are refused", &[2], other_stop, Some("rank 1: has another stop time")),
    ("a sink's error ends all ranks", &[3], failing_sink, Some("disk full")),
    ("a generator's error ends all ranks", &[3], failing_generator, Some("spike time (ms) is 4.0")),
    ("a rank that leaves ends the others", &[3], leaving, Some("rank 1: left the run early")),
    ("a panic ends all ranks", &[3], panicking, Some("generator on fire")),
];

fn engine_of<'a>(cluster: &'a Cluster, model: &Model) -> Result<ClusterEngine<'a>, Box<dyn Error>> {
    let network = cluster.network(model.network())?;
    let mut engine = cluster.engine(model.engine_on(&network).threads(1 + cluster.rank() % 2))?;
    for (time, module, neuron, amplitude) in specimen::INJECTIONS {
        engine.inject(time, module, neuron, amplitude)?;
    }
    Ok(engine)
}

fn alone(sink: &mut impl Sink) -> Result<lifl::Engine, Box<dyn Error>> {
    let mut engine = specimen::model().engine()?.build()?;
    for (time, module, neuron, amplitude) in specimen::INJECTIONS {
        engine.inject(time, module, neuron, amplitude)?;
    }
    engine.run_until(300.0, sink)?;
    Ok(engine)
}

fn gathered(cluster: Cluster) -> Done {
    let (mut expected, mut recorder) = (specimen::everything(), specimen::everything());
    let whole = alone(&mut expected)?;
    let mut engine = engine_of(&cluster, &specimen::model())?;
    engine.run_until(101.3, &mut recorder)?;
    engine.run_until(300.0, &mut recorder)?;
    assert!(recorder == if cluster.rank() == 0 { expected } else { specimen::everything() });
    assert_eq!(engine.counts()?, whole.counts());
    assert_eq!(engine.network().corrections(), whole.network().corrections());
    let outline = whole.network().outline();
    for module in outline.modules().map(|module| module.id()) {
        assert_eq!(engine.states(module)?, whole.states(module)?);
        assert_eq!(engine.module_synapses(module)?, whole.module_synapses(module)?);
        let stored = engine.network().module_synapses(module).is_ok();
        assert_eq!(stored, engine.local_modules().contains(&module));
    }
    for edge in outline.edges() {
        assert_eq!(engine.edge_synapses(edge.id)?, whole.edge_synapses(edge.id)?);
    }
    assert!(engine.states(ModuleId::new(9)).is_err());
    assert_eq!(engine.local_modules().len() == 5, cluster.ranks() == 1);
    Ok(())
}

fn shared_module(cluster: Cluster) -> Done {
    let (cluster, model) = (cluster.share_modules(true), specimen::divisible_model());
    let [mut expected, mut recorder] =
        [(); 2].map(|()| Recorder::of(Interest::FIRINGS | Interest::SIGNAL));
    let mut whole = model.engine()?.threads(1).build()?;
    whole.run_until(model.stop(), &mut expected)?;
    let network = cluster.network(model.network())?;
    let mut engine = cluster.engine(model.engine_on(&network).threads(1 + cluster.rank() % 2))?;
    engine.run_until(model.stop(), &mut recorder)?;
    assert!(cluster.rank() > 0 || recorder == expected);
    assert_eq!(engine.counts()?, whole.counts());
    assert_eq!(engine.states(ModuleId::new(0))?, whole.states(ModuleId::new(0))?);
    let own = engine.local().counts().spikes;
    assert!(own > 0 && own < whole.counts().spikes && engine.local_modules().is_empty());
    Ok(())
}

fn learning(cluster: Cluster) -> Done {
    let (cluster, model) = (cluster.share_modules(true), learning_specimen::model());
    let (mut expected, mut recorder) = (specimen::everything(), specimen::everything());
    let mut whole = model.engine()?.threads(1).build()?;
    whole.run_until(model.stop(), &mut expected)?;
    let network = cluster.network(model.network())?;
    let mut engine = cluster.engine(model.engine_on(&network).threads(1 + cluster.rank() % 2))?;
    engine.run_until(model.stop(), &mut recorder)?;
    assert!(cluster.rank() > 0 || recorder == expected);
    for module in whole.network().outline().modules().map(|module| module.id()) {
        assert!(engine.module_synapses(module)? == whole.module_synapses(module)?);
    }
    for edge in whole.network().outline().edges() {
        assert!(engine.edge_synapses(edge.id)? == whole.edge_synapses(edge.id)?);
    }
    Ok(())
}

fn per_rank(cluster: Cluster) -> Done {
    let cluster = cluster.recording(Recording::PerRank);
    let (mut engine, mut recorder) =
        (engine_of(&cluster, &specimen::model())?, specimen::everything());
    engine.run_until(300.0, &mut recorder)?;
    let mut expected = specimen::everything().only(engine.local_modules().iter().copied());
    alone(&mut expected)?;
    assert!(!recorder.firings().is_empty() && recorder == *expected);
    Ok(())
}

fn stop_from_the_last_rank(cluster: Cluster) -> Done {
    let (mut engine, cancel) = (engine_of(&cluster, &specimen::model())?, Cancel::new());
    if cluster.rank() == 2 {
        cancel.cancel();
    }
    let (mut recorder, mut expected) = (Recorder::new(), Recorder::new());
    assert_eq!(engine.run_until(1e9, &mut (&mut recorder, cancel))?, Outcome::Stopped);
    engine.run_until(300.0, &mut recorder)?;
    alone(&mut expected)?;
    assert!(cluster.rank() > 0 || recorder == expected);
    Ok(())
}

fn divided_memory(cluster: Cluster) -> Done {
    let mut huge = Network::builder();
    for _ in 0..400 {
        huge.add_module(Module::new(1_000_000).small_world(4_000, 0.5));
    }
    let Err(BuildError::Memory { limit, .. }) = huge.outline() else { panic!("it fits") };
    let share = format!("limit is {:.0} MB", (limit / cluster.ranks() as u64) as f64 / 1e6);
    let refusal = cluster.network(&huge).unwrap_err().to_string();
    assert!(refusal.contains(&share), "{refusal}");
    let refusal = cluster.network(&huge.memory_limit(6_000_000)).unwrap_err().to_string();
    assert!(refusal.contains("limit is 6 MB"), "{refusal}");
    Ok(())
}

fn one_thread(cluster: Cluster) -> Done {
    assert_eq!(rsmpi::environment::threading_support(), rsmpi::Threading::Single);
    let model = Model::default_mode_network();
    let network = cluster.network(model.network())?;
    assert_eq!(cluster.engine(model.engine_on(&network).threads(2))?.local().threads(), 1);
    Ok(())
}

/// Runs a model that the last rank has changed.
fn run_changed(cluster: &Cluster, change: impl FnOnce(Model) -> Model) -> Done {
    let last = cluster.rank() + 1 == cluster.ranks();
    let model = if last { change(specimen::model()) } else { specimen::model() };
    run(cluster, &model, &mut ())
}

fn run(cluster: &Cluster, model: &Model, sink: &mut impl Sink) -> Done {
    engine_of(cluster, model)?.run_until(model.stop(), sink)?;
    Ok(())
}

fn other_seed(cluster: Cluster) -> Done {
    run_changed(&cluster, |model| model.seed(2))
}

fn other_network(cluster: Cluster) -> Done {
    run_changed(&cluster, |model| model.map_network(|network| network.conduction_speed(3.0)))
}

fn other_stimulus(cluster: Cluster) -> Done {
    run_changed(&cluster, |model| {
        model.stimulus(|| Stimulus::new(ModuleId::new(0), from_iter(1, [(1.0, 0)])))
    })
}

fn other_stop(cluster: Cluster) -> Done {
    run_changed(&cluster, |model| model.stop_at(5.0))
}

/// Fails after 50 ms, if it is faulty.
struct Disk(bool);

impl Sink for Disk {
    fn interest(&self) -> Interest {
        Interest::NOTHING
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        if self.0 && batch.end() > 50.0 { Err("disk full".into()) } else { Ok(Flow::Continue) }
    }
}

/// Only a failure ends it.
fn endless() -> Model {
    specimen::model().stop_at(1e11)
}

fn failing_sink(cluster: Cluster) -> Done {
    run(&cluster, &endless(), &mut Disk(cluster.rank() == 1))
}

fn failing_generator(cluster: Cluster) -> Done {
    let backwards = || Stimulus::new(ModuleId::new(1), from_iter(1, [(5.0, 0), (4.0, 0)]));
    run(&cluster, &endless().stimulus(backwards), &mut ())
}

fn leaving(cluster: Cluster) -> Done {
    let mut engine = engine_of(&cluster, &endless())?;
    if cluster.rank() != 1 {
        engine.run_until(1e11, &mut ())?;
    }
    Ok(())
}

fn panicking(cluster: Cluster) -> Done {
    let model = endless().stimulus(|| {
        let mut times = (0..50).map(f64::from);
        let generator =
            from_fn(1, move |_| Some((times.next().expect("generator on fire"), 0).into()));
        Stimulus::new(ModuleId::new(1), generator)
    });
    run(&cluster, &model, &mut ())
}

fn be_a_rank(scenario: usize) -> ExitCode {
    let level = match SCENARIOS[scenario].0 {
        WITHOUT_THREADS => rsmpi::Threading::Single,
        _ => rsmpi::Threading::Funneled,
    };
    let (universe, _) = rsmpi::initialize_with_threading(level).unwrap();
    let cluster = Cluster::new(&universe.world());
    let speaks = cluster.rank() == 0;
    match SCENARIOS[scenario].2(cluster) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(error) if speaks => eprintln!("{error}"),
        Err(_) => {}
    }
    ExitCode::FAILURE
}

fn launch(scenario: usize, ranks: usize) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new("mpirun")
        .current_dir(folder.path())
        .args([
            "--oversubscribe",
            "--bind-to",
            "none",
            "--timeout",
            "120",
            "-n",
            &ranks.to_string(),
        ])
        .args(["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"])
        .envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")])
        // Ranks that spin while they wait take very long on a busy machine.
        .args(["--mca", "mpi_yield_when_idle", "1"])
        .env("LIFL_SCENARIO", scenario.to_string())
        .arg(std::env::current_exe().unwrap())
        .output()
        .expect("mpirun is installed");
    (output.status.success(), String::from_utf8_lossy(&output.stderr).into_owned())
}

fn main() -> ExitCode {
    if let Ok(scenario) = std::env::var("LIFL_SCENARIO") {
        return be_a_rank(scenario.parse().unwrap());
    }
    for (scenario, &(name, rank_counts, _, complaint)) in SCENARIOS.iter().enumerate() {
        for &ranks in rank_counts {
            let (succeeded, printed) = launch(scenario, ranks);
            assert!(!printed.contains("time limit"), "{name}: hung\n{printed}");
            assert_eq!(succeeded, complaint.is_none(), "{name}\n{printed}");
            if let Some(complaint) = complaint {
                assert_eq!(printed.matches(complaint).count(), 1, "{name}\n{printed}");
            }
            println!("{name}, on {ranks} ranks ... ok");
        }
    }
    ExitCode::SUCCESS
}
