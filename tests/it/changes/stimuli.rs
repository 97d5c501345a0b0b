//! Stimuli that are added, replaced and ended.

use lifl::sink::Interest;
use lifl::stimulus::{Constant, Poisson, Routing, StimulusId, Stream};
use lifl::{Change, Model, Module, Stimulus};

use super::*;

const CUE: StimulusId = StimulusId::new(0);

fn quiet() -> Model {
    Model::new(network_of([Module::new(50), Module::new(50)]))
}

fn engine(model: Model) -> Engine {
    model.engine().unwrap().build().unwrap()
}

#[test]
fn a_stimulus_that_is_added_or_ended_equals_one_with_that_start_and_end() {
    let kinds: [fn() -> Stimulus; 4] = [
        || Stimulus::new(FIRST, Poisson::new(50, 300.0)).routing(Routing::Random(3)),
        || Stimulus::background(FIRST, 900.0),
        || Stimulus::new(FIRST, Constant::new(2, 0.7)),
        || Stimulus::new(FIRST, Stream::new(1, (0..200).map(|it| (0.5 * f64::from(it), 0)))),
    ];
    for kind in kinds {
        let windowed = quiet().stimulus(move || kind().amplitude(0.3).start(10.5).end(60.25));
        let changed = quiet()
            .change_at(60.25, || Change::end_stimulus(CUE))
            .change_at(10.5, move || Change::add_stimulus(kind().amplitude(0.3)));
        let expected = record(&mut engine(windowed), 100.0);
        assert!(expected.firings().len() > 50 && expected.signal(FIRST).unwrap()[10] > 0.0);
        assert!(record(&mut engine(changed), 100.0) == expected);
    }
}

#[test]
fn a_new_rate_holds_from_that_instant_with_the_same_routing_and_fresh_noise() {
    let input = |rate| Stimulus::new(FIRST, Poisson::new(1, rate)).routing(Routing::Random(5));
    // Its first spike lies years ahead.
    let mut engine = engine(quiet().stimulus(move || input(1e-8)));
    engine.run_until(10.0, &mut ()).unwrap();
    let [first, second] = [(); 2].map(|()| {
        let start = engine.time();
        engine.apply(Change::replace_stimulus(CUE, input(10_000.0))).unwrap();
        let recorder = record(&mut engine, start + 100.0);
        // 1,000 spikes are expected, with a deviation of 32.
        assert!((870..1_130).contains(&recorder.inputs().len()));
        assert!(recorder.inputs().iter().all(|input| input.stimulus == CUE));
        let targets: Vec<_> = recorder.burnings()[..5].iter().map(|it| it.neuron).collect();
        (targets, recorder.inputs()[0].time - start)
    });
    assert!(first.0 == second.0 && (first.1 - second.1).abs() > 1e-6);
    assert_eq!(engine.stimulus_count(), 1);
}

#[test]
fn a_replaced_stimulus_keeps_its_turn_within_an_instant_and_may_move() {
    let ticks = |module| Stimulus::new(module, Constant::new(1, 10.0));
    let mut engine = engine(quiet().stimulus(move || ticks(SECOND)).stimulus(move || ticks(FIRST)));
    engine.run_until(10.0, &mut ()).unwrap();
    engine.apply(Change::add_stimulus(ticks(FIRST))).unwrap();
    engine.apply(Change::end_stimulus(CUE)).unwrap();
    engine.apply(Change::replace_stimulus(CUE, ticks(FIRST))).unwrap();
    let recorder = record(&mut engine, 11.0);
    let inputs: Vec<_> =
        recorder.inputs().iter().map(|it| (it.stimulus.index(), it.module)).collect();
    assert_eq!(inputs, [(0, FIRST), (1, FIRST), (2, FIRST)]);
}

#[test]
fn the_signal_keeps_what_a_background_gave_before_it_was_replaced() {
    let input = |rate| Stimulus::background(FIRST, rate).amplitude(0.25);
    let model = quiet().signal_bin(10.0).stimulus(move || input(1_000.0));
    let model = [3.0, 6.0, 14.0].into_iter().fold(model, |model, time| {
        model.change_at(time, move || Change::replace_stimulus(CUE, input(100.0 * time)))
    });
    let mut recorder = Recorder::of(Interest::SIGNAL | Interest::INPUTS);
    engine(model).run_until(30.0, &mut recorder).unwrap();
    let counted =
        |bin: f64| recorder.inputs().iter().filter(|it| (it.time / 10.0).floor() == bin).count();
    assert_eq!(
        recorder.signal(FIRST).unwrap(),
        [0.0, 1.0, 2.0].map(|bin| 0.25 * counted(bin) as f64)
    );
}

#[test]
#[cfg(feature = "snapshot")]
fn a_snapshot_asks_for_the_stimuli_that_were_added_by_hand() {
    let input = |rate| Stimulus::new(FIRST, Poisson::new(5, rate)).amplitude(0.2);
    let mut unbroken = engine(quiet());
    for change in [Change::add_stimulus(input(1.0)), Change::replace_stimulus(CUE, input(200.0))] {
        unbroken.run_until(unbroken.time() + 5.0, &mut ()).unwrap();
        unbroken.apply(change).unwrap();
    }
    unbroken.run_until(50.0, &mut ()).unwrap();
    let snapshot = unbroken.snapshot().unwrap();
    let resume = |rate| quiet().engine().unwrap().stimulus_to_resume(input(rate)).resume(&snapshot);
    let refusal = resume(1.0).unwrap_err().to_string();
    assert!(
        refusal.contains("stimulus 0, which was added at 10 ms")
            && refusal.contains("stimulus_to_resume")
    );
    assert!(record(&mut resume(200.0).unwrap(), 100.0) == record(&mut unbroken, 100.0));
}

#[test]
#[cfg(feature = "snapshot")]
fn a_snapshot_tells_apart_stimuli_of_the_model_that_look_alike() {
    // A fingerprint cannot see into a function.
    let input = |rate: f64| {
        Stimulus::new(FIRST, lifl::stimulus::VaryingPoisson::function(5, 900.0, move |_| rate))
    };
    let model = quiet()
        .change_at(1.0, move || Change::add_stimulus(input(100.0)))
        .change_at(1.0, move || Change::add_stimulus(input(300.0)))
        .change_at(2.0, move || Change::replace_stimulus(CUE, input(800.0)));
    let mut unbroken = engine(model.clone());
    unbroken.run_until(10.0, &mut ()).unwrap();
    let mut resumed = model.engine().unwrap().resume(&unbroken.snapshot().unwrap()).unwrap();
    assert!(record(&mut resumed, 50.0) == record(&mut unbroken, 50.0));
}
