//! Poisson input whose rate changes with time.

use std::f64::consts::PI;

use lifl::sink::Interest;
use lifl::stimulus::{Routing, VaryingPoisson};
use lifl::{BuildError, Module, Stimulus};

use super::*;

const SOURCES: usize = 1_000;

fn engine_with(generator: VaryingPoisson, end: f64) -> Result<Engine, BuildError> {
    let stimulus =
        Stimulus::new(FIRST, generator).routing(Routing::OneEach).amplitude(0.0).end(end);
    Engine::builder(&network_of([Module::new(SOURCES)]).build()?).stimulus(stimulus).build()
}

/// Compares the spikes in each 10 ms with the `integral` of the rate from time 0, in Hz × ms.
fn assert_follows(generator: VaryingPoisson, integral: impl Fn(f64) -> f64) {
    let mut recorder = Recorder::of(Interest::INPUTS);
    engine_with(generator, f64::INFINITY).unwrap().run_until(200.0, &mut recorder).unwrap();
    for start in (0..20).map(|bin| 10.0 * f64::from(bin)) {
        let expected = (integral(start + 10.0) - integral(start)) * SOURCES as f64 / 1e3;
        let count =
            recorder.inputs().iter().filter(|it| (start..start + 10.0).contains(&it.time)).count();
        assert!(
            (count as f64 - expected).abs() <= 4.5 * expected.sqrt(),
            "{count} from {start} ms"
        );
    }
    let upper = recorder.inputs().iter().filter(|input| input.source >= SOURCES / 2).count();
    assert!((upper as f64 / recorder.inputs().len() as f64 - 0.5).abs() < 0.02);
}

#[test]
fn steps_ramps_and_functions_give_their_rates() {
    let span = |time: f64, from: f64, to: f64| time.clamp(from, to) - from;
    let steps = [(20.0, 400.0), (55.0, 0.0), (100.0, 100.0), (100.0, 900.0)];
    assert_follows(VaryingPoisson::steps(SOURCES, steps), |time| {
        400.0 * span(time, 20.0, 55.0) + 900.0 * span(time, 100.0, 1e9)
    });
    let ramps = [(20.0, 0.0), (120.0, 1_000.0), (120.0, 200.0)];
    assert_follows(VaryingPoisson::ramps(SOURCES, ramps), |time| {
        5.0 * span(time, 20.0, 120.0).powi(2) + 200.0 * span(time, 120.0, 1e9)
    });
    let wave =
        VaryingPoisson::function(SOURCES, 1_000.0, |time| 500.0 + 500.0 * (PI * time / 40.0).cos());
    assert_follows(wave, |time| 500.0 * time + 500.0 * 40.0 / PI * (PI * time / 40.0).sin());
}

#[test]
fn a_rate_that_stays_at_zero_lets_time_pass() {
    for generator in
        [VaryingPoisson::function(SOURCES, 10.0, |_| 0.0), VaryingPoisson::steps(SOURCES, [])]
    {
        let mut engine = engine_with(generator, f64::INFINITY).unwrap();
        assert!(record(&mut engine, 1_000.0).inputs().is_empty());
        assert_eq!(engine.counts().pulses, 0);
    }
}

#[test]
fn a_rate_out_of_range_is_an_error_only_where_the_run_reaches_it() {
    let rising = || VaryingPoisson::function(SOURCES, 50.0, |time| time);
    assert!(engine_with(rising(), 50.0).unwrap().run_until(100.0, &mut ()).is_ok());
    let mut engine = engine_with(rising(), 100.0).unwrap();
    engine.run_until(50.0, &mut ()).unwrap();
    let message = engine.run_until(100.0, &mut ()).unwrap_err().to_string();
    assert!(message.contains("(VaryingPoisson) on module 0: rate (Hz) at 50."), "{message}");
    assert!(message.ends_with("must be from 0 to the highest rate, 50.0"), "{message}");

    let refusal =
        |rows: [_; 2]| engine_with(VaryingPoisson::steps(1, rows), 1.0).unwrap_err().to_string();
    assert!(refusal([(5.0, 1.0), (4.0, 1.0)]).contains("time (ms) of row 1 is 4.0"));
    assert!(refusal([(0.0, -1.0), (4.0, 1.0)]).contains("rate (Hz) of row 0 is -1.0"));
}
