//! What sinks get of probes, and what is refused.

use lifl::sink::{Batch, Cancel, Csv, Flow, Interest, Probe, Recorder, Sink, SinkError, channel};
use lifl::{Decay, EdgeId, Engine, Module, ModuleId, Network, Neuron, Outcome, Synapses};

use super::{FIRST, assert_agrees};
use crate::specimen;

fn busy() -> Engine {
    specimen::model().engine().unwrap().build().unwrap()
}

/// Unconnected neurons that keep all they get.
fn silent(size: usize) -> Engine {
    let mut network = Network::builder();
    network.add_module(
        Module::new(size).initial_state(0.0).neuron(Neuron::new().decay(Decay::Linear(0.0))),
    );
    Engine::builder(&network.build().unwrap()).build().unwrap()
}

fn record(mut engine: Engine, interest: impl Into<Interest>, stop: f64) -> Recorder {
    let mut recorder = Recorder::of(interest);
    engine.run_until(stop, &mut recorder).unwrap();
    recorder
}

/// States in two modules, and weights inside a plastic one and on an edge into another.
fn mixed(interval: f64) -> Probe {
    let probe = Probe::every(interval).states(ModuleId::new(3), [4, 1]).states(FIRST, [39]);
    probe.chosen_weights(FIRST, [0, 319]).chosen_weights(EdgeId::new(4), [2])
}

#[test]
fn samples_fall_on_the_times_as_written_however_the_run_is_cut() {
    for tenths in [1, 3, 7] {
        let time = |number: usize| (number * tenths) as f64 / 10.0;
        let (mut engine, mut recorder) =
            (silent(1), Recorder::of(Probe::every(time(1)).states(FIRST, [0])));
        for number in 0..1_000 {
            for stop in [
                time(number).next_down().max(0.0),
                time(number),
                time(number),
                time(number).next_up(),
            ] {
                engine.run_until(stop, &mut recorder).unwrap();
            }
        }
        assert_eq!(recorder.states().next().unwrap().times(), Vec::from_iter((0..1_000).map(time)));
    }
}

#[test]
fn a_sample_comes_before_the_events_of_its_instant() {
    let mut engine = silent(1);
    engine.inject(0.5, FIRST, 0, 2.0).unwrap();
    let recorder = record(engine, Probe::every(0.5).states(FIRST, [0]), 2.5);
    let trace: Vec<_> = recorder.trace(FIRST, 0).unwrap().collect();
    assert_eq!(trace, [(0.0, 0.0), (0.5, 0.0), (1.0, 3.0), (1.5, f64::INFINITY), (2.0, 0.0)]);
}

#[test]
fn a_probe_that_joins_late_keeps_to_the_grid_and_one_that_leaves_is_forgotten() {
    let (mut engine, mut recorder) = (busy(), Recorder::of(mixed(2.0)));
    engine.run_until(3.0, &mut ()).unwrap();
    engine.run_until(8.0, &mut recorder).unwrap();
    engine.run_until(20.0, &mut Recorder::of(mixed(0.7))).unwrap();
    engine.run_until(23.0, &mut recorder).unwrap();
    assert!(
        recorder.states().chain(recorder.weights()).all(|it| it.times() == [4.0, 6.0, 20.0, 22.0])
    );
    assert_eq!(assert_agrees(&recorder, busy()), 4 * 6);
}

#[test]
fn a_run_that_a_sink_stops_loses_no_sample_and_repeats_none() {
    let (model, cancel) = (specimen::divisible_model(), Cancel::new());
    let probe = Probe::every(0.5).states(FIRST, [0, 4_299]).chosen_weights(EdgeId::new(0), [1]);
    let engine = |threads| model.engine().unwrap().threads(threads).build().unwrap();
    let (mut stopped, mut sinks) = (engine(3), (Recorder::of(probe.clone()), cancel.clone()));
    cancel.cancel();
    let stops = std::iter::repeat_with(|| stopped.run_until(10.0, &mut sinks).unwrap());
    assert!(stops.take_while(|&outcome| outcome == Outcome::Stopped).count() > 2);
    assert!(sinks.0 == record(engine(1), probe, 10.0));
}

#[test]
#[cfg(feature = "snapshot")]
fn samples_go_on_after_a_snapshot() {
    for cut in [30.0, 31.7] {
        let (mut engine, mut recorder) = (busy(), Recorder::of(mixed(0.3)));
        engine.run_until(cut, &mut recorder).unwrap();
        let mut resumed =
            specimen::model().engine().unwrap().resume(&engine.snapshot().unwrap()).unwrap();
        resumed.run_until(70.0, &mut recorder).unwrap();
        assert!(recorder == record(busy(), mixed(0.3), 70.0));
    }
}

