//! Grids of coloured cells: heat maps and rasters.
//!
//! Plotters would spend some 90 bytes on each cell. One path for each colour spends about 7.

use std::collections::BTreeMap;
use std::ops::Range;

use plotters::style::RGBColor;

use super::axis::{Axis, Scale, extent, is_drawable};
use super::palette::{SERIES, UNDEFINED, graded};

const MOST_ROWS: usize = 256;
const MOST_COLUMNS: usize = 400;
/// The shades on either side of zero.
const SHADES: f64 = 48.0;

/// Gathers a table of any size into blocks that are few enough to draw.
pub(in crate::report) struct Grid {
    table: (usize, usize),
    blocks: (usize, usize),
    /// The sum of each block's values, and their number.
    totals: Vec<(f64, f64)>,
}

impl Grid {
    pub(in crate::report) fn new(rows: usize, columns: usize) -> Self {
        let table = (rows.max(1), columns.max(1));
        let most_columns = if rows == columns { MOST_ROWS } else { MOST_COLUMNS };
        let blocks = (table.0.min(MOST_ROWS), table.1.min(most_columns));
        Self { table, blocks, totals: vec![(0.0, 0.0); blocks.0 * blocks.1] }
    }

    pub(in crate::report) fn add(&mut self, row: usize, column: usize, value: f64) {
        if is_drawable(value) {
            let block = self.block(row, column);
            let (sum, count) = &mut self.totals[block];
            (*sum, *count) = (*sum + value, *count + 1.0);
        }
    }

    /// Whether a block holds more than one cell.
    pub(in crate::report) fn is_merged(&self) -> bool {
        self.blocks != self.table
    }

    /// Each block as the mean of what was added to it, and undefined if nothing was.
    pub(in crate::report) fn means(&self, quantity: &str) -> Cells {
        let means = self.totals.iter().map(|(sum, count)| sum / count);
        self.cells(quantity, means.collect())
    }

    /// Each block as the mean of its cells, where a cell is the sum of what was added to it.
    pub(in crate::report) fn sums(&self, quantity: &str) -> Cells {
        let width = |block: usize, table: usize, blocks: usize| {
            (((block + 1) * table).div_ceil(blocks) - (block * table).div_ceil(blocks)) as f64
        };
        let mean = |(block, (sum, _)): (usize, &(f64, f64))| {
            let rows = width(block / self.blocks.1, self.table.0, self.blocks.0);
            sum / rows / width(block % self.blocks.1, self.table.1, self.blocks.1)
        };
        self.cells(quantity, self.totals.iter().enumerate().map(mean).collect())
    }

    fn block(&self, row: usize, column: usize) -> usize {
        row * self.blocks.0 / self.table.0 * self.blocks.1 + column * self.blocks.1 / self.table.1
    }

    fn cells(&self, quantity: &str, values: Vec<f64>) -> Cells {
        let bar = Axis { label: quantity.into(), ..Axis::default() };
        Cells { table: self.table, columns: self.blocks.1, values, bar: Some(bar) }
    }
}

#[derive(Clone, Debug)]
pub(in crate::report) struct Cells {
    /// The rows and columns that the axes count.
    table: (usize, usize),
    columns: usize,
    /// Row after row, with NaN where there is nothing.
    values: Vec<f64>,
    /// Without a colour bar the cells are marks, and a value is the index of a line colour.
    pub(super) bar: Option<Axis>,
}

impl Cells {
    /// At least one row of marks, each the index of a line colour.
    pub(in crate::report) fn marks(marks: &[Option<u8>], columns: usize) -> Self {
        let value = |mark: &Option<u8>| mark.map_or(f64::NAN, f64::from);
        Self {
            table: (marks.len() / columns, columns),
            columns,
            values: marks.iter().map(value).collect(),
            bar: None,
        }
    }

    /// The strip of colours inside a colour bar.
    pub(super) fn strip(scale: &Scale) -> Self {
        const STEPS: usize = 128;
        let Range { start, end } = scale.range;
        let mut grid = Grid::new(STEPS, 1);
        for row in 0..STEPS {
            let depth = (row as f64 + 0.5) / STEPS as f64;
            grid.add(row, 0, end - (end - start) * depth);
        }
        grid.means("")
    }

    /// The horizontal and the vertical axis, with the cells numbered from the top left.
    pub(super) fn axes(&self) -> (Axis, Axis) {
        let (rows, columns) = self.table;
        let numbered = |range| {
            let mut axis = Axis { range: Some(range), ..Axis::default() };
            axis.name_each(0..rows.max(columns));
            axis
        };
        (numbered(0.0..columns as f64), numbered(rows as f64..0.0))
    }

    pub(super) fn extent(&self) -> Range<f64> {
        extent(self.values.iter().copied())
    }

    /// The cells as SVG, stretched over a rectangle of pixels, in the colours of `bar` if any.
    pub(super) fn to_svg(&self, (x, y): (Range<i32>, Range<i32>), bar: Option<&Scale>) -> String {
        let colour = |value: f64| match bar {
            Some(_) if !is_drawable(value) => Some(UNDEFINED),
            Some(bar) => Some(graded((strength(bar, value) * SHADES).round() / SHADES)),
            None => is_drawable(value).then(|| SERIES[value as usize]),
        };
        let mut paths = BTreeMap::new();
        for (row, values) in self.values.chunks(self.columns).enumerate() {
            let colours: Vec<_> = values.iter().map(|&value| colour(value)).collect();
            let mut column = 0;
            for run in colours.chunk_by(PartialEq::eq) {
                if let Some(RGBColor(red, green, blue)) = run[0] {
                    let (path, pen): &mut (String, Option<(usize, usize)>) =
                        paths.entry((red, green, blue)).or_default();
                    *path += &match pen.filter(|&(_, pen_row)| pen_row == row) {
                        Some((end, _)) => format!("m{} 0h{}", column - end, run.len()),
                        None => format!("M{column} {row}h{}", run.len()),
                    };
                    *pen = Some((column + run.len(), row));
                }
                column += run.len();
            }
        }
        let rows = self.values.len() / self.columns;
        // Cells must meet without a seam. Marks are widened, and thin ones overlap to be seen.
        let style = match bar {
            Some(_) => r#"shape-rendering="crispEdges" stroke-width="1.02""#,
            None if y.len() < 4 * rows => r#"stroke-linecap="square" stroke-width="1.4""#,
            None => r#"stroke-linecap="square" stroke-width=".8""#,
        };
        let mut svg = format!(
            r#"<g transform="translate({} {}) scale({:.5} {:.5}) translate(0 .5)" {style}>"#,
            x.start,
            y.start,
            x.len() as f64 / self.columns as f64,
            y.len() as f64 / rows as f64,
        );
        for ((red, green, blue), (path, _)) in paths {
            svg += &format!("\n<path stroke=\"#{red:02x}{green:02x}{blue:02x}\" d=\"{path}\"/>");
        }
        svg + "</g>\n"
    }
}

/// From 0 to 1 along the bar; or, if the bar holds both signs, from −1 to 1 with 0 at zero.
fn strength(bar: &Scale, value: f64) -> f64 {
    let Range { start, end } = bar.range;
    if start < 0.0 && end > 0.0 {
        value.clamp(start, end) / end.max(-start)
    } else {
        bar.fraction(value)
    }
}
