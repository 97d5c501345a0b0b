//! One neuron, stepped by hand.

use lifl::{Cell, Decay, Module, Neuron, SeededRng};

use super::support::{FIRST, assert_says, engine_of, firing_times, network_of, record};

fn pulsed(neuron: Neuron, step: f64) -> Cell {
    let mut cell = Cell::new(neuron).unwrap();
    assert!(cell.pulse(step).unwrap());
    cell
}

#[test]
fn a_passive_state_decays_and_stays_above_zero() {
    for (decay, time, state) in [
        (Decay::Linear(0.125), 2.0, 0.75),
        (Decay::Linear(0.125), 20.0, 0.0),
        (Decay::Exponential(10.0), 10.0, (-1.0_f64).exp()),
    ] {
        let mut cell = pulsed(Neuron::new().decay(decay), 1.0);
        assert!(cell.advance_to(time).unwrap().is_empty());
        assert!((cell.state() - state).abs() < 1e-15);
    }
    assert_eq!(pulsed(Neuron::new(), -3.0).state(), 0.0);
}

#[test]
fn the_latency_follows_its_curve_from_the_threshold_to_zero() {
    let neuron = Neuron::new().latency_curve(2.0, 0.5).threshold_constant(0.25);
    let states = [1.25_f64.next_down(), 1.25, 2.0, 5.0, 9.0];
    let latencies = [None, Some(7.5), Some(1.5), Some(0.0), Some(0.0)];
    assert_eq!(states.map(|state| pulsed(neuron, state).next_spike()), latencies);
    assert_eq!(pulsed(neuron.lif(true), 1.25).next_spike(), Some(0.0));
}

#[test]
fn an_active_state_rises_and_pulses_move_or_cancel_its_firing() {
    for (step, spike) in [(0.5, Some(3.0)), (-0.25, Some(6.0)), (-0.5, None)] {
        let mut cell = pulsed(Neuron::new(), 1.25);
        cell.advance_to(2.0).unwrap();
        assert_eq!(cell.state(), 1.5);
        cell.pulse(step).unwrap();
        assert_eq!(cell.next_spike(), spike);
    }
}

#[test]
fn a_cell_fires_as_a_neuron_of_a_network_does() {
    let bursting =
        Neuron::new().decay(Decay::Exponential(8.0)).latency_curve(1.5, 0.5).burst(3, 1.0);
    for neuron in [Neuron::new(), Neuron::new().lif(true).refractory(0.0), bursting] {
        let network = network_of([Module::new(1).neuron(neuron).initial_state(0.0)]);
        let (mut engine, mut cell) = (engine_of(&network, []), Cell::new(neuron).unwrap());
        let (mut rng, mut spikes) = (SeededRng::new(1), Vec::new());
        while cell.time() < 300.0 {
            spikes.extend(cell.advance_to(cell.time() + rng.exponential()).unwrap());
            let step = 0.3 + 0.5 * rng.gaussian();
            cell.pulse(step).unwrap();
            engine.inject(cell.time(), FIRST, 0, step).unwrap();
        }
        spikes.extend(cell.advance_to(400.0).unwrap());
        let expected = firing_times(&record(&mut engine, 400.0));
        assert!(spikes.len() == expected.len() && spikes.len() > 20);
        assert!(spikes.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9));
    }
}

#[test]
fn a_cell_refuses_bad_input_and_keeps_its_state() {
    assert_says(Cell::new(Neuron::new().refractory(-1.0)).unwrap_err(), &["refractory", "-1.0"]);
    let mut cell = pulsed(Neuron::new(), 1.25);
    cell.advance_to(2.0).unwrap();
    assert_says(cell.advance_to(1.0).unwrap_err(), &["time", "1.0", "from 2.0"]);
    assert_says(cell.pulse(f64::NAN).unwrap_err(), &["step", "NaN"]);
    assert_eq!((cell.time(), cell.state()), (2.0, 1.5));
}
