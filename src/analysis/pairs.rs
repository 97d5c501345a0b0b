//! Symmetric matrices of a measure between modules, and how well two of them agree.

use super::correlation::{correlation, is_flat};
use super::error::{AnalysisError, check_length, check_values, out_of_range};

/// One value for each pair of modules, such as their AEC. It is symmetric, has no diagonal, and
/// holds `None` where the measure is undefined.
///
/// ```
/// use lifl::analysis::PairMatrix;
///
/// let measured = PairMatrix::from_rows([[1.0, 0.5, 0.1], [0.5, 1.0, 0.3], [0.1, 0.3, 1.0]])?;
/// assert_eq!(measured.get(2, 1), Some(0.3));
/// assert_eq!(measured.pairs().count(), 3);
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PairMatrix {
    /// Row `i` holds the pairs of module `i` with each later one.
    upper: Vec<Vec<Option<f64>>>,
}

impl PairMatrix {
    /// Takes what lies above the diagonal of a square matrix, with NaN for "undefined".
    ///
    /// # Errors
    ///
    /// If the matrix is not square, or a value above the diagonal is infinite.
    pub fn from_rows(
        rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Self, AnalysisError> {
        let rows: Vec<_> = rows.into_iter().collect();
        for (index, row) in rows.iter().map(AsRef::as_ref).enumerate() {
            let name = format!("row {index} of the square matrix");
            check_length(&name, row.len(), rows.len())?;
            let unused = |column: usize| column <= index || row[column].is_nan();
            let used = |column: usize| if unused(column) { 0.0 } else { row[column] };
            check_values(&name, &(0..row.len()).map(used).collect::<Vec<_>>())?;
        }
        Ok(Self::from_fn(rows.len(), |first, second| {
            Some(rows[first].as_ref()[second]).filter(|value| !value.is_nan())
        }))
    }

    pub(crate) fn from_fn(size: usize, value: impl Fn(usize, usize) -> Option<f64>) -> Self {
        let row = |first| (first + 1..size).map(|to| value(first, to)).collect();
        Self { upper: (0..size).map(row).collect() }
    }

    /// The number of modules.
    #[must_use]
    pub fn size(&self) -> usize {
        self.upper.len()
    }

    /// The value for two modules, in either order. `None` where it is undefined, on the diagonal
    /// and outside the matrix.
    #[must_use]
    pub fn get(&self, first: usize, second: usize) -> Option<f64> {
        let offset = first.abs_diff(second).checked_sub(1)?;
        *self.upper.get(first.min(second))?.get(offset)?
    }

    /// Each pair once, as (lower module, higher module, value), row by row.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, Option<f64>)> {
        self.upper.iter().enumerate().flat_map(|(first, row)| {
            let seconds = (first + 1..).zip(row);
            seconds.map(move |(second, &value)| (first, second, value))
        })
    }

    /// The values that are defined, in the order of [`pairs`](Self::pairs).
    pub fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.upper.iter().flatten().flatten().copied()
    }

    /// The matrix of these modules, in this order. A module that it lacks is undefined.
    #[must_use]
    pub fn select(&self, modules: &[usize]) -> Self {
        Self::from_fn(modules.len(), |first, second| self.get(modules[first], modules[second]))
    }
}

/// How well two connectivity matrices agree: Pearson's r between their upper triangles, after
/// Fisher's Z transform (`atanh`) of each value.
///
/// ```
/// use lifl::analysis::{PairMatrix, fit};
///
/// let model = PairMatrix::from_rows([[1.0, 0.4, 0.0], [0.4, 1.0, 0.2], [0.0, 0.2, 1.0]])?;
/// let measured = PairMatrix::from_rows([[1.0, 0.7, 0.1], [0.7, 1.0, 0.4], [0.1, 0.4, 1.0]])?;
/// assert!(fit(&model, &measured)? > 0.99);
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
///
/// # Errors
///
/// [`AnalysisError::Undefined`] if a pair is undefined or ±1, or all pairs of a matrix are equal.
/// No pair is skipped, since fits over different pairs could not be compared. Also if the sizes
/// differ or a value lies beyond ±1.
pub fn fit(first: &PairMatrix, second: &PairMatrix) -> Result<f64, AnalysisError> {
    fit_after(first, second, |r, pair| {
        if r.abs() > 1.0 {
            Err(out_of_range(&pair(), r, "between -1 and 1"))
        // Identical signals give 1 only up to rounding, which atanh would blow up.
        } else if r.abs() < 1.0 - 1e-12 {
            Ok(libm::atanh(r))
        } else {
            Err(undefined(format!("{} is {r}, whose Z is infinite", pair())))
        }
    })
}

/// Pearson's r between the upper triangles of two matrices as they are, which is the usual fit of
/// fMRI. Either may hold any measure, such as the weights of tracts.
///
/// # Errors
///
/// [`AnalysisError::Undefined`] if a pair is undefined, or all pairs of a matrix are equal. Also if
/// the sizes differ.
pub fn pearson_fit(first: &PairMatrix, second: &PairMatrix) -> Result<f64, AnalysisError> {
    fit_after(first, second, |value, _| Ok(value))
}

/// `transform` gets each value, with a way to name its pair.
fn fit_after(
    first: &PairMatrix,
    second: &PairMatrix,
    transform: impl Fn(f64, &dyn Fn() -> String) -> Result<f64, AnalysisError>,
) -> Result<f64, AnalysisError> {
    check_length("a side of the second matrix", second.size(), first.size())?;
    let triangle = |which: &str, matrix: &PairMatrix| {
        let transformed = matrix.pairs().map(|(first, second, value)| {
            let pair = || format!("the pair of modules {first} and {second} in the {which} matrix");
            let silent = || undefined(format!("{} has no value: is one silent?", pair()));
            transform(value.ok_or_else(silent)?, &pair)
        });
        let values: Vec<f64> = transformed.collect::<Result<_, _>>()?;
        if is_flat(&values) {
            return Err(undefined(format!("the {which} matrix has no two pairs that differ")));
        }
        Ok(values)
    };
    correlation(&triangle("first", first)?, &triangle("second", second)?)
}

fn undefined(reason: String) -> AnalysisError {
    AnalysisError::Undefined { measure: "the fit", reason }
}
