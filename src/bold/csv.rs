//! Streams BOLD as CSV.

use std::io::{self, Write};

use super::scanner::Scanner;
use crate::sink::state::{StateReader, StateWriter};
use crate::sink::{Batch, Flow, Interest, Resumable, Sink, SinkError};
use crate::text::{push_float, push_name};

/// Writes a row for each volume: its `time` in ms, then a column for each module, headed by its
/// name. It keeps a few numbers a module, however long the run. Make one with
/// [`Scan::csv`](super::Scan::csv).
#[derive(Debug)]
#[must_use]
pub struct BoldCsv<W> {
    scanner: Scanner,
    writer: W,
}

impl<W> BoldCsv<W> {
    pub(super) fn new(scanner: Scanner, writer: W) -> Self {
        Self { scanner, writer }
    }

    /// Gives the writer back.
    pub fn into_inner(self) -> W {
        self.writer
    }
}

fn unwritten(cause: io::Error) -> SinkError {
    Box::new(io::Error::new(cause.kind(), format!("cannot write the bold table: {cause}")))
}

impl<W: Write> Sink for BoldCsv<W> {
    fn interest(&self) -> Interest {
        self.scanner.interest()
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        let (mut row, mut written) = (Vec::new(), Ok(()));
        if self.scanner.meet(batch)? {
            row.extend(b"time");
            for &module in &self.scanner.modules {
                row.push(b',');
                push_name(&mut row, &batch.network().outline().module(module)?.to_string());
            }
            row.push(b'\n');
            written = self.writer.write_all(&row);
        }
        self.scanner.scan(batch, &mut |time, values| {
            row.clear();
            push_float(&mut row, time);
            for value in values {
                row.push(b',');
                push_float(&mut row, value);
            }
            row.push(b'\n');
            if written.is_ok() {
                written = self.writer.write_all(&row);
            }
        })?;
        written.map(|()| Flow::Continue).map_err(unwritten)
    }

    fn flush(&mut self) -> Result<(), SinkError> {
        self.writer.flush().map_err(unwritten)
    }
}

impl<W: Write> Resumable for BoldCsv<W> {
    fn save(&mut self) -> Result<Vec<u8>, SinkError> {
        let mut state = StateWriter::default();
        self.scanner.save(&mut state);
        Ok(state.0)
    }

    fn restore(&mut self, saved: &[u8]) -> Result<(), SinkError> {
        self.scanner.restore(&mut StateReader(saved))
    }
}
