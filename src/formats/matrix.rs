//! Square matrices, and the files that hold them.

#[cfg(feature = "connectome")]
mod edge_list;
mod file;
mod gaps;
mod grid;
mod literal;
#[cfg(feature = "connectome")]
mod rectangle;
#[cfg(feature = "connectome")]
mod source;
mod sparse;

use std::ops::{Index, IndexMut};
use std::path::Path;

#[cfg(feature = "connectome")]
pub(super) use self::edge_list::Regions;
use self::file::Rows;
pub(super) use self::file::{MatrixFile, Missing, check_order};
#[cfg(feature = "connectome")]
pub use self::source::MatrixSource;
#[cfg(feature = "connectome")]
pub(super) use self::source::{Loaded, is_square};
use super::FormatError;
use super::limits::TABLE_BYTES;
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

    /// Reads a file that holds one matrix, as a table, a MATLAB literal or Matrix Market. Region
    /// names come from a header row or a first column. The feature `connectome` adds `.mat`, `.npy`,
    /// `.npz` and edge lists, and `MatrixSource` to choose among a file's variables.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, the matrix is not square, or a cell is not a finite number.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        #[cfg(feature = "connectome")]
        return MatrixSource::from(path).read();
        #[cfg(not(feature = "connectome"))]
        Ok(MatrixFile::read(path.as_ref())?.matrix)
    }

    /// As [`read`](Self::read), from text in memory.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn parse(text: &str) -> Result<Self, FormatError> {
        Ok(MatrixFile::parse(&Text::decode("matrix".into(), text.into())?, Missing::Refused)?
            .matrix)
    }

    /// Reads every MATLAB literal of a file, `name = [1 2; 3 4];`, in order and with its name.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or holds no literal, or one is not a square of finite numbers.
    pub fn read_literals(path: impl AsRef<Path>) -> Result<Vec<(String, Self)>, FormatError> {
        let text = Text::read(path.as_ref(), TABLE_BYTES)?;
        let literals = literal::parse(&text, Missing::Refused)?;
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

#[cfg(feature = "connectome")]
impl Matrix {
    pub(super) fn try_from_fn<E>(
        size: usize,
        mut value: impl FnMut(usize, usize) -> Result<f64, E>,
    ) -> Result<Self, E> {
        let mut values = Vec::with_capacity(size * size);
        for row in 0..size {
            for column in 0..size {
                values.push(value(row, column)?);
            }
        }
        Ok(Self { size, values, names: None })
    }

    /// Takes the names that `other` has at these `places`.
    pub(super) fn named_as(self, other: &Self, places: &[usize]) -> Self {
        let names = other.names().map(|names| places.iter().map(|&at| names[at].clone()).collect());
        Self { names, ..self }
    }

    /// Replaces each value by `change(row, column, value)`.
    pub(super) fn update(&mut self, change: impl Fn(usize, usize, f64) -> f64) {
        for (row, values) in self.values.chunks_exact_mut(self.size.max(1)).enumerate() {
            for (column, value) in values.iter_mut().enumerate() {
                *value = change(row, column, *value);
            }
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
