//! `lifl::directory`, as a program with sinks of its own uses it.

mod support;

use std::collections::BTreeMap;
use std::fs;

use lifl::directory::{
    DirectoryError, Ending, ErrorKind, Existing, Format, Manifest, RunDirectory, Table,
};
use lifl::sink::{Batch, Cancel, Csv, Flow, Progress, Resumable, Sink, SinkError};
use lifl::{Model, ModuleId};

use crate::specimen;
use support::{CrashAfter, Tally, files, with_sinks};

const STOP: f64 = 300.0;

fn run(directory: RunDirectory<'_>, mut observer: impl Sink) -> Result<Ending, DirectoryError> {
    directory.prepare(specimen::model().engine().unwrap(), STOP)?.run(&mut observer)
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(
    result: Result<T, DirectoryError>,
    kind: ErrorKind,
    cause: &str,
) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
}

#[test]
fn a_run_that_crashes_and_is_stopped_ends_as_the_unbroken_one() {
    for format in
        [Format::Csv].into_iter().chain(cfg!(feature = "parquet").then_some(Format::Parquet))
    {
        let folder = tempfile::tempdir().unwrap();
        let [whole, cut] = ["whole", "cut"].map(|name| folder.path().join(name));
        let mut tally = Tally::default();
        let unbroken = run(with_sinks(&whole, &mut tally).format(format), ()).unwrap().engine;
        assert!(tally.count > 1_000 && tally.count == unbroken.counts().spikes);

        let attempt = |observer: &mut dyn Sink| {
            let mut tally = Tally::default();
            let directory = with_sinks(&cut, &mut tally).format(format).checkpoint_every(40.0);
            run(directory, observer).map(|ending| (ending.manifest, tally.count))
        };
        for (crash, checkpoint) in [(20.0, 0.0), (110.0, 80.0), (115.0, 80.0)] {
            assert_refused(attempt(&mut CrashAfter(crash)), ErrorKind::Output, "crash");
            assert_eq!(Manifest::read(&cut).unwrap().reached(), checkpoint);
        }
        let cancel = Cancel::new();
        let button = Progress::new(|time| {
            if time > 190.0 {
                cancel.cancel()
            }
        });
        let (stopped, _) = attempt(&mut (button, cancel.clone())).unwrap();
        assert!(stopped.is_resumable() && (190.0..STOP).contains(&stopped.reached()));

        let mut start = f64::INFINITY;
        let (ended, count) = attempt(&mut Progress::new(|time| start = start.min(time))).unwrap();
        assert!(ended.is_complete() && start >= stopped.reached());
        assert_eq!((count, ended.spikes()), (tally.count, tally.count));
        assert!(files(&cut) == files(&whole), "{format:?}");
        assert_refused(attempt(&mut ()), ErrorKind::AlreadyComplete, "cut");
    }
}

#[test]
fn a_run_goes_on_only_with_its_own_trial_and_samples() {
    let folder = tempfile::tempdir().unwrap();
    let [whole, cut] = ["whole", "cut"].map(|name| folder.path().join(name));
    let tables = [Table::State, Table::WeightTrace];
    let sampling =
        |path| RunDirectory::new(path).record(tables).neurons(ModuleId::new(1), [0, 4, 8, 9]);
    let prepare = |directory: RunDirectory<'static>, trial| {
        directory.prepare(specimen::model().engine().unwrap().trial(trial), STOP)
    };
    prepare(sampling(&whole), 2).unwrap().run(&mut ()).unwrap();
    prepare(sampling(&cut).checkpoint_every(33.3), 2)
        .unwrap()
        .run(&mut CrashAfter(110.0))
        .unwrap_err();
    assert_refused(prepare(sampling(&cut), 0), ErrorKind::CannotResume, "trial");
    assert_refused(
        prepare(RunDirectory::reopen(&cut).unwrap().0, 3),
        ErrorKind::CannotResume,
        "trial",
    );
    for (directory, kind, cause) in [
        (sampling(&cut).state_interval(0.2), ErrorKind::CannotResume, "\"interval_ms\":0.1"),
        (sampling(&cut).neurons(ModuleId::new(1), [30]), ErrorKind::Settings, "is 30"),
        (sampling(&cut).weight_interval(-1.0), ErrorKind::Settings, "interval"),
        (sampling(&cut).record([Table::Firing]), ErrorKind::Settings, "not recorded"),
    ] {
        assert_refused(prepare(directory, 2), kind, cause);
    }

    let manifest = fs::read_to_string(cut.join("run.json")).unwrap();
    fs::write(cut.join("run.json"), manifest.replacen("\"last\":8,", "\"last\":8000000000000,", 1))
        .unwrap();
    assert_refused(
        run(RunDirectory::reopen(&cut).unwrap().0, ()),
        ErrorKind::Settings,
        "is 8000000000000",
    );
    fs::write(cut.join("run.json"), manifest).unwrap();
    assert_eq!(run(RunDirectory::reopen(&cut).unwrap().0, ()).unwrap().manifest.trial(), 2);
    assert!(files(&cut) == files(&whole));
}

