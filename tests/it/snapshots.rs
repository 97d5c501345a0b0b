//! Saving a run and resuming it.

use lifl::sink::Recorder;
use lifl::stimulus::{Generator, Poisson, Spike, from_iter};
use lifl::{Engine, Model, Module, ModuleId, Network, ParameterError, SeededRng};
use lifl::{Snapshot, SnapshotError, Stimulus};
use proptest::prelude::*;

use crate::specimen;
use crate::stability::specimen_engine;

/// In the middle of a bin, of bursts and of windows.
const CUT: f64 = 101.3;
const END: f64 = 300.0;

fn engine_at(time: f64) -> Engine {
    let mut engine = specimen_engine(1);
    engine.run_until(time, &mut specimen::everything()).unwrap();
    engine
}

/// All that the rest of the run shows, and the whole state at its end.
fn rest_of(mut engine: Engine) -> (Recorder, Vec<u8>) {
    let mut recorder = specimen::everything();
    engine.run_until(END, &mut recorder).unwrap();
    assert!(recorder.firings().len() > 100);
    (recorder, engine.snapshot().unwrap().to_bytes())
}

fn resume(snapshot: &Snapshot, threads: usize) -> Result<Engine, SnapshotError> {
    specimen::model().engine().unwrap().threads(threads).resume(snapshot)
}

