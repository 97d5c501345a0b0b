//! What FNS folders and connectomes share: several files that describe the same regions.

use super::FormatError;
use super::matrix::{Matrix, MatrixFile, check_order};

impl MatrixFile {
    /// Checks that this matrix has the regions of `other`, in its order.
    pub(super) fn check_like(&self, other: &Self) -> Result<(), FormatError> {
        let size = self.matrix.size();
        if size != other.matrix.size() {
            return Err(self.error(other.matrix.size().min(size - 1), other.sizes_differ(size)));
        }
        match (self.matrix.names(), other.matrix.names()) {
            (Some(names), Some(others)) => {
                check_order(names, others, &other.name()).map_err(|cause| self.error(0, cause))
            }
            _ => Ok(()),
        }
    }

    /// Says that another file has `size` regions, and so not those of this one.
    pub(super) fn sizes_differ(&self, size: usize) -> String {
        format!(
            "the sizes differ: the number of regions is {size} here and {} in {}",
            self.matrix.size(),
            self.name()
        )
    }

    pub(super) fn name(&self) -> String {
        let name = self.path.as_ref().and_then(|path| path.file_name());
        name.map_or("the other matrix".into(), |name| name.to_string_lossy().into_owned())
    }

    /// Checks every value off the diagonal, and names the first that is not `allowed`.
    #[cfg(feature = "fns")]
    pub(super) fn check_values(
        &self,
        what: &str,
        allowed: &str,
        is_allowed: impl Fn(f64) -> bool,
    ) -> Result<(), FormatError> {
        match off_diagonal(&self.matrix).find(|&(_, _, value)| !is_allowed(value)) {
            Some((row, column, _)) => Err(self.refuse_cell(what, (row, column), allowed)),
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
