//! Streams the rows of a CSV file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Take};
use std::path::Path;

use csv::{ByteRecord, ReaderBuilder};

use super::{Row, Visit};
use crate::report::ReportError;

pub(super) struct Reader(csv::Reader<Take<File>>);

impl Reader {
    /// Also gives the header. Unless the run is complete, a last row without its line break is torn,
    /// and left out.
    pub(super) fn open(path: &Path, complete: bool) -> Result<(Self, Vec<Vec<u8>>), ReportError> {
        let open = || {
            let mut file = File::open(path)?;
            let length = if complete { u64::MAX } else { whole_lines(&mut file)? };
            Ok(file.take(length))
        };
        let file = open().map_err(|cause| ReportError::read(path, cause))?;
        let mut reader = ReaderBuilder::new().flexible(true).from_reader(file);
        let header =
            reader.byte_headers().map_err(|cause| ReportError::read(path, cause.into()))?;
        if complete && header.is_empty() {
            return Err(ReportError::malformed(path, "the file is empty"));
        }
        let header = header.iter().map(Vec::from).collect();
        Ok((Self(reader), header))
    }

    pub(super) fn for_each(
        &mut self,
        path: &Path,
        columns: usize,
        visit: &mut impl Visit,
    ) -> Result<(), ReportError> {
        let mut cells = ByteRecord::new();
        let unreadable = |cause: csv::Error| ReportError::read(path, cause.into());
        while self.0.read_byte_record(&mut cells).map_err(unreadable)? {
            let outcome = match cells.len() {
                found if found == columns => visit(&Row::Text(&cells)),
                found => Err(format!("there are {found} cells under {columns} columns")),
            };
            let flow = outcome.map_err(|problem| {
                let line = cells.position().map_or(0, csv::Position::line);
                ReportError::malformed(path, format!("line {line}: {problem}"))
            })?;
            if flow.is_break() {
                break;
            }
        }
        Ok(())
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
