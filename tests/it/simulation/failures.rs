//! Generators and sinks that fail or panic.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lifl::sink::{Csv, Flow, Recorder};
use lifl::stimulus::{Generator, Spike, from_iter};
use lifl::{Engine, RunError, Stimulus};

use super::support::{OnBatch, SECOND, assert_says, busy_engine, record};
use crate::specimen;

fn engine_with(generator: impl Generator, threads: usize) -> Engine {
    let builder = specimen::model().engine().unwrap().threads(threads);
    builder.stimulus(Stimulus::new(SECOND, generator)).build().unwrap()
}

#[test]
fn input_times_that_go_back_or_are_nan_and_unknown_sources_name_their_generator() {
    for (spike, parts) in [
        (Spike::new(19.0, 0), ["19.0", "at least 20.0"]),
        (Spike::new(f64::NAN, 0), ["NaN", "at least 20.0"]),
        (Spike::new(30.0, 2), ["is 2", "from 0 to 1"]),
        (Spike::new(30.0, usize::MAX), [&usize::MAX.to_string(), "from 0 to 1"]),
        (Spike::volley(30.0, 1..3), ["1..3", "0..2"]),
        (Spike::new(30.0, 0).scaled(f64::INFINITY), ["scale", "inf"]),
    ] {
        for threads in [1, 3] {
            let mut engine = engine_with(from_iter(2, [Spike::new(20.0, 0), spike]), threads);
            let error = engine.run_until(100.0, &mut ()).unwrap_err();
            assert!(matches!(error, RunError::Generator { .. }));
            assert_says(&error, &["stimulus 7 (iterator) on module 1"]);
            assert_says(&error, &parts);
            assert!(matches!(engine.run_until(100.0, &mut ()), Err(RunError::Broken)));
        }
    }
}

#[test]
fn a_generator_that_never_lets_time_pass_is_an_error() {
    let mut engine = engine_with(from_iter(1, std::iter::repeat(Spike::volley(5.0, 0..0))), 1);
    assert_says(engine.run_until(10.0, &mut ()).unwrap_err(), &["stimulus 7", "at 5.0 ms"]);
}

#[test]
fn failing_user_code_in_a_sink_gives_its_error_back_and_the_engine_runs_on() {
    let expected = record(&mut busy_engine(1), 100.0);
    for threads in [1, 3] {
        let (mut engine, mut beside) = (busy_engine(threads), Recorder::new());
        let failing = OnBatch::new(|batch| match batch.end() > 30.0 {
            true => Err(std::fmt::Error.into()),
            false => Ok(Flow::Continue),
        });
        let outcome = engine.run_until(100.0, &mut (failing, &mut beside));
        let Err(RunError::Sink { error, time, .. }) = outcome else { panic!("{outcome:?}") };
        assert!(error.is::<std::fmt::Error>() && time <= 30.0);
        assert!(expected.firings().starts_with(beside.firings()));
        assert!(beside.firings().last().unwrap().time > time);
        let rest = record(&mut engine, 100.0);
        assert!(!rest.firings().is_empty() && expected.firings().ends_with(rest.firings()));
    }
}

#[test]
fn failing_user_code_in_a_writer_is_reported_even_at_the_last_flush() {
    let mut disk = [0; 100];
    let error = busy_engine(1).run_until(30.0, &mut Csv::firing(&mut disk[..])).unwrap_err();
    assert_says(error, &["cannot write the firing table"]);
}

#[test]
fn failing_user_code_that_panics_reaches_the_caller_and_leaves_no_thread_waiting() {
    let message = |run: &mut dyn FnMut()| {
        *catch_unwind(AssertUnwindSafe(run)).unwrap_err().downcast::<&str>().unwrap()
    };
    for threads in [1, 2, 8] {
        let ticks = (0..).map(|i| if i < 30 { (f64::from(i), 0) } else { panic!("generator") });
        let mut engine = engine_with(from_iter(1, ticks), threads);
        assert_eq!(message(&mut || drop(engine.run_until(100.0, &mut ()))), "generator");
        assert!(matches!(engine.run_until(100.0, &mut ()), Err(RunError::Broken)));

        let mut engine = busy_engine(threads);
        let mut sink =
            OnBatch::new(|it| if it.end() < 30.0 { Ok(Flow::Continue) } else { panic!("sink") });
        assert_eq!(message(&mut || drop(engine.run_until(100.0, &mut sink))), "sink");
    }
}
