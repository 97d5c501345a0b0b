//! Dynamical relaying: two distant modules fire in step, with no lag, when each is coupled only to
//! a third one between them. Coupled directly over the same delay, they take turns instead.
//!
//! ```sh
//! cargo run --release --features analysis --example dynamical_relaying
//! ```

use lifl::analysis::{cross_correlation, population_rate};
use lifl::sink::Recorder;
use lifl::stimulus::{Poisson, Routing};
use lifl::{Class, Edge, Engine, Module, ModuleId, Network, Stimulus, sweep};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const NEURONS: usize = 100;
const LEFT: ModuleId = ModuleId::new(0);
const RELAY: ModuleId = ModuleId::new(1);
const RIGHT: ModuleId = ModuleId::new(2);

const TRANSIENT_MS: f64 = 1_000.0;
const STOP_MS: f64 = 5_000.0;
const BIN_MS: f64 = 2.0;
const MAX_LAG_BINS: usize = 15;
const SEEDS: u64 = 6;

/// The correlation of the outer modules' rates at each lag, when these pairs are coupled both ways.
fn synchrony(pairs: &[(ModuleId, ModuleId)], seed: u64) -> Result<Vec<f64>> {
    let mut network = Network::builder().seed(seed).conduction_speed(5.0);
    let modules = [(); 3]
        .map(|()| network.add_module(Module::new(NEURONS).small_world(30, 0.5).weight(0.04)));
    for &(a, b) in pairs {
        for (from, to) in [(a, b), (b, a)] {
            let edge = Edge::new(from, to).classes(Class::Excitatory, Class::All);
            network.add_edge(edge.synapses(1_600).weight(0.04).length(50.0));
        }
    }
    // Every neuron has noise of its own. A regular input would be a clock that all modules share.
    let noise = |module| {
        Stimulus::new(module, Poisson::new(NEURONS, 1_000.0))
            .routing(Routing::OneEach)
            .amplitude(0.075)
    };
    let mut engine = Engine::builder(&network.build()?).stimuli(modules.map(noise)).build()?;
    let mut recorder = Recorder::new();
    engine.run_until(STOP_MS, &mut recorder)?;

    let rate = |module| {
        let firings = recorder.firings().iter().filter(|firing| firing.module == module);
        population_rate(firings.map(|firing| firing.time), NEURONS, TRANSIENT_MS..STOP_MS, BIN_MS)
    };
    Ok(cross_correlation(&rate(LEFT)?, &rate(RIGHT)?, MAX_LAG_BINS)?)
}

fn main() -> Result<()> {
    let wirings: [(&str, &[_]); 3] = [
        ("through a relay", &[(LEFT, RELAY), (RELAY, RIGHT)]),
        ("directly", &[(LEFT, RIGHT)]),
        ("not at all", &[]),
    ];
    println!(
        "Correlation of the outer modules' rates, mean of {SEEDS} seeds. Each edge takes 10 ms."
    );
    println!("coupled          at zero lag  highest  at lag (ms)");
    for (name, pairs) in wirings {
        let runs: Vec<_> =
            sweep(0..SEEDS, |&seed| synchrony(pairs, seed)).into_iter().collect::<Result<_>>()?;
        let mean_at = |lag: usize| runs.iter().map(|run| run[lag]).sum::<f64>() / runs.len() as f64;
        let best =
            (0..=2 * MAX_LAG_BINS).max_by(|&a, &b| mean_at(a).total_cmp(&mean_at(b))).unwrap_or(0);
        let lag_ms = best.abs_diff(MAX_LAG_BINS) as f64 * BIN_MS;
        let (at_zero, highest) = (mean_at(MAX_LAG_BINS), mean_at(best));
        println!("{name:16} {at_zero:11.2} {highest:8.2} {lag_ms:12}");
    }
    Ok(())
}