#[test]
fn choices_add_up_and_narrow_to_the_nodes_of_interest() {
    let probe = Probe::every(5.0)
        .states(FIRST, [3, 3, 1])
        .states(FIRST, [2, 3])
        .states(ModuleId::new(1), []);
    let probe = probe.chosen_weights(EdgeId::new(0), [4]).weights(EdgeId::new(0));
    // The modules have 866 synapses, of which the last two are those of the smallest.
    let probe = probe.chosen_weights(Synapses::All, [865, 866 + 25 + 3]);
    let places = |recorder: &Recorder| -> Vec<_> {
        let tables = recorder.states().chain(recorder.weights());
        tables
            .map(|it| {
                (it.module().index(), it.edge().map(EdgeId::index), Vec::from_iter(it.indices()))
            })
            .collect()
    };
    let all = [
        (0, None, vec![1, 2, 3]),
        (1, Some(0), (0..25).collect()),
        (2, Some(1), vec![3]),
        (4, None, vec![1]),
    ];
    let recorder = record(busy(), probe.clone(), 20.0);
    assert_eq!(places(&recorder), all);
    assert!(recorder.trace(FIRST, 2).is_some() && recorder.trace(FIRST, 0).is_none());

    let narrowed = |module| Recorder::of(probe.clone()).only([ModuleId::new(module)]);
    let mut sinks = (narrowed(0), narrowed(2), Recorder::new());
    busy().run_until(20.0, &mut sinks).unwrap();
    assert_eq!(
        [places(&sinks.0), places(&sinks.1), places(&sinks.2)],
        [&all[..1], &all[2..3], &[]]
    );
}

#[test]
fn tables_and_channels_have_what_a_recorder_has() {
    let probe = mixed(0.3);
    let (sender, receiver) = channel(probe.clone());
    let listener = std::thread::spawn(move || {
        let trace = |batch: Recorder| Vec::from_iter(batch.trace(FIRST, 39).unwrap());
        receiver.into_iter().flat_map(trace).collect::<Vec<_>>()
    });
    let tables = (Csv::state(Vec::new(), &probe), Csv::weight_trace(Vec::new(), &probe));
    let mut sinks = (tables, Recorder::of(probe), sender);
    busy().run_until(60.0, &mut sinks).unwrap();
    let ((states, weights), recorder, sender) = sinks;
    drop(sender);
    assert_eq!(listener.join().unwrap(), Vec::from_iter(recorder.trace(FIRST, 39).unwrap()));

    let mut expected =
        ["time,module,neuron,state\n", "time,module,edge,synapse,weight\n"].map(String::from);
    for row in 0..200 {
        for (text, tables) in
            [(0, Vec::from_iter(recorder.states())), (1, recorder.weights().collect())]
        {
            for table in tables {
                let (time, values) = table.rows().nth(row).unwrap();
                let edge = table.edge().map_or(["", "-1,"][text].into(), |edge| format!("{edge},"));
                for (index, value) in table.indices().zip(values) {
                    expected[text] +=
                        &format!("{time:?},{},{edge}{index},{value:?}\n", table.module());
                }
            }
        }
    }
    assert_eq!([states, weights].map(|csv| String::from_utf8(csv.into_inner()).unwrap()), expected);
}

/// Counts the values of all batches, and those of the largest.
struct Sizes(Interest, usize, usize);

impl Sink for Sizes {
    fn interest(&self) -> Interest {
        self.0.clone()
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        let values = batch.states().map(|it| it.times().len() * it.indices().len()).sum();
        (self.1, self.2) = (self.1 + values, self.2.max(values));
        Ok(Flow::Continue)
    }
}

#[test]
fn batches_stay_small_however_dense_the_samples_are() {
    let mut sizes = Sizes(Probe::every(0.001).states(FIRST, 0..5_000).into(), 0, 0);
    silent(5_000).run_until(1.0, &mut sizes).unwrap();
    assert!(sizes.1 == 5_000_000 && sizes.2 < 80_000, "{} values, up to {}", sizes.1, sizes.2);
}

#[test]
fn what_does_not_exist_is_refused_and_the_engine_goes_on() {
    let mut engine = busy();
    let probe = || Probe::every(1.0);
    for (probe, cause) in [
        (Probe::every(0.0), "interval of a probe (ms) is 0.0, but must be from 0.001"),
        (Probe::every(f64::NAN), "interval of a probe (ms) is NaN"),
        (probe().states(ModuleId::new(5), [0]), "probed module is 5, but must be from 0 to 4"),
        (
            probe().states(FIRST, 0..=40),
            "probed neuron of module 0 is 40, but must be from 0 to 39",
        ),
        (probe().weights(ModuleId::new(5)), "probed module is 5"),
        (probe().weights(EdgeId::new(11)), "probed edge is 11, but must be from 0 to 10"),
        (probe().chosen_weights(EdgeId::new(2), [25]), "probed synapse of edge 2 is 25"),
        (probe().chosen_weights(Synapses::All, [usize::MAX]), "probed synapse of the network"),
    ] {
        let message = engine.run_until(5.0, &mut Recorder::of(probe)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(record(engine, mixed(1.0), 5.0) == record(busy(), mixed(1.0), 5.0));
}
