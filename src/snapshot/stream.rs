//! Writes and reads a snapshot file without holding it in memory.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::envelope::{self, CHECKSUM, HEADER};
use super::{Snapshot, SnapshotError};

/// Puts the frame of a snapshot file around the records that are written to it.
pub(crate) struct Framed<W> {
    writer: W,
    checksum: crc32fast::Hasher,
}

impl<W: Write> Framed<W> {
    /// Begins a file with so many bytes of `records`.
    pub(crate) fn begin(writer: W, records: u64) -> io::Result<Self> {
        let mut framed = Self { writer, checksum: crc32fast::Hasher::new() };
        framed.write_all(&envelope::header(records))?;
        Ok(framed)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.writer.write_all(&self.checksum.finalize().to_le_bytes())
    }
}

impl<W: Write> Write for Framed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).inspect(|&written| self.checksum.update(&bytes[..written]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Checks a whole file, and gives its records.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>, SnapshotError> {
    let mut file = File::open(path).map_err(SnapshotError::io(path))?;
    let found = file.metadata().map_err(SnapshotError::io(path))?.len();
    let mut header = Vec::new();
    (&file).take(HEADER as u64).read_to_end(&mut header).map_err(SnapshotError::io(path))?;
    if envelope::check_header(&header, found)? == 1 {
        // It has no records, but one process has held it before.
        let Snapshot { run, attachment } = Snapshot::load(path)?;
        return Ok(Box::new(Cursor::new(run.write(0, &attachment, Vec::new()))));
    }
    let records = found.checked_sub((HEADER + CHECKSUM) as u64).ok_or(SnapshotError::Altered)?;
    let mut is_intact = || -> io::Result<bool> {
        let mut framed = Framed { writer: io::sink(), checksum: crc32fast::Hasher::new() };
        io::copy(&mut header.as_slice().chain((&file).take(records)), &mut framed)?;
        let mut stored = [0; CHECKSUM];
        file.read_exact(&mut stored)?;
        file.seek(SeekFrom::Start(HEADER as u64))?;
        Ok(framed.checksum.finalize() == u32::from_le_bytes(stored))
    };
    match is_intact().map_err(SnapshotError::io(path))? {
        true => Ok(Box::new(file.take(records))),
        false => Err(SnapshotError::Altered),
    }
}
