//! Streams events, samples and the signal as Apache Parquet.

mod column;
mod table;

use std::io::{self, Write};

use parquet::errors::ParquetError;

use self::column::{Cell, Column};
use self::table::Table;
use super::names;
use crate::ModuleId;
use crate::sink::{
    Batch, Burning, Flow, Interest, Probe, Resumable, Samples, Sender, Sink, SinkError,
};

/// Streams one table as Parquet, with the columns and values of its [`Csv`](crate::sink::Csv) form.
///
/// Rows are written in groups, and the file can be read once [`finish`](Sink::finish) has added
/// the footer.
///
/// ```
/// use lifl::export::Parquet;
/// use lifl::sink::Sink;
///
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// let mut file = Vec::new(); // or File::create("firing.parquet")?
/// let mut firing = Parquet::firing(&mut file);
/// engine.run_until(100.0, &mut firing)?;
/// firing.finish()?;
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
#[must_use]
pub struct Parquet<W: Write + Send> {
    kind: Kind,
    stage: Stage<W>,
}

#[derive(Clone, Debug)]
enum Kind {
    Firing,
    Burning,
    Signal,
    State(Probe),
    WeightTrace(Probe),
}

enum Stage<W: Write + Send> {
    /// The signal's columns are known only from the first batch.
    Waiting(W),
    Writing(Box<Table<W>>),
    Finished,
    /// Rows were lost, so a footer would pass off a part as the whole.
    Failed,
}

impl<W: Write + Send> Parquet<W> {
    /// Writes `time`, `module` and `neuron` for each spike of a neuron.
    pub fn firing(writer: W) -> Self {
        Self { kind: Kind::Firing, stage: Stage::Waiting(writer) }
    }

    /// Writes a row for each pulse that arrives, as [`Csv::burning`](crate::sink::Csv::burning)
    /// does. What does not apply to the sender is null, and `refractory` is a Boolean.
    pub fn burning(writer: W) -> Self {
        Self { kind: Kind::Burning, stage: Stage::Waiting(writer) }
    }

    /// Writes a row for each bin of the post-synaptic signal: its `time`, then a column for each
    /// module under its name. A name that is taken in any letter case gets the module's number, as in
    /// `V1_3`.
    pub fn signal(writer: W) -> Self {
        Self { kind: Kind::Signal, stage: Stage::Waiting(writer) }
    }

    /// Writes `time`, `module`, `neuron` and `state` for each state that the `probe` samples.
    pub fn state(writer: W, probe: &Probe) -> Self {
        Self { kind: Kind::State(probe.only_states()), stage: Stage::Waiting(writer) }
    }

    /// Writes a row for each weight that the `probe` samples, as
    /// [`Csv::weight_trace`](crate::sink::Csv::weight_trace) does.
    pub fn weight_trace(writer: W, probe: &Probe) -> Self {
        Self { kind: Kind::WeightTrace(probe.only_weights()), stage: Stage::Waiting(writer) }
    }

    /// Takes the table out, which leaves the sink failed unless it is put back.
    fn take_table(&mut self, batch: Option<&Batch<'_>>) -> Result<Box<Table<W>>, SinkError> {
        match std::mem::replace(&mut self.stage, Stage::Failed) {
            Stage::Waiting(writer) => {
                let table = Table::new(writer, self.kind.columns(batch)?);
                table.map(Box::new).map_err(|error| self.kind.error(error))
            }
            Stage::Writing(table) => Ok(table),
            Stage::Finished => {
                self.stage = Stage::Finished;
                Err(self.kind.error(io::Error::other("it is already finished").into()))
            }
            Stage::Failed => {
                Err(self.kind.error(io::Error::other("an earlier write failed").into()))
            }
        }
    }
}

impl Kind {
    fn columns(&self, batch: Option<&Batch<'_>>) -> Result<Vec<Column>, SinkError> {
        let mut columns = vec![Column::float("time")];
        match self {
            Self::Firing => columns.extend(["module", "neuron"].map(Column::index)),
            Self::Burning => {
                columns.extend(["module", "neuron"].map(Column::index));
                let sender = ["from_module", "from_neuron", "stimulus", "source"];
                columns.extend(sender.map(Column::optional_index));
                let pulse = ["sent_at", "weight", "amplitude", "before", "after"];
                columns.extend(pulse.map(Column::float));
                columns.push(Column::flag("refractory"));
            }
            Self::Signal => {
                let names = batch.map(signal_names).transpose()?.unwrap_or_default();
                columns.extend(names.iter().map(|name| Column::float(name)));
            }
            Self::State(_) => {
                columns.extend(["module", "neuron"].map(Column::index));
                columns.push(Column::float("state"));
            }
            Self::WeightTrace(_) => {
                columns.extend(["module", "edge", "synapse"].map(Column::index));
                columns.push(Column::float("weight"));
            }
        }
        Ok(columns)
    }

