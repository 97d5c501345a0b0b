//! Firing rates that fill as firings stream past, in a fixed amount of memory.

use super::plot::{Grid, Plot};
use super::run::Run;

const MOST_BINS: f64 = 400.0;
const SHORTEST_BIN_MS: f64 = 5.0;

pub(super) struct Rates<'a> {
    run: &'a Run,
    recorded: &'a [usize],
    /// For each recorded module, its place among them and its number of firings.
    counts: Vec<Option<(usize, u64)>>,
    /// The firings of all recorded modules in each bin.
    totals: Vec<u64>,
    by_module: Grid,
}

impl<'a> Rates<'a> {
    pub(super) fn new(run: &'a Run, recorded: &'a [usize]) -> Self {
        // Round bins do not beat against regular input.
        let shortest = (run.duration() / MOST_BINS).max(SHORTEST_BIN_MS);
        let decade = 10_f64.powf(shortest.log10().floor());
        let mut round = [1.0, 2.0, 5.0].into_iter().map(|step| step * decade);
        let bin_ms = round.find(|&ms| ms >= shortest).unwrap_or(10.0 * decade);
        let bins = (run.duration() / bin_ms).ceil().max(1.0) as usize;
        let mut counts = vec![None; run.modules.len()];
        for (place, &module) in recorded.iter().enumerate() {
            counts[module] = Some((place, 0));
        }
        Self {
            run,
            recorded,
            counts,
            totals: vec![0; bins],
            by_module: Grid::new(recorded.len(), bins),
        }
    }

    pub(super) fn add(&mut self, time: f64, module: usize) {
        let bin_ms = self.bin_ms();
        if let Some((place, count)) = &mut self.counts[module]
            && self.run.span.contains(&time)
        {
            let bin = (((time - self.run.span.start) / bin_ms) as usize).min(self.totals.len() - 1);
            *count += 1;
            self.totals[bin] += 1;
            let neurons = self.run.modules[module].neurons as f64;
            self.by_module.add(*place, bin, hertz(1, neurons, bin_ms));
        }
    }

    pub(super) fn bin_ms(&self) -> f64 {
        self.run.duration() / self.totals.len() as f64
    }

    pub(super) fn firings(&self) -> u64 {
        self.totals.iter().sum()
    }

    /// The number of recorded neurons.
    pub(super) fn neurons(&self) -> u128 {
        self.run.neurons(self.recorded.iter().copied())
    }

    /// In Hz, over all recorded neurons.
    pub(super) fn mean(&self) -> f64 {
        hertz(self.firings(), self.neurons() as f64, self.run.duration())
    }

    /// In Hz, if the module was recorded.
    pub(super) fn of(&self, module: usize) -> Option<f64> {
        let (_, count) = self.counts[module]?;
        let neurons = self.run.modules[module].neurons as f64;
        Some(hertz(count, neurons, self.run.duration()))
    }

    /// The rate of all recorded neurons, above that of each module if there are several.
    pub(super) fn plot(&self) -> Plot {
        let (span, bin_ms, neurons) = (&self.run.span, self.bin_ms(), self.neurons() as f64);
        let steps = self.totals.iter().enumerate().flat_map(|(bin, &count)| {
            let rate = hertz(count, neurons, bin_ms);
            [bin, bin + 1].map(|edge| (span.start + edge as f64 * bin_ms, rate))
        });
        let mut overall = Plot::new().line("", steps.clone()).over(span.clone());
        let highest = steps.fold(0.0, |highest, (_, rate)| rate.max(highest));
        overall.y.range = Some(0.0..if highest > 0.0 { 1.05 * highest } else { 1.0 });
        if self.recorded.len() < 2 {
            return overall.labels("Time (ms)", "Rate (Hz)");
        }
        let by_module = Plot::of_cells(self.by_module.sums("Rate (Hz)"))
            .row_names(self.run.names(self.recorded))
            .labels("Time (ms)", "Module")
            .size(1000, 110 + 17 * self.recorded.len().min(20) as u32)
            .over(span.clone());
        let overall = overall.labels("", "Rate (Hz)").size(1000, 170);
        overall.above(by_module)
    }
}

fn hertz(firings: u64, neurons: f64, ms: f64) -> f64 {
    match firings {
        0 => 0.0,
        _ => firings as f64 * 1_000.0 / (neurons * ms),
    }
}
