//! Streams events, samples and the signal as plain CSV.

use std::io::{self, Write};

use super::{Batch, Burning, Flow, Interest, Probe, Resumable, Samples, Sender, Sink, SinkError};
use crate::text::{RepeatingFloat, push_float, push_integer, push_name};

/// Rows are written once this many bytes of them are buffered.
const CHUNK: usize = 1 << 16;

/// Streams one table as CSV with a header. Every number reads back as the same `f64`.
///
/// It buffers by itself, and hands the writer only whole rows.
///
/// ```
/// use lifl::sink::Csv;
///
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// let mut firing = Csv::firing(Vec::new()); // or File::create("firing.csv")?
/// engine.run_until(100.0, &mut firing)?;
/// assert!(firing.into_inner().starts_with(b"time,module,neuron\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Csv<W> {
    writer: W,
    table: Table,
    header_due: bool,
    rows: Vec<u8>,
    repeating: Repeating,
}

#[derive(Clone, Debug)]
enum Table {
    Firing,
    Burning,
    Signal,
    State(Probe),
    WeightTrace(Probe),
}

/// The columns that the pulses of one spike share. Samples share their time too.
#[derive(Debug, Default)]
struct Repeating {
    time: RepeatingFloat,
    sent_at: RepeatingFloat,
    weight: RepeatingFloat,
    amplitude: RepeatingFloat,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot write the {table} table: {cause}")]
struct WriteError {
    table: &'static str,
    cause: io::Error,
}

impl<W: Write> Csv<W> {
    /// Writes `time,module,neuron` for each spike of a neuron.
    pub fn firing(writer: W) -> Self {
        Self::new(writer, Table::Firing)
    }

    /// Writes a row for each pulse that arrives, with the columns
    /// `time,module,neuron,from_module,from_neuron,stimulus,source,sent_at,weight,amplitude,before,after,refractory`.
    ///
    /// They are those of [`Burning`]. Of the four that name the sender, those that do not apply
    /// are empty; `refractory` is 1 or 0.
    pub fn burning(writer: W) -> Self {
        Self::new(writer, Table::Burning)
    }

    /// Writes a row for each bin of the post-synaptic signal: its `time`, then a column for each
    /// module, headed by its name.
    pub fn signal(writer: W) -> Self {
        Self::new(writer, Table::Signal)
    }

    /// Writes `time,module,neuron,state` for each state that the `probe` samples.
    pub fn state(writer: W, probe: &Probe) -> Self {
        Self::new(writer, Table::State(probe.only_states()))
    }

    /// Writes `time,module,edge,synapse,weight` for each weight that the `probe` samples. The module
    /// is the one that the synapse ends in, and the edge is -1 inside a module.
    pub fn weight_trace(writer: W, probe: &Probe) -> Self {
        Self::new(writer, Table::WeightTrace(probe.only_weights()))
    }

    fn new(writer: W, table: Table) -> Self {
        Self { writer, table, header_due: true, rows: Vec::new(), repeating: Repeating::default() }
    }

    /// Leaves out the header, to append to a table that has one.
    pub fn without_header(mut self) -> Self {
        self.header_due = false;
        self
    }

    /// The writer, which has all rows after each run.
    pub fn get_ref(&self) -> &W {
        &self.writer
    }

    /// Gives the writer back.
    pub fn into_inner(self) -> W {
        self.writer
    }

    fn push_header(&mut self, batch: &Batch<'_>) -> Result<(), SinkError> {
        self.rows.extend_from_slice(match self.table {
            Table::Firing => b"time,module,neuron",
            Table::Burning => {
                b"time,module,neuron,from_module,from_neuron,stimulus,source,\
                  sent_at,weight,amplitude,before,after,refractory"
            }
            Table::Signal => b"time",
            Table::State(_) => b"time,module,neuron,state",
            Table::WeightTrace(_) => b"time,module,edge,synapse,weight",
        });
        for module in batch.signal_modules() {
            self.rows.push(b',');
            push_name(&mut self.rows, &batch.network().outline().module(module)?.to_string());
        }
        self.end_row()
    }

    #[inline]
    fn push_integers<const N: usize>(&mut self, integers: [usize; N]) {
        for integer in integers {
            self.rows.push(b',');
            push_integer(&mut self.rows, integer);
        }
    }

