//! The label and position of each region, from `centres.txt`.

use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;

use super::FormatError;
use super::limits::MATRIX_SIZE;
use super::matrix::{MatrixFile, check_order};
use super::table::number::is_number;
use super::table::{Row, Table};
use super::text::Text;

/// What a header calls the three coordinates.
const AXES: [[&str; 3]; 2] = [["x", "y", "z"], ["r", "a", "s"]];

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Centres {
    /// `None` where the file has positions alone.
    pub(super) labels: Option<Vec<String>>,
    pub(super) positions: Vec<[f64; 3]>,
    pub(super) path: PathBuf,
    /// The line of each region, if the file is text.
    pub(super) lines: Vec<usize>,
}

impl Centres {
    /// Reads rows of `label x y z`. Further columns are ignored, as The Virtual Brain does.
    pub(super) fn parse(text: &Text) -> Result<Self, FormatError> {
        let table = Table::new(text);
        table.rows().try_for_each(|row| table.check_quotes(&row))?;
        let header = table.rows().take_while(|row| row.numbers() < 2).last();
        let rows: Vec<_> =
            table.rows().skip_while(|row| row.numbers() < 2).take(MATRIX_SIZE + 1).collect();
        let run = |row: &Row<'_>| {
            numbers_in_a_row(row)
                .ok_or_else(|| text.error(row.line, "a row needs a label, x, y and z"))
        };
        let runs = rows.iter().map(run).collect::<Result<Vec<_>, _>>()?;
        let has_numbered_labels = table.splits_words() && labels_end_in_numbers(&rows, &runs);
        let (mut labels, mut positions) = (Vec::new(), Vec::new());
        for (row, run) in rows.iter().zip(runs) {
            let is_labelled_by_number = run.start == 0 && run.len() > 3;
            let x = if has_numbered_labels {
                run.end - 3
            } else {
                run.start + usize::from(is_labelled_by_number)
            };
            let columns = header.as_ref().and_then(|header| headed_axes(header, row)).unwrap_or([
                x,
                x + 1,
                x + 2,
            ]);
            let [x_mm, y_mm, z_mm] = columns.map(|column| table.number(row, column));
            positions.push([x_mm?, y_mm?, z_mm?]);
            // A word after the position is the label only if there is none before it.
            let label = match x.min(columns[0]) {
                0 => &row.cells[run.end..],
                x if table.splits_words() => &row.cells[..x],
                // Between real separators, a number before the name only counts the rows.
                x => &row.cells[usize::from(x > 1 && is_number(&row.cells[0]))..x],
            };
            labels.push(label.join(" "));
        }
        labels.iter().try_for_each(|label| text.check_name(label))?;
        let labelled = labels.iter().any(|label| !label.is_empty());
        let lines = rows.iter().map(|row| row.line).collect();
        Ok(Self { labels: labelled.then_some(labels), positions, path: text.path.clone(), lines })
    }

    /// Checks that these are the regions of `matrix`, in its order.
    pub(super) fn check_like(&self, matrix: &MatrixFile) -> Result<(), FormatError> {
        let size = matrix.matrix.size();
        if self.positions.len() != size {
            let line = self.lines.get(size).or(self.lines.last()).copied();
            return Err(FormatError::new(
                &self.path,
                line,
                matrix.sizes_differ(self.positions.len()),
            ));
        }
        match (&self.labels, matrix.matrix.names()) {
            (Some(labels), Some(names)) => check_order(labels, names, &matrix.name())
                .map_err(|cause| FormatError::new(&self.path, None, cause)),
            _ => Ok(()),
        }
    }
}

/// The first three or more numbers that follow each other.
fn numbers_in_a_row(row: &Row<'_>) -> Option<Range<usize>> {
    let start = row.cells.windows(3).position(|cells| cells.iter().all(|cell| is_number(cell)))?;
    Some(start..start + row.cells[start..].iter().take_while(|cell| is_number(cell)).count())
}

/// Tells `Area 1 x y z` from `A x y z 1`. A further column is in every row, and the labels tell the
/// regions apart without it.
fn labels_end_in_numbers(rows: &[Row<'_>], runs: &[Range<usize>]) -> bool {
    let surplus = |(row, run): (&Row<'_>, &Range<usize>)| {
        row.cells[run.start..run.end - 3]
            .iter()
            .all(|cell| cell.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let mut seen = HashSet::new();
    let repeats = |(row, run): (&Row<'_>, &Range<usize>)| {
        !seen.insert(row.cells[..run.start.max(1)].join(" "))
    };
    let is_ragged = runs.windows(2).any(|pair| pair[0].len() != pair[1].len());
    rows.iter().zip(runs).all(surplus) && (is_ragged || rows.iter().zip(runs).any(repeats))
}

/// The columns of x, y and z, if a header as wide as `row` names them.
fn headed_axes(header: &Row<'_>, row: &Row<'_>) -> Option<[usize; 3]> {
    let place = |axis: &str| {
        let is_axis = |cell: &str| {
            cell.split(|c: char| !c.is_alphanumeric()).any(|word| word.eq_ignore_ascii_case(axis))
        };
        header.cells.iter().position(|cell| is_axis(cell))
    };
    let places = |[x, y, z]: [&str; 3]| Some([place(x)?, place(y)?, place(z)?]);
    let are_numbers = |places: &[usize; 3]| {
        places[0] != places[1] && places.iter().all(|&at| is_number(&row.cells[at]))
    };
    AXES.into_iter()
        .filter(|_| header.cells.len() == row.cells.len())
        .filter_map(places)
        .find(are_numbers)
}
