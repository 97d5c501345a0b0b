//! Matrices that come as entries: from Matrix Market files, and from binary arrays.

use std::path::Path;

use super::{Matrix, MatrixFile};
use crate::formats::FormatError;
use crate::formats::limits::MATRIX_SIZE;
use crate::formats::market::{Entry, Market};
use crate::formats::text::Text;

impl MatrixFile {
    /// A matrix of zeros, unless the `shape` that a file claims is no square or too large.
    pub(in crate::formats) fn zeros(
        path: &Path,
        [rows, columns]: [usize; 2],
    ) -> Result<Self, String> {
        if rows.max(columns) > MATRIX_SIZE {
            return Err(format!(
                "a matrix may have {MATRIX_SIZE} rows and columns at most, and this one is {rows} by {columns}"
            ));
        }
        if rows != columns || rows == 0 {
            return Err(format!(
                "the matrix must be square and not empty, and it is {rows} by {columns} (rows by columns)"
            ));
        }
        let matrix = Matrix { size: rows, values: vec![0.0; rows * rows], names: None };
        Ok(Self::without_lines(matrix, Some(path)))
    }

    /// Entries for one cell add up, as in SciPy and MATLAB.
    pub(in crate::formats) fn add(&mut self, entry: Entry) {
        self.matrix[(entry.row, entry.column)] += entry.value;
    }
}

pub(super) fn parse_market(text: &Text) -> Result<Option<MatrixFile>, FormatError> {
    let Some(mut market) = Market::start(text)? else {
        return Ok(None);
    };
    let mut file = MatrixFile::zeros(&text.path, market.shape)
        .map_err(|cause| text.error(market.size_line, cause))?;
    market.read(text, |entry| {
        file.add(entry);
        Ok(())
    })?;
    market.finish(text).map(|()| Some(file))
}
