//! Changes that cannot be made.

use lifl::stimulus::{Poisson, StimulusId};
use lifl::{Change, Distribution, Module, Stimulus, Synapses};

use super::*;
use crate::specimen;

#[test]
fn an_error_names_the_cause_and_changes_nothing() {
    let (nowhere, no_edge, no_stimulus) = (ModuleId::new(5), EdgeId::new(11), StimulusId::new(7));
    let poisson = |module, rate| Stimulus::new(module, Poisson::new(1, rate));
    let listed = ModuleId::new(4);
    let cases = [
        (Change::states(nowhere, 0.5), "module is 5, but must be from 0 to 4"),
        (
            Change::states(listed, [0.1, 0.2]),
            "number of values for the state of module 4 is 2, but must be 3",
        ),
        (Change::states(listed, [0.1, 0.2, -1.0]), "state of neuron 2 of module 4 is -1.0"),
        (Change::states(FIRST, Distribution::normal(0.0, 1.0)), "state of neuron"),
        (Change::states(FIRST, f64::NAN), "NaN"),
        (
            Change::bias(listed, [0.0, f64::INFINITY, 0.0]),
            "bias (per ms) of neuron 1 of module 4 is inf",
        ),
        (Change::silent(nowhere, true), "module is 5"),
        (Change::cut(no_edge, true), "edge is 11, but must be from 0 to 10"),
        (
            Change::weight(Synapses::All, 0.7),
            "weight of module 0 is 0.7, but must be from 0.0 to 0.6",
        ),
        (Change::weight(EDGE, -0.1), "weight of edge 0 is -0.1"),
        (Change::weights(listed, [0.1]), "number of weights for module 4 is 1, but must be 2"),
        (Change::weights(listed, [0.1, 9.0]), "it is number 1 of the list"),
        (Change::weights(Synapses::All, []), "one module or one edge"),
        (Change::scale_weights(EDGE, -1.0), "factor on the weights is -1.0"),
        (Change::scale_weights(no_edge, 1.0), "edge is 11"),
        (Change::learning(SECOND, false), "number of learning rules of module 1 is 0"),
        (Change::modulator(FIRST, f64::NAN), "modulator is NaN"),
        (Change::add_stimulus(poisson(nowhere, 1.0)), "module of stimulus 7"),
        (
            Change::add_stimulus(poisson(FIRST, 1.0).end(5.0)),
            "times count from the start of the run",
        ),
        (
            Change::replace_stimulus(StimulusId::new(0), poisson(FIRST, -1.0)),
            "rate (Hz) of stimulus 0 (Poisson) on module 0 is -1.0",
        ),
        (
            Change::replace_stimulus(no_stimulus, poisson(FIRST, 1.0)),
            "stimulus is 7, but must be from 0 to 6",
        ),
        (Change::end_stimulus(no_stimulus), "stimulus is 7"),
    ];
    let [mut engine, mut untouched] =
        [(); 2].map(|()| specimen::model().engine().unwrap().build().unwrap());
    assert!(record(&mut engine, 20.0) == record(&mut untouched, 20.0));
    for (change, expected) in cases {
        let message = engine.apply(change).unwrap_err().to_string();
        assert!(message.contains(expected), "{message:?} does not say {expected:?}");
    }
    #[cfg(feature = "snapshot")]
    assert!(engine.snapshot().unwrap().to_bytes() == untouched.snapshot().unwrap().to_bytes());
    assert!(record(&mut engine, 60.0) == record(&mut untouched, 60.0));
}

#[test]
fn a_module_whose_synapses_are_all_on_edges_is_told_to_name_one() {
    let mut engine = engine_of(&network_of([Module::new(3).name("V1")]));
    let message = engine.apply(Change::scale_weights(FIRST, 2.0)).unwrap_err().to_string();
    assert!(message.contains("inside module 0 (V1) is 0") && message.contains("name the edge"));
}

#[test]
fn a_mistake_at_a_set_time_shows_when_the_engine_is_built() {
    let build = |time, module| {
        let model = specimen::model().change_at(900.0, Change::reset);
        let model = model.change_at(time, move || Change::silent(ModuleId::new(module), true));
        model.engine().unwrap().build().unwrap_err().to_string()
    };
    assert!(build(500.0, 9).starts_with("change 1: module is 9"));
    assert!(build(-1.0, 0).starts_with("change 1: time (ms) is -1.0"));
    assert!(build(f64::NAN, 0).starts_with("change 1: time (ms) is NaN"));
}
