//! A matrix as a file gave it, with what later errors need to point into that file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{Matrix, grid, literal, sparse};
use crate::formats::FormatError;
use crate::formats::error::quoted;
use crate::formats::limits::MATRIX_SIZE;
use crate::formats::text::Text;

/// Whether a matrix may have NaN, infinity and gaps, for its user to check where it matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Missing {
    Refused,
    Allowed,
}

/// A matrix that remembers where its rows stood, for later errors.
#[derive(Debug, Clone)]
pub(in crate::formats) struct MatrixFile {
    pub(in crate::formats) matrix: Matrix,
    /// `None` for values from the caller's program.
    pub(in crate::formats) path: Option<PathBuf>,
    /// Empty unless the file has a line for each row.
    lines: Vec<usize>,
    /// Whether it was an edge list, whose order of regions says nothing.
    #[cfg(feature = "connectome")]
    pub(in crate::formats) lists_pairs: bool,
}

impl MatrixFile {
    #[cfg(any(feature = "fns", not(feature = "connectome")))]
    pub(in crate::formats) fn read(path: &Path) -> Result<Self, FormatError> {
        Self::parse(&Text::read(path, crate::formats::limits::TABLE_BYTES)?, Missing::Refused)
    }

    pub(super) fn without_lines(matrix: Matrix, path: Option<&Path>) -> Self {
        Self {
            matrix,
            path: path.map(Path::to_owned),
            lines: Vec::new(),
            #[cfg(feature = "connectome")]
            lists_pairs: false,
        }
    }

    pub(super) fn parse(text: &Text, missing: Missing) -> Result<Self, FormatError> {
        if let Some(file) = sparse::parse_market(text)? {
            return if missing == Missing::Refused {
                file.check_finite().map(|()| file)
            } else {
                Ok(file)
            };
        }
        let mut literals = literal::parse(text, missing)?.into_iter().map(|(_, file)| file);
        match (literals.next(), literals.next()) {
            (None, _) => grid::parse(text, missing),
            (Some(only), None) => Ok(only),
            (Some(_), Some(second)) => Err(second.error(
                0,
                "a second matrix starts here, and one is needed; name it as the `variable`",
            )),
        }
    }

    pub(super) fn check_finite(&self) -> Result<(), FormatError> {
        let size = self.matrix.size;
        match self.matrix.values.iter().position(|value| !value.is_finite()) {
            Some(at) => Err(self.refuse_cell("value", (at / size, at % size), "a finite number")),
            None => Ok(()),
        }
    }

    /// Says that the value in a cell is not what is `allowed`.
    pub(in crate::formats) fn refuse_cell(
        &self,
        what: &str,
        (row, column): (usize, usize),
        allowed: &str,
    ) -> FormatError {
        let value = self.matrix[(row, column)];
        self.error(
            row,
            format!(
                "the {what} in row {}, column {} is {value}, but must be {allowed}",
                row + 1,
                column + 1
            ),
        )
    }

    pub(in crate::formats) fn error(
        &self,
        row: impl Into<Option<usize>>,
        cause: impl std::fmt::Display,
    ) -> FormatError {
        let line = row.into().and_then(|row| self.lines.get(row).copied());
        FormatError::at(self.path.as_deref(), line, cause)
    }
}

/// Two lists of the same regions may spell them differently, but not put them in another order.
pub(in crate::formats) fn check_order(
    names: &[String],
    others: &[String],
    source: &str,
) -> Result<(), String> {
    let places: HashMap<_, _> = others.iter().map(|name| name.to_lowercase()).zip(1..).collect();
    for (place, (name, other)) in (1..).zip(names.iter().zip(others)) {
        let lowercase = name.to_lowercase();
        if let Some(elsewhere) =
            places.get(&lowercase).filter(|_| lowercase != other.to_lowercase())
        {
            return Err(format!(
                "{} is region {place} here but region {elsewhere} in {source}; use one order",
                quoted(name)
            ));
        }
    }
    Ok(())
}

/// The rows of a matrix as they are read, before its shape is known.
#[derive(Debug, Default)]
pub(super) struct Rows {
    values: Vec<f64>,
    lines: Vec<usize>,
    widths: Vec<usize>,
}

impl Rows {
    pub(super) fn push(
        &mut self,
        text: &Text,
        line: usize,
        values: &[f64],
    ) -> Result<(), FormatError> {
        if values.len() > MATRIX_SIZE || self.lines.len() == MATRIX_SIZE {
            return Err(text
                .error(line, format!("a matrix may have {MATRIX_SIZE} rows and columns at most")));
        }
        self.values.extend(values);
        self.lines.push(line);
        self.widths.push(values.len());
        Ok(())
    }

    pub(super) fn into_square(self, text: &Text) -> Result<MatrixFile, FormatError> {
        let size = self.lines.len();
        let Some(&first) = self.widths.first() else {
            return Err(text.error(None, "there are no numbers to make a matrix of"));
        };
        let width = if self.widths.contains(&size) { size } else { first };
        if let Some(row) = self.widths.iter().position(|&other| other != width) {
            let cause = format!(
                "the rows differ in length: this one has {} and others have {width}; is a cell empty or missing?",
                self.widths[row]
            );
            return Err(text.error(self.lines[row], cause));
        }
        if width != size {
            let advice = if (2..=4).contains(&width) && size > width {
                "; an edge list needs a header such as `from,to,weight`, or the key `edges`"
            } else {
                ""
            };
            let cause = format!(
                "the matrix must be square, and it is {size} by {width} (rows by columns){advice}"
            );
            return Err(text.error(self.lines[width.min(size - 1)], cause));
        }
        Ok(MatrixFile {
            matrix: Matrix { size, values: self.values, names: None },
            path: Some(text.path.clone()),
            #[cfg(feature = "connectome")]
            lists_pairs: false,
            lines: self.lines,
        })
    }
}