#[test]
fn restoring_three_times_gives_three_continuations_equal_to_the_unbroken_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.snapshot");
    for cut in [0.0, 20.0, CUT, 150.0, 240.75] {
        let engine = engine_at(cut);
        assert!(engine.counts().pulses_in_flight > 0);
        engine.snapshot().unwrap().save(&path).unwrap();
        let (counts, unbroken) = (engine.counts(), rest_of(engine));
        let snapshot = Snapshot::load(&path).unwrap();
        for threads in [1, 2, 5] {
            let resumed = resume(&snapshot, threads).unwrap();
            assert_eq!((resumed.time(), resumed.counts()), (cut, counts));
            assert!(rest_of(resumed) == unbroken, "cut at {cut}, {threads} threads");
        }
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_chain_of_snapshots_ends_in_the_state_of_the_unbroken_run() {
    let mut engine = specimen_engine(1);
    for step in 1..=60 {
        engine.run_until(f64::from(step) * 1.7, &mut specimen::everything()).unwrap();
        engine = resume(&engine.snapshot().unwrap(), 1).unwrap();
    }
    let unbroken = engine_at(engine.time());
    assert!(rest_of(engine) == rest_of(unbroken));
}

#[test]
fn the_stored_version_1_file_opens_and_continues_as_the_unbroken_run() {
    let snapshot =
        Snapshot::from_bytes(include_bytes!("../data/snapshots/version-1.snapshot")).unwrap();
    assert_eq!((snapshot.time(), snapshot.attachment()), (CUT, &b"kept for ever"[..]));
    assert!(rest_of(resume(&snapshot, 2).unwrap()).0 == rest_of(engine_at(CUT)).0);
}

/// It is of the specimen with background input, at the cut, with everything recorded.
#[test]
fn the_stored_version_2_file_opens_and_continues_as_the_unbroken_run() {
    let model = specimen::model().stimulus(|| Stimulus::background(ModuleId::new(1), 50.0));
    let mut unbroken = model.engine().unwrap().build().unwrap();
    unbroken.run_until(CUT, &mut specimen::everything()).unwrap();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/snapshots/version-2.snapshot");
    let resumed = model.engine().unwrap().resume(&Snapshot::load(path).unwrap()).unwrap();
    assert!(rest_of(resumed) == rest_of(unbroken));
}

#[test]
fn a_damaged_file_is_refused_with_the_reason() {
    let bytes = engine_at(CUT).snapshot().unwrap().to_bytes();
    let open = |bytes: &[u8]| Snapshot::from_bytes(bytes).unwrap_err();
    for length in 0..bytes.len() {
        assert!(matches!(open(&bytes[..length]), SnapshotError::Truncated { .. }), "{length}");
    }
    let flipped = |place: usize| {
        let mut altered = bytes.clone();
        altered[place] ^= 4;
        open(&altered)
    };
    assert!((0..8).all(|place| matches!(flipped(place), SnapshotError::NotASnapshot)));
    assert!(flipped(8).to_string().contains("format version 6, but this lifl reads up to 2"));
    assert!((20..bytes.len()).all(|place| matches!(flipped(place), SnapshotError::Altered)));
    assert!(matches!(open(&[&bytes[..], b"\n"].concat()), SnapshotError::Altered));
    let missing = Snapshot::load("no/such.snapshot").unwrap_err();
    assert!(missing.to_string().starts_with("no/such.snapshot: "));
}

#[test]
fn another_model_is_refused_with_the_reason() {
    let snapshot = engine_at(CUT).snapshot().unwrap();
    let refusal = |model: Model| model.engine().unwrap().resume(&snapshot).unwrap_err().to_string();
    assert!(refusal(specimen::model().seed(12)).contains("seed 11, but the model has seed 12"));
    for other in [
        specimen::model().map_network(|network| network.conduction_speed(4.5)),
        specimen::model().map_network(|network| network.max_weight(0.7)),
        specimen::model().stimulus(|| Stimulus::new(ModuleId::new(0), Poisson::new(1, 1.0))),
        specimen::model().signal_bin(1.0),
    ] {
        assert!(refusal(other).contains("another model"));
    }
}

fn one_module_with(generator: impl Generator) -> lifl::EngineBuilder {
    let mut network = Network::builder();
    let module = network.add_module(Module::new(10));
    Engine::builder(&network.build().unwrap()).stimulus(Stimulus::new(module, generator))
}

fn snapshot_with(generator: impl Generator) -> Snapshot {
    let mut engine = one_module_with(generator).build().unwrap();
    engine.run_until(50.0, &mut ()).unwrap();
    engine.snapshot().unwrap()
}

#[test]
fn a_changed_generator_is_refused() {
    let faster =
        one_module_with(Poisson::new(1, 60.0)).resume(&snapshot_with(Poisson::new(1, 50.0)));
    assert!(matches!(faster, Err(SnapshotError::OtherModel)));

    let every = |interval: f64| from_iter(1, (0..).map(move |i| (f64::from(i) * interval, 0)));
    for interval in [2.0, 4.0] {
        let error =
            one_module_with(every(interval)).resume(&snapshot_with(every(3.0))).unwrap_err();
        assert!(
            error.to_string().contains("stimulus 0 (iterator) on module 0: spike number"),
            "{error}"
        );
    }
}

/// Ticks every ms. A new one starts wherever it is told, so it cannot be replayed.
struct Ticker(u8);

impl Generator for Ticker {
    fn sources(&self) -> usize {
        1
    }

    fn next_spike(&mut self, _: &mut SeededRng) -> Option<Spike> {
        self.0 = self.0.checked_add(1)?;
        Some(Spike::new(self.0.into(), 0))
    }

    fn save(&self) -> Option<Vec<u8>> {
        Some(vec![self.0])
    }

    fn restore(&mut self, state: &[u8]) -> Result<(), ParameterError> {
        self.0 = state[0];
        Ok(())
    }
}

#[test]
fn a_generator_that_saves_its_state_gets_it_back() {
    let mut engine = one_module_with(Ticker(200)).resume(&snapshot_with(Ticker(0))).unwrap();
    let mut recorder = specimen::everything();
    engine.run_until(53.0, &mut recorder).unwrap();
    let times: Vec<f64> = recorder.inputs().iter().map(|input| input.time).collect();
    assert_eq!(times, [50.0, 51.0, 52.0]);
}

#[test]
fn a_failed_save_keeps_the_earlier_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.snapshot");
    engine_at(10.0).snapshot().unwrap().save(&path).unwrap();
    std::fs::create_dir(folder.path().join("run.snapshot.part")).unwrap();
    assert!(matches!(
        engine_at(20.0).snapshot().unwrap().save(&path),
        Err(SnapshotError::Io { .. })
    ));
    assert_eq!(Snapshot::load(&path).unwrap().time(), 10.0);
}

#[test]
fn a_failed_run_has_no_snapshot() {
    let mut engine = one_module_with(from_iter(1, [(5.0, 0), (4.0, 0)])).build().unwrap();
    engine.run_until(10.0, &mut ()).unwrap_err();
    assert!(matches!(engine.snapshot(), Err(SnapshotError::Unavailable)));
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    /// With the checksum mended, the changes reach the checks on the contents.
    #[test]
    fn no_contents_make_restoring_panic(is_old: bool, changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4)) {
        let old = include_bytes!("../data/snapshots/version-1.snapshot");
        let mut bytes = if is_old { old.to_vec() } else { Snapshot::from_bytes(old).unwrap().to_bytes() };
        bytes.truncate(bytes.len() - 4);
        for (place, byte) in changes {
            let place = 20 + place.index(bytes.len() - 20);
            bytes[place] = byte;
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        match Snapshot::from_bytes(&bytes).and_then(|snapshot| resume(&snapshot, 1)) {
            Ok(engine) => prop_assert!(engine.time() >= 0.0),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    }
}
