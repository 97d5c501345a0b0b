//! What a run needs of its engine, be that one process or a rank among others.

use std::io::{self, Write};

use super::error::Result;
use super::manifest::Exchange;
use crate::sink::Sink;
use crate::{Counts, Engine, ModuleId, Outcome, RunError};

/// Under MPI the methods without a comment are collective.
pub(super) trait Simulator {
    /// This process's part.
    fn local(&self) -> &Engine;

    /// From 0.
    fn rank(&self) -> usize {
        0
    }

    /// Whether this process simulates `module`.
    fn holds(&self, _module: ModuleId) -> bool {
        true
    }

    /// This rank's own, under MPI.
    fn exchange(&self) -> Option<Exchange> {
        None
    }

    fn agree<T>(&self, result: Result<T>) -> Result<T> {
        result
    }

    fn any(&self, flag: bool) -> bool {
        flag
    }

    fn run_until(
        &mut self,
        stop: f64,
        sink: &mut dyn Sink,
    ) -> std::result::Result<Outcome, RunError>;

    fn counts(&self) -> Counts;

    fn write_snapshot(&self, attachment: &[u8], writer: impl Write) -> io::Result<()>;

    fn write_weights(&self, writer: impl Write) -> io::Result<()>;
}

impl Simulator for Engine {
    fn local(&self) -> &Engine {
        self
    }

    fn run_until(
        &mut self,
        stop: f64,
        sink: &mut dyn Sink,
    ) -> std::result::Result<Outcome, RunError> {
        self.run_until(stop, sink)
    }

    fn counts(&self) -> Counts {
        self.counts()
    }

    fn write_snapshot(&self, attachment: &[u8], mut writer: impl Write) -> io::Result<()> {
        let snapshot = self.snapshot().map_err(io::Error::other)?;
        writer.write_all(&snapshot.with_attachment(attachment).to_bytes())
    }

    fn write_weights(&self, writer: impl Write) -> io::Result<()> {
        crate::formats::write_weights(self, writer)
    }
}
