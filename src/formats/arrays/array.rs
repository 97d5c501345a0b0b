//! The values of one variable, dense or sparse.

use super::numbers::Numbers;
use crate::formats::market::Entry;

#[derive(Debug)]
pub(in crate::formats) struct Array {
    pub(in crate::formats) shape: Vec<usize>,
    cells: Cells,
}

#[derive(Debug)]
enum Cells {
    Dense {
        values: Numbers,
        is_column_major: bool,
    },
    /// Without values, each is 1.
    Sparse {
        places: [Vec<u32>; 2],
        values: Option<Numbers>,
    },
}

impl Array {
    pub(super) fn dense(
        shape: Vec<usize>,
        values: Numbers,
        is_column_major: bool,
    ) -> Result<Self, String> {
        if cell_count(&shape) != Some(values.len()) {
            return Err(format!(
                "the file is damaged: an array of the shape {shape:?} has {} values",
                values.len()
            ));
        }
        Ok(Self { shape, cells: Cells::Dense { values, is_column_major } })
    }

    /// `places` are the row and the column of each value.
    pub(super) fn sparse(
        shape: Vec<usize>,
        places: [Vec<u32>; 2],
        values: Option<Numbers>,
    ) -> Result<Self, String> {
        let count = places[0].len();
        let is_whole = shape.len() == 2
            && places[1].len() == count
            && values.as_ref().is_none_or(|values| values.len() >= count)
            && places
                .iter()
                .zip(&shape)
                .all(|(places, &size)| places.iter().all(|&at| (at as usize) < size));
        is_whole
            .then_some(Self { shape, cells: Cells::Sparse { places, values } })
            .ok_or_else(damaged_sparse)
    }

    /// A sparse matrix in lines along `axis`: rows for 0, columns for 1. Line `n` holds the values
    /// from `starts[n]` up to `starts[n + 1]`, and `places` are their places within their lines.
    pub(super) fn compressed(
        shape: Vec<usize>,
        axis: usize,
        [starts, places]: [Numbers; 2],
        values: Option<Numbers>,
    ) -> Result<Self, String> {
        let (starts, mut places) =
            { starts }.indices().zip({ places }.indices()).ok_or_else(damaged_sparse)?;
        let count = starts.last().map_or(0, |&end| end as usize);
        let has_all_lines =
            shape.get(axis).is_some_and(|&lines| starts.len().checked_sub(1) == Some(lines));
        if !has_all_lines || starts[0] != 0 || !starts.is_sorted() || count > places.len() {
            return Err(damaged_sparse());
        }
        places.truncate(count);
        let mut lines = Vec::with_capacity(count);
        for (line, &end) in (0..).zip(&starts[1..]) {
            lines.resize(end as usize, line);
        }
        Self::sparse(shape, if axis == 0 { [lines, places] } else { [places, lines] }, values)
    }

    /// The cells of a matrix, or of one `layer` of a stack, but for a dense one's zeros.
    pub(in crate::formats) fn entries(&self, layer: usize) -> Box<dyn Iterator<Item = Entry> + '_> {
        match &self.cells {
            Cells::Sparse { places: [rows, columns], values } => {
                Box::new((0..rows.len()).map(move |at| Entry {
                    row: rows[at] as usize,
                    column: columns[at] as usize,
                    value: values.as_ref().map_or(1.0, |values| values.get(at)),
                }))
            }
            Cells::Dense { values, .. } if values.len() == 0 => Box::new(std::iter::empty()),
            Cells::Dense { values, is_column_major } => {
                let stride = |axis: usize| -> usize {
                    if *is_column_major { &self.shape[..axis] } else { &self.shape[axis + 1..] }
                        .iter()
                        .product()
                };
                let stack = Self::stack_axis(&self.shape, *is_column_major);
                let start = stack.map_or(0, |axis| layer * stride(axis));
                let first = usize::from(stack == Some(0));
                let ([rows, columns], [down, across]) = (
                    [first, first + 1].map(|axis| self.shape[axis]),
                    [first, first + 1].map(stride),
                );
                let entry = move |row, column| Entry {
                    row,
                    column,
                    value: values.get(start + row * down + column * across),
                };
                let all = (0..rows)
                    .flat_map(move |row| (0..columns).map(move |column| entry(row, column)));
                Box::new(all.filter(|entry| entry.value != 0.0))
            }
        }
    }

    /// The number of square matrices in a stack.
    pub(in crate::formats) fn layers(&self) -> usize {
        let is_column_major = matches!(self.cells, Cells::Dense { is_column_major: true, .. });
        Self::stack_axis(&self.shape, is_column_major).map_or(1, |axis| self.shape[axis])
    }

    /// The axis along which square matrices are stacked. Of a cube it is the slowest one, which is
    /// the last in MATLAB and the first in NumPy.
    pub(in crate::formats) fn stack_axis(shape: &[usize], is_column_major: bool) -> Option<usize> {
        match *shape {
            [a, b, c] if a == b && (b != c || is_column_major) => Some(2),
            [_, b, c] if b == c => Some(0),
            _ => None,
        }
    }
}

pub(super) fn cell_count(shape: &[usize]) -> Option<usize> {
    shape.iter().try_fold(1usize, |count, &size| count.checked_mul(size))
}

fn damaged_sparse() -> String {
    "the file is damaged: the indices of a sparse matrix do not fit its size".to_owned()
}
