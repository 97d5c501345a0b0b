//! What the in-memory sinks receive, alone and together.

use lifl::sink::{Cancel, Flow, Interest, Progress, RateCounter, Recorder, Sink, channel};
use lifl::{ModuleId, Outcome};

use super::support::{FIRST, OnBatch, SECOND, assert_says, busy_engine, record};
use crate::specimen;

const STOP: f64 = 100.0;

/// The width of the busy model's bins.
const BIN: f64 = 2.5;

fn whole_run() -> Recorder {
    record(&mut busy_engine(1), STOP)
}

#[test]
fn each_sink_of_a_tuple_hears_only_its_own_nodes_of_interest() {
    let (whole, third) = (whole_run(), ModuleId::new(2));
    let mixed =
        Interest::FIRINGS.only([SECOND]) | (Interest::SIGNAL | Interest::INPUTS).only([third]);
    let mut sinks = (
        specimen::everything().only([FIRST]),
        vec![Some(Recorder::of(mixed)), None],
        specimen::everything().only([FIRST]).only([SECOND]),
    );
    busy_engine(2).run_until(STOP, &mut sinks).unwrap();
    let (first, mixed) = (&sinks.0, sinks.1[0].as_ref().unwrap());

    assert!(first.firings().iter().eq(whole.firings().iter().filter(|it| it.module == FIRST)));
    assert!(first.burnings().iter().eq(whole.burnings().iter().filter(|it| it.module == FIRST)));
    assert!(first.signals().eq(whole.signals().take(1)));
    assert!(mixed.firings().iter().eq(whole.firings().iter().filter(|it| it.module == SECOND)));
    assert!(mixed.inputs().iter().eq(whole.inputs().iter().filter(|it| it.module == third)));
    assert!(mixed.signals().eq(whole.signals().skip(2).take(1)) && mixed.burnings().is_empty());
    assert_eq!(**sinks.2, specimen::everything());
}

#[test]
fn an_unknown_node_of_interest_is_refused_before_anything_runs() {
    let mut engine = busy_engine(1);
    let error = engine.run_until(STOP, &mut Recorder::new().only([ModuleId::new(5)]));
    assert_says(error.unwrap_err(), &["is 5", "from 0 to 4"]);
    assert_eq!(engine.time(), 0.0);
}

#[test]
fn batches_tile_the_run_and_hold_their_own_events_in_order() {
    let (mut reached, mut reported) = (0.0, Vec::new());
    let tiling = OnBatch::new(|batch| {
        assert_eq!(batch.start(), std::mem::replace(&mut reached, batch.end()));
        let mut times = batch.firings().map(|firing| firing.time);
        assert!(times.clone().is_sorted());
        assert!(times.all(|time| (batch.start()..batch.end()).contains(&time)));
        Ok(Flow::Continue)
    });
    let progress = Progress::new(|time| reported.push(time));
    assert_eq!(busy_engine(3).run_until(STOP, &mut (tiling, progress)).unwrap(), Outcome::Reached);
    assert!(reached == STOP && reported.is_sorted() && reported.len() > 5);
    assert_eq!(reported.last(), Some(&STOP));
}

#[test]
fn a_stopped_run_has_delivered_all_it_simulated_and_can_go_on() {
    for threads in [1, 3] {
        let (mut engine, mut recorder) = (busy_engine(threads), specimen::everything());
        let cancel = Cancel::new();
        let button = Progress::new(|time| {
            if time > 30.0 {
                cancel.cancel();
            }
        });
        let outcome = engine.run_until(1e9, &mut (button, cancel.clone(), &mut recorder));
        assert_eq!(outcome.unwrap(), Outcome::Stopped);
        assert!(engine.time() > 30.0 && recorder == record(&mut busy_engine(1), engine.time()));
        engine.run_until(STOP, &mut recorder).unwrap();
        assert!(recorder == whole_run());
    }
}

#[test]
fn a_channel_hands_over_everything_and_stops_the_run_when_nobody_listens() {
    let (mut sink, batches) = channel(Interest::BURNINGS);
    let listener = std::thread::spawn(move || {
        batches.iter().flat_map(|batch| batch.burnings().to_vec()).collect::<Vec<_>>()
    });
    busy_engine(2).run_until(STOP, &mut sink).unwrap();
    drop(sink);
    assert!(listener.join().unwrap() == whole_run().burnings());

    let (mut unheard, _) = channel(Interest::FIRINGS);
    assert_eq!(busy_engine(2).run_until(1e9, &mut unheard).unwrap(), Outcome::Stopped);
}

#[test]
fn rates_are_spikes_over_the_neurons_and_the_time_seen() {
    let (mut engine, mut rates) = (busy_engine(1), RateCounter::new().only([SECOND]));
    assert_eq!(rates.mean_rate(), 0.0);
    engine.run_until(20.0, &mut rates).unwrap();
    engine.run_until(70.0, &mut ()).unwrap();
    engine.run_until(STOP, &mut rates).unwrap();
    let mut spikes = [0; 30];
    for firing in whole_run().firings() {
        if firing.module == SECOND && !(20.0..70.0).contains(&firing.time) {
            spikes[firing.neuron] += 1;
        }
    }
    assert_eq!((rates.spikes(SECOND), rates.duration()), (&spikes[..], 50.0));
    let rate = spikes.iter().sum::<u64>() as f64 / 1.5;
    assert!(rate > 0.0);
    assert_eq!([rates.rate(SECOND), rates.mean_rate(), rates.rate(FIRST)], [rate, rate, 0.0]);
}

#[test]
fn the_signal_is_the_binned_sum_over_the_burnings() {
    let whole = whole_run();
    assert!(whole.signal_times().iter().copied().eq((0..40).map(|bin| f64::from(bin) * BIN)));
    let mut sums = [[0.0; 40]; 5];
    for burning in whole.burnings() {
        let bin = (burning.time / BIN) as usize;
        sums[burning.module.index()][bin] += burning.amplitude * burning.weight;
    }
    let signal: Vec<f64> = whole.signals().flat_map(|(_, signal)| signal).copied().collect();
    assert_eq!(signal.len(), 200);
    assert!(signal.iter().zip(sums.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-10));
}

#[test]
fn a_signal_attached_mid_bin_begins_with_the_next_whole_bin() {
    let whole = whole_run();
    for (attached, first_bin) in [(10.0, 4), (10.1, 5), (12.4, 5)] {
        let mut engine = busy_engine(1);
        // A recording that broke off leaves nothing behind.
        record(&mut engine, 6.0);
        engine.run_until(attached, &mut ()).unwrap();
        let late = record(&mut engine, STOP - 0.1);
        assert_eq!(late.signal_times(), &whole.signal_times()[first_bin..39]);
        assert_eq!(late.signal(FIRST).unwrap(), &whole.signal(FIRST).unwrap()[first_bin..39]);
    }
}
