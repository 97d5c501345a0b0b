//! Peak memory, counted by the allocator.

use std::io;
use std::sync::{Mutex, PoisonError};

use lifl::sink::{Csv, RateCounter};
use lifl::stimulus::{Poisson, Routing};
use lifl::{BuildError, Edge, Engine, Length, Module, ModuleId, Network, NetworkBuilder};
use lifl::{Stdp, Stimulus};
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
