//! Gathers rows into the row groups of a Parquet file.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use super::column::{Cell, Column};

/// The values in a row group, which take up to 8 MiB.
const GROUP_VALUES: usize = 1 << 20;

/// The footer has an entry for each column of each group, so a wide table needs larger groups.
const FEWEST_GROUP_ROWS: usize = 1 << 12;

pub(super) struct Table<W: Write + Send> {
    file: SerializedFileWriter<W>,
    columns: Vec<Column>,
    waiting_rows: usize,
    group_rows: usize,
}

impl<W: Write + Send> Table<W> {
    pub(super) fn new(writer: W, columns: Vec<Column>) -> Result<Self> {
        let fields = columns.iter().map(|column| column.field().map(Arc::new));
        let schema = Type::group_type_builder("schema").with_fields(fields.collect::<Result<_>>()?);
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            // An index of pages would stay in memory until the footer.
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true)
            // Times and states hardly repeat, and this makes their columns give up early.
            .set_dictionary_page_size_limit(1 << 16);
        let file =
            SerializedFileWriter::new(writer, schema.build()?.into(), properties.build().into())?;
        let group_rows = (GROUP_VALUES / columns.len()).max(FEWEST_GROUP_ROWS);
        Ok(Self { file, columns, waiting_rows: 0, group_rows })
    }

    #[inline]
    pub(super) fn push(&mut self, row: impl IntoIterator<Item = Cell>) -> Result<()> {
        let mut cells = row.into_iter();
        let misfit = || io::Error::other("the recorded modules have changed since its first row");
        for column in &mut self.columns {
            column.push(cells.next().ok_or_else(misfit)?)?;
        }
        if cells.next().is_some() {
            return Err(misfit().into());
        }
        self.waiting_rows += 1;
        if self.waiting_rows < self.group_rows { Ok(()) } else { self.write_group() }
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.file.next_row_group()?;
        for column in &mut self.columns {
            if let Some(writer) = group.next_column()? {
                column.drain_into(writer)?;
            }
        }
        self.waiting_rows = 0;
        group.close().map(drop)
    }

    /// Writes the last rows and the footer.
    pub(super) fn close(mut self) -> Result<()> {
        if self.waiting_rows > 0 {
            self.write_group()?;
        }
        self.file.close().map(drop)
    }
}
