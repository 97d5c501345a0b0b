//! No parameter, however wild, panics or hangs.

use std::cell::Cell;

use lifl::sink::{Flow, SinkError};
use lifl::stimulus::{Constant, Generator, Noise, Poisson, Routing, Spike, Stream};
use lifl::{Decay, Edge, Engine, Length, Module, Neuron, Stdp, Stimulus, Synapse, Weight};
use proptest::collection::vec;

use super::support::{FIRST, OnBatch, SECOND, network_of, seeded_runner};
use crate::specimen;

const NUMBERS: [f64; 14] = [
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    -1e30,
    -1.0,
    -0.0,
    0.0,
    5e-324,
    1e-300,
    1e-12,
    1.0,
    1e12,
    1e30,
];
const COUNTS: [usize; 7] = [0, 1, 2, 3, 257, 1 << (usize::BITS * 5 / 8), usize::MAX];

/// How many parameters [`run`] has.
const PLACES: usize = 48;

/// Gives the usual value of each parameter in turn, but a wild one at the chosen places.
struct Parameters<'a> {
    wild: &'a [(usize, usize)],
    place: Cell<usize>,
}

impl Parameters<'_> {
    fn next<T: Copy>(&self, usual: T, wild: &[T]) -> T {
        let place = self.place.replace(self.place.get() + 1);
        let chosen = self.wild.iter().find(|&&(at, _)| at == place);
        chosen.map_or(usual, |&(_, choice)| wild[choice % wild.len()])
    }
}

fn run(wild: &[(usize, usize)]) -> Result<(), SinkError> {
    let parameters = Parameters { wild, place: Cell::new(0) };
    let x = |usual| parameters.next(usual, &NUMBERS);
    let n = |usual| parameters.next(usual, &COUNTS);

    let neuron = Neuron::new().latency_curve(x(1.0), x(0.1)).threshold_constant(x(0.04));
    let neuron = neuron.refractory(x(1.0)).burst(n(2), x(0.5));
    let rule = Stdp::new().learning_rates(x(0.1), x(0.1)).time_constants(x(5.0), x(9.0));
    let first = Module::new(n(12)).neuron(neuron.decay(Decay::Linear(x(0.07))));
    let first = first.small_world(n(4), x(0.5)).weight(Weight::gaussian(x(0.3), x(0.1)));
    let second = Module::new(3).neuron(neuron.decay(Decay::Exponential(x(9.0))));
    let second = second.listed([Synapse::new(0, n(1), x(0.5))]).initial_state(x(0.5));
    let mut network = network_of([
        first.excitatory_ratio(x(0.8)).amplitudes(x(1.0), x(1.0)),
        second.stdp(rule.timeout(x(3.0))).max_weight(x(1.0)),
    ]);
    let edge = Edge::new(FIRST, SECOND).synapses(n(9)).weight(x(0.4));
    network.add_edge(edge.length(Length::gamma(x(9.0), x(4.0))));
    network.add_edge(Edge::new(SECOND, FIRST).listed([Synapse::new(0, 0, 2.0).delay(x(1.0))]));
    let network = network.conduction_speed(x(5.0));

    let generators: [Box<dyn Generator>; 5] = [
        Box::new(Poisson::new(n(3), x(200.0))),
        Box::new(Poisson::new(3, 200.0).on_grid(x(0.5))),
        Box::new(Constant::new(2, x(2.0))),
        Box::new(Noise::new(2, x(3.0))),
        Box::new(Stream::new(1, [Spike::new(x(1.0), n(0)).scaled(x(1.0))])),
    ];
    let (amplitude, start, end, targets) = (x(0.6), x(0.0), x(15.0), n(3));
    let routings = [Routing::Random(targets), Routing::Strided(targets), Routing::All];
    let stimuli = generators.into_iter().zip(routings.into_iter().cycle()).map(|(spikes, to)| {
        Stimulus::new(FIRST, spikes).routing(to).amplitude(amplitude).start(start).end(end)
    });
    let (bin, max_rate, time, step, stop) = (x(1.0), x(1e5), x(3.0), x(1.0), x(20.0));
    assert_eq!(parameters.place.get(), PLACES);

    let engine = Engine::builder(&network.build()?).stimuli(stimuli);
    let mut engine = engine.signal_bin(bin).max_rate(max_rate).build()?;
    engine.inject(time, SECOND, 0, step)?;
    // A valid run may be endless, but must keep handing over batches, and stop when asked.
    let (mut recorder, mut batches) = (specimen::everything(), 0);
    let patience = OnBatch::new(|_| {
        batches += 1;
        Ok(if batches < 60 { Flow::Continue } else { Flow::Stop })
    });
    engine.run_until(stop, &mut (&mut recorder, patience))?;

    let states = [engine.states(FIRST)?, engine.states(SECOND)?].concat();
    assert!(states.iter().all(|&state| state >= 0.0), "{states:?}");
    assert!(engine.module_synapses(SECOND)?[0].weight.is_finite());
    assert!(recorder.burnings().iter().all(|it| it.before >= 0.0 && it.after >= 0.0));
    assert!(recorder.signals().flat_map(|(_, signal)| signal).all(|value| value.is_finite()));
    Ok(())
}

#[test]
fn each_parameter_takes_each_wild_value() {
    run(&[]).unwrap();
    for place in 0..PLACES {
        let refused = (0..NUMBERS.len()).filter(|&choice| run(&[(place, choice)]).is_err());
        assert!((1..NUMBERS.len()).contains(&refused.count()), "parameter {place}");
    }
}

#[test]
fn several_parameters_are_wild_at_once() {
    let valid_alone: Vec<(usize, usize)> = (0..PLACES)
        .flat_map(|place| (0..NUMBERS.len()).map(move |choice| (place, choice)))
        .filter(|&wild| run(&[wild]).is_ok())
        .collect();
    let outcome = seeded_runner().run(&vec(proptest::sample::select(valid_alone), 2..9), |wild| {
        let _refusal = run(&wild);
        Ok(())
    });
    outcome.unwrap();
}