#[test]
fn a_stop_is_heard_between_checkpoints_that_are_closer_than_a_window() {
    let folder = tempfile::tempdir().unwrap();
    let cancel = Cancel::new();
    cancel.cancel();
    let ending = run(RunDirectory::new(folder.path()).checkpoint_every(0.001), cancel).unwrap();
    assert_eq!(ending.manifest.reached(), 0.001);
}

#[test]
fn another_run_is_refused_and_only_replacing_removes_the_files_of_the_sinks() {
    let folder = tempfile::tempdir().unwrap();
    let (path, tally) = (folder.path(), &mut Tally::default());
    run(with_sinks(path, tally).checkpoint_every(40.0), CrashAfter(110.0)).unwrap_err();
    fs::write(path.join("notes.txt"), "mine").unwrap();
    let before = files(path);

    assert_refused(run(RunDirectory::new(path), ()), ErrorKind::CannotResume, "hundredths.txt");
    let narrowed = with_sinks(path, tally).nodes([ModuleId::new(1)]);
    assert_refused(run(narrowed, ()), ErrorKind::CannotResume, "\"nodes\":[1]");
    let other = Model::default_mode_network().engine().unwrap();
    assert_refused(
        with_sinks(path, tally).prepare(other, STOP),
        ErrorKind::CannotResume,
        "changed",
    );
    let refusing = with_sinks(path, tally).existing(Existing::Refuse).check();
    assert_refused(refusing, ErrorKind::Occupied, "run.json");
    let (held, _) = RunDirectory::reopen(path).unwrap();
    assert_refused(run(with_sinks(path, tally), ()), ErrorKind::InUse, "in use");
    let choosy = held.sink("tally", Choosy).file("hundredths.txt", Csv::firing);
    assert_refused(run(choosy, ()), ErrorKind::CannotResume, "tally: not mine");
    assert!(files(path) == before);

    run(RunDirectory::new(path).record([]).existing(Existing::Replace), ()).unwrap();
    assert!(files(path).keys().eq([".lock", "notes.txt"]));
    let other =
        RunDirectory::new(path).record([]).prepare(specimen::model().engine().unwrap(), 9.0);
    assert_refused(other, ErrorKind::CannotResume, "changed");
}

struct Choosy;

impl Sink for Choosy {
    fn record(&mut self, _: &Batch<'_>) -> Result<Flow, SinkError> {
        Ok(Flow::Continue)
    }
}

impl Resumable for Choosy {
    fn save(&mut self) -> Result<Vec<u8>, SinkError> {
        Ok(Vec::new())
    }

    fn restore(&mut self, _: &[u8]) -> Result<(), SinkError> {
        Err("not mine".into())
    }
}

#[test]
fn bad_settings_touch_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    let new = || RunDirectory::new(&path);
    for (directory, cause) in [
        (new().checkpoint_every(f64::NAN), "interval"),
        (new().nodes([ModuleId::new(99)]), "99"),
        (new().notes(7), "struct"),
        (new().notes(BTreeMap::from([("seed", 7)])), "`seed`"),
        (new().notes(BTreeMap::from([("error", 7)])), "`error`"),
        (new().file("../escape.csv", Csv::firing), "escape"),
        (new().file("Firing.csv", Csv::firing), "Firing.csv"),
        (new().sink("twice", Choosy).file("twice", Csv::firing), "twice"),
    ] {
        assert_refused(run(directory, ()), ErrorKind::Settings, cause);
        assert!(!path.exists());
    }
    fs::write(folder.path().join("mine.csv"), "precious").unwrap();
    let over_mine = RunDirectory::new(folder.path()).file("mine.csv", Csv::firing);
    assert_refused(run(over_mine, ()), ErrorKind::Occupied, "mine.csv");
}

#[test]
fn notes_come_back_whatever_their_text() {
    let folder = tempfile::tempdir().unwrap();
    let notes = BTreeMap::from([("a \"key\"\n".to_owned(), "ü\\".to_owned())]);
    run(RunDirectory::new(folder.path()).notes(&notes), ()).unwrap();
    assert_eq!(Manifest::read(folder.path()).unwrap().notes(), Some(notes));
    #[cfg(feature = "report")]
    assert!(lifl::report::Report::from_run_directory(folder.path()).unwrap().plots().count() > 2);
}
