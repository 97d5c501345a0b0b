//! The traces of probed neurons.

use std::ops::Range;

use super::page::Section;
use super::plot::{BLUE, Plot};
use super::run::Run;
use super::sampled::{Source, Trace, Traces};
use super::text::duration;

/// Beyond the window a trace goes on until it has the first of these.
const POINTS: Range<usize> = 200..200_000;

/// A state is above this only in the last `a` ms of its rise.
const USUAL_CEILING: f64 = 2.0;

/// The samples of one neuron in the run's window, or those nearest to it.
#[derive(Default)]
pub(super) struct StateTrace(Vec<(f64, f64)>);

impl Trace for StateTrace {
    const MOST: usize = 10;

    fn push(&mut self, run: &Run, time: f64, state: f64) -> bool {
        let (window, points) = (run.window(), &mut self.0);
        if time >= window.start && points.first().is_some_and(|&(first, _)| first < window.start) {
            points.clear();
        }
        let has_room = points.len() < if time < window.end { POINTS.end } else { POINTS.start };
        points.extend(has_room.then_some((time, state)));
        has_room || time < window.start
    }

    fn section(traces: &Traces<Self>, run: &Run) -> Section {
        let points = || traces.iter().flat_map(|(_, trace)| &trace.0);
        let times = points().map(|&(time, _)| time);
        let (Some(from), Some(to)) = (times.clone().reduce(f64::min), times.reduce(f64::max))
        else {
            return Section::new("States", "No state was sampled.");
        };
        let ceiling = ceiling(points().map(|&(_, state)| state).collect());
        let last = traces.iter().count() - 1;
        let panel = |(place, (source, trace)): (usize, (&Source, &Self))| {
            let cut = trace.0.iter().map(|&(time, state)| (time, state.min(ceiling)));
            let (low, high) =
                cut.clone().fold((0.0, 1.0), |(low, high), (_, it)| (it.min(low), it.max(high)));
            let title = format!("{}, neuron {}", run.modules[source.module].name, source.index);
            let (label, height) = if place == last { ("Time (ms)", 150) } else { ("", 130) };
            let mut plot = Plot::new().stroke("", BLUE, cut).title(title).labels(label, "State");
            plot.y.range = Some(low..high);
            plot.over(from..to).strip(height)
        };
        let cut = match points().any(|&(_, state)| state > ceiling) {
            true => format!(" A state that rises towards its spike is cut off at {ceiling}."),
            false => String::new(),
        };
        let (which, from, to) = (traces.which("neuron"), duration(from), duration(to));
        let section =
            Section::new("States", format!("The state of {which}, from {from} to {to}.{cut}"));
        traces
            .iter()
            .enumerate()
            .map(panel)
            .reduce(Plot::above)
            .into_iter()
            .fold(section, |it, plot| it.with("states", plot))
    }
}

/// Where to cut the `states` off, so that their rise towards infinity leaves room for the rest. It is
/// higher than usual only for neurons that spend much of their time up there.
fn ceiling(mut states: Vec<f64>) -> f64 {
    states.retain(|state| state.is_finite());
    states.sort_unstable_by(f64::total_cmp);
    match states.get(states.len() * 4 / 5) {
        Some(&common) if common > USUAL_CEILING => (2.0 * common).ceil(),
        _ => USUAL_CEILING,
    }
}
