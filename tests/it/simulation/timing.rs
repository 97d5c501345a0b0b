//! Worked cases of what happens at which instant.

use lifl::sink::{Interest, Recorder, Sender};
use lifl::stimulus::{Constant, StimulusId, Stream};
use lifl::{Edge, EdgeId, Module, ModuleId, Neuron, Stdp, Stimulus, Synapse};

use super::support::{FIRST, SECOND, engine_of, firing_times, integrators, network_of, record};

fn pulses_at<const N: usize>(module: ModuleId, times: [f64; N], amplitude: f64) -> Stimulus {
    Stimulus::new(module, Stream::new(1, times.map(|time| (time, 0)))).amplitude(amplitude)
}

#[test]
fn ties_of_equal_and_opposite_pulses_are_applied_in_the_documented_order() {
    let mut network = network_of([integrators(1), integrators(2).excitatory(1)]);
    let [inhibitory, excitatory] = [1, 0].map(|from| Synapse::new(from, 0, 0.5).delay(3.0));
    network.add_edge(Edge::new(SECOND, FIRST).listed([inhibitory, excitatory]));
    let stimuli = [(FIRST, 5.0, -0.25), (FIRST, 5.0, 0.25), (SECOND, 2.0, 2.0)];
    let mut engine =
        engine_of(&network, stimuli.map(|(to, time, step)| pulses_at(to, [time], step)));
    engine.inject(5.0, FIRST, 0, 0.125).unwrap();
    let recorder = record(&mut engine, 10.0);

    let neuron = |neuron| Sender::Neuron { module: SECOND, neuron };
    let source = |index| Sender::Source { stimulus: StimulusId::new(index), source: 0 };
    let tied = recorder.burnings().iter().filter(|burning| burning.time == 5.0);
    assert_eq!(
        tied.map(|burning| (burning.sender, burning.after)).collect::<Vec<_>>(),
        [
            (neuron(0), 0.5),
            (neuron(1), 0.0),
            (source(0), 0.0),
            (source(1), 0.25),
            (Sender::Injection, 0.375)
        ]
    );
}

#[test]
fn ties_with_a_due_firing_cannot_cancel_it() {
    let stimuli = [pulses_at(FIRST, [1.0], 1.5), pulses_at(FIRST, [3.0], -9.0)];
    let network = network_of([Module::new(1).initial_state(0.0)]);
    let recorder = record(&mut engine_of(&network, stimuli), 10.0);
    assert_eq!(firing_times(&recorder), [3.0]);
    assert!(recorder.burnings()[1].refractory);
}

#[test]
fn input_times_may_be_unsorted_repeated_and_at_or_just_after_zero() {
    let stimulus = pulses_at(FIRST, [7.0, 1e-9, 0.0, 7.0, 5e-324, -0.0], 0.125);
    let recorder = record(&mut engine_of(&network_of([integrators(1)]), [stimulus]), 10.0);
    let times: Vec<f64> = recorder.burnings().iter().map(|burning| burning.time).collect();
    assert_eq!(times, [0.0, 0.0, 5e-324, 1e-9, 7.0, 7.0]);
    assert_eq!(recorder.burnings()[5].after, 0.75);
}

#[test]
fn long_trains_give_exactly_100_000_events() {
    for start in [0.0, 1e7] {
        let train = Stimulus::new(FIRST, Constant::new(1, 0.1)).start(start).end(start + 10_000.0);
        let mut recorder = Recorder::of(Interest::BURNINGS);
        let mut engine = engine_of(&network_of([Module::new(1)]), [train]);
        engine.run_until(start + 20_000.0, &mut recorder).unwrap();
        let times = recorder.burnings().iter().map(|burning| burning.time);
        assert!(times.eq((0..100_000).map(|i| start + f64::from(i) * 0.1)), "from {start}");
    }
}

#[test]
fn a_pulse_at_the_refractory_end_counts_early_or_late_in_a_run() {
    for onset in [0.0, 0.3, 1e7 + 0.3, 1e11] {
        for (spikes, size) in [(1, 1), (3, 1), (1, 20), (3, 20)] {
            let neuron = Neuron::new().lif(true).refractory(2.1).burst(spikes, 0.7);
            let end = onset + (spikes - 1) as f64 * 0.7 + 2.1;
            // Any closer, and it could be the same time as written.
            let stimulus = pulses_at(FIRST, [onset, end * (1.0 - 2e-15), end], 2.0);
            let mut engine = engine_of(&network_of([integrators(size).neuron(neuron)]), [stimulus]);
            let mut recorder = Recorder::of(Interest::FIRINGS | Interest::BURNINGS);
            engine.run_until(end + 10.0, &mut recorder).unwrap();
            let ignored = recorder.burnings().iter().step_by(size).map(|it| it.refractory);
            assert_eq!(ignored.collect::<Vec<_>>(), [false, true, false], "at {onset}");
            assert_eq!(firing_times(&recorder)[spikes * size], end);
        }
    }
}

/// The weight, from 0.5, of a synapse of 10 ms after its two neurons were made to fire.
fn learned<const A: usize, const B: usize>(sender: [f64; A], receiver: [f64; B]) -> f64 {
    let rule = Stdp::new().learning_rates(0.1, 0.2).time_constants(15.0, 30.0).timeout(3.0);
    let learner = integrators(1).stdp(rule).max_weight(1.0);
    let mut network = network_of([integrators(1).amplitudes(0.01, 1.0), learner]);
    network.add_edge(Edge::new(FIRST, SECOND).weight(0.5).length(51.0));
    let stimuli = [pulses_at(FIRST, sender, 2.0), pulses_at(SECOND, receiver, 2.0)];
    let mut engine = engine_of(&network, stimuli);
    engine.run_until(500.0, &mut ()).unwrap();
    engine.edge_synapses(EdgeId::new(0)).unwrap()[0].weight
}

#[test]
fn stdp_and_delay_pair_spikes_with_arrivals() {
    let raised = |weight: f64, lag: f64| weight + (1.0 - weight) * 0.1 * (-lag / 15.0).exp();
    let lowered = |weight: f64, lag: f64| weight - weight * 0.2 * (-lag / 30.0).exp();
    for (case, weight, expected) in [
        ("no spike to pair with", learned([0.0], []), 0.5),
        ("no arrival to pair with", learned([], [0.0]), 0.5),
        ("the first pair", learned([0.0], [15.0]), raised(0.5, 5.0)),
        ("sent before the spike, arrived after", learned([0.0], [6.0]), lowered(0.5, 4.0)),
        ("an ignored arrival", learned([0.0], [9.0]), lowered(0.5, 1.0)),
        ("zero lag", learned([0.0], [10.0]), 0.55),
        ("the nearest arrival", learned([0.0, 4.0], [15.0]), raised(0.5, 1.0)),
        ("the nearest spike", learned([0.0], [0.0, 7.0]), lowered(0.5, 3.0)),
        ("two spikes", learned([0.0], [12.0, 20.0]), raised(raised(0.5, 2.0), 10.0)),
        ("both ways", learned([0.0, 20.0], [15.0]), lowered(raised(0.5, 5.0), 15.0)),
        ("at the timeout", learned([0.0], [100.0]), raised(0.5, 90.0)),
        ("beyond the timeout", learned([0.0], [100.001]), 0.5),
    ] {
        assert!((weight - expected).abs() < 1e-14, "{case}: {weight}, not {expected}");
    }
}
