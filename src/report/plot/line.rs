//! Lines, reduced to what the picture can resolve.

use plotters::style::RGBColor;

use super::axis::is_drawable;

type Pixel = (i32, i32);

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub(super) colour: RGBColor,
    pub(super) points: Vec<(f64, f64)>,
}

impl Line {
    /// The stretches between gaps. Of the points in one column of pixels only the extremes stay.
    pub(super) fn stretches(&self, locate: impl Fn(&(f64, f64)) -> Pixel) -> Vec<Vec<Pixel>> {
        let reduce = |stretch: &[(f64, f64)]| {
            let pixels: Vec<Pixel> = stretch.iter().map(&locate).collect();
            let columns = pixels.chunk_by(|a, b| a.0 == b.0);
            let mut kept: Vec<Pixel> = columns.flat_map(extremes).collect();
            kept.dedup();
            // A line through one point would be invisible.
            if let [(x, y)] = kept[..] {
                kept = vec![(x - 3, y), (x + 3, y)];
            }
            kept
        };
        let stretches = self.points.split(|&(x, y)| !is_drawable(x) || !is_drawable(y));
        let drawn = stretches.filter(|stretch| !stretch.is_empty());
        drawn.map(reduce).collect()
    }
}

/// The lowest and the highest pixel, in the order in which the line passes them.
fn extremes(column: &[Pixel]) -> [Pixel; 2] {
    let (low, high) = (0..column.len()).fold((0, 0), |(low, high), index| {
        let y = column[index].1;
        (if y < column[low].1 { index } else { low }, if y > column[high].1 { index } else { high })
    });
    [column[low.min(high)], column[low.max(high)]]
}
