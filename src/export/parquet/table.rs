//! Gathers rows into the row groups of a Parquet file.
//!
//! The crate's own file writer cannot take up a file again, so this keeps the footer itself.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::errors::Result;
use parquet::file::metadata::{
    FileMetaData, ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader,
    ParquetMetaDataWriter, RowGroupMetaData,
};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedRowGroupWriter, TrackedWrite};
use parquet::schema::types::{SchemaDescriptor, Type};

use super::column::{Cell, Column};
use crate::sink::SinkError;
use crate::sink::state::{MISFIT, StateReader, StateWriter};

/// The values in a row group, which take up to 8 MiB.
const GROUP_VALUES: usize = 1 << 20;

/// The footer has an entry for each column of each group, so a wide table needs larger groups.
const FEWEST_GROUP_ROWS: usize = 1 << 12;

const MAGIC: &[u8] = b"PAR1";

pub(super) struct Table<W: Write + Send> {
    file: TrackedWrite<Appending<W>>,
    schema: Arc<SchemaDescriptor>,
    groups: Vec<RowGroupMetaData>,
    columns: Vec<Column>,
    waiting_rows: usize,
    group_rows: usize,
}

/// Drops as many bytes as the file already has. Only by being given them does a [`TrackedWrite`]
/// learn where in the file it is.
struct Appending<W> {
    writer: W,
    present: u64,
}

impl<W: Write + Send> Table<W> {
    pub(super) fn new(writer: W, columns: Vec<Column>) -> Result<Self> {
        let mut table = Self::after(0, writer, columns)?;
        table.file.write_all(MAGIC)?;
        Ok(table)
    }

    /// One whose file has its first `present` bytes.
    fn after(present: u64, writer: W, columns: Vec<Column>) -> Result<Self> {
        let fields = columns.iter().map(|column| column.field().map(Arc::new));
        let schema = Type::group_type_builder("schema").with_fields(fields.collect::<Result<_>>()?);
        let schema = Arc::new(SchemaDescriptor::new(schema.build()?.into()));
        let mut file = TrackedWrite::new(Appending { writer, present });
        let blank = vec![0; present.min(1 << 24) as usize];
        while let left @ 1.. = present - file.bytes_written() as u64 {
            file.write_all(&blank[..left.min(blank.len() as u64) as usize])?;
        }
        let group_rows = (GROUP_VALUES / columns.len()).max(FEWEST_GROUP_ROWS);
        Ok(Self { file, schema, groups: Vec::new(), columns, waiting_rows: 0, group_rows })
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
        let number = i16::try_from(self.groups.len())
            .map_err(|_| io::Error::other("a Parquet file holds at most 32,768 row groups"))?;
        let (schema, properties) = (self.schema.clone(), properties().into());
        let mut group =
            SerializedRowGroupWriter::new(schema, properties, &mut self.file, number, None);
        for column in &mut self.columns {
            if let Some(writer) = group.next_column()? {
                column.drain_into(writer)?;
            }
        }
        self.waiting_rows = 0;
        self.groups.push(Arc::unwrap_or_clone(group.close()?));
        Ok(())
    }

    /// Writes the last rows and the footer.
    pub(super) fn close(mut self) -> Result<()> {
        if self.waiting_rows > 0 {
            self.write_group()?;
        }
        // Reading drops a deprecated copy of the statistics, so all groups are read, as the restored
        // ones have been.
        self.groups = read_footer(&self.footer()?)?.into_builder().take_row_groups();
        self.file.write_all(&self.footer()?)?;
        Ok(self.file.flush()?)
    }

    fn footer(&self) -> Result<Vec<u8>> {
        let properties = properties();
        let rows = self.groups.iter().map(RowGroupMetaData::num_rows).sum();
        let (version, creator) = (properties.writer_version().as_num(), properties.created_by());
        let file =
            FileMetaData::new(version, rows, Some(creator.into()), None, self.schema.clone(), None);
        let mut footer = Vec::new();
        let metadata = ParquetMetaData::new(file, self.groups.clone());
        ParquetMetaDataWriter::new(&mut footer, &metadata).finish()?;
        Ok(footer)
    }

    /// The footer so far and the waiting rows. Writing those as a group would make the file depend
    /// on when it was saved.
    pub(super) fn save(&mut self) -> Result<Vec<u8>> {
        self.file.flush()?;
        let (mut state, footer) = (StateWriter::default(), self.footer()?);
        state.word(footer.len() as u64);
        state.0.extend(footer);
        state.word(self.file.bytes_written() as u64);
        state.word(self.waiting_rows as u64);
        self.columns.iter().for_each(|column| column.save(&mut state));
        Ok(state.0)
    }

    pub(super) fn restore(writer: W, saved: &[u8]) -> std::result::Result<Self, SinkError> {
        let mut state = StateReader(saved);
        let length = usize::try_from(state.word()?)?;
        let (footer, rest) = state.0.split_at_checked(length).ok_or(MISFIT)?;
        state.0 = rest;
        let footer = read_footer(footer)?;
        let (present, waiting_rows) = (state.word()?, usize::try_from(state.word()?)?);
        let fields = footer.file_metadata().schema_descr().columns().iter();
        let columns = fields.map(|field| Column::restore(field, &mut state));
        let columns = columns.collect::<std::result::Result<Vec<_>, _>>()?;
        if columns.is_empty() {
            return Err(MISFIT.into());
        }
        let groups = footer.row_groups().to_vec();
        Ok(Self { groups, waiting_rows, ..Self::after(present, writer, columns)? })
    }
}

fn read_footer(footer: &[u8]) -> Result<ParquetMetaData> {
    // It ends in its own length and the magic.
    let (footer, _) = footer.split_last_chunk::<8>().ok_or_else(|| io::Error::other(MISFIT))?;
    let whole = ParquetMetaDataOptions::new().with_encoding_stats_as_mask(false);
    ParquetMetaDataReader::decode_metadata_with_options(footer, Some(&whole))
}

fn properties() -> WriterProperties {
    WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        // An index of pages would stay in memory until the footer.
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true)
        // Times and states hardly repeat, and this makes their columns give up early.
        .set_dictionary_page_size_limit(1 << 16)
        .build()
}

impl<W: Write> Write for Appending<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.present == 0 {
            return self.writer.write(bytes);
        }
        let dropped = self.present.min(bytes.len() as u64);
        self.present -= dropped;
        Ok(dropped as usize)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
