//! Sinks that take part in checkpoints or break a run, in one process or over MPI.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use lifl::directory::{RunDirectory, Table};
use lifl::sink::{Batch, Flow, Interest, Resumable, Sink, SinkError};

/// Numbers the spikes, and writes every hundredth to a file if it has one.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) count: u64,
    file: Option<Arc<File>>,
}

impl Sink for Tally {
    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        for firing in batch.firings() {
            self.count += 1;
            if let (Some(file), 0) = (&mut self.file, self.count % 100) {
                writeln!(file, "{} {}", self.count, firing.time)?;
            }
        }
        Ok(Flow::Continue)
    }
}

impl Resumable for Tally {
    fn save(&mut self) -> Result<Vec<u8>, SinkError> {
        Ok(self.count.to_le_bytes().into())
    }

    fn restore(&mut self, saved: &[u8]) -> Result<(), SinkError> {
        self.count = u64::from_le_bytes(saved.try_into()?);
        Ok(())
    }
}

/// Fails the run after this time, which leaves the files longer than the checkpoint says.
pub(crate) struct CrashAfter(pub(crate) f64);

impl Sink for CrashAfter {
    fn interest(&self) -> Interest {
        Interest::NOTHING
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        if batch.end() > self.0 { Err("crash".into()) } else { Ok(Flow::Continue) }
    }
}

pub(crate) fn with_sinks<'a>(path: &Path, tally: &'a mut Tally) -> RunDirectory<'a> {
    RunDirectory::new(path)
        .record([Table::Firing, Table::Burning, Table::Signal, Table::Weights])
        .sink("tally", tally)
        .file("hundredths.txt", |file| Tally { count: 0, file: Some(file) })
}

pub(crate) fn files(path: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(path).unwrap().map(Result::unwrap);
    let named = entries.map(|it| (it.file_name().display().to_string(), it.path()));
    let tables = named.filter(|(name, _)| name != "run.json");
    tables.map(|(name, path)| (name, fs::read(path).unwrap())).collect()
}
