//! One picture, as a description that is drawn on demand.

mod axis;
mod cells;
mod draw;
mod line;
mod palette;

use std::ops::Range;
use std::path::Path;

use plotters::style::RGBColor;

use super::error::{ReportError, write};
use crate::analysis::{AnalysisError, Band, PairMatrix, Spectrum, band_pass, envelope};
use axis::Axis;
pub(super) use cells::{Cells, Grid};
use line::Line;
use palette::MUTED;
pub(super) use palette::{BLUE, FAINT, ORANGE};

/// A picture that can be saved as SVG or [added to a report](super::Report::figure).
///
/// Any numbers can be drawn: one that is not finite leaves a gap. The file stays small however
/// many there are, since detail finer than the picture is merged.
///
/// ```
/// use lifl::report::Plot;
///
/// let latency = (5..100).map(|i| f64::from(i) / 100.0).map(|over| (1.0 + over, 1.0 / over));
/// let plot = Plot::new().labels("State", "Latency (ms)").line("LIFL", latency);
/// assert!(plot.to_svg().contains("Latency (ms)"));
///
/// let fits = [[0.1, 0.3, 0.2], [0.2, 0.6, f64::NAN]];
/// let map = Plot::heat_map("r", fits).row_names([5, 10]).column_names([0.06, 0.08, 0.1]);
/// let svg = map.labels("Weight", "Speed (m/s)").title("Fit").to_svg();
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot {
    title: String,
    size: (u32, u32),
    pub(super) x: Axis,
    pub(super) y: Axis,
    lines: Vec<Line>,
    cells: Option<Cells>,
    /// The colours that the legend names.
    key: Vec<(String, RGBColor)>,
    below: Vec<Plot>,
}

impl Default for Plot {
    fn default() -> Self {
        Self::new()
    }
}

impl Plot {
    /// Empty axes, to draw [lines](Self::line) on.
    pub fn new() -> Self {
        Self {
            title: String::new(),
            size: (1000, 300),
            x: Axis::default(),
            y: Axis::default(),
            lines: Vec::new(),
            cells: None,
            key: Vec::new(),
            below: Vec::new(),
        }
    }

    /// A table of values as colours, first row on top, with a colour bar labelled `quantity`.
    /// Beyond 256 rows or 400 columns, neighbours are averaged.
    pub fn heat_map(quantity: &str, rows: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Self {
        let rows: Vec<_> = rows.into_iter().collect();
        let columns = rows.iter().map(|row| row.as_ref().len()).max();
        let mut grid = Grid::new(rows.len(), columns.unwrap_or(0));
        for (row, values) in rows.iter().enumerate() {
            for (column, &value) in values.as_ref().iter().enumerate() {
                grid.add(row, column, value);
            }
        }
        Self::of_cells(grid.means(quantity)).size(640, 480)
    }

    /// A connectivity matrix as a heat map, with its diagonal and undefined pairs in grey.
    pub fn matrix(quantity: &str, matrix: &PairMatrix) -> Self {
        let modules = 0..matrix.size();
        let row = |from| -> Vec<f64> {
            let values = modules.clone().map(|to| matrix.get(from, to));
            values.map(|value| value.unwrap_or(f64::NAN)).collect()
        };
        Self::heat_map(quantity, modules.clone().map(row)).size(560, 500)
    }

    /// The stretch `span_ms` of a signal that starts at 0 ms, above its part in `band` with the
    /// envelope of that part.
    ///
    /// # Errors
    ///
    /// Those of [`band_pass`].
    pub fn signal(
        signal: &[f64],
        bin_ms: f64,
        band: Band,
        span_ms: Range<f64>,
    ) -> Result<Self, AnalysisError> {
        Self::signal_on(&Timeline { start_ms: 0.0, bin_ms, shown: span_ms }, signal, band)
    }

    /// Named power spectra in decibels, over the frequencies of `band`.
    pub fn spectra<'a>(
        spectra: impl IntoIterator<Item = (impl AsRef<str>, &'a Spectrum)>,
        band: Band,
    ) -> Self {
        let axes = Self::new().labels("Frequency (Hz)", "Power density (dB re 1/Hz)");
        spectra
            .into_iter()
            .fold(axes, |plot, (name, spectrum)| plot.line(name.as_ref(), decibels(spectrum, band)))
    }

    /// Adds a line through `(x, y)` points, in the next colour. An empty name stays out of the legend.
    pub fn line(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let earlier = self.lines.iter().filter(|line| line.colour != FAINT);
        let colour = palette::SERIES[earlier.count() % palette::SERIES.len()];
        self.stroke(name, colour, points)
    }

    /// Sets the heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Labels the horizontal and the vertical axis.
    pub fn labels(mut self, x: impl Into<String>, y: impl Into<String>) -> Self {
        (self.x.label, self.y.label) = (x.into(), y.into());
        self
    }

    /// Names the rows of a heat map, from the top. Those that do not fit are skipped.
    pub fn row_names(mut self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        self.y.name_each(names);
        self
    }

    /// Names the columns of a heat map, from the left. Those that do not fit are skipped.
    pub fn column_names(mut self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        self.x.name_each(names);
        self
    }

    /// Fixes the values at the two ends of a heat map's colour bar, so that maps can be compared.
    pub fn color_range(mut self, low: f64, high: f64) -> Self {
        if let Some(bar) = self.cells.as_mut().and_then(|cells| cells.bar.as_mut()) {
            bar.range = Some(low..high);
        }
        self
    }

    /// Sets the size in pixels, kept between 400 × 160 and 4,000 × 4,000.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.size = (width.clamp(400, 4_000), height.clamp(160, 4_000));
        self
    }

