//! The bias, the reset and the floor.

use lifl::stimulus::Constant;
use lifl::{Cell, Decay, Module, Neuron, SeededRng, Stimulus};

use super::support::{FIRST, assert_says, engine_of, firing_times, network_of, record};

fn one(neuron: Neuron, state: f64) -> lifl::NetworkBuilder {
    network_of([Module::new(1).neuron(neuron).initial_state(state)])
}

#[test]
fn a_bias_fires_a_lif_neuron_at_the_times_of_the_closed_form_without_pulses() {
    let neuron = Neuron::new().lif(true).threshold_constant(0.0).decay(Decay::Exponential(10.0));
    let mut engine = engine_of(&one(neuron.bias(0.15).reset(0.5), 0.0), []);
    let times = firing_times(&record(&mut engine, 100.0));
    assert_eq!((times.len(), engine.counts().pulses), (10, 0));
    for (time, turn) in times.into_iter().zip(0..) {
        assert!(
            (time - 10.0 * 3f64.ln() - f64::from(turn) * (2.0 + 10.0 * 2f64.ln())).abs() < 1e-11
        );
    }
}

#[test]
fn a_bias_is_the_limit_of_ever_finer_constant_input() {
    let (linear, exponential) = (Neuron::new(), Neuron::new().decay(Decay::Exponential(10.0)));
    // What is compared is the first firing, or else the last state.
    for (neuron, bias, state, stop, fires) in [
        (exponential.lif(true), 0.15, 0.0, 30.0, true),
        (exponential, 0.15, 0.0, 30.0, true),
        (linear.latency_curve(2.0, 0.5), 0.2, 0.3, 30.0, true),
        (linear, -0.05, 1.3, 30.0, true),
        (linear, -0.05, 1.2, 3.0, false),
        (exponential, -0.05, 1.2, 12.0, false),
        (linear.floor(-2.0), -0.1, 0.5, 20.0, false),
        (linear.floor(f64::NEG_INFINITY), 0.1, -1.0, 15.0, false),
    ] {
        let outcome = |neuron, stimulus: Option<Stimulus>| {
            let mut engine = engine_of(&one(neuron, state), stimulus);
            let first = firing_times(&record(&mut engine, stop)).first().copied();
            assert_eq!(first.is_some(), fires, "{neuron:?}");
            first.unwrap_or(engine.states(FIRST).unwrap()[0])
        };
        let exact = outcome(neuron.bias(bias), None);
        for interval in [1e-2, 1e-3] {
            let pulses =
                Stimulus::new(FIRST, Constant::new(1, interval)).amplitude(bias * interval);
            let error = (outcome(neuron, Some(pulses)) - exact).abs();
            assert!(error < 3.0 * interval, "{neuron:?} with {bias}: {error} at {interval} ms");
        }
    }
}

#[test]
fn a_cell_does_what_the_engine_does() {
    let mut rng = SeededRng::new(1);
    for case in 0..32 {
        let flag = |bit: usize| case >> bit & 1 == 1;
        let neuron = Neuron::new().lif(flag(0)).decay(if flag(1) {
            Decay::Exponential(10.0)
        } else {
            Decay::Linear(0.05)
        });
        let neuron = neuron.bias(if flag(2) { 0.12 } else { -0.02 }).floor(-0.5).reset(0.3);
        let neuron = neuron.sum_simultaneous(flag(3)).burst(1 + usize::from(flag(4)), 1.5);
        let (mut cell, mut engine) = (Cell::new(neuron).unwrap(), engine_of(&one(neuron, 0.0), []));
        let mut expected = Vec::new();
        for time in (0..60).map(|turn| f64::from(turn) * 1.7) {
            expected.extend(cell.advance_to(time).unwrap());
            for step in [(); 2].map(|()| 1.4 * rng.uniform() - 0.5) {
                cell.pulse(step).unwrap();
                engine.inject(time, FIRST, 0, step).unwrap();
            }
        }
        expected.extend(cell.advance_to(110.0).unwrap());
        let times = firing_times(&record(&mut engine, 110.0));
        assert!(times.len() > 3 && times.len() == expected.len(), "{neuron:?}");
        assert!(times.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{neuron:?}");
        assert!((engine.states(FIRST).unwrap()[0] - cell.state()).abs() < 1e-9);
    }
}

#[test]
fn a_reset_is_held_and_then_decays_however_long_no_pulse_comes() {
    let neuron =
        Neuron::new().lif(true).decay(Decay::Exponential(1.0)).reset(-0.5).floor(f64::NEG_INFINITY);
    let mut engine =
        engine_of(&network_of([Module::new(20).neuron(neuron).initial_state(0.0)]), []);
    // The levels have their origin at 0 until 32 ms.
    engine.inject(31.0, FIRST, 0, 2.0).unwrap();
    engine.inject(35.0, FIRST, 1, 0.1).unwrap();
    for (time, state) in [(32.5, -0.5), (34.0, -0.5 / 1f64.exp()), (36.0, -0.5 / 3f64.exp())] {
        engine.run_until(time, &mut ()).unwrap();
        assert!((engine.states(FIRST).unwrap()[0] - state).abs() < 1e-12, "{time}");
    }
}

#[test]
fn values_out_of_range_are_refused() {
    for (neuron, state, parts) in [
        (Neuron::new().reset(1.04), 0.0, ["reset is 1.04", "below the threshold"]),
        (Neuron::new().reset(-0.1), 0.0, ["reset is -0.1", "the floor, 0.0"]),
        (Neuron::new().floor(0.1), 0.5, ["floor is 0.1", "at most 0"]),
        (Neuron::new().bias(f64::NAN), 0.0, ["bias", "NaN"]),
        (Neuron::new().floor(-1.0), -1.5, ["initial state is -1.5", "from -1.0"]),
        (Neuron::new().threshold_constant(0.0), 0.0, ["constant c is 0.0", "1e-12"]),
    ] {
        assert_says(one(neuron, state).build().unwrap_err(), &parts);
    }
}

#[test]
fn a_neuron_that_is_reset_and_one_that_its_spike_sends_to_the_floor_fire_together() {
    let neuron = Neuron::new().lif(true).refractory(0.0).bias(0.2);
    let pair = Module::new(2).excitatory(0).neuron(neuron).initial_states([0.7, 0.1]);
    let network = network_of([pair.listed([lifl::Synapse::new(0, 1, 1.0)])]);
    let times = firing_times(&record(&mut engine_of(&network, []), 20.0));
    assert!(times.len() == 5 && times[1] == times[2] && times[3] == times[4], "{times:?}");
}
