//! A user's own generator and sink: do the neurons lock to a 10 Hz rhythm in their input?

use std::f64::consts::TAU;

use lifl::sink::{Batch, Flow, Sink, SinkError};
use lifl::stimulus::{Generator, Routing, Spike};
use lifl::{Engine, Module, Network, SeededRng, Stimulus};

const PERIOD: f64 = 100.0;

/// Poisson spikes, thinned so that their rate follows a cosine.
struct Rhythm {
    time: f64,
}

impl Generator for Rhythm {
    fn sources(&self) -> usize {
        100
    }

    fn next_spike(&mut self, rng: &mut SeededRng) -> Option<Spike> {
        loop {
            self.time += rng.exponential() / 30.0;
            if 2.0 * rng.uniform() < 1.0 + (TAU * self.time / PERIOD).cos() {
                return Some(Spike::new(self.time, rng.below(100)));
            }
        }
    }
}

#[derive(Default)]
struct Locking {
    sum: (f64, f64),
    spikes: f64,
}

impl Sink for Locking {
    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        for firing in batch.firings() {
            let (sine, cosine) = (TAU * firing.time / PERIOD).sin_cos();
            self.sum = (self.sum.0 + sine, self.sum.1 + cosine);
            self.spikes += 1.0;
        }
        Ok(Flow::Continue)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = Network::builder();
    let cortex = builder.add_module(Module::new(100).small_world(20, 0.3).weight(0.02));
    let input = Stimulus::new(cortex, Rhythm { time: 0.0 }).routing(Routing::OneEach);
    let mut engine = Engine::builder(&builder.build()?).stimulus(input.amplitude(0.5)).build()?;

    let mut locking = Locking::default();
    engine.run_until(2_000.0, &mut locking)?;
    let strength = locking.sum.0.hypot(locking.sum.1) / locking.spikes;
    println!("{} spikes, locked to the rhythm by {strength:.2}", locking.spikes);
    // Spikes at random phases would give about 1/√spikes.
    assert!(strength > 10.0 / locking.spikes.sqrt());
    Ok(())
}
