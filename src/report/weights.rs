//! The course of probed weights, and their distribution.

use std::collections::BTreeMap;

use super::page::Section;
use super::plot::{BLUE, FAINT, ORANGE, Plot};
use super::run::{Run, spread};
use super::sampled::{Trace, Traces};
use super::text::duration;

const MOST_POINTS: usize = 400;
const MOST_LINES: usize = 40;
const BINS: usize = 40;

/// Evenly spaced samples of one synapse over the whole run, and its last.
#[derive(Default)]
pub(super) struct WeightTrace {
    points: Vec<(f64, f64)>,
    /// One in 2 to this power is kept.
    halvings: u32,
    seen: usize,
}

impl Trace for WeightTrace {
    const MOST: usize = 2_000;

    fn push(&mut self, _: &Run, time: f64, weight: f64) -> bool {
        // The one before stays only if it is among the evenly spaced.
        self.points.truncate(self.seen.div_ceil(1 << self.halvings));
        if self.points.len() == MOST_POINTS {
            self.points = self.points.iter().step_by(2).copied().collect();
            self.halvings += 1;
        }
        self.points.push((time, weight));
        self.seen += 1;
        true
    }

    fn section(traces: &Traces<Self>, _: &Run) -> Section {
        let all = traces.iter().map(|(_, trace)| &trace.points[..]);
        let all: Vec<_> = all.filter(|points| !points.is_empty()).collect();
        if all.is_empty() {
            return Section::new("Weights", "No weight was sampled.");
        }
        let lines = spread(&all, MOST_LINES);
        let caption = format!(
            "The weights of {}. On the left are their mean and, in grey, {} of them.",
            traces.which("synapse"),
            lines.len(),
        );
        let course =
            lines.fold(Plot::new(), |plot, points| plot.stroke("", FAINT, points.iter().copied()));
        let course = course.stroke("mean", BLUE, means(&all)).labels("Time (ms)", "Weight");
        Section::new(
            "Weights",
            caption + " On the right is their distribution at the first and the last sample.",
        )
        .with("weights", course.size(500, 340))
        .with("weight_distribution", distribution(&all).size(500, 340))
    }
}

/// At the times that all the `traces` have.
fn means(traces: &[&[(f64, f64)]]) -> impl Iterator<Item = (f64, f64)> + use<> {
    let (mut totals, count) = (BTreeMap::<u64, (f64, usize)>::new(), traces.len());
    for &(time, weight) in traces.iter().copied().flatten() {
        let (sum, terms) = totals.entry(time.to_bits()).or_default();
        (*sum, *terms) = (*sum + weight, *terms + 1);
    }
    let whole = totals.into_iter().filter(move |&(_, (_, terms))| terms == count);
    whole.map(move |(time, (sum, _))| (f64::from_bits(time), sum / count as f64))
}

fn distribution(traces: &[&[(f64, f64)]]) -> Plot {
    let ends = [<[_]>::first, <[_]>::last].map(|end| {
        traces.iter().filter_map(|points| end(points)).copied().collect::<Vec<(f64, f64)>>()
    });
    let weights = ends.iter().flatten().map(|&(_, weight)| weight);
    let (low, high) = weights.fold((f64::MAX, 0.0), |(low, high), it| (it.min(low), it.max(high)));
    // Equal weights get a bin in the middle.
    let margin = if high - low > 1e-9 * high { 0.0 } else { (0.1 * high).max(1e-3) };
    let (low, width) = ((low - margin).max(0.0), (high - low + 2.0 * margin) / BINS as f64);
    let histogram = |plot: Plot, (samples, colour): (&Vec<(f64, f64)>, _)| {
        let mut shares = [0.0; BINS];
        for &(_, weight) in samples {
            shares[(((weight - low) / width) as usize).min(BINS - 1)] +=
                100.0 / samples.len() as f64;
        }
        let edge = |bin: usize| low + bin as f64 * width;
        let steps = (0..BINS).flat_map(|bin| [bin, bin + 1].map(|it| (edge(it), shares[bin])));
        let outline = [(low, 0.0)].into_iter().chain(steps).chain([(edge(BINS), 0.0)]);
        let time = samples.iter().map(|&(time, _)| time).fold(0.0, f64::max);
        plot.stroke(&format!("at {}", duration(time)), colour, outline)
    };
    ends.iter().zip([ORANGE, BLUE]).fold(Plot::new(), histogram).labels("Weight", "Synapses (%)")
}