    /// Puts another plot underneath in the same picture, at this one's width and with their axes
    /// aligned.
    pub fn above(mut self, mut other: Self) -> Self {
        let further = std::mem::take(&mut other.below);
        self.below.extend([other].into_iter().chain(further));
        self
    }

    /// The picture as an SVG document, which needs no other file.
    #[must_use]
    pub fn to_svg(&self) -> String {
        draw::svg(self)
    }

    /// Writes the picture as an SVG file, replacing any that is there.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), ReportError> {
        write(path.as_ref(), &self.to_svg())
    }

    pub(super) fn of_cells(cells: Cells) -> Self {
        let mut plot = Self::new();
        (plot.x, plot.y) = cells.axes();
        plot.cells = Some(cells);
        plot
    }

    pub(super) fn stroke(
        mut self,
        name: &str,
        colour: RGBColor,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points.into_iter().collect();
        self.lines.push(Line { colour, points });
        self.keyed(name, colour)
    }

    pub(super) fn keyed(mut self, name: &str, colour: RGBColor) -> Self {
        if !name.is_empty() {
            self.key.push((name.into(), colour));
        }
        self
    }

    /// Makes the horizontal axis a scale of numbers over `range`.
    pub(super) fn over(mut self, range: Range<f64>) -> Self {
        (self.x.range, self.x.names) = (Some(range), Vec::new());
        self
    }

    /// Makes it lower than a plot by itself may be, as one of many above each other.
    pub(super) fn strip(mut self, height: u32) -> Self {
        self.size.1 = height;
        self
    }

    pub(super) fn signal_on(
        timeline: &Timeline,
        signal: &[f64],
        band: Band,
    ) -> Result<Self, AnalysisError> {
        let filtered = band_pass(signal, timeline.bin_ms, band)?;
        let mut amplitude = envelope(&filtered)?;
        // The Hilbert transform joins the two ends, which spoils half a cycle at each.
        let spoilt = ((500.0 / band.low() / timeline.bin_ms) as usize).min(signal.len());
        amplitude[..spoilt].fill(f64::NAN);
        amplitude[signal.len() - spoilt..].fill(f64::NAN);
        let raw = Self::new()
            .stroke("", MUTED, timeline.points(signal))
            .labels("", "Signal (A·W per bin)");
        let rhythm = Self::new()
            .stroke(&band.to_string(), BLUE, timeline.points(&filtered))
            .stroke("envelope", ORANGE, timeline.points(&amplitude))
            .labels("Time (ms)", "Filtered (A·W per bin)");
        let [raw, rhythm] =
            [raw, rhythm].map(|plot| plot.size(1000, 220).over(timeline.shown.clone()));
        Ok(raw.above(rhythm))
    }
}

/// When the bins of a signal are, and which of them to show.
pub(super) struct Timeline {
    pub(super) start_ms: f64,
    pub(super) bin_ms: f64,
    pub(super) shown: Range<f64>,
}

impl Timeline {
    pub(super) fn points(&self, signal: &[f64]) -> Vec<(f64, f64)> {
        let times = (0..signal.len()).map(|bin| self.start_ms + bin as f64 * self.bin_ms);
        times.zip(signal.iter().copied()).filter(|(ms, _)| self.shown.contains(ms)).collect()
    }
}

pub(super) fn decibels(spectrum: &Spectrum, band: Band) -> impl Iterator<Item = (f64, f64)> {
    let points = spectrum.frequencies().iter().zip(spectrum.density());
    points
        .filter(move |(hz, _)| (band.low()..=band.high()).contains(*hz))
        .map(|(&hz, density)| (hz, 10.0 * density.log10()))
}
