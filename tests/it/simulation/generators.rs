//! The spikes of the built-in generators against theory.

use lifl::Stimulus;
use lifl::sink::Input;
use lifl::stimulus::{Constant, Generator, Noise, Poisson, Spike, Stream, from_iter};

use super::statistics::{assert_binomial, assert_even, assert_follows, assert_near};
use super::support::{FIRST, engine_of, integrators, network_of, record};

const SOURCES: usize = 20;
const START: f64 = 100.0;
const SPAN: f64 = 40_000.0;

fn inputs(generator: impl Generator) -> Vec<Input> {
    let stimulus = Stimulus::new(FIRST, generator).start(START).end(START + SPAN);
    let mut engine = engine_of(&network_of([integrators(1)]), [stimulus.amplitude(0.0)]);
    let inputs = record(&mut engine, START + SPAN + 100.0).inputs().to_vec();
    assert!(inputs.iter().all(|input| (START..START + SPAN).contains(&input.time)));
    inputs
}

fn spikes(generator: impl Generator) -> Vec<(f64, usize)> {
    inputs(generator).iter().map(|input| (input.time, input.source)).collect()
}

/// From each spike back to the last one of its source, or to the start.
fn intervals(inputs: &[Input]) -> Vec<f64> {
    let mut last = [START; SOURCES];
    inputs.iter().map(|it| it.time - std::mem::replace(&mut last[it.source], it.time)).collect()
}

#[test]
fn poisson_sources_have_exponential_intervals_and_are_independent() {
    let inputs = inputs(Poisson::new(SOURCES, 50.0));
    let expected = SOURCES as f64 * SPAN * 0.05;
    assert_near(inputs.len() as f64, expected, expected.sqrt());
    assert_follows(intervals(&inputs), |interval| 1.0 - (-interval * 0.05).exp());
    let pairs = inputs.chunks_exact(2).map(|pair| pair[0].source * SOURCES + pair[1].source);
    assert_even(pairs, 0..SOURCES * SOURCES);
}

#[test]
fn poisson_sources_on_a_grid_make_one_trial_a_step() {
    let inputs = inputs(Poisson::new(SOURCES, 75.0).on_grid(4.0));
    assert_binomial(inputs.len(), SOURCES * (SPAN / 4.0) as usize, 0.3);
    assert_even(inputs.iter().map(|input| input.source), 0..SOURCES);
    assert!(inputs.iter().all(|input| (input.time - START) % 4.0 == 0.0));
    let intervals = intervals(&inputs);
    for steps in 1..6 {
        let count = intervals.iter().filter(|&&it| it == 4.0 * f64::from(steps)).count();
        assert_binomial(count, intervals.len(), 0.3 * 0.7_f64.powi(steps - 1));
    }
}

#[test]
fn a_certain_spike_in_each_step_is_constant_input() {
    let expected: Vec<_> = (0..4_000)
        .flat_map(|i| [0, 1].map(|source| (START + f64::from(i) * 10.0, source)))
        .collect();
    assert_eq!(spikes(Constant::new(2, 10.0)), expected);
    assert_eq!(spikes(Poisson::new(2, 100.0).on_grid(10.0)), expected);
}

#[test]
fn noise_sources_have_uniform_intervals() {
    let inputs = inputs(Noise::new(SOURCES, 20.0));
    // A renewal count has the variance of a Poisson one times that of an interval of mean 1.
    let expected = SOURCES as f64 * SPAN / 20.0;
    assert_near(inputs.len() as f64, expected, (expected / 3.0).sqrt());
    assert_even(inputs.iter().map(|input| input.source), 0..SOURCES);
    assert_follows(intervals(&inputs), |interval| interval / 40.0);
}

#[test]
fn generators_without_rate_or_sources_are_silent() {
    assert_eq!(spikes(Poisson::new(5, 0.0)), []);
    assert_eq!(spikes(Poisson::new(5, 0.0).on_grid(1.0)), []);
    assert_eq!(spikes(Poisson::new(0, 50.0)), []);
    assert_eq!(spikes(Constant::new(0, 1.0)), []);
    assert_eq!(spikes(Noise::new(0, 1.0)), []);
}

#[test]
fn the_window_of_a_stimulus_is_half_open() {
    let times = [START.next_down(), START, (START + SPAN).next_down(), START + SPAN];
    assert_eq!(spikes(Stream::new(1, times.map(|time| (time, 0)))), [(times[1], 0), (times[2], 0)]);
}

#[test]
fn a_volley_is_its_spikes_in_turn() {
    let volley = from_iter(5, [Spike::volley(200.0, 1..4), Spike::volley(300.0, 2..2)]);
    assert_eq!(spikes(volley), [(200.0, 1), (200.0, 2), (200.0, 3)]);
}
