//! What FNS folders and connectomes share: several files that describe the same regions.

use std::path::Path;

use super::FormatError;
use super::matrix::{Matrix, MatrixFile, check_order};
use super::table::Table;
use super::table::number::is_number;
use super::text::Text;

/// The label and position of each region, from `centres.txt`.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Centres {
    /// `None` where the file has positions alone.
    pub(super) labels: Option<Vec<String>>,
    pub(super) positions: Vec<[f64; 3]>,
}

impl Centres {
    /// Reads rows of `label x y z`, one for each row of `matrix`.
    pub(super) fn parse(text: &Text, matrix: &MatrixFile) -> Result<Self, FormatError> {
        let table = Table::new(text);
        let size = matrix.matrix.size();
        let (mut labels, mut positions) = (Vec::new(), Vec::new());
        let mut last_line = None;
        table.rows().try_for_each(|row| table.check_quotes(&row))?;
        for row in table.rows().skip_while(|row| row.numbers() < 2) {
            // A word after the position is the label only if there is none before it.
            let end = row.cells.iter().rposition(|cell| is_number(cell)).map_or(0, |last| last + 1);
            let x = match (table.splits_words(), end.checked_sub(3)) {
                (_, None) => return Err(text.error(row.line, "a row needs a label, x, y and z")),
                (true, Some(x)) => x,
                (false, Some(x)) => x.min(1),
            };
            let [x_mm, y_mm, z_mm] = [x, x + 1, x + 2].map(|column| table.number(&row, column));
            positions.push([x_mm?, y_mm?, z_mm?]);
            labels.push(if x > 0 { &row.cells[..x] } else { &row.cells[end..] }.join(" "));
            last_line = last_line.filter(|_| labels.len() > size + 1).or(Some(row.line));
        }
        if labels.len() != size {
            return Err(text.error(last_line, sizes_differ(labels.len(), matrix)));
        }
        labels.iter().try_for_each(|label| text.check_name(label))?;
        if let Some(names) = matrix.matrix.names() {
            check_order(&labels, names, &file_name(&matrix.path))
                .map_err(|cause| text.error(None, cause))?;
        }
        let labelled = labels.iter().any(|label| !label.is_empty());
        Ok(Self { labels: labelled.then_some(labels), positions })
    }
}

impl MatrixFile {
    /// Checks that this matrix has the regions of `other`, in its order.
    pub(super) fn check_like(&self, other: &Self) -> Result<(), FormatError> {
        let size = self.matrix.size();
        if size != other.matrix.size() {
            return Err(self.error(other.matrix.size().min(size - 1), sizes_differ(size, other)));
        }
        match (self.matrix.names(), other.matrix.names()) {
            (Some(names), Some(others)) => check_order(names, others, &file_name(&other.path))
                .map_err(|cause| self.error(0, cause)),
            _ => Ok(()),
        }
    }

    /// Checks every value off the diagonal, and names the first that is not `allowed`.
    pub(super) fn check_values(
        &self,
        what: &str,
        allowed: &str,
        is_allowed: impl Fn(f64) -> bool,
    ) -> Result<(), FormatError> {
        match off_diagonal(&self.matrix).find(|&(_, _, value)| !is_allowed(value)) {
            Some((row, column, value)) => Err(self.error(
                row,
                format!(
                    "the {what} in row {}, column {} is {value}, but must be {allowed}",
                    row + 1,
                    column + 1
                ),
            )),
            None => Ok(()),
        }
    }
}

/// Every (row, column, value) that joins two different regions.
pub(super) fn off_diagonal(matrix: &Matrix) -> impl Iterator<Item = (usize, usize, f64)> {
    matrix.rows().enumerate().flat_map(|(row, values)| {
        let cells = values.iter().enumerate().filter(move |&(column, _)| column != row);
        cells.map(move |(column, &value)| (row, column, value))
    })
}

fn sizes_differ(size: usize, other: &MatrixFile) -> String {
    format!(
        "the sizes differ: the number of regions is {size} here and {} in {}",
        other.matrix.size(),
        file_name(&other.path)
    )
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
