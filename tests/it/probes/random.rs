//! Probes on random networks, against engines that are stopped and asked.

use lifl::sink::{Interest, Probe, Recorder};
use lifl::stimulus::{Constant, Poisson, Routing};
use lifl::{Change, SeededRng, Stdp, Stimulus, Synapse, Synapses, Weight};
use lifl::{Class, Decay, Distribution, Edge, Engine, Model, Module, ModuleId, Network, Neuron};

use super::{FIRST, assert_agrees};
use crate::specimen;

const STOP: f64 = 60.0;

fn pick<T: Copy>(rng: &mut SeededRng, choices: &[T]) -> T {
    choices[rng.below(choices.len())]
}

/// Most decays are so fast that the origin of the levels moves several times in a run.
fn neuron(rng: &mut SeededRng) -> Neuron {
    let decays = [0.1, 0.3, 0.5, 20.0].map(Decay::Exponential);
    let decay =
        if rng.below(3) == 0 { Decay::Linear(pick(rng, &[0.01, 1.0])) } else { pick(rng, &decays) };
    Neuron::new()
        .decay(decay)
        .lif(rng.below(2) == 0)
        .refractory(pick(rng, &[0.5, 2.0, 2.3, 11.0]))
        .reset(pick(rng, &[0.0, 0.3, 0.7]))
        .floor(pick(rng, &[0.0, 0.0, 0.0, f64::NEG_INFINITY, -0.4]))
        .bias(pick(rng, &[0.0, 0.0, 0.0, 0.0, 0.0, 0.3, 4.0, -0.05]))
        .burst(pick(rng, &[1, 1, 3]), 0.7)
        .sum_simultaneous(rng.below(4) == 0)
}

fn module(rng: &mut SeededRng) -> Module {
    let (size, shared) = (pick(rng, &[3, 12, 40, 90]), neuron(rng));
    let mut module = Module::new(size).neuron(shared).max_weight(0.8);
    if rng.below(3) == 0 {
        module = module.neuron_of(Class::Inhibitory, neuron(rng));
    }
    if rng.below(8) == 0 {
        module = module.refractory_periods(Distribution::uniform(1.0, 4.0));
    }
    // One without synapses of its own, and without learning, can be cut into slices.
    match rng.below(4) {
        0 => module.small_world(2, 0.5).weight(0.3),
        1 => module.small_world(2, 0.5).weight(Weight::gaussian(0.3, 0.1)).stdp(Stdp::new()),
        _ => module,
    }
}

fn model(rng: &mut SeededRng) -> Model {
    let mut network = Network::builder().seed(rng.below(1 << 30) as u64);
    let modules: Vec<_> = (0..1 + rng.below(4)).map(|_| network.add_module(module(rng))).collect();
    for _ in 0..rng.below(6) {
        let edge = Edge::new(pick(rng, &modules), pick(rng, &modules)).synapses(30);
        let weight = Weight::gaussian(0.4, 0.1);
        let weight = if rng.below(4) == 0 { weight.inverted() } else { weight };
        network.add_edge(edge.weight(weight).delay(pick(rng, &[0.01, 1.0, 1.5, 2.0, 3.7])));
    }
    modules.into_iter().fold(Model::new(network), |model, module| {
        // Input that ends early leaves a group silent, with recoveries that nobody notices.
        let (kind, end) = (rng.below(4), pick(rng, &[4.0, 9.0, 25.0, STOP]));
        model.stimulus(move || {
            let stimulus = match kind {
                0 => Stimulus::background(module, 500.0),
                1 => Stimulus::new(module, Poisson::new(90, 300.0)).routing(Routing::OneEach),
                2 => Stimulus::new(module, Poisson::new(9, 80.0).on_grid(0.5))
                    .routing(Routing::Random(3)),
                _ => Stimulus::new(module, Constant::new(1, 7.0)),
            };
            stimulus.amplitude(1.25).end(end)
        })
    })
}

/// Some of the changes that move states and weights. None falls on the time of a sample.
fn with_changes(model: Model, rng: &mut SeededRng) -> Model {
    let changes: [fn() -> Change; 6] = [
        || Change::silent(FIRST, true),
        || Change::silent(FIRST, false),
        || Change::bias(FIRST, 0.2),
        || Change::states(FIRST, 1.1),
        || Change::scale_weights(Synapses::All, 0.5),
        Change::reset,
    ];
    (0..rng.below(4))
        .fold(model, |model, _| model.change_at(STOP * rng.uniform(), pick(rng, &changes)))
}

