//! Cells without a value, which R writes as `NA` and pandas leaves empty.

use std::borrow::Cow;

use crate::formats::table::number::is_number;
use crate::formats::table::{Row, Table};

const MARKS: [&str; 4] = ["NA", "N/A", "n/a", "#N/A"];

/// How the gaps of a table are told from its names.
#[derive(Debug, Clone, Copy)]
pub(super) struct Gaps {
    /// Whether empty cells are gaps, rather than a margin or a slip.
    are_empty: bool,
    /// Whether the rows start with names, of which `NA` may be one.
    has_names: bool,
    /// The line whose first cell is the corner above a column of numbered regions.
    corner_line: Option<usize>,
}

impl Gaps {
    pub(super) fn new(table: &Table<'_>, are_empty: bool) -> Self {
        let mut gaps = Self { are_empty, has_names: false, corner_line: None };
        let mut rows = gaps.raw_rows(table).filter(holds_values);
        if let Some(top) = rows.next() {
            let labels: Vec<_> =
                rows.take(top.cells.len()).map(|mut row| row.cells.swap_remove(0)).collect();
            gaps.has_names = labels.iter().any(|label| !is_number(label) && !is_gap(label));
            // A symmetric matrix too repeats its first row in its first column.
            let counts = |first: usize| {
                (first..).zip(&labels).all(|(number, label)| *label == number.to_string())
            };
            let is_header = top.cells[0].is_empty()
                && top.cells[1..] == labels
                && (!are_empty || counts(0) || counts(1));
            gaps.corner_line = is_header.then_some(top.line);
        }
        gaps
    }

    /// The rows, with `nan` in each gap.
    pub(super) fn rows<'a, 't>(
        self,
        table: &'t Table<'a>,
    ) -> impl Iterator<Item = Row<'a>> + use<'a, 't> {
        self.raw_rows(table).map(move |row| self.fill(row))
    }

    fn fill<'a>(self, mut row: Row<'a>) -> Row<'a> {
        if holds_values(&row) {
            let names = usize::from(self.has_names || self.corner_line == Some(row.line));
            let gaps = row.cells[names..]
                .iter_mut()
                .filter(|cell| is_gap(cell) && (self.are_empty || !cell.is_empty()));
            gaps.for_each(|cell| *cell = Cow::Borrowed("nan"));
        }
        row
    }

    fn raw_rows<'a, 't>(self, table: &'t Table<'a>) -> Box<dyn Iterator<Item = Row<'a>> + 't> {
        if self.are_empty { Box::new(table.whole_rows()) } else { Box::new(table.rows()) }
    }
}

/// Whether a table has a mark such as `NA`, or might have.
pub(super) fn has_marks(table: &Table<'_>) -> bool {
    MARKS.iter().any(|mark| table.text.content.contains(mark))
}

fn is_gap(cell: &str) -> bool {
    cell.is_empty() || MARKS.contains(&cell)
}

/// Whether all that follows the first cell is numbers and gaps.
fn holds_values(row: &Row<'_>) -> bool {
    let is_value = |cell: &Cow<'_, str>| is_gap(cell) || is_number(cell);
    let is_title = !is_value(&row.cells[0]) && row.cells[1..].iter().all(|cell| cell.is_empty());
    row.cells[1..].iter().all(is_value) && !is_title
}
