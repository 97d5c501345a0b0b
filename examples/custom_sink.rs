//! A sink of your own: a histogram of inter-spike intervals that stops the run when it is full.

use std::collections::HashMap;

use lifl::sink::{Batch, Flow, Sink, SinkError};
use lifl::{Model, ModuleId};

const BIN_MS: usize = 8;
const ENOUGH: usize = 5_000;

#[derive(Default)]
struct Intervals {
    last_spikes: HashMap<(ModuleId, usize), f64>,
    /// The last bin takes all longer intervals too.
    histogram: [usize; 12],
}

impl Sink for Intervals {
    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        for firing in batch.firings() {
            let neuron = (firing.module, firing.neuron);
            if let Some(last) = self.last_spikes.insert(neuron, firing.time) {
                let bin = (firing.time - last) as usize / BIN_MS;
                self.histogram[bin.min(self.histogram.len() - 1)] += 1;
            }
        }
        let total: usize = self.histogram.iter().sum();
        Ok(if total < ENOUGH { Flow::Continue } else { Flow::Stop })
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut engine = Model::default_mode_network().engine()?.build()?;
    let mut intervals = Intervals::default().only([ModuleId::new(0), ModuleId::new(1)]);
    let outcome = engine.run_until(60_000.0, &mut intervals)?;

    println!("{outcome:?} at {:.0} ms. Inter-spike intervals in the precuneus:", engine.time());
    for (bin, count) in intervals.histogram.into_iter().enumerate() {
        println!("from {:3} ms {count:5} {}", bin * BIN_MS, "#".repeat(count / 50));
    }
    Ok(())
}
