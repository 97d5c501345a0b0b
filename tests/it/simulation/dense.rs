//! Dense input between short runs takes loops of its own. Recording each pulse turns those off, so
//! the two ways must agree to the bit.

use lifl::sink::{Interest, Recorder};
use lifl::stimulus::{Poisson, Routing};
use lifl::{Class, Decay, Distribution, Edge, Model, Module, Neuron, Stimulus, Weight};

use super::random_case::Dice;
use super::support::{FIRST, network_of};

const STOP: f64 = 12.0;

fn module(dice: &mut Dice, size: usize) -> Module {
    let decay =
        dice.pick(&[Decay::Exponential(10.0), Decay::Exponential(0.3), Decay::Linear(0.05)]);
    let neuron = Neuron::new()
        .decay(decay)
        .latency_curve(0.05, dice.pick(&[0.0, 0.2]))
        .lif(dice.pick(&[true, false]))
        .sum_simultaneous(dice.pick(&[true, false, false]))
        .refractory(dice.pick(&[0.0, 0.4, 2.0, 2.0]))
        .reset(dice.pick(&[0.0, 0.3]));
    let module = Module::new(size).neuron(neuron).amplitudes(1.0, 4.0);
    let module = module.initial_distribution(Distribution::uniform(0.0, 1.0));
    let module = match dice.below(7) {
        0 => module.neuron_of(Class::Inhibitory, neuron.threshold_constant(0.1)),
        1 => module.neuron(neuron.bias(0.12)),
        2 => module.neuron(neuron.floor(-0.5)).refractory_periods(Distribution::uniform(0.5, 3.0)),
        3 => module
            .exponential_decays(Distribution::uniform(2.0, 20.0))
            .biases(Distribution::uniform(-0.1, 0.3)),
        _ => module,
    };
    if dice.below(3) == 0 { module.small_world(6, 1.0).weight(0.02) } else { module }
}

fn model(seed: u64) -> Model {
    let mut dice = Dice::new(seed, false);
    // The larger has two blocks of background.
    let size = dice.pick(&[300, 4_200]);
    let mut network = network_of([module(&mut dice, size)]).seed(seed);
    for _ in 0..2 {
        let weight = Weight::gaussian(0.02, dice.pick(&[0.0, 0.005]));
        let edge = Edge::new(FIRST, FIRST).synapses(15 * size).weight(weight);
        let edge = edge.delay(Distribution::uniform(dice.pick(&[0.0, 0.3, 0.3]), 1.5));
        network.add_edge(match dice.below(4) {
            0 => edge,
            1 => edge.delay(0.7),
            _ => edge.delay_step(0.3),
        });
    }
    let (kind, amplitude) = (dice.below(5), 0.25);
    let model = Model::new(network).stimulus(move || match kind {
        0 | 1 => Stimulus::new(FIRST, Poisson::new(size, 1_000.0))
            .routing(Routing::OneEach)
            .amplitude(amplitude),
        _ => Stimulus::background(FIRST, 1_000.0).amplitude(amplitude),
    });
    match kind {
        4 => model.stimulus(|| Stimulus::background(FIRST, 200.0).amplitude(-0.1)),
        _ => model,
    }
}

#[test]
fn the_loops_for_dense_input_give_the_bits_of_taking_each_pulse_by_itself() {
    const MODELS: u64 = 80;
    let mut lively = 0;
    for seed in 0..MODELS {
        let model = model(seed);
        let network = model.network().build().unwrap();
        let run = |threads, interest: Interest| {
            let mut engine = model.engine_on(&network).threads(threads).build().unwrap();
            let mut recorder = Recorder::of(interest);
            for stop in [STOP / 3.0, STOP] {
                engine.run_until(stop, &mut recorder).unwrap();
            }
            let outcome =
                (recorder.firings().to_vec(), engine.counts(), engine.states(FIRST).unwrap());
            (outcome, recorder.signal(FIRST).map(<[f64]>::to_vec))
        };
        let expected = run(1, Interest::FIRINGS | Interest::SIGNAL | Interest::BURNINGS);
        for threads in [1, 3] {
            assert!(run(threads, Interest::FIRINGS | Interest::SIGNAL) == expected, "model {seed}");
            assert!(run(threads, Interest::FIRINGS).0 == expected.0, "model {seed}");
        }
        lively += u64::from(expected.0.0.len() > 300);
    }
    assert!(2 * lively > MODELS, "only {lively} models were lively");
}
