//! The figures that are made from BOLD.

use super::page::{Report, Section};
use super::plot::Plot;
use super::run::spread;
use super::text::duration;
use crate::analysis::{PairMatrix, functional_connectivity};

/// These two bound the time and the memory of a report, whatever the size of the run.
const MOST_MODULES: usize = 1_024;
const MOST_VALUES: usize = 8_000_000;

const MOST_TRACES: usize = 6;
/// By then the response to the start of the run has fallen below a ten-thousandth.
const TRANSIENT_MS: f64 = 30_000.0;
const FEWEST_VOLUMES: usize = 3;

/// The start of the BOLD of some or all of the recorded modules.
pub(super) struct Volumes {
    labels: Labels,
    times: Vec<f64>,
    series: Vec<Vec<f64>>,
}

/// Which modules the rows of a matrix stand for.
#[derive(Clone, Debug)]
pub(super) struct Labels {
    pub(super) names: Vec<String>,
    /// The number of each in the network, and its place among the recorded ones.
    pub(super) modules: Vec<usize>,
    pub(super) places: Vec<usize>,
    pub(super) recorded: usize,
    pub(super) in_network: usize,
}

/// The FC of a run, which a report keeps to compare it.
#[derive(Clone, Debug)]
pub(super) struct Simulated {
    pub(super) labels: Labels,
    pub(super) fc: PairMatrix,
    /// Whether the run is long enough for that to mean anything.
    pub(super) is_settled: bool,
    /// The volumes at the start that were left out.
    #[cfg(feature = "tables")]
    pub(super) skipped: usize,
}

impl Volumes {
    /// `names` has one for each module of the network.
    pub(super) fn new(recorded: &[usize], names: &[String]) -> Self {
        let places: Vec<usize> = (0..recorded.len()).collect();
        let places: Vec<usize> = spread(&places, MOST_MODULES).copied().collect();
        let modules: Vec<usize> = places.iter().map(|&place| recorded[place]).collect();
        let series = vec![Vec::new(); places.len()];
        let (recorded, in_network) = (recorded.len(), names.len());
        let names = modules.iter().map(|&module| names[module].clone()).collect();
        Self {
            labels: Labels { names, modules, places, recorded, in_network },
            times: vec![],
            series,
        }
    }

    /// Keeps the volume at `time`, given the value at each place among the recorded modules.
    pub(super) fn push(&mut self, time: f64, value: impl Fn(usize) -> f64) {
        self.times.push(time);
        for (series, &place) in self.series.iter_mut().zip(&self.labels.places) {
            series.push(value(place));
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.times.len() * self.series.len() >= MOST_VALUES
    }

    /// Adds the sections to `report`, and keeps the FC there.
    pub(super) fn show(self, report: &mut Report) {
        let [first, .., last] = self.times[..] else {
            return report
                .sections
                .push(Section::new("BOLD", "The run is too short for two volumes."));
        };
        // Volumes fall on the multiples of the repetition time.
        let start = (2.0 * first - self.times[1]).max(0.0);
        let transient = TRANSIENT_MS.min((last - start) / 2.0);
        let skipped = self.times.partition_point(|&time| time <= start + transient);
        // The common rise at the start would flatten all else, unless there is little else.
        let is_settled = transient == TRANSIENT_MS;
        report.sections.push(self.traces(if is_settled { skipped } else { 0 }));

        let heading = "BOLD connectivity";
        let volumes = self.times.len() - skipped;
        let fc = functional_connectivity(self.series.iter().map(|series| &series[skipped..]));
        let Some(fc) =
            fc.ok().filter(|fc| volumes >= FEWEST_VOLUMES && fc.values().next().is_some())
        else {
            let reason = format!(
                "FC needs two modules that vary over {FEWEST_VOLUMES} volumes after the transient."
            );
            return report.sections.push(Section::new(heading, reason));
        };
        let (kept, recorded) = (self.series.len(), self.labels.recorded);
        let mut caption = format!(
            "Functional connectivity (FC): Pearson's r over the {volumes} volumes that follow a \
             transient of {}. Grey marks the diagonal and the undefined pairs of a silent module.",
            duration(transient)
        );
        if kept < recorded {
            caption += &format!(" It has {kept} evenly spaced modules of {recorded}.");
        }
        if !is_settled {
            caption += " In a run under 60 s, the common rise from rest passes for connectivity.";
        }
        let plot = self.labels.matrix(&fc).title("Functional connectivity");
        report.sections.push(Section::new(heading, caption).with("fc", plot));
        report.simulated = Some(Simulated {
            labels: self.labels,
            fc,
            is_settled,
            #[cfg(feature = "tables")]
            skipped,
        });
    }

    fn traces(&self, skipped: usize) -> Section {
        let seconds = self.times[skipped..].iter().map(|ms| ms / 1e3);
        let places: Vec<usize> = (0..self.series.len()).collect();
        let places = spread(&places, MOST_TRACES);
        let mut caption = format!(
            "The change from rest, every {}, of {} of the {} recorded modules.",
            duration(self.times[1] - self.times[0]),
            places.len(),
            self.labels.recorded,
        );
        let mut plot = Plot::new().labels("Time (s)", "BOLD (%)");
        for &place in places {
            let percent = self.series[place][skipped..].iter().map(|value| 100.0 * value);
            plot = plot.line(&self.labels.names[place], seconds.clone().zip(percent));
        }
        let span = self.times[skipped] / 1e3..self.times[self.times.len() - 1] / 1e3;
        plot = plot.over(span.clone());
        if self.series.len() > 1 {
            caption += " Below, each module has a row, in standard deviations from its own mean.";
            let rows = self.series.iter().map(|series| z_scores(&series[skipped..]));
            let carpet = Plot::heat_map("z", rows)
                .color_range(-3.0, 3.0)
                .row_names(&self.labels.names)
                .labels("Time (s)", "Module")
                .size(1000, 110 + 17 * self.series.len().min(20) as u32);
            plot = plot.labels("", "BOLD (%)").above(carpet.over(span));
        }
        Section::new("BOLD", caption).with("bold", plot)
    }
}

impl Labels {
    pub(super) fn matrix(&self, fc: &PairMatrix) -> Plot {
        Plot::matrix("FC", fc).row_names(&self.names).column_names(&self.names)
    }
}

/// NaN for a constant series, which draws as a gap.
fn z_scores(series: &[f64]) -> Vec<f64> {
    let mean = |values: &mut dyn Iterator<Item = f64>| values.sum::<f64>() / series.len() as f64;
    let centre = mean(&mut series.iter().copied());
    let deviation = mean(&mut series.iter().map(|value| (value - centre).powi(2))).sqrt();
    series.iter().map(|value| (value - centre) / deviation).collect()
}
