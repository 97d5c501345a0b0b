//! Streams the rows of one table of a run, in CSV or Parquet.

mod csv;
#[cfg(feature = "parquet")]
pub(super) mod parquet;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::report::ReportError;
use crate::report::text::printable;

pub(super) struct Table {
    path: PathBuf,
    reader: Reader,
    header: Vec<Vec<u8>>,
}

enum Reader {
    Csv(Box<csv::Reader>),
    #[cfg(feature = "parquet")]
    Parquet(parquet::Reader),
}

pub(super) enum Row<'a> {
    Text(&'a ::csv::ByteRecord),
    #[cfg(feature = "parquet")]
    Numbers(&'a [f64]),
}

/// Takes a row, and says whether to go on, or what is wrong with it.
trait Visit: FnMut(&Row<'_>) -> Result<ControlFlow<()>, String> {}

impl<F: FnMut(&Row<'_>) -> Result<ControlFlow<()>, String>> Visit for F {}

impl Table {
    /// That of a run that is not `complete` may end in a torn row, which is left out.
    pub(super) fn open(path: &Path, complete: bool) -> Result<Self, ReportError> {
        #[cfg(feature = "parquet")]
        if path.extension().is_some_and(|extension| extension == "parquet") {
            let (reader, header) = parquet::Reader::open(path)?;
            return Ok(Self { path: path.into(), reader: Reader::Parquet(reader), header });
        }
        let (reader, header) = csv::Reader::open(path, complete)?;
        Ok(Self { path: path.into(), reader: Reader::Csv(reader.into()), header })
    }

    /// Checks that the header starts with `names` and has so many columns, if it was written yet.
    pub(super) fn expect_header(&self, names: &[&str], columns: usize) -> Result<(), ReportError> {
        let is_named = |(cell, name): (&Vec<u8>, &&str)| {
            cell.trim_ascii().eq_ignore_ascii_case(name.as_bytes())
        };
        let problem = if !self.header.iter().zip(names).all(is_named) {
            format!("the header must start with {}", names.join(","))
        } else if !self.header.is_empty() && self.header.len() != columns {
            format!("there are {} columns, but this run has {columns}", self.header.len())
        } else {
            return Ok(());
        };
        let place = if matches!(self.reader, Reader::Csv(_)) { "line 1: " } else { "" };
        Err(ReportError::malformed(&self.path, format!("{place}{problem}")))
    }

    /// Visits each row until told to stop, and adds the file and the place to any problem.
    pub(super) fn for_each(
        &mut self,
        mut visit: impl FnMut(&Row<'_>) -> Result<ControlFlow<()>, String>,
    ) -> Result<(), ReportError> {
        match &mut self.reader {
            Reader::Csv(reader) => reader.for_each(&self.path, self.header.len(), &mut visit),
            #[cfg(feature = "parquet")]
            Reader::Parquet(reader) => {
                reader.for_each(&mut visit).map_err(|it| ReportError::malformed(&self.path, it))
            }
        }
    }
}

impl Row<'_> {
    pub(super) fn number(&self, column: usize) -> Result<f64, String> {
        let number = self.float(column).filter(|value| value.is_finite());
        number.ok_or_else(|| self.problem(column, "a finite number"))
    }

    /// A neuron's state is infinite in the instant of its firing.
    pub(super) fn number_or_infinity(&self, column: usize) -> Result<f64, String> {
        let number = self.float(column).filter(|&value| value > f64::NEG_INFINITY);
        number.ok_or_else(|| self.problem(column, "a number or inf"))
    }

    fn float(&self, column: usize) -> Option<f64> {
        match self {
            Self::Text(cells) => parse(&cells[column]),
            #[cfg(feature = "parquet")]
            Self::Numbers(values) => Some(values[column]),
        }
    }

    pub(super) fn index(&self, column: usize) -> Result<usize, String> {
        let index = match self {
            Self::Text(cells) => parse(&cells[column]),
            #[cfg(feature = "parquet")]
            Self::Numbers(values) => {
                Some(values[column] as usize).filter(|&index| index as f64 == values[column])
            }
        };
        index.ok_or_else(|| self.problem(column, "a whole number from 0"))
    }

    fn problem(&self, column: usize, allowed: &str) -> String {
        let cell = match self {
            Self::Text(cells) => String::from_utf8_lossy(&cells[column]).into_owned(),
            #[cfg(feature = "parquet")]
            Self::Numbers(values) => values[column].to_string(),
        };
        format!("column {} is \"{}\", but must be {allowed}", column + 1, printable(&cell, 40))
    }
}

fn parse<T: FromStr>(cell: &[u8]) -> Option<T> {
    str::from_utf8(cell.trim_ascii()).ok()?.parse().ok()
}
