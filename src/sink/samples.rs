//! What a probe has found.

use super::Probe;
use super::probe::{Site, Tap};
use crate::{EdgeId, ModuleId};

/// What one [`Probe`] has found of the states in one module, of the weights inside one, or of those
/// on one edge. It is a table with a row for each time, and a column for each neuron or synapse.
///
/// ```
/// use lifl::sink::Batch;
///
/// fn print_mean_states(batch: &Batch<'_>) {
///     for samples in batch.states() {
///         for (time, states) in samples.rows() {
///             let mean = states.iter().sum::<f64>() / states.len() as f64;
///             println!("{time} ms: {mean} in module {}", samples.module());
///         }
///     }
/// }
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    pub(crate) tap: Tap,
    pub(crate) times: Vec<f64>,
    /// Row by row.
    pub(crate) values: Vec<f64>,
}

impl Samples {
    pub(crate) fn new(tap: Tap) -> Self {
        Self { tap, times: Vec::new(), values: Vec::new() }
    }

    /// The probe that asked for them.
    pub fn probe(&self) -> &Probe {
        &self.tap.probe
    }

    /// The module of the neurons, or the one that the synapses end in.
    pub fn module(&self) -> ModuleId {
        self.tap.module
    }

    /// The edge of the synapses; `None` for states, and for the synapses inside a module.
    pub fn edge(&self) -> Option<EdgeId> {
        if let Site::Edge(edge) = self.tap.site { Some(edge) } else { None }
    }

    /// The neuron or the synapse of each column, in ascending order. They are numbered within their
    /// module or edge.
    pub fn indices(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.tap.indices.iter()
    }

    /// The time of each row, in ms.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// Each time, with a value for each of the [`indices`](Self::indices).
    pub fn rows(
        &self,
    ) -> impl ExactSizeIterator<Item = (f64, &[f64])> + DoubleEndedIterator + Clone {
        self.times.iter().copied().zip(self.values.chunks_exact(self.tap.indices.len()))
    }

    /// Each time with the value of the neuron or synapse that has this `index`, if it was probed.
    pub fn trace(&self, index: usize) -> Option<impl ExactSizeIterator<Item = (f64, f64)> + Clone> {
        let column = self.tap.indices.place_of(index)?;
        Some(self.rows().map(move |(time, values)| (time, values[column])))
    }

    pub(crate) fn has_states(&self) -> bool {
        self.tap.site == Site::Neurons
    }

    /// Visits the rows of the `tables` of one probe by time, and then by table.
    pub(crate) fn in_time_order<'a, E>(
        tables: impl Iterator<Item = &'a Self>,
        mut visit: impl FnMut(&Self, f64, &[f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut tables: Vec<_> = tables.map(|table| (table, table.rows())).collect();
        for _ in 0..tables.first().map_or(0, |(table, _)| table.times.len()) {
            for (table, rows) in &mut tables {
                rows.next().map_or(Ok(()), |(time, values)| visit(table, time, values))?;
            }
        }
        Ok(())
    }
}
