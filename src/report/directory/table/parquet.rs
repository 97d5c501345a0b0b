//! Streams the rows of a Parquet file of numbers.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::{Row, Visit};
use crate::report::ReportError;

/// The values that are read at a time.
const BLOCK: usize = 1 << 18;

pub(super) struct Reader(SerializedFileReader<File>);

/// Whether the file ends as a whole one does. That of a killed run does not.
pub(in crate::report::directory) fn has_footer(path: &Path) -> bool {
    let ending = || -> io::Result<[u8; 4]> {
        let (mut file, mut magic) = (File::open(path)?, [0; 4]);
        // It begins with the same four bytes.
        file.seek(SeekFrom::End(-12))?;
        file.seek(SeekFrom::Current(8))?;
        file.read_exact(&mut magic).map(|()| magic)
    };
    ending().is_ok_and(|magic| magic == *b"PAR1")
}

impl Reader {
    /// Also gives the names of the columns.
    pub(super) fn open(path: &Path) -> Result<(Self, Vec<Vec<u8>>), ReportError> {
        let file = File::open(path).map_err(|cause| ReportError::read(path, cause))?;
        let reader =
            SerializedFileReader::new(file).map_err(|error| ReportError::malformed(path, error))?;
        let columns = reader.metadata().file_metadata().schema_descr().columns().iter();
        let names = columns.map(|column| column.name().into()).collect();
        Ok((Self(reader), names))
    }

    /// Gives the problem with the place that it is in.
    pub(super) fn for_each(&self, visit: &mut impl Visit) -> Result<(), String> {
        // Some damage to a page makes the crate panic.
        let read = catch_unwind(AssertUnwindSafe(|| self.visit_groups(visit)));
        read.unwrap_or_else(|_| Err("a page is damaged".into()))
    }

    fn visit_groups(&self, visit: &mut impl Visit) -> Result<(), String> {
        let (mut row, mut number) = (Vec::new(), 0u64);
        for index in 0..self.0.num_row_groups() {
            let damaged = |error: ParquetError| format!("row group {}: {error}", index + 1);
            let group = self.0.get_row_group(index).map_err(damaged)?;
            let readers = (0..group.num_columns()).map(|column| group.get_column_reader(column));
            let mut readers: Vec<_> = readers.collect::<Result<_, _>>().map_err(damaged)?;
            let most = (BLOCK / readers.len().max(1)).max(1);
            loop {
                let block = readers.iter_mut().map(|reader| read(reader, most));
                let block: Vec<_> = block.collect::<Result<_, _>>().map_err(damaged)?;
                let Some(rows @ 1..) = block.iter().map(Vec::len).max() else { break };
                for place in 0..rows {
                    number += 1;
                    row.clear();
                    row.extend(block.iter().map(|it| it.get(place).copied().unwrap_or(f64::NAN)));
                    let flow = visit(&Row::Numbers(&row));
                    let flow = flow.map_err(|problem| format!("row {number}: {problem}"))?;
                    if flow == ControlFlow::Break(()) {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }
}

/// The next values of a column, whatever width another program has saved them with.
fn read(reader: &mut ColumnReader, most: usize) -> Result<Vec<f64>, ParquetError> {
    match reader {
        ColumnReader::DoubleColumnReader(reader) => read_as(reader, most, |value| value),
        ColumnReader::FloatColumnReader(reader) => read_as(reader, most, f64::from),
        ColumnReader::Int64ColumnReader(reader) => read_as(reader, most, |value| value as f64),
        ColumnReader::Int32ColumnReader(reader) => read_as(reader, most, f64::from),
        _ => Err(ParquetError::General("a column does not hold numbers".into())),
    }
}

fn read_as<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    most: usize,
    number: impl Fn(T::T) -> f64,
) -> Result<Vec<f64>, ParquetError> {
    let mut values = Vec::new();
    let (rows, ..) = reader.read_records(most, Some(&mut Vec::new()), None, &mut values)?;
    if rows != values.len() {
        return Err(ParquetError::General("a cell is empty".into()));
    }
    Ok(values.into_iter().map(number).collect())
}
