//! Parameters of each neuron's own, read back from what the neurons do.

use lifl::stimulus::Constant;
use lifl::{Class, Decay, Distribution, Engine, Module, Neuron, PerNeuron, Stimulus};

use super::statistics::{assert_follows, gaussian_cdf};
use super::support::{FIRST, assert_says, engine_of, integrators, network_of, record};

fn spike_trains(mut engine: Engine, size: usize, stop: f64) -> Vec<Vec<f64>> {
    let mut trains = vec![Vec::new(); size];
    for firing in record(&mut engine, stop).firings() {
        trains[firing.module.index() + firing.neuron].push(firing.time);
    }
    trains
}

/// Integrators have gathered their bias after 1 ms.
fn biases(module: Module, threads: usize) -> Vec<f64> {
    let network = network_of([module]).build().unwrap();
    let mut engine = Engine::builder(&network).threads(threads).build().unwrap();
    engine.run_until(1.0, &mut ()).unwrap();
    engine.states(FIRST).unwrap()
}

#[test]
fn a_module_of_individuals_fires_as_a_module_for_each_would() {
    let (c, decay) = ([0.02, 0.3, 0.1, 0.5, 0.05], [8.0, 20.0, 11.0, 30.0, 5.0]);
    let (bias, refractory) = ([0.1, 0.0, -0.01, 0.06, 0.3], [0.0, 2.0, 5.0, 1.0, 3.3]);
    let input =
        |module| Stimulus::new(lifl::ModuleId::new(module), Constant::new(1, 0.7)).amplitude(0.13);
    for lif in [false, true] {
        let neuron = Neuron::new().lif(lif).reset(0.2);
        let module = Module::new(5).initial_state(0.0).threshold_constants(c).biases(bias);
        let module = module.exponential_decays(decay).refractory_periods(refractory).neuron(neuron);
        let together = spike_trains(engine_of(&network_of([module]), [input(0)]), 5, 100.0);
        let singles = (0..5).map(|it| {
            let neuron = neuron.threshold_constant(c[it]).bias(bias[it]).refractory(refractory[it]);
            Module::new(1).initial_state(0.0).neuron(neuron.decay(Decay::Exponential(decay[it])))
        });
        let apart = spike_trains(engine_of(&network_of(singles), (0..5).map(input)), 5, 100.0);
        for (together, apart) in together.iter().zip(&apart) {
            assert!(together.len() > 3 && together.len() == apart.len());
            assert!(together.iter().zip(apart).all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }
}

#[test]
fn drawn_values_follow_their_distribution_on_any_threads() {
    let module = integrators(9_001).biases(Distribution::normal(0.3, 0.02));
    let drawn = biases(module.clone(), 1);
    assert_eq!(drawn, biases(module.clone(), 3));
    // Another parameter has its own stream, and so has each class.
    assert_eq!(
        drawn,
        biases(module.clone().refractory_periods(Distribution::uniform(1.0, 2.0)), 1)
    );
    let other =
        biases(module.biases(PerNeuron::of(Class::Excitatory, Distribution::uniform(0.0, 0.1))), 1);
    assert!(other[..7_201].iter().all(|&bias| bias < 0.1) && other[7_201..] == drawn[7_201..]);
    assert_follows(drawn, |bias| gaussian_cdf((bias - 0.3) / 0.02));
}

#[test]
fn a_list_for_one_class_leaves_the_other_alone() {
    let module = integrators(4).excitatory(2).biases(PerNeuron::of(Class::Inhibitory, [0.25, 0.5]));
    assert_eq!(biases(module, 1), [0.0, 0.0, 0.25, 0.5]);
}

#[test]
fn initial_states_can_be_drawn() {
    let module = integrators(9_001).initial_distribution(Distribution::uniform(0.2, 0.6));
    let states = biases(module.clone(), 1);
    assert_eq!(states, biases(module, 3));
    assert_follows(states, |state| (state - 0.2) / 0.4);
}

#[test]
fn every_value_is_checked_and_its_neuron_named() {
    let module = || Module::new(3).name("V1");
    let resets_high = || module().neuron(Neuron::new().reset(1.2));
    let mut last_is_wrong = vec![2.0; 10_000];
    last_is_wrong[9_999] = -1.0;
    for (module, says) in [
        (module().exponential_decays([5.0, 0.0, 5.0]), ["V1", "of neuron 1 is 0.0", "above 0"]),
        (module().biases([0.0, 0.0, f64::NAN]), ["bias", "of neuron 2", "NaN"]),
        (module().biases([0.0; 4]), ["bias", "is 4", "3, one for each neuron"]),
        (
            module().biases(PerNeuron::of(Class::Inhibitory, [0.0; 3])),
            ["is 3", "1, one", "inhibitory"],
        ),
        (
            module().linear_decays(Distribution::uniform(1.0, 0.0)),
            ["linear decay", "high end", "0.0"],
        ),
        (resets_high().threshold_constants([0.5, 0.1, 0.5]), ["reset of neuron 1", "1.2", "1.1"]),
        (
            Module::new(10_000).refractory_periods(last_is_wrong),
            ["refractory", "neuron 9999", "-1.0"],
        ),
        (
            Module::new(99).threshold_constants(Distribution::normal(0.1, 0.1)),
            ["c of neuron", "is -", "a bound"],
        ),
        (
            Module::new(99).initial_distribution(Distribution::normal(0.1, 0.1)),
            ["state of neuron", "is -", "a bound"],
        ),
    ] {
        assert_says(network_of([module]).outline().unwrap_err(), &says);
    }
    network_of([resets_high().threshold_constants([0.5; 3])]).outline().unwrap();
}
