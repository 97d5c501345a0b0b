//! Measured FC from a file: a matrix, or time series like those of `bold.csv`.

use std::fs;
use std::path::Path;

use super::series::{self, Series};
use crate::analysis::{PairMatrix, functional_connectivity};
use crate::formats::{Matrix, MatrixSource};
use crate::report::bold::Labels;
use crate::report::{Report, ReportError};

/// Stands for NaN and infinity on their way through the reader of matrices, which refuses them.
const GAP: &str = "1e300";

/// In bytes.
const LARGEST_TEXT: u64 = 1 << 29;

/// By more than rounding to three decimals would.
const ASYMMETRY: f64 = 2e-3;

struct Measured {
    fc: PairMatrix,
    names: Option<Vec<String>>,
}

impl Report {
    /// As [`against`](Self::against), with the data in a file (feature `tables`). It holds either
    ///
    /// - an FC matrix, in any form that [`Matrix::read`] takes. Its diagonal is ignored, and one
    ///   triangle may be left 0; or
    /// - time series: as text with a column `time`, then one for each region, or as the one array of a
    ///   `.mat`, `.npy` or `.npz` file. As many volumes are left out at their start as at the run's,
    ///   but at most half.
    ///
    /// Regions are paired by name if the file has the names of all recorded modules, and otherwise
    /// by their order.
    ///
    /// # Errors
    ///
    /// Those of [`against`](Self::against). Also if the file cannot be read, the matrix is not
    /// symmetric, or its names contradict its order.
    pub fn against_file(self, path: impl AsRef<Path>) -> Result<Self, ReportError> {
        let (path, simulated) = (path.as_ref(), self.simulated()?);
        let text = text(path).unwrap_or_default();
        let malformed = |problem| ReportError::malformed(path, problem);
        let of_series = |series| correlate(series, simulated.skipped).map_err(malformed);
        let Measured { fc, names } = match series::parse(&text) {
            Some(series) => of_series(series.map_err(malformed)?),
            None => read_matrix(path, &text)
                .or_else(|error| of_series(array_of_series(path, &simulated.labels).ok_or(error)?)),
        }?;
        let (rows, key) =
            pair(&simulated.labels, fc.size(), &names.unwrap_or_default()).map_err(malformed)?;
        let name = path.file_name().unwrap_or_default().display();
        self.compare(&fc, &rows, &format!("The regions of {name} are paired by their {key}."))
    }
}

/// The measured row of each module, and what it was found by.
fn pair(
    labels: &Labels,
    size: usize,
    names: &[String],
) -> Result<(Vec<usize>, &'static str), String> {
    let find = |name: &String| {
        let mut rows = (0..names.len()).filter(|&row| names[row] == *name);
        rows.next().filter(|_| rows.next().is_none())
    };
    let found: Vec<_> = labels.names.iter().map(find).collect();
    if let Some(rows) = found.iter().copied().collect() {
        return Ok((rows, "names"));
    }
    let rows = labels.by_order(size)?;
    let misplaced = (0..rows.len()).find(|&at| found[at].is_some_and(|row| row != rows[at]));
    match (misplaced, found.iter().position(Option::is_none)) {
        (Some(misplaced), Some(missing)) => Err(format!(
            "the regions cannot be paired by order, as `{}` is elsewhere in the run, nor by name, \
             as no single one is called `{}`",
            labels.names[misplaced], labels.names[missing]
        )),
        _ => Ok((rows, "order")),
    }
}

/// What keeps a file from being read is left for the reader of matrices to say.
fn text(path: &Path) -> Option<String> {
    fs::metadata(path).ok().filter(|file| file.is_file() && file.len() <= LARGEST_TEXT)?;
    let bytes = fs::read(path).ok()?;
    // A byte-order mark overrides either.
    let is_utf_8 = str::from_utf8(&bytes).is_ok();
    let encoding = if is_utf_8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    Some(encoding.decode(&bytes).0.replace("\r\n", "\n").replace('\r', "\n"))
}

fn correlate(Series { names, values }: Series, skipped: usize) -> Result<Measured, String> {
    let settled = values.iter().map(|series| &series[skipped.min(series.len() / 2)..]);
    let fc = functional_connectivity(settled).map_err(|error| error.to_string())?;
    Ok(Measured { fc, names: Some(names) })
}

/// The series in an array that is not square, whichever of its sides has the regions.
fn array_of_series(path: &Path, labels: &Labels) -> Option<Series> {
    let rows = MatrixSource::from(path).read_rows().ok()?;
    let columns = rows.first().map(Vec::len).filter(|&columns| columns != rows.len())?;
    let fits = |regions| labels.by_order(regions).is_ok();
    let values = match fits(rows.len()) || !fits(columns) && rows.len() < columns {
        true => rows,
        false => (0..columns).map(|at| rows.iter().map(|row| row[at]).collect()).collect(),
    };
    Some(Series { names: Vec::new(), values })
}

fn read_matrix(path: &Path, text: &str) -> Result<Measured, ReportError> {
    let matrix =
        Matrix::read(path).or_else(|error| with_gaps(text).ok_or(error)).map_err(|error| {
            let forms = "give a square matrix, or time series whose first column is `time`";
            ReportError::Incomparable { problem: format!("{error}; {forms}") }
        })?;
    let at = |row, column| Some(matrix[(row, column)]).filter(|value: &f64| value.abs() < 1e100);
    let pairs = || (0..matrix.size()).flat_map(|row| (0..row).map(move |column| (row, column)));
    let is_blank = |value: Option<f64>| value.is_none_or(|value| value == 0.0);
    let no_lower = pairs().all(|(row, column)| is_blank(at(row, column)));
    let no_upper = pairs().all(|(row, column)| is_blank(at(column, row)));
    let differs = |&(row, column): &(usize, usize)| {
        at(row, column).zip(at(column, row)).is_some_and(|(a, b)| (a - b).abs() > ASYMMETRY)
    };
    if let Some((row, column)) = pairs().find(differs).filter(|_| !no_lower && !no_upper) {
        let (row, column) = (row + 1, column + 1);
        let problem = format!(
            "FC is symmetric, but row {row}, column {column} differs from its mirror image"
        );
        return Err(ReportError::malformed(path, problem));
    }
    let fc = PairMatrix::from_fn(matrix.size(), |first, second| {
        if no_upper { at(second, first) } else { at(first, second) }
    });
    Ok(Measured { fc, names: matrix.names().map(Vec::from) })
}

/// Many tools leave NaN on the diagonal, and Fisher's Z leaves infinity.
fn with_gaps(text: &str) -> Option<Matrix> {
    let is_separator = |letter: char| letter.is_whitespace() || ",;[]".contains(letter);
    let mark = |piece: &str| {
        let cell = piece.trim_end_matches(is_separator);
        let is_gap = cell == "NA" || cell.parse::<f64>().is_ok_and(|value| !value.is_finite());
        format!("{}{}", if is_gap { GAP } else { cell }, &piece[cell.len()..])
    };
    Matrix::parse(&text.split_inclusive(is_separator).map(mark).collect::<String>()).ok()
}
