//! Peak memory, counted by the allocator.

use std::io;
use std::sync::{Mutex, PoisonError};

use lifl::bold::Scan;
use lifl::sink::{Csv, RateCounter};
use lifl::stimulus::{Constant, Poisson, Routing};
use lifl::{BuildError, Edge, Engine, Length, Module, ModuleId, Network, NetworkBuilder};
use lifl::{Neuron, SeededRng, Stdp, Stimulus, Synapse};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// The most bytes that `work` held at once. All tests share the allocator, so they take turns.
fn peak_of(work: impl FnOnce()) -> usize {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let before = ALLOCATOR.current_usage();
    ALLOCATOR.reset_peak_usage();
    work();
    ALLOCATOR.peak_usage().saturating_sub(before)
}

/// Four modules in a ring, with this many `synapses` from each to the next.
fn ring(module: &Module, synapses: usize) -> NetworkBuilder {
    let mut network = Network::builder().max_weight(0.1);
    for index in 0..4 {
        let from = network.add_module(module.clone());
        if synapses > 0 {
            let edge = Edge::new(from, ModuleId::new((index + 1) % 4)).synapses(synapses);
            network.add_edge(edge.weight(0.05).length(Length::gamma(40.0, 20.0)));
        }
    }
    network
}

fn record_everything(network: &NetworkBuilder, rate: f64, threads: usize, stop: f64) {
    let drive = |index| {
        let stimulus = Stimulus::new(ModuleId::new(index), Poisson::new(50, rate));
        stimulus.routing(Routing::OneEach).amplitude(0.4)
    };
    let engine = Engine::builder(&network.build().unwrap()).stimuli((0..4).map(drive));
    let mut tables = [Csv::firing, Csv::burning, Csv::signal].map(|table| table(io::sink()));
    let mut sinks = (&mut tables[..], RateCounter::new());
    engine.threads(threads).build().unwrap().run_until(stop, &mut sinks).unwrap();
    assert_eq!(sinks.1.mean_rate() > 10.0, rate > 0.0);
}

#[test]
fn there_is_no_growing_memory_in_a_run_ten_times_as_long() {
    let module = Module::new(50).small_world(10, 0.5);
    for (case, network, rate, threads, stop) in [
        ("edges", ring(&module, 100), 300.0, 2, 500.0),
        ("no edges", ring(&module, 0), 300.0, 2, 500.0),
        ("STDP", ring(&module.clone().stdp(Stdp::new()), 100), 300.0, 1, 500.0),
        ("silence", ring(&module, 0), 0.0, 1, 1e5),
    ] {
        let [short, long] = [stop, 10.0 * stop]
            .map(|stop| peak_of(|| record_everything(&network, rate, threads, stop)));
        // A buffer may double once more when the longer run meets a busier window.
        assert!(long < 2 * short, "{case}: {short} bytes, then {long}");
    }
}

#[test]
fn a_table_of_bold_takes_no_more_memory_for_more_volumes() {
    let [short, long] = [5e3, 5e4].map(|stop| {
        peak_of(|| {
            let network = ring(&Module::new(5), 0).build().unwrap();
            let mut bold = Scan::new().repetition_time(1.0).csv(io::sink()).unwrap();
            Engine::builder(&network).build().unwrap().run_until(stop, &mut bold).unwrap();
        })
    });
    assert!(long < 2 * short, "{short} bytes, then {long}");
}

#[test]
fn a_model_too_large_for_memory_is_refused_before_allocating() {
    let peak = peak_of(|| {
        let mut vast = Network::builder();
        for _ in 0..1_000 {
            vast.add_module(Module::new(4_000_000).small_world(1_000, 0.5));
        }
        let limited = ring(&Module::new(100_000).small_world(100, 0.5), 0).memory_limit(50_000_000);
        for network in [vast, limited] {
            assert!(matches!(network.build(), Err(BuildError::Memory { .. })));
        }

        let network = ring(&Module::new(1_000), 0).memory_limit(50_000_000).build().unwrap();
        let wide = Stimulus::new(ModuleId::new(0), Poisson::new(1_000_000, 1.0));
        let engine = Engine::builder(&network).stimulus(wide.routing(Routing::Random(1_000)));
        assert!(matches!(engine.build(), Err(BuildError::Memory { .. })));
    });
    assert!(peak < 5_000_000, "{peak} bytes");
}

#[test]
fn the_estimate_of_memory_is_within_a_factor_of_two() {
    let module = Module::new(5_000).small_world(60, 0.5);
    for network in [ring(&module, 20_000), ring(&module.stdp(Stdp::new()), 20_000)] {
        let mut estimate = 0;
        let peak = peak_of(|| {
            let network = network.build().unwrap();
            estimate = network.outline().memory() as usize;
            Engine::builder(&network).build().unwrap();
        });
        assert!((estimate / 2..estimate * 2).contains(&peak), "{peak} bytes, against {estimate}");
    }
}

#[test]
fn listed_synapses_are_held_once_in_at_most_25_bytes_each() {
    const COUNT: usize = 1_500_000;
    for on_edge in [true, false] {
        let mut held = 0;
        peak_of(|| {
            let (before, mut rng) = (ALLOCATOR.current_usage(), SeededRng::new(1));
            let synapses = (0..COUNT).map(|_| {
                let synapse = Synapse::new(rng.below(14_000), rng.below(14_000), rng.uniform());
                synapse.delay(if on_edge { 1.0 + rng.uniform() } else { 0.0 })
            });
            let (mut builder, cells) = (Network::builder(), ModuleId::new(0));
            if on_edge {
                builder.add_module(Module::new(14_000));
                builder.add_edge(Edge::new(cells, cells).listed(synapses));
            } else {
                builder.add_module(Module::new(14_000).listed(synapses));
            }
            let _engine = Engine::builder(&builder.build().unwrap()).threads(2).build().unwrap();
            held = ALLOCATOR.current_usage() - before;
        });
        // Beyond 65,536 neurons a target takes 2 bytes more.
        assert!(held + 2 * COUNT <= 25 * COUNT, "{held} bytes");
    }
}

#[test]
fn a_spike_in_flight_takes_no_memory_for_each_of_its_pulses() {
    for length in [Length::fixed(200.0), Length::gamma(200.0, 20.0)] {
        let mut network = Network::builder();
        let cells = network.add_module(Module::new(2_000).neuron(Neuron::new().lif(true)));
        network.add_edge(Edge::new(cells, cells).synapses(1_000_000).weight(1e-4).length(length));
        let mut in_flight = 0;
        let peak = peak_of(|| {
            let drive = Stimulus::new(cells, Constant::new(1, 3.0)).amplitude(2.0);
            let network = network.build().unwrap();
            let mut engine = Engine::builder(&network).stimulus(drive).build().unwrap();
            engine.run_until(45.0, &mut ()).unwrap();
            in_flight = engine.counts().pulses_in_flight;
        });
        assert!(in_flight > 10_000_000 && peak < 40_000_000, "{peak} bytes for {in_flight} pulses");
    }
}
