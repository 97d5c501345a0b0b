//! Streams the rows of one CSV file of a run.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Take};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use csv::{ByteRecord, Reader, ReaderBuilder};

use crate::report::ReportError;
use crate::report::text::printable;

pub(super) struct Table {
    path: PathBuf,
    reader: Reader<Take<File>>,
    header: Row,
}

#[derive(Default)]
pub(super) struct Row(ByteRecord);

impl Table {
    /// Unless the run is complete, a last row without its line break is torn, and left out.
    pub(super) fn open(path: &Path, complete: bool) -> Result<Self, ReportError> {
        let open = || {
            let mut file = File::open(path)?;
            let length = if complete { u64::MAX } else { whole_lines(&mut file)? };
            Ok(file.take(length))
        };
        let file = open().map_err(|cause| ReportError::read(path, cause))?;
        let mut reader = ReaderBuilder::new().flexible(true).from_reader(file);
        let header = reader.byte_headers().cloned();
        let header = header.map_err(|cause| ReportError::read(path, cause.into()))?;
        if complete && header.is_empty() {
            return Err(ReportError::malformed(path, "the file is empty"));
        }
        Ok(Self { path: path.into(), reader, header: Row(header) })
    }

    /// Checks that the header starts with `names` and has so many columns, if it was written yet.
    pub(super) fn expect_header(&self, names: &[&str], columns: usize) -> Result<(), ReportError> {
        let header = &self.header.0;
        let is_named =
            |(cell, name): (&[u8], &&str)| cell.trim_ascii().eq_ignore_ascii_case(name.as_bytes());
        let problem = if !header.iter().zip(names).all(is_named) {
            format!("line 1: the header must start with {}", names.join(","))
        } else if !header.is_empty() && header.len() != columns {
            let found = header.len();
            format!("line 1: there are {found} columns, but this run has {columns}")
        } else {
            return Ok(());
        };
        Err(ReportError::malformed(&self.path, problem))
    }

    /// Visits each row until told to stop, and adds the file and the line to any problem.
    pub(super) fn for_each(
        &mut self,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>, String>,
    ) -> Result<(), ReportError> {
        let (mut row, columns) = (Row::default(), self.header.0.len());
        let unreadable = |cause: csv::Error| ReportError::read(&self.path, cause.into());
        while self.reader.read_byte_record(&mut row.0).map_err(unreadable)? {
            let outcome = match row.0.len() {
                found if found == columns => visit(&row),
                found => Err(format!("there are {found} cells under {columns} columns")),
            };
            let flow = outcome.map_err(|problem| {
                let line = row.0.position().map_or(0, csv::Position::line);
                ReportError::malformed(&self.path, format!("line {line}: {problem}"))
            })?;
            if flow.is_break() {
                break;
            }
        }
        Ok(())
    }
}

impl Row {
    pub(super) fn number(&self, column: usize) -> Result<f64, String> {
        let number = self.parse(column).filter(|value: &f64| value.is_finite());
        number.ok_or_else(|| self.problem(column, "a finite number"))
    }

    pub(super) fn index(&self, column: usize) -> Result<usize, String> {
        let index = self.parse(column);
        index.ok_or_else(|| self.problem(column, "a whole number from 0"))
    }

    fn parse<T: FromStr>(&self, column: usize) -> Option<T> {
        str::from_utf8(self.0[column].trim_ascii()).ok()?.parse().ok()
    }

    fn problem(&self, column: usize, allowed: &str) -> String {
        let cell = printable(&String::from_utf8_lossy(&self.0[column]), 40);
        format!("column {} is \"{cell}\", but must be {allowed}", column + 1)
    }
}

/// The length of the file up to and including its last line break.
fn whole_lines(file: &mut File) -> io::Result<u64> {
    let mut block = vec![0; 1 << 16];
    let mut end = file.metadata()?.len();
    while end > 0 {
        let start = end.saturating_sub(block.len() as u64);
        let block = &mut block[..(end - start) as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(block)?;
        if let Some(last) = block.iter().rposition(|&byte| byte == b'\n') {
            end = start + last as u64 + 1;
            break;
        }
        end = start;
    }
    file.rewind()?;
    Ok(end)
}