    /// Keeps the kind of a system error, and the Parquet crate's types out of sight.
    fn error(&self, error: ParquetError) -> SinkError {
        let cause = match error {
            ParquetError::External(cause) => {
                cause.downcast().map_or_else(io::Error::other, |cause: Box<io::Error>| *cause)
            }
            other => io::Error::other(other),
        };
        let table = match self {
            Self::Firing => "firing",
            Self::Burning => "burning",
            Self::Signal => "signal",
            Self::State(_) => "state",
            Self::WeightTrace(_) => "weight trace",
        };
        Box::new(io::Error::new(cause.kind(), format!("cannot write the {table} table: {cause}")))
    }
}

fn signal_names(batch: &Batch<'_>) -> Result<Vec<String>, SinkError> {
    let outline = batch.network().outline();
    let named = batch.signal_modules().map(|id| Ok((id, outline.module(id)?.to_string())));
    let named: Vec<_> = named.collect::<Result<_, SinkError>>()?;
    // DuckDB, like most of SQL, ignores letter case.
    Ok(names::distinct(&named, &["time"], str::to_lowercase))
}

fn push_rows<W: Write + Send>(table: &mut Table<W>, batch: &Batch<'_>) -> Result<(), ParquetError> {
    for firing in batch.firings() {
        table.push(place(firing.time, firing.module, firing.neuron))?;
    }
    for burning in batch.burnings() {
        table.push(burning_row(burning))?;
    }
    for bin in batch.signal() {
        let values = bin.values().map(|(_, value)| value);
        table.push([bin.time()].into_iter().chain(values).map(Cell::Float))?;
    }
    Samples::in_time_order(batch.samples(), |samples, time, values| {
        let edge = Cell::Integer(samples.edge().map_or(-1, |edge| edge.index() as i64));
        samples.indices().zip(values).try_for_each(|(index, &value)| {
            let [time, module, index] = place(time, samples.module(), index);
            match samples.has_states() {
                true => table.push([time, module, index, Cell::Float(value)]),
                false => table.push([time, module, edge, index, Cell::Float(value)]),
            }
        })
    })
}

fn place(time: f64, module: ModuleId, neuron: usize) -> [Cell; 3] {
    [Cell::Float(time), Cell::Index(Some(module.index())), Cell::Index(Some(neuron))]
}

fn burning_row(burning: &Burning) -> impl Iterator<Item = Cell> {
    let sender = match burning.sender {
        Sender::Neuron { module, neuron } => [Some(module.index()), Some(neuron), None, None],
        Sender::Source { stimulus, source } => [None, None, Some(stimulus.index()), Some(source)],
        Sender::Injection => [None; 4],
    };
    let pulse = [burning.sent_at, burning.weight, burning.amplitude, burning.before, burning.after];
    place(burning.time, burning.module, burning.neuron)
        .into_iter()
        .chain(sender.map(Cell::Index))
        .chain(pulse.map(Cell::Float))
        .chain([Cell::Flag(burning.refractory)])
}

impl<W: Write + Send> Sink for Parquet<W> {
    fn interest(&self) -> Interest {
        match &self.kind {
            Kind::Firing => Interest::FIRINGS,
            Kind::Burning => Interest::BURNINGS,
            Kind::Signal => Interest::SIGNAL,
            Kind::State(probe) | Kind::WeightTrace(probe) => probe.clone().into(),
        }
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        let batch = batch.narrowed(&self.interest());
        let mut table = self.take_table(Some(&batch))?;
        push_rows(&mut table, &batch).map_err(|error| self.kind.error(error))?;
        self.stage = Stage::Writing(table);
        Ok(Flow::Continue)
    }

    fn finish(&mut self) -> Result<(), SinkError> {
        if !matches!(self.stage, Stage::Finished) {
            self.take_table(None)?.close().map_err(|error| self.kind.error(error))?;
            self.stage = Stage::Finished;
        }
        Ok(())
    }
}

/// The state has the rows that wait for their group, so the file is the same wherever it was saved.
impl<W: Write + Send> Resumable for Parquet<W> {
    fn save(&mut self) -> Result<Vec<u8>, SinkError> {
        if matches!(self.stage, Stage::Waiting(_)) {
            return Ok(Vec::new());
        }
        let mut table = self.take_table(None)?;
        let state = table.save().map_err(|error| self.kind.error(error))?;
        self.stage = Stage::Writing(table);
        Ok(state)
    }

    fn restore(&mut self, saved: &[u8]) -> Result<(), SinkError> {
        self.stage = match std::mem::replace(&mut self.stage, Stage::Failed) {
            Stage::Waiting(writer) if saved.is_empty() => Stage::Waiting(writer),
            Stage::Waiting(writer) => Stage::Writing(Table::restore(writer, saved)?.into()),
            begun => {
                self.stage = begun;
                return Err(self.kind.error(io::Error::other("it has already begun").into()));
            }
        };
        Ok(())
    }
}

impl<W: Write + Send> std::fmt::Debug for Parquet<W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Parquet").field("table", &self.kind).finish_non_exhaustive()
    }
}
