//! A generator of your own: Poisson input whose rate oscillates, and a module that locks to it.

use std::f64::consts::TAU;

use lifl::sink::Recorder;
use lifl::stimulus::{Generator, Routing, Spike};
use lifl::{Engine, Module, Network, SeededRng, Stimulus};

/// Poisson sources whose rate swings between `peak_rate` Hz and 0, once each `period` ms.
struct Rhythm {
    sources: usize,
    peak_rate: f64,
    period: f64,
    time: f64,
}

impl Generator for Rhythm {
    fn sources(&self) -> usize {
        self.sources
    }

    fn next_spike(&mut self, rng: &mut SeededRng) -> Option<Spike> {
        // Draw at the peak rate, and keep the share that the present rate calls for.
        loop {
            self.time += rng.exponential() * 1e3 / (self.peak_rate * self.sources as f64);
            if rng.uniform() < 0.5 - 0.5 * (TAU * self.time / self.period).cos() {
                return Some(Spike::new(self.time, rng.below(self.sources)));
            }
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut network = Network::builder();
    let cortex = network.add_module(Module::new(100).small_world(30, 0.5));
    let alpha = Rhythm { sources: 100, peak_rate: 500.0, period: 100.0, time: 0.0 };
    let stimulus = Stimulus::new(cortex, alpha).routing(Routing::OneEach).amplitude(0.25);
    let mut engine = Engine::builder(&network.build()?).stimulus(stimulus).build()?;

    let mut recorder = Recorder::new();
    engine.run_until(5_000.0, &mut recorder)?;

    let mut by_phase = [0; 10];
    for firing in recorder.firings() {
        by_phase[(firing.time % 100.0 / 10.0) as usize] += 1;
    }
    println!("Spikes by their time in the cycle; the input peaks at 50 ms");
    for (tenth, count) in by_phase.into_iter().enumerate() {
        println!("{:3} ms {count:5} {}", 10 * tenth, "#".repeat(count / 100));
    }
    Ok(())
}
