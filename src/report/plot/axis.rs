//! An axis as described, and the scale with ticks that it becomes at a given size.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use crate::report::text::printable;

const LONGEST_NAME: usize = 26;

#[derive(Clone, Debug, Default)]
pub(in crate::report) struct Axis {
    pub(in crate::report) label: String,
    /// From the left or the bottom; the data's own if `None`.
    pub(in crate::report) range: Option<Range<f64>>,
    /// Ticks to show instead of numbers, in ascending order.
    pub(in crate::report) names: Vec<(f64, String)>,
    pub(in crate::report) shaded: Vec<Range<f64>>,
}

/// Whether a value can be drawn. The bound keeps differences from overflowing.
pub(super) fn is_drawable(value: f64) -> bool {
    value.abs() <= 1e300
}

/// The range of the drawable values, which is inverted if there are none.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> Range<f64> {
    let drawable = values.filter(|&value| is_drawable(value));
    drawable.fold(f64::INFINITY..f64::NEG_INFINITY, |range, value| {
        range.start.min(value)..range.end.max(value)
    })
}

impl Axis {
    /// Names the unit intervals from 0 on.
    pub(in crate::report) fn name_each(&mut self, names: impl IntoIterator<Item = impl ToString>) {
        let cells = self.range.as_ref().map(|range| range.start.max(range.end));
        let names = names.into_iter().take(cells.unwrap_or(0.0) as usize);
        let place = |(index, name)| (index as f64 + 0.5, ToString::to_string(&name));
        self.names = names.enumerate().map(place).collect();
    }

    /// The scale over `data`, unless the axis has a range, with room for so many numbers or names.
    pub(super) fn scale(&self, data: Range<f64>, numbers: usize, names: usize) -> Scale {
        let Range { start, end } = self.range.clone().unwrap_or(data);
        let range = if !is_drawable(start) || !is_drawable(end) {
            0.0..1.0
        } else if (end - start).abs() <= 1e-9 * start.abs() + 1e-15 {
            let margin = (0.1 * start.abs()).max(1e-3);
            start - if start == 0.0 { 0.0 } else { margin }..start + margin
        } else {
            start..end
        };
        let ticks = if self.names.is_empty() {
            numbered(&range, numbers.max(3))
        } else {
            let gap = (range.end - range.start).abs() / names.max(1) as f64;
            let mut free = f64::NEG_INFINITY;
            let fitting = self.names.iter().filter(|(place, _)| {
                let fits = *place >= free;
                free = if fits { place + gap } else { free };
                fits
            });
            let tick = |(place, name): &(f64, String)| (*place, printable(name, LONGEST_NAME));
            fitting.map(tick).collect()
        };
        Scale { range, ticks }
    }
}

fn numbered(range: &Range<f64>, most: usize) -> Vec<(f64, String)> {
    let places = RangedCoordf64::from(range.clone()).key_points(most);
    let step = match places[..] {
        [first, second, ..] => second - first,
        _ => (range.end - range.start).abs() / 10.0,
    };
    let magnitude = |value: f64| (value.abs() * 1.001).log10().floor();
    let (finest, largest) = (magnitude(step), range.start.abs().max(range.end.abs()));
    let text = |place: f64| {
        if place.abs() < step / 1e3 {
            "0".into()
        } else if largest >= 1e8 || finest < -5.0 {
            format!("{place:.*e}", (magnitude(place) - finest) as usize)
        } else {
            format!("{place:.*}", -finest as usize)
        }
    };
    places.iter().map(|&place| (place, text(place))).collect()
}

#[derive(Clone)]
pub(super) struct Scale {
    pub(super) range: Range<f64>,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Scale {
    /// The number of characters in the longest tick.
    pub(super) fn longest_tick(&self) -> usize {
        let lengths = self.ticks.iter().map(|(_, text)| text.chars().count());
        lengths.max().unwrap_or(0)
    }

    /// Where a value lies, from 0 at the start to 1 at the end.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        ((value - self.range.start) / (self.range.end - self.range.start)).clamp(0.0, 1.0)
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.fraction(*value) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let is_major = !hint.weight().allow_light_points();
        let ticks = self.ticks.iter().filter(|_| is_major);
        ticks.map(|&(place, _)| place).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|(place, _)| place == value);
        tick.map(|(_, text)| text.clone()).unwrap_or_default()
    }
}
