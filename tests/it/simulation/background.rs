//! Background input.

use lifl::sink::{Interest, Recorder};
use lifl::stimulus::{Routing, Stream};
use lifl::{Decay, Edge, Engine, Module, Neuron, Stimulus};

use super::support::{FIRST, assert_says, engine_of, integrators, network_of};

#[test]
fn each_neuron_gets_an_independent_poisson_train_within_the_window() {
    const NEURONS: usize = 8_200;
    let background = Stimulus::background(FIRST, 500.0).amplitude(0.0).start(10.0).end(210.0);
    let mut recorder = Recorder::of(Interest::INPUTS);
    engine_of(&network_of([integrators(NEURONS)]), [background])
        .run_until(300.0, &mut recorder)
        .unwrap();
    let mut trains = vec![Vec::new(); NEURONS];
    recorder.inputs().iter().for_each(|input| trains[input.source].push(input.time));
    assert!(recorder.inputs().is_sorted_by_key(|input| input.time));
    assert!(recorder.inputs().iter().all(|input| (10.0..210.0).contains(&input.time)));

    // Each bound is five standard errors.
    let mean = |values: &mut dyn Iterator<Item = f64>| {
        let (sum, count) =
            values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        sum / count
    };
    let excess: Vec<f64> = trains.iter().map(|train| train.len() as f64 - 100.0).collect();
    assert!(mean(&mut excess.iter().copied()).abs() < 0.8);
    assert!((mean(&mut excess.iter().map(|excess| excess * excess)) - 100.0).abs() < 11.0);
    for apart in [1, NEURONS / 4] {
        assert!(mean(&mut excess.iter().zip(&excess[apart..]).map(|(a, b)| a * b)).abs() < 9.0);
    }
    let intervals =
        trains.iter().flat_map(|train| train.windows(2).take(40).map(|it| it[1] - it[0]));
    let long = mean(&mut intervals.map(|interval| u8::from(interval > 2.0).into()));
    assert!((long - (-1f64).exp()).abs() < 0.006, "{long}");
}

/// The blocks take their pulses out of turn, which must give what a plain stream of them gives.
#[test]
fn it_acts_as_a_stream_of_the_same_pulses() {
    for lif in [true, false] {
        let neuron = Neuron::new().lif(lif).decay(Decay::Exponential(20.0));
        let mut network = network_of([Module::new(4_200).neuron(neuron).amplitudes(1.0, 4.0)]);
        network.add_edge(Edge::new(FIRST, FIRST).synapses(80_000).weight(0.05).length(8.0));
        let both = || {
            [(1_500.0, 0.15), (300.0, -0.1)]
                .map(|(rate, it)| Stimulus::background(FIRST, rate).amplitude(it))
        };
        let (mut inputs, mut firings, mut replayed) =
            (Recorder::of(Interest::INPUTS), Recorder::new(), Recorder::new());
        engine_of(&network, both()).run_until(40.0, &mut inputs).unwrap();
        engine_of(&network, both()).run_until(40.0, &mut firings).unwrap();
        let streams = [(0, 0.15), (1, -0.1)].map(|(index, amplitude)| {
            let own = inputs.inputs().iter().filter(|input| input.stimulus.index() == index);
            let stream = Stream::new(4_200, own.map(|input| (input.time, input.source)));
            Stimulus::new(FIRST, stream).routing(Routing::OneEach).amplitude(amplitude)
        });
        engine_of(&network, streams).run_until(40.0, &mut replayed).unwrap();
        assert!(firings.firings().len() > 2_000);
        assert!(firings == replayed);
    }
}

#[test]
fn it_counts_towards_the_signal() {
    let background = Stimulus::background(FIRST, 100.0).amplitude(0.25);
    let mut recorder = Recorder::of(Interest::INPUTS | Interest::SIGNAL);
    engine_of(&network_of([integrators(4_096)]), [background])
        .run_until(20.0, &mut recorder)
        .unwrap();
    let mut expected = [0.0; 20];
    recorder.inputs().iter().for_each(|input| expected[input.time as usize] += 0.25);
    assert_eq!(recorder.signals().next().unwrap().1, expected);
}

#[test]
fn a_routing_or_a_negative_rate_is_refused() {
    let network = network_of([integrators(3)]).build().unwrap();
    let refusal = |stimulus| Engine::builder(&network).stimulus(stimulus).build().unwrap_err();
    assert_says(refusal(Stimulus::background(FIRST, -1.0)), &["stimulus 0 (background)", "rate"]);
    assert_says(
        refusal(Stimulus::background(FIRST, 1.0).routing(Routing::All)),
        &["routing", "left unset"],
    );
}
