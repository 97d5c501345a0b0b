//! Trials, and changes at set times.

use lifl::sink::{Batch, Flow, Sink, SinkError};
use lifl::stimulus::{Poisson, Routing};
use lifl::{Change, Distribution, Model, Module, Outcome, Stimulus};

use super::*;
use crate::specimen;

fn noisy() -> Model {
    let module = Module::new(60).small_world(10, 0.5);
    let varied = module.clone().biases(Distribution::uniform(0.0, 0.01));
    let poisson = || Stimulus::new(SECOND, Poisson::new(10, 400.0)).routing(Routing::Random(6));
    Model::new(network_of([module, varied]))
        .stimulus(|| Stimulus::background(FIRST, 500.0).amplitude(0.3))
        .stimulus(move || poisson().amplitude(0.3))
}

#[test]
fn a_trial_has_its_own_noise_and_initial_states_on_the_same_wiring() {
    let network = noisy().network().build().unwrap();
    let run = |builder: lifl::EngineBuilder| {
        let mut engine = builder.build().unwrap();
        (engine.fingerprint(), engine.states(SECOND).unwrap(), record(&mut engine, 50.0))
    };
    let [plain, zero, one, again, two] = [None, Some(0), Some(1), Some(1), Some(2)]
        .map(|trial| run(trial.into_iter().fold(noisy(), Model::trial).engine_on(&network)));
    assert!(plain == zero && one == again);
    let routes = |recorder: &Recorder| {
        let external =
            recorder.burnings().iter().filter(|it| it.weight == 1.0 && it.module == SECOND);
        external.map(|it| (it.sender, it.neuron)).collect::<std::collections::HashSet<_>>()
    };
    for other in [zero, two] {
        assert!(one.0 != other.0 && one.1.iter().zip(&other.1).all(|(a, b)| a != b));
        for module in [FIRST, SECOND] {
            let first =
                |it: &Recorder| it.inputs().iter().find(|it| it.module == module).unwrap().time;
            assert_ne!(first(&one.2), first(&other.2));
        }
        assert_eq!(routes(&one.2), routes(&other.2));
    }
}

#[test]
fn a_trial_that_begins_later_repeats_that_of_a_new_engine() {
    let mut engine = noisy().engine().unwrap().build().unwrap();
    engine.run_until(64.0, &mut ()).unwrap();
    engine.apply(Change::trial(7)).unwrap();
    engine.apply(Change::reset()).unwrap();
    let later = record(&mut engine, 94.0);
    let new = record(&mut noisy().trial(7).engine().unwrap().build().unwrap(), 30.0);
    let times = |it: &Recorder, start: f64| {
        it.firings().iter().map(|it| it.time - start).collect::<Vec<_>>()
    };
    assert!(new.firings().len() > 50);
    assert_near(&times(&later, 64.0), &times(&new, 0.0));
}

#[test]
fn a_change_at_a_set_time_does_what_the_call_does_between_two_runs() {
    let changes = protocol::random(&specimen::model(), 1, 30, 200.0);
    let mut by_hand = specimen::model().engine().unwrap().build().unwrap();
    let mut expected = specimen::everything();
    for (time, make) in &changes {
        by_hand.run_until(*time, &mut expected).unwrap();
        by_hand.apply(make()).unwrap();
    }
    by_hand.run_until(250.0, &mut expected).unwrap();
    let mut scheduled =
        protocol::add(specimen::model(), &changes).engine().unwrap().build().unwrap();
    assert!(record(&mut scheduled, 250.0) == expected);
    assert_ne!(scheduled.fingerprint(), by_hand.fingerprint());
}

/// Asks to stop once, at the batch that ends at this time.
struct StopAt(f64);

impl Sink for StopAt {
    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        let is_due = batch.end() == self.0 && batch.start() < self.0;
        Ok(if is_due { Flow::Stop } else { Flow::Continue })
    }
}

#[test]
fn a_change_waits_for_a_run_that_passes_its_time_and_swallows_no_wish_to_stop() {
    let model = noisy().change_at(20.0, || Change::silent(FIRST, true));
    let is_silent = |it: &Engine| it.states(FIRST).unwrap().iter().all(|&state| state == 0.0);
    let mut engine = model.engine().unwrap().build().unwrap();
    for stop in [20.0, 20.0, 10.0, f64::NAN, f64::INFINITY] {
        assert_eq!(engine.run_until(stop, &mut ()).is_ok(), stop == 20.0);
        assert!(!is_silent(&engine));
    }
    engine.run_until(20.001, &mut ()).unwrap();
    assert!(is_silent(&engine));

    let mut engine = model.engine().unwrap().build().unwrap();
    assert_eq!(engine.run_until(1e4, &mut StopAt(20.0)).unwrap(), Outcome::Stopped);
}
