//! Arrays that need not be square, such as the time series of regions.

use crate::formats::FormatError;
use crate::formats::arrays::{ArrayFile, Variable};
use crate::formats::limits::MATRIX_SIZE;

/// The most rows, and the most columns.
const LONGEST_SIDE: usize = 1_000_000;
const MOST_VALUES: usize = MATRIX_SIZE * MATRIX_SIZE;

/// The rows of the array called `variable`, or else of the file's only one.
pub(super) fn rows(file: &ArrayFile, variable: Option<&str>) -> Result<Vec<Vec<f64>>, FormatError> {
    let suits = |it: &Variable| it.shape.len() == 2 && !it.shape.contains(&0);
    let array = file.choose(variable, "array of two dimensions", suits)?;
    let [height, width] = [array.shape[0], array.shape[1]];
    if height.max(width) > LONGEST_SIDE || height.saturating_mul(width) > MOST_VALUES {
        return Err(file.error(format!(
            "the array is {height} by {width}, but may have at most {LONGEST_SIDE} rows or \
             columns, and {MOST_VALUES} values"
        )));
    }
    let mut rows = vec![vec![0.0; width]; height];
    for entry in array.entries(0) {
        let value = &mut rows[entry.row][entry.column];
        *value += entry.value;
        if !value.is_finite() {
            return Err(file.error(format!(
                "the value in row {}, column {} is {value}, but must be a finite number",
                entry.row + 1,
                entry.column + 1
            )));
        }
    }
    Ok(rows)
}