fn probe(rng: &mut SeededRng, network: &Network) -> Probe {
    let mut probe = Probe::every(pick(rng, &[0.1, 0.25, 0.3, 1.0 / 3.0, 1.0, 7.0]));
    for module in network.outline().modules() {
        let odds = pick(rng, &[1, 3, 10]);
        probe = probe.states(module.id(), (0..module.size()).filter(|_| rng.below(odds) == 0));
    }
    match rng.below(4) {
        0 => probe.weights(Synapses::All),
        1 => probe.chosen_weights(Synapses::All, (0..network.synapse_count() as usize).step_by(7)),
        _ => probe,
    }
}

fn all_synapses(engine: &Engine) -> Vec<Vec<Synapse>> {
    let outline = engine.network().outline();
    let inner = outline.modules().map(|module| engine.module_synapses(module.id()).unwrap());
    inner.chain(outline.edges().map(|edge| engine.edge_synapses(edge.id).unwrap())).collect()
}

#[test]
fn samples_are_what_a_stopped_engine_says_and_change_nothing() {
    let (mut values, mut spikes) = (0, 0);
    for seed in 0..300 {
        let rng = &mut SeededRng::new(seed);
        let model = with_changes(model(rng), &mut SeededRng::new(!seed));
        let network = model.network().build().unwrap();
        let engine =
            |threads| model.engine_on(&network).max_rate(1e9).threads(threads).build().unwrap();
        let events = || Recorder::of(Interest::FIRINGS | Interest::SIGNAL);
        let (mut plain, mut expected) = (engine(1), events());
        plain.run_until(STOP, &mut expected).unwrap();

        let mut sinks =
            (events(), Recorder::of(probe(rng, &network)), Recorder::of(probe(rng, &network)));
        let mut probed = engine(1 + rng.below(4));
        for stop in [pick(rng, &[0.0, 0.9, 7.0]), 7.0 + 20.0 * rng.uniform(), 30.0, STOP] {
            probed.run_until(stop, &mut sinks).unwrap();
        }
        assert!(sinks.0 == expected, "seed {seed}");
        assert!(all_synapses(&probed) == all_synapses(&plain), "seed {seed}");
        assert_eq!(probed.counts(), plain.counts(), "seed {seed}");
        #[cfg(feature = "snapshot")]
        assert!(
            probed.snapshot().unwrap().to_bytes() == plain.snapshot().unwrap().to_bytes(),
            "seed {seed}"
        );

        for recorder in [sinks.1, sinks.2] {
            // Alone and in one go, a sink gets what it gets among others and in pieces.
            let mut alone = recorder.clone();
            alone.clear();
            engine(1).run_until(STOP, &mut alone).unwrap();
            assert!(alone == recorder, "seed {seed}");
            values += assert_agrees(&recorder, engine(1));
        }
        spikes += plain.counts().spikes;
    }
    assert!(values > 1_000_000 && spikes > 30_000, "{values} values, {spikes} spikes");
}

#[test]
fn slices_of_a_large_module_fill_one_row_together() {
    for model in specimen::divisible_models() {
        let network = model.network().build().unwrap();
        let engine = |threads| model.engine_on(&network).threads(threads).build().unwrap();
        let neurons = Probe::every(0.3).states(FIRST, (0..4_300).step_by(97));
        let synapses = Probe::every(20.0).chosen_weights(lifl::EdgeId::new(1), [5, 39_999]);
        let mut recorder = Recorder::of(Interest::from(neurons) | synapses);
        engine(5).run_until(model.stop(), &mut recorder).unwrap();
        assert_eq!(assert_agrees(&recorder, engine(1)), 334 * 45 + 5 * 2);
    }
}

#[test]
fn recoveries_that_no_pulse_has_noticed_show_before_and_after_the_origin_expires() {
    for refractory in [2.0, 40.0] {
        let cell = Neuron::new()
            .lif(true)
            .decay(Decay::Exponential(1.0))
            .reset(0.5)
            .refractory(refractory);
        let mut network = Network::builder();
        network.add_module(Module::new(20).neuron(cell).initial_state(2.0));
        let mut engine = Engine::builder(&network.build().unwrap()).build().unwrap();
        let mut recorder = Recorder::of(Probe::every(1.0).states(ModuleId::new(0), [7]));
        engine.run_until(50.0, &mut recorder).unwrap();
        for (time, state) in recorder.trace(FIRST, 7).unwrap().skip(1) {
            let expected = 0.5 * (refractory - time).min(0.0).exp();
            assert!((state / expected - 1.0).abs() < 1e-12, "{state} at {time} ms");
        }
    }
}
