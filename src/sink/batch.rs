//! A stretch of a run, as sinks see it.

use super::interest::{Kind, Selection};
use super::{Burning, Firing, Input, Interest, Samples};
use crate::{ModuleId, Network};

/// All that happened from [`start`](Self::start) up to [`end`](Self::end), as far as the sink
/// asked for it.
///
/// Each kind of event comes in the order in which it happened, and each batch begins where the last
/// one ended. Where a run is cut into batches is not promised.
///
/// ```
/// use lifl::sink::Batch;
///
/// fn mean_rate_hz(batch: &Batch<'_>) -> f64 {
///     let seconds = (batch.end() - batch.start()) / 1e3;
///     batch.firings().count() as f64 / batch.network().neuron_count() as f64 / seconds
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Batch<'a> {
    pub(crate) network: &'a Network,
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) events: &'a Events,
    pub(crate) signal: SignalRows<'a>,
    pub(crate) samples: &'a [Samples],
    pub(crate) interest: Interest,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Events {
    pub(crate) firings: Vec<Firing>,
    pub(crate) burnings: Vec<Burning>,
    pub(crate) inputs: Vec<Input>,
}

/// Consecutive bins, each a row with one value for each column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SignalRows<'a> {
    pub(crate) width: f64,
    pub(crate) first_bin: u64,
    pub(crate) columns: &'a [ModuleId],
    pub(crate) values: &'a [f64],
}

impl<'a> Batch<'a> {
    /// The network that is running.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The first instant that the batch covers, in ms.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The first instant that it does not cover, in ms.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The spikes of neurons.
    #[inline]
    pub fn firings(&self) -> impl Iterator<Item = &Firing> + Clone {
        self.select(Kind::Firings, &self.events.firings, |firing| firing.module)
    }

    /// The pulses that arrived.
    #[inline]
    pub fn burnings(&self) -> impl Iterator<Item = &Burning> + Clone {
        self.select(Kind::Burnings, &self.events.burnings, |burning| burning.module)
    }

    /// The spikes of external sources.
    #[inline]
    pub fn inputs(&self) -> impl Iterator<Item = &Input> + Clone {
        self.select(Kind::Inputs, &self.events.inputs, |input| input.module)
    }

    /// The bins of the signal that ended during the batch. A bin whose beginning was not recorded
    /// is left out.
    pub fn signal(&self) -> impl Iterator<Item = SignalBin<'_>> + Clone {
        let SignalRows { width, first_bin, columns, values } = self.signal;
        let selection = self.interest.of(Kind::Signal);
        let values = if *selection == Selection::None { &[] } else { values };
        let rows = values.chunks_exact(columns.len().max(1)).zip(first_bin..);
        rows.map(move |(values, bin)| SignalBin {
            time: bin as f64 * width,
            columns,
            values,
            selection,
        })
    }

    /// The modules that each [`SignalBin`] has a value for, in ascending order.
    pub fn signal_modules(&self) -> impl Iterator<Item = ModuleId> + Clone {
        self.select(Kind::Signal, self.signal.columns, |&module| module).copied()
    }

    /// The width of the signal's bins, in ms.
    pub fn signal_bin(&self) -> f64 {
        self.signal.width
    }

    /// The states that each [`Probe`](super::Probe) has found in each module, by module. A table has no rows
    /// if no sample was due.
    pub fn states(&self) -> impl Iterator<Item = &Samples> + Clone {
        self.samples().filter(|samples| samples.has_states())
    }

    /// The same of the weights: for each module those inside it, then those of the edges into it.
    pub fn weights(&self) -> impl Iterator<Item = &Samples> + Clone {
        self.samples().filter(|samples| !samples.has_states())
    }

    pub(crate) fn samples(&self) -> impl Iterator<Item = &Samples> + Clone {
        let samples = if self.interest.probes.is_empty() { &[] } else { self.samples };
        samples.iter().filter(|samples| self.interest.own_probe(&samples.tap).is_some())
    }

    /// The part of the batch that `interest` asks for. A sink that wraps others hands them this.
    #[must_use]
    pub fn narrowed(&self, interest: &Interest) -> Self {
        Self { interest: self.interest.narrowed(interest), ..*self }
    }

    #[inline]
    fn select<'b, T>(
        &'b self,
        kind: Kind,
        events: &'b [T],
        module: impl Fn(&T) -> ModuleId + Clone,
    ) -> impl Iterator<Item = &'b T> + Clone {
        let selection = self.interest.of(kind);
        let events = if matches!(selection, Selection::None) { &[] } else { events };
        events.iter().filter(move |event| selection.contains(module(event)))
    }
}

/// One bin of the post-synaptic signal: for each module, the sum of amplitude × weight over the
/// pulses that reached it, external and ignored ones included.
#[derive(Clone, Copy, Debug)]
pub struct SignalBin<'a> {
    time: f64,
    columns: &'a [ModuleId],
    values: &'a [f64],
    selection: &'a Selection,
}

impl<'a> SignalBin<'a> {
    /// When the bin begins, in ms.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Each module that the sink asked for with its sum, in ascending order of module.
    pub fn values(&self) -> impl Iterator<Item = (ModuleId, f64)> + Clone + use<'a> {
        let selection = self.selection;
        let all = self.columns.iter().copied().zip(self.values.iter().copied());
        all.filter(move |&(module, _)| selection.contains(module))
    }
}
