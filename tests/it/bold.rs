//! `lifl::bold`, against the solution that `scripts/scipy_reference.py` wrote.

use lifl::bold::{BoldRecorder, Drive, Scan};
use lifl::sink::{Resumable, Sink};
use lifl::stimulus::{Routing, from_iter};
use lifl::{Engine, Module, ModuleId, Network, Neuron, Stimulus};

use crate::specimen;

/// The end of each stretch in ms, and the rate of a neuron in it in Hz.
const STRETCHES: [(f64, f64); 5] =
    [(1_200.0, 0.0), (6_000.0, 40.0), (12_000.0, 0.0), (18_000.0, 125.0), (30_000.0, 10.0)];
const NEURONS: usize = 200;
const AMPLITUDE: f64 = 1_000.0;

/// Module 1 follows the stretches: its neurons take turns, and each input makes one fire at once.
fn driven(signal_bin: f64) -> Engine {
    let mut network = Network::builder();
    network.add_module(Module::new(3));
    let prompt = Module::new(NEURONS).neuron(Neuron::new().refractory(0.0)).initial_state(0.0);
    let module = network.add_module(prompt.small_world(0, 0.0));
    let (mut start, mut times) = (0.0, Vec::new());
    for (end, rate) in STRETCHES {
        let spikes = ((end - start) * rate * NEURONS as f64 / 1e3) as usize;
        let interval = (end - start) / spikes as f64;
        times.extend((0..spikes).map(|spike| start + (spike as f64 + 0.5) * interval));
        start = end;
    }
    let spikes = from_iter(NEURONS, times.into_iter().zip((0..NEURONS).cycle()));
    let input = Stimulus::new(module, spikes).routing(Routing::OneEach).amplitude(AMPLITUDE);
    Engine::builder(&network.build().unwrap())
        .stimulus(input)
        .signal_bin(signal_bin)
        .build()
        .unwrap()
}

fn record(mut engine: Engine, scan: Scan, stop: f64) -> BoldRecorder {
    let mut bold = scan.recorder().unwrap();
    engine.run_until(stop, &mut bold).unwrap();
    bold
}

#[test]
fn either_drive_gives_the_solution_of_scipy() {
    let numbers = include_str!("../data/analysis/bold.txt").split_whitespace().skip(1);
    let scipy: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
    assert!(scipy.iter().any(|&it| it > 0.05) && scipy.iter().any(|&it| it < 0.0));
    let by_signal = Scan::new().drive(Drive::Signal).gain(0.01 / AMPLITUDE);
    // Steps are 24 ms. The bins are shorter, across their ends, and longer.
    for (scan, bin) in [(Scan::new(), 1.0), (by_signal, 0.1), (by_signal, 10.0), (by_signal, 100.0)]
    {
        let bold = record(driven(bin), scan, 30_000.0);
        assert_eq!(bold.times(), Vec::from_iter((1..=41).map(|volume| f64::from(volume) * 720.0)));
        assert_eq!(bold.series()[0], [0.0; 41], "a silent module stays at rest");
        assert_eq!(bold.series()[1].len(), scipy.len());
        let errors = bold.series()[1].iter().zip(&scipy).map(|(ours, scipy)| (ours - scipy).abs());
        let error = errors.fold(0.0, f64::max);
        assert!(error < 2e-6, "{scan:?} in bins of {bin} ms is off by {error}");
    }
}

#[test]
fn a_volume_is_taken_at_the_stop_time_too() {
    for (drive, bin) in [(Drive::Rate, 1.0), (Drive::Signal, 1.0), (Drive::Signal, 0.1)] {
        let bold = record(driven(bin), Scan::new().drive(drive).repetition_time(700.0), 2_100.0);
        assert_eq!(bold.times(), [700.0, 1_400.0, 2_100.0], "{drive:?} in bins of {bin} ms");
        assert_eq!(bold.series_after(700.0).nth(1).unwrap(), &bold.series()[1][1..]);
    }
}

#[test]
fn no_drive_is_too_strong() {
    for gain in [1.0, 1e6, 1e30] {
        let bold = record(driven(1.0), Scan::new().gain(gain), 120_000.0);
        assert!(bold.series()[1].iter().all(|value| value.abs() < 1.0), "{gain}");
    }
}

#[test]
fn cuts_threads_and_new_sinks_change_no_bit() {
    for drive in [Drive::Rate, Drive::Signal] {
        let scan = Scan::new().repetition_time(33.3).drive(drive);
        let sinks = || (scan.recorder().unwrap(), scan.csv(Vec::new()).unwrap());
        let engine =
            |threads| specimen::model().engine().unwrap().threads(threads).build().unwrap();
        let mut whole = sinks();
        engine(1).run_until(300.0, &mut whole).unwrap();

        let (mut engine, mut cut, mut text) = (engine(3), sinks(), Vec::new());
        for stop in [0.0, 0.4, 33.3, 101.7, 300.0] {
            engine.run_until(stop, &mut cut).unwrap();
            let mut old = std::mem::replace(&mut cut, sinks());
            cut.0.restore(&old.0.save().unwrap()).unwrap();
            cut.1.restore(&old.1.save().unwrap()).unwrap();
            text.extend(old.1.into_inner());
        }
        assert!(cut.0.series() == whole.0.series() && whole.0.series()[0][8] != 0.0);
        assert!(text == whole.1.into_inner());
        let last: Vec<f64> = cut.0.series().iter().map(|series| series[8]).collect();
        let row = str::from_utf8(&text).unwrap().lines().nth(9).unwrap().split(',').skip(1);
        assert_eq!(row.map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>(), last);

        let state = cut.1.save().unwrap();
        assert!(scan.gain(0.5).recorder().unwrap().restore(&state).is_err());
        assert!(sinks().1.restore(&state[..state.len() - 1]).is_err());
    }
}

#[test]
fn a_recording_can_begin_late_and_be_narrowed_but_has_no_gaps() {
    let mut engine = driven(1.0);
    engine.run_until(1_000.0, &mut ()).unwrap();
    let mut late = Scan::new().recorder().unwrap().only([ModuleId::new(1)]);
    engine.run_until(3_000.0, &mut late).unwrap();
    assert_eq!(late.modules(), [ModuleId::new(1)]);
    assert_eq!(late.series(), [&record(driven(1.0), Scan::new(), 3_000.0).series()[1][1..]]);
    engine.run_until(3_001.0, &mut ()).unwrap();
    let error = engine.run_until(4_000.0, &mut late).unwrap_err().to_string();
    assert!(error.contains("cannot go on at 3001 ms"), "{error}");
}

#[test]
fn bad_settings_are_named() {
    let error = |scan: Scan| scan.recorder().unwrap_err().to_string();
    assert!(error(Scan::new().repetition_time(0.72)).contains("repetition time (ms) is 0.72"));
    assert!(error(Scan::new().gain(f64::NAN)).contains("gain"));
}