    #[inline]
    fn push_burning(&mut self, burning: &Burning) {
        self.repeating.time.push(&mut self.rows, burning.time);
        self.push_integers([burning.module.index(), burning.neuron]);
        match burning.sender {
            Sender::Neuron { module, neuron } => {
                self.push_integers([module.index(), neuron]);
                self.rows.extend_from_slice(b",,");
            }
            Sender::Source { stimulus, source } => {
                self.rows.extend_from_slice(b",,");
                self.push_integers([stimulus.index(), source]);
            }
            Sender::Injection => self.rows.extend_from_slice(b",,,,"),
        }
        let Repeating { sent_at, weight, amplitude, .. } = &mut self.repeating;
        for (column, value) in
            [(sent_at, burning.sent_at), (weight, burning.weight), (amplitude, burning.amplitude)]
        {
            self.rows.push(b',');
            column.push(&mut self.rows, value);
        }
        for state in [burning.before, burning.after] {
            self.rows.push(b',');
            push_float(&mut self.rows, state);
        }
        self.rows.extend_from_slice(&[b',', b'0' + u8::from(burning.refractory)]);
    }

    fn push_samples(
        &mut self,
        table: &Samples,
        time: f64,
        values: &[f64],
    ) -> Result<(), SinkError> {
        for (index, &value) in table.indices().zip(values) {
            self.repeating.time.push(&mut self.rows, time);
            self.push_integers([table.module().index()]);
            match table.edge() {
                Some(edge) => self.push_integers([edge.index()]),
                None if table.has_states() => {}
                None => self.rows.extend_from_slice(b",-1"),
            }
            self.push_integers([index]);
            self.rows.push(b',');
            push_float(&mut self.rows, value);
            self.end_row()?;
        }
        Ok(())
    }

    #[inline]
    fn end_row(&mut self) -> Result<(), SinkError> {
        self.rows.push(b'\n');
        if self.rows.len() < CHUNK { Ok(()) } else { self.write_rows() }
    }

    fn write_rows(&mut self) -> Result<(), SinkError> {
        let written = self.writer.write_all(&self.rows);
        self.rows.clear();
        written.map_err(|cause| self.error(cause))
    }

    fn error(&self, cause: io::Error) -> SinkError {
        let table = match self.table {
            Table::Firing => "firing",
            Table::Burning => "burning",
            Table::Signal => "signal",
            Table::State(_) => "state",
            Table::WeightTrace(_) => "weight trace",
        };
        Box::new(io::Error::new(cause.kind(), WriteError { table, cause }))
    }
}

impl<W: Write> Sink for Csv<W> {
    fn interest(&self) -> Interest {
        match &self.table {
            Table::Firing => Interest::FIRINGS,
            Table::Burning => Interest::BURNINGS,
            Table::Signal => Interest::SIGNAL,
            Table::State(probe) | Table::WeightTrace(probe) => probe.clone().into(),
        }
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        // Only this table's kind of event is left.
        let batch = &batch.narrowed(&self.interest());
        if std::mem::take(&mut self.header_due) {
            self.push_header(batch)?;
        }
        for firing in batch.firings() {
            push_float(&mut self.rows, firing.time);
            self.push_integers([firing.module.index(), firing.neuron]);
            self.end_row()?;
        }
        for burning in batch.burnings() {
            self.push_burning(burning);
            self.end_row()?;
        }
        for bin in batch.signal() {
            push_float(&mut self.rows, bin.time());
            for (_, value) in bin.values() {
                self.rows.push(b',');
                push_float(&mut self.rows, value);
            }
            self.end_row()?;
        }
        Samples::in_time_order(batch.samples(), |table, time, row| {
            self.push_samples(table, time, row)
        })?;
        Ok(Flow::Continue)
    }

    fn flush(&mut self) -> Result<(), SinkError> {
        self.write_rows()?;
        self.writer.flush().map_err(|cause| self.error(cause))
    }
}

/// Its file is all its state.
impl<W: Write> Resumable for Csv<W> {
    fn save(&mut self) -> Result<Vec<u8>, SinkError> {
        self.flush().map(|()| Vec::new())
    }

    fn restore(&mut self, _: &[u8]) -> Result<(), SinkError> {
        self.header_due = false;
        Ok(())
    }
}
