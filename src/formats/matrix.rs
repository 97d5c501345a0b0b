//! Square matrices, and the files that hold them.

mod grid;
mod literal;

use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::path::{Path, PathBuf};

use super::FormatError;
use super::error::quoted;
use super::limits::{MATRIX_SIZE, TABLE_BYTES};
use super::text::Text;

/// A square matrix of numbers, with the names of its regions if it has any.
///
/// ```
/// use lifl::formats::Matrix;
///
/// let matrix = Matrix::parse("region;V1;MT\nV1;0;0,5\nMT;2;0")?;
/// assert_eq!(matrix.size(), 2);
/// assert_eq!(matrix[(0, 1)], 0.5);
/// assert_eq!(matrix.names().unwrap(), ["V1", "MT"]);
/// # Ok::<(), lifl::formats::FormatError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    size: usize,
    values: Vec<f64>,
    names: Option<Vec<String>>,
}

impl Matrix {
    /// A matrix of `size` rows and columns that holds `value(row, column)`.
    pub fn from_fn(size: usize, mut value: impl FnMut(usize, usize) -> f64) -> Self {
        let cells = (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
        Self { size, values: cells.map(|(row, column)| value(row, column)).collect(), names: None }
    }

    /// A matrix with the given rows.
    ///
    /// # Errors
    ///
    /// If a row's length is not the number of rows.
    pub fn from_rows(
        rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Self, FormatError> {
        let rows: Vec<_> = rows.into_iter().collect();
        let size = rows.len();
        match rows
            .iter()
            .map(|row| row.as_ref().len())
            .enumerate()
            .find(|&(_, length)| length != size)
        {
            Some((row, length)) => Err(FormatError::without_file(format!(
                "row {row} has a length of {length}, and a square matrix of {size} rows needs {size}"
            ))),
            None => Ok(Self::from_fn(size, |row, column| rows[row].as_ref()[column])),
        }
    }

    /// Reads a file that holds one matrix, as a table or as a MATLAB literal. Region names come
    /// from a header row or a first column.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, the matrix is not square, or a cell is not a finite number.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        Ok(MatrixFile::read(path.as_ref())?.matrix)
    }

    /// As [`read`](Self::read), from text in memory.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn parse(text: &str) -> Result<Self, FormatError> {
        Ok(MatrixFile::parse(&Text::decode("matrix".into(), text.into())?)?.matrix)
    }

    /// Reads every MATLAB literal of a file, `name = [1 2; 3 4];`, in order and with its name.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or holds no literal, or one is not a square of finite numbers.
    pub fn read_literals(path: impl AsRef<Path>) -> Result<Vec<(String, Self)>, FormatError> {
        let text = Text::read(path.as_ref(), TABLE_BYTES)?;
        let literals = literal::parse(&text)?;
        if literals.is_empty() {
            return Err(text.error(None, "there is no literal of the form `name = [1 2; 3 4]`"));
        }
        Ok(literals.into_iter().map(|(name, file)| (name, file.matrix)).collect())
    }

    /// The number of rows, which is also that of columns.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The name of each row and column, if the file gave them.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// Every value, row after row.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.values.chunks_exact(self.size.max(1))
    }

    /// The matrix with rows and columns exchanged, which reverses a connectome's direction.
    #[must_use]
    pub fn transposed(&self) -> Self {
        Self {
            names: self.names.clone(),
            ..Self::from_fn(self.size, |row, column| self[(column, row)])
        }
    }
}

/// `matrix[(row, column)]`, from 0. Like a slice, it panics out of bounds.
impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.values[row * self.size..][..self.size][column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.values[row * self.size..][..self.size][column]
    }
}

/// A matrix that remembers where its rows stood, for later errors.
#[derive(Debug, Clone)]
pub(super) struct MatrixFile {
    pub(super) matrix: Matrix,
    pub(super) path: PathBuf,
    lines: Vec<usize>,
}

impl MatrixFile {
    pub(super) fn read(path: &Path) -> Result<Self, FormatError> {
        Self::parse(&Text::read(path, TABLE_BYTES)?)
    }

    pub(super) fn parse(text: &Text) -> Result<Self, FormatError> {
        let mut literals = literal::parse(text)?.into_iter().map(|(_, file)| file);
        match (literals.next(), literals.next()) {
            (None, _) => grid::parse(text),
            (Some(only), None) => Ok(only),
            (Some(_), Some(second)) => {
                Err(second.error(0, "a second matrix starts here, and one is needed"))
            }
        }
    }

    pub(super) fn error(&self, row: usize, cause: impl std::fmt::Display) -> FormatError {
        FormatError::new(&self.path, Some(self.lines[row]), cause)
    }
}

/// Two lists of the same regions may spell them differently, but not put them in another order.
pub(super) fn check_order(names: &[String], others: &[String], source: &str) -> Result<(), String> {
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
struct Rows {
    values: Vec<f64>,
    lines: Vec<usize>,
    widths: Vec<usize>,
}

impl Rows {
    fn push(&mut self, text: &Text, line: usize, values: &[f64]) -> Result<(), FormatError> {
        if values.len() > MATRIX_SIZE || self.lines.len() == MATRIX_SIZE {
            return Err(text
                .error(line, format!("a matrix may have {MATRIX_SIZE} rows and columns at most")));
        }
        self.values.extend(values);
        self.lines.push(line);
        self.widths.push(values.len());
        Ok(())
    }

    fn into_square(self, text: &Text) -> Result<MatrixFile, FormatError> {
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
            let cause =
                format!("the matrix must be square, and it is {size} by {width} (rows by columns)");
            return Err(text.error(self.lines[width.min(size - 1)], cause));
        }
        Ok(MatrixFile {
            matrix: Matrix { size, values: self.values, names: None },
            path: text.path.clone(),
            lines: self.lines,
        })
    }
}
