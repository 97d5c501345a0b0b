//! One module on several threads.

use lifl::sink::{Interest, Recorder};
use lifl::{Edge, Engine, Module, Neuron, RunError, Stimulus};

use super::support::{FIRST, assert_says, network_of};
use crate::specimen;

#[test]
fn any_number_of_slices_gives_the_same_bits() {
    let interests = [Interest::FIRINGS | Interest::SIGNAL, Interest::FIRINGS | Interest::INPUTS];
    for (model, interest) in specimen::divisible_models()
        .flat_map(|it| interests.clone().map(|interest| (it.clone(), interest)))
    {
        let network = model.network().build().unwrap();
        let run = |threads| {
            let mut engine = model.engine_on(&network).threads(threads).build().unwrap();
            let mut recorder = Recorder::of(interest.clone());
            // The signal begins while spikes are in flight.
            engine.run_until(10.3, &mut ()).unwrap();
            engine.run_until(model.stop(), &mut recorder).unwrap();
            assert_eq!(engine.threads(), threads);
            (recorder, engine.counts(), engine.states(FIRST).unwrap())
        };
        let expected = run(1);
        assert!(expected.0.firings().len() > 2_000);
        assert!([2, 3, 7].into_iter().all(|threads| run(threads) == expected));
    }
}

#[test]
#[cfg(feature = "snapshot")]
fn a_run_that_a_sink_stops_can_be_saved_and_resumed_in_other_slices() {
    specimen::divisible_models().for_each(stop_save_and_resume);
}

#[cfg(feature = "snapshot")]
fn stop_save_and_resume(model: lifl::Model) {
    use lifl::Outcome;
    use lifl::sink::Flow;

    use super::support::OnBatch;

    let network = model.network().build().unwrap();
    let builder = |threads| model.engine_on(&network).threads(threads);
    let signal = || Recorder::of(Interest::FIRINGS | Interest::SIGNAL);
    let (mut sliced, mut whole) = (builder(3).build().unwrap(), builder(1).build().unwrap());
    let stopper =
        OnBatch::new(|batch| Ok(if batch.end() > 20.0 { Flow::Stop } else { Flow::Continue }));
    assert_eq!(sliced.run_until(model.stop(), &mut (signal(), stopper)).unwrap(), Outcome::Stopped);
    whole.run_until(sliced.time(), &mut signal()).unwrap();
    let snapshot = sliced.snapshot().unwrap();
    assert!(snapshot.to_bytes() == whole.snapshot().unwrap().to_bytes());

    let [expected, resumed] = [whole, builder(4).resume(&snapshot).unwrap()].map(|mut engine| {
        let mut recorder = signal();
        engine.run_until(model.stop(), &mut recorder).unwrap();
        (recorder, engine.counts())
    });
    assert!(expected == resumed);
}

#[test]
fn spikes_in_flight_that_outgrow_the_limit_end_the_run_with_an_error() {
    let mut network =
        network_of([Module::new(2_000).neuron(Neuron::new().lif(true))]).memory_limit(2_000_000);
    network.add_edge(Edge::new(FIRST, FIRST).synapses(20_000).length(1e6));
    for threads in [1, 2] {
        let drive = Stimulus::new(FIRST, lifl::stimulus::Constant::new(1, 3.0)).amplitude(2.0);
        let mut engine = Engine::builder(&network.build().unwrap())
            .stimulus(drive)
            .threads(threads)
            .build()
            .unwrap();
        engine.run_until(10.0, &mut ()).unwrap();
        let error = engine.run_until(1_000.0, &mut ()).unwrap_err();
        assert!(matches!(error, RunError::Memory { .. }));
        assert_says(error, &["spikes in flight", "limit of 2 MB", "lower the rates"]);
    }
}
