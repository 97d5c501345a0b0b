//! Using the library from several threads.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use lifl::sink::{Cancel, Channel, Csv, RateCounter, Recorder};
use lifl::stimulus::from_iter;
use lifl::{BuildError, Cell, Engine, EngineBuilder, Model, ModuleId, Network, NetworkBuilder};
use lifl::{ParameterError, RunError, Stimulus, sweep};

use super::support::record;
use crate::specimen;

const _: () = {
    const fn sent<T: Send>() {}
    const fn shared<T: Send + Sync>() {}
    sent::<(Engine, EngineBuilder, Stimulus)>();
    shared::<(Network, NetworkBuilder, Model, Cell)>();
    shared::<(Recorder, RateCounter, Cancel, Channel, Csv<std::fs::File>)>();
    shared::<(BuildError, RunError, ParameterError)>();
};

#[test]
fn a_sweep_gives_the_results_of_a_plain_loop_in_order() {
    let run = |&seed: &u64| {
        record(&mut specimen::model().seed(seed).engine().unwrap().build().unwrap(), 30.0)
    };
    let results = sweep(0..9, run);
    assert!(results.iter().cloned().eq((0..9).map(|seed| run(&seed))) && results[0] != results[1]);
    assert_eq!(sweep(0..0, run), []);
}

#[test]
fn the_engines_of_a_sweep_share_a_network_and_take_one_thread_each() {
    let model = specimen::model();
    let network = model.network().build().unwrap();
    let runs = sweep(0..4, |_| {
        let mut engine = model.engine_on(&network).build().unwrap();
        (engine.threads(), record(&mut engine, 30.0))
    });
    assert!(runs.iter().all(|(threads, output)| *threads == 1 && *output == runs[0].1));
}

#[test]
#[should_panic(expected = "point 3")]
fn a_panic_in_a_sweep_reaches_the_caller() {
    sweep(0..8, |&point| assert!(point != 3, "point {point}"));
}

#[test]
fn an_engine_that_is_given_threads_uses_them() {
    let seen = Arc::new(Mutex::new(HashSet::new()));
    let witness = |module| {
        let seen = Arc::clone(&seen);
        let ticks = (0..).map(move |tick| {
            seen.lock().unwrap().insert(std::thread::current().id());
            (f64::from(tick), 0)
        });
        Stimulus::new(ModuleId::new(module), from_iter(1, ticks))
    };
    let builder = specimen::model().engine().unwrap().stimuli((0..5).map(witness));
    let mut engine = builder.threads(3).build().unwrap();
    // The caller may do a window's work before a worker gets a core, so allow for many windows.
    while seen.lock().unwrap().len() == 1 {
        assert!(engine.time() < 1e5, "all ran on the caller's thread");
        engine.run_until(engine.time() + 1e3, &mut ()).unwrap();
    }
}
