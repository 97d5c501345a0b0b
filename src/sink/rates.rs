//! Counts firings.

use super::{Batch, Flow, Sink, SinkError};
use crate::ModuleId;

/// Counts the spikes of each neuron, and gives mean firing rates.
///
/// ```
/// use lifl::sink::RateCounter;
///
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// engine.run_until(200.0, &mut ())?; // skip the transient
/// let mut rates = RateCounter::new();
/// engine.run_until(700.0, &mut rates)?;
/// assert!(rates.rate(lifl::ModuleId::new(0)) > 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RateCounter {
    /// By module and neuron; empty for a module that is not counted.
    spikes: Vec<Vec<u64>>,
    /// The time covered before the current stretch, in ms.
    earlier: f64,
    stretch: std::ops::Range<f64>,
}

impl RateCounter {
    /// One that has counted nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The simulated time that it has seen, in ms.
    pub fn duration(&self) -> f64 {
        self.earlier + (self.stretch.end - self.stretch.start)
    }

    /// The number of spikes of each neuron of a module; empty if the module was not counted.
    pub fn spikes(&self, module: ModuleId) -> &[u64] {
        self.spikes.get(module.index()).map_or(&[], Vec::as_slice)
    }

    /// The mean rate of the neurons of a module, in Hz; 0 if nothing was counted.
    pub fn rate(&self, module: ModuleId) -> f64 {
        self.rate_of(self.spikes(module).iter())
    }

    /// The mean rate of all counted neurons, in Hz; 0 if nothing was counted.
    pub fn mean_rate(&self) -> f64 {
        self.rate_of(self.spikes.iter().flatten())
    }

    fn rate_of<'a>(&self, neurons: impl Iterator<Item = &'a u64> + Clone) -> f64 {
        let neuron_seconds = neurons.clone().count() as f64 * self.duration() / 1e3;
        if neuron_seconds > 0.0 { neurons.sum::<u64>() as f64 / neuron_seconds } else { 0.0 }
    }
}

impl Sink for RateCounter {
    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        if self.spikes.is_empty() {
            let counted = batch.interest.of(super::interest::Kind::Firings);
            let modules = batch.network().outline().modules();
            let sizes =
                modules.map(|module| usize::from(counted.contains(module.id())) * module.size());
            self.spikes = sizes.map(|size| vec![0; size]).collect();
        }
        // Adding up the lengths of the batches would make the rates depend on where they are cut.
        if batch.start() != self.stretch.end {
            self.earlier = self.duration();
            self.stretch.start = batch.start();
        }
        self.stretch.end = batch.end();
        for firing in batch.firings() {
            let module = self.spikes.get_mut(firing.module.index());
            let count = module.and_then(|module| module.get_mut(firing.neuron));
            *count.ok_or("the rate counter was first used on other modules")? += 1;
        }
        Ok(Flow::Continue)
    }
}
