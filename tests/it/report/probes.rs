use lifl::report::Report;
use lifl::sink::{Probe, Recorder};
use lifl::{Decay, Engine, Model, Module, ModuleId, Network, Neuron, Synapses};

use super::{HOSTILE, assert_says, plot_names, record, texts};
use crate::specimen;

const FIRST: ModuleId = ModuleId::new(0);

/// The report of one neuron that gets a pulse of this `amplitude` every 20 ms.
fn of_neuron(neuron: Neuron, amplitude: f64) -> (Report, f64) {
    let mut network = Network::builder();
    network.add_module(Module::new(1).name(HOSTILE).neuron(neuron).initial_state(0.0));
    let network = network.build().unwrap();
    let mut engine = Engine::builder(&network).build().unwrap();
    (0..20).for_each(|it| engine.inject(20.0 * f64::from(it), FIRST, 0, amplitude).unwrap());
    let mut recorder = Recorder::of(Probe::every(0.125).states(FIRST, [0]));
    engine.run_until(400.0, &mut recorder).unwrap();
    let highest = recorder.trace(FIRST, 0).unwrap().map(|(_, state)| state).fold(0.0, f64::max);
    (Report::new(&network, &recorder, 0.0..400.0).unwrap(), highest)
}

/// The highest number on the axis of the states.
fn top(report: &Report) -> f64 {
    let svg = report.plots().next().unwrap().1.to_svg();
    let numbers: Vec<f64> = texts(&svg).iter().filter_map(|text| text.parse().ok()).collect();
    // The time's axis comes next, and begins lower.
    numbers.windows(2).find(|pair| pair[1] < pair[0]).unwrap()[0]
}

#[test]
fn a_state_that_rises_towards_infinity_is_cut_off() {
    let (report, highest) = of_neuron(Neuron::new().decay(Decay::Linear(0.0)), 0.625);
    assert_eq!((highest, top(&report)), (f64::INFINITY, 2.0));
    assert_says(&report, "is cut off at 2.");
}

#[test]
fn a_high_threshold_is_not_cut_off() {
    let neuron = Neuron::new().lif(true).threshold_constant(21.0).decay(Decay::Linear(0.0));
    let (report, highest) = of_neuron(neuron, 5.0);
    assert_eq!((highest, top(&report)), (20.0, 20.0));
    assert!(!report.to_html().contains("cut off"));
}

#[test]
fn many_samples_make_a_small_page() {
    let states = Probe::every(0.1).states(FIRST, 0..40);
    let interest = lifl::sink::Interest::from(states) | Probe::every(1.0).weights(Synapses::All);
    let (network, recorder) = record(&specimen::model(), interest, 3_000.0);
    let report = Report::new(&network, &recorder, 0.0..3_000.0).unwrap();
    assert_eq!(plot_names(&report), ["states", "weights", "weight_distribution", "structure"]);
    assert_says(
        &report,
        "10 evenly spaced neurons of the 40 that were probed, from 300 ms to 2.3 s",
    );
    assert_says(&report, "all 1,122 probed synapses");
    assert_says(&report, "at 2.999 s");
    assert!(report.to_html().len() < 700_000, "{} bytes", report.to_html().len());

    assert_says(&Report::new(&network, &recorder, 4e3..5e3).unwrap(), "No state was sampled.");
    let mut other = Network::builder();
    other.add_module(Module::new(5));
    let other = Model::new(other).network().build().unwrap();
    let refusal = Report::new(&other, &recorder, 0.0..1.0).unwrap_err().to_string();
    assert!(refusal.contains("no neuron 39 among the 5"), "{refusal}");
}
