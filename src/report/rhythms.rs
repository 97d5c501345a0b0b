//! The figures that are made from the post-synaptic signals.

use super::page::Section;
use super::plot::{BLUE, FAINT, Plot, Timeline, decibels};
use super::run::{Run, spread};
use super::signals::Signals;
use super::text::duration;
use crate::analysis::{AnalysisError, Band, Connectivity, Spectrum, band_pass};

const MOST_TRACES: usize = 14;
const MOST_SPECTRA: usize = 32;
/// The spectrum uses the longest of these that fits twice, with its overlap.
const WELCH_SEGMENTS_MS: [f64; 5] = [2_000.0, 1_000.0, 500.0, 200.0, 100.0];
/// A segment for connectivity is the paper's if the run allows, and at least four alpha cycles.
const SEGMENT_MS: f64 = 6_000.0;
const SHORTEST_SEGMENT_MS: f64 = 400.0;

/// The signals of a run with their spectra, which are empty if the run is too short for any.
pub(super) struct Rhythms<'a> {
    run: &'a Run,
    signals: &'a Signals,
    /// The length of what follows the transient.
    settled_ms: f64,
    welch_ms: f64,
    spectra: Vec<Spectrum>,
}

impl<'a> Rhythms<'a> {
    pub(super) fn new(run: &'a Run, signals: &'a Signals) -> Self {
        let skipped = ((run.transient() / signals.bin_ms).round() as usize).min(signals.bins());
        let settled_ms = (signals.bins() - skipped) as f64 * signals.bin_ms;
        let fitting = WELCH_SEGMENTS_MS.into_iter().find(|ms| 1.5 * ms <= settled_ms);
        let welch_ms = fitting.unwrap_or(f64::INFINITY);
        let welch =
            |values: &Vec<f64>| Spectrum::welch(&values[skipped..], signals.bin_ms, welch_ms);
        let spectra: Result<_, _> = signals.values.iter().map(welch).collect();
        Self { run, signals, settled_ms, welch_ms, spectra: spectra.unwrap_or_default() }
    }

    /// The peak of the mean spectrum, in Hz.
    pub(super) fn peak(&self) -> Option<f64> {
        peak(&Spectrum::mean(&self.spectra).ok()?)
    }

    pub(super) fn spectrum(&self, module: usize) -> Option<&Spectrum> {
        let place = self.signals.modules.binary_search(&module).ok()?;
        self.spectra.get(place)
    }

    pub(super) fn sections(&self) -> [Section; 3] {
        let or_reason = |heading, section: Result<Section, AnalysisError>| {
            section.unwrap_or_else(|error| Section::new(heading, format!("Not shown: {error}.")))
        };
        [
            or_reason("Signal", self.traces("Signal")),
            self.spectra_section("Spectra"),
            or_reason("Connectivity", self.connectivity("Connectivity")),
        ]
    }

    fn traces(&self, heading: &str) -> Result<Section, AnalysisError> {
        let &Signals { ref modules, ref values, bin_ms, start_ms, recorded, .. } = self.signals;
        let timeline = Timeline { start_ms, bin_ms, shown: self.run.window() };
        let name = |place: usize| &self.run.modules[modules[place]].name;
        let living = self.spectra.iter().position(|each| each.peak().is_some()).unwrap_or(0);
        let detail = Plot::signal_on(&timeline, &values[living], Band::ALPHA)?.title(name(living));
        let mut caption = format!(
            "A module's post-synaptic signal is the sum of amplitude × weight (A·W) over the pulses \
             that reach it, in bins of {}. Its alpha band is filtered with no shift in time.",
            duration(bin_ms),
        );
        if modules.len() < 2 {
            return Ok(Section::new(heading, caption).with("signal", detail));
        }

        let places: Vec<usize> = (0..modules.len()).collect();
        let places = spread(&places, MOST_TRACES).copied();
        let alpha =
            |place: usize| Ok(timeline.points(&band_pass(&values[place], bin_ms, Band::ALPHA)?));
        let traces: Vec<_> = places.clone().map(alpha).collect::<Result<_, AnalysisError>>()?;
        let spacing =
            1.6 * traces.iter().flatten().map(|(_, value)| value.abs()).fold(1e-9, f64::max);
        let mut stack = Plot::new()
            .title("Alpha band by module")
            .labels("Time (ms)", "")
            .size(1000, 110 + 26 * traces.len() as u32);
        stack.y.range = Some(traces.len() as f64 + 0.2..-0.2);
        for (row, trace) in traces.into_iter().enumerate() {
            let place = |(ms, value): (f64, f64)| (ms, row as f64 + 0.5 - value / spacing);
            stack = stack.stroke("", BLUE, trace.into_iter().map(place));
        }
        caption +=
            &format!(" The last panel has {} of {recorded} modules, on one scale.", places.len());
        let stack = stack.row_names(places.map(name)).over(timeline.shown);
        Ok(Section::new(heading, caption).with("signal", detail.above(stack)))
    }

