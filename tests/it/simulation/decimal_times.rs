//! Times that are equal as written, though not as floating-point numbers.

use lifl::sink::{Interest, Recorder};
use lifl::stimulus::{Constant, Stream};
use lifl::{Neuron, Stimulus};

use super::support::{FIRST, engine_of, firing_times, integrators, network_of, record};

#[test]
fn a_pulse_at_the_start_of_a_bin_falls_in_that_bin_and_the_last_bin_ends() {
    for (digits, bins) in [(1, 7), (1, 3_000), (3, 1_000), (7, 1_000)] {
        let time = |bin: usize| (bin * digits) as f64 / 10.0;
        let pulses = Stimulus::new(FIRST, Stream::new(1, (0..bins).map(|bin| (time(bin), 0))))
            .amplitude(0.01);
        let engine = lifl::Engine::builder(&network_of([integrators(1)]).build().unwrap());
        let mut engine = engine.stimulus(pulses).signal_bin(time(1)).build().unwrap();
        let mut recorder = Recorder::of(Interest::SIGNAL);
        engine.run_until(time(bins), &mut recorder).unwrap();
        assert_eq!(recorder.signals().next().unwrap().1, vec![0.01; bins]);
    }
}

#[test]
fn a_pulse_at_the_very_end_of_the_refractory_period_counts() {
    for (period, spikes) in [(2.2, 455), (0.3, 3_334), (0.7, 1_429), (2.0, 500)] {
        let cell = integrators(1).neuron(Neuron::new().lif(true).refractory(period));
        let drive = Stimulus::new(FIRST, Constant::new(1, 0.1)).amplitude(2.0);
        let times = firing_times(&record(&mut engine_of(&network_of([cell]), [drive]), 1_000.0));
        assert_eq!(times.len(), spikes);
        assert!(times.windows(2).all(|pair| (pair[1] - pair[0] - period).abs() < 1e-9));
    }
}

#[test]
fn a_spike_at_the_end_of_a_stimulus_is_left_out() {
    let drive = Stimulus::new(FIRST, Constant::new(1, 0.3)).end(0.9);
    assert_eq!(
        record(&mut engine_of(&network_of([integrators(1)]), [drive]), 2.0).inputs().len(),
        3
    );
}