    fn spectra_section(&self, heading: &str) -> Section {
        let Ok(mean) = Spectrum::mean(&self.spectra) else {
            return self.too_short(heading);
        };
        let Some(peak) = peak(&mean) else {
            let reason = "The signals are constant, so their spectral peak is undefined.";
            return Section::new(heading, reason);
        };
        let nyquist = 500.0 / self.signals.bin_ms;
        let shown = Band::new(1e-9, (2.5 * peak).max(60.0).min(nyquist));
        let mut plot = Plot::spectra(Vec::<(&str, _)>::new(), shown).size(1000, 340);
        let several = self.spectra.len() > 1;
        for (index, spectrum) in spread(&self.spectra, MOST_SPECTRA).enumerate() {
            let name = if index == 0 && several { "single modules" } else { "" };
            plot = plot.stroke(name, FAINT, decibels(spectrum, shown));
        }
        plot = plot.line(if several { "mean" } else { "" }, decibels(&mean, shown));
        plot.x.shaded.push(Band::ALPHA.low()..Band::ALPHA.high());
        let caption = format!(
            "Welch's method with segments of {}, over {}. The alpha band is shaded, and the peak \
             is at {peak:.1} Hz{}.",
            duration(self.welch_ms),
            self.coverage(),
            if mean.peak() == Some(peak) { "" } else { ", apart from drifts below 2 Hz" }
        );
        Section::new(heading, caption).with("spectra", plot.over(0.0..shown.high()))
    }

    fn connectivity(&self, heading: &str) -> Result<Section, AnalysisError> {
        let signals = self.signals;
        if signals.modules.len() < 2 {
            let reason = "Connectivity needs the signals of at least two modules.";
            return Ok(Section::new(heading, reason));
        }
        if self.settled_ms < SHORTEST_SEGMENT_MS {
            return Ok(self.too_short(heading));
        }
        let segment_ms = self.settled_ms.min(SEGMENT_MS);
        let alpha = Connectivity::new(Band::ALPHA).transient(self.run.transient());
        let segments = alpha.segment(segment_ms).measure(&signals.values, signals.bin_ms)?;
        let (aec, plv) = (segments.aec(), segments.plv());
        if plv.pairs().all(|(_, _, value)| value.is_none()) {
            let reason = "Connectivity is undefined: fewer than two signals vary.";
            return Ok(Section::new(heading, reason));
        }
        let count = match segments.count() {
            1 => "one segment".into(),
            count => format!("the mean of {count} segments"),
        };
        let caption = format!(
            "Functional connectivity in the alpha band ({}): {count} of {}, from {}. The AEC is \
             not orthogonalised. Grey marks the diagonal and the undefined pairs of a silent module.",
            Band::ALPHA,
            duration(segment_ms),
            self.coverage()
        );
        let names = self.run.names(&signals.modules);
        let named = |plot: Plot| plot.row_names(names.clone()).column_names(names.clone());
        let aec = Plot::matrix("AEC", &aec).title("Envelope correlation");
        let plv = Plot::matrix("PLV", &plv).title("Phase locking");
        Ok(Section::new(heading, caption)
            .with("aec", named(aec))
            .with("plv", named(plv.color_range(0.0, 1.0))))
    }

    fn too_short(&self, heading: &str) -> Section {
        let settled = duration(self.settled_ms);
        let bin = duration(self.signals.bin_ms);
        let reason = format!("Not shown: {settled} of signal in bins of {bin} is too little.");
        Section::new(heading, reason)
    }

    /// Which part of the recording was analysed.
    fn coverage(&self) -> String {
        let (kept, recorded) = (self.signals.modules.len(), self.signals.recorded);
        let sample = if kept < recorded {
            format!(", in {kept} evenly spaced modules of {recorded}")
        } else {
            String::new()
        };
        let (settled, transient) = (duration(self.settled_ms), duration(self.run.transient()));
        format!("the {settled} that follow a transient of {transient}{sample}")
    }
}

/// In Hz. A change of input outweighs any rhythm below the delta band, so that is left out if the
/// spectrum reaches further.
pub(super) fn peak(spectrum: &Spectrum) -> Option<f64> {
    spectrum.peak_in(Band::new(Band::DELTA.low(), f64::INFINITY)).or_else(|| spectrum.peak())
}
