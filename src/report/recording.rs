//! Reports and plots of results in memory.

use std::ops::Range;

use super::bold::Volumes;
use super::page::Section;
use super::run::{Module, Run, checked_span};
use super::sampled::{Source, Trace, Traces};
use super::sections::{Firings, report};
use super::signals::Signals;
use super::states::StateTrace;
use super::weights::WeightTrace;
use super::{Plot, Report, ReportError};
use crate::bold::BoldRecorder;
use crate::sink::{Interest, Recorder, Samples, Sink};
use crate::{EdgeId, ModuleId, Network};

impl Report {
    /// The report of what `recorder` holds of the time `span_ms` in a run of `network`.
    /// For a full page, record [`Interest::FIRINGS`] and [`Interest::SIGNAL`]. What a
    /// [`Probe`](crate::sink::Probe) has found is drawn too.
    ///
    /// # Errors
    ///
    /// If the span runs backwards or is not finite, or the recorder is from another network.
    pub fn new(
        network: &Network,
        recorder: &Recorder,
        span_ms: Range<f64>,
    ) -> Result<Self, ReportError> {
        let run = describe(network, span_ms)?;
        let recorded = firing_modules(&run, recorder);
        let firings = match recorded[..] {
            [] => Err("No firings were recorded.".into()),
            _ => Ok(firings(&run, &recorded, recorder, run.window())?),
        };
        let signals = signals(&run, recorder)?.ok_or_else(|| "No signal was recorded.".into());
        let states = probed::<StateTrace>(&run, recorder.states())?;
        let weights = probed::<WeightTrace>(&run, recorder.weights())?;
        Ok(report(&run, firings, states.into_iter().chain(weights).collect(), signals))
    }

    /// Adds the BOLD that `recorder` holds of a run of `network`, and its functional connectivity.
    ///
    /// # Errors
    ///
    /// If the recorder is from another network.
    pub fn bold(mut self, network: &Network, recorder: &BoldRecorder) -> Result<Self, ReportError> {
        let names: Vec<_> = network.outline().modules().map(|module| module.to_string()).collect();
        let recorded: Vec<_> = recorder.modules().iter().map(|module| module.index()).collect();
        if let Some(last) = recorded.last().filter(|&&last| last >= names.len()) {
            let problem = format!("there is no module {last} among {}", names.len());
            return Err(ReportError::OtherNetwork { problem });
        }
        let mut volumes = Volumes::new(&recorded, &names);
        for (volume, &time) in recorder.times().iter().enumerate() {
            if !volumes.is_full() {
                volumes.push(time, |place| recorder.series()[place][volume]);
            }
        }
        volumes.show(&mut self);
        Ok(self)
    }
}

impl Plot {
    /// The firings in `span_ms`, with a row for each neuron. Of more than 300 neurons it shows an
    /// evenly spaced sample from each module.
    ///
    /// # Errors
    ///
    /// Those of [`Report::new`].
    pub fn raster(
        network: &Network,
        recorder: &Recorder,
        span_ms: Range<f64>,
    ) -> Result<Self, ReportError> {
        of_firings(network, recorder, span_ms, |all| all.raster.plot())
    }

    /// The firing rate of the whole network over `span_ms`, above a heat map of each module's.
    ///
    /// # Errors
    ///
    /// Those of [`Report::new`].
    pub fn rates(
        network: &Network,
        recorder: &Recorder,
        span_ms: Range<f64>,
    ) -> Result<Self, ReportError> {
        of_firings(network, recorder, span_ms, |all| all.rates.plot())
    }
}

fn of_firings(
    network: &Network,
    recorder: &Recorder,
    span: Range<f64>,
    plot: fn(&Firings<'_>) -> Plot,
) -> Result<Plot, ReportError> {
    let run = describe(network, span)?;
    let recorded = firing_modules(&run, recorder);
    Ok(plot(&firings(&run, &recorded, recorder, run.span.clone())?))
}

fn describe(network: &Network, span: Range<f64>) -> Result<Run, ReportError> {
    let outline = network.outline();
    let modules = outline.modules().map(|module| Module {
        name: module.to_string(),
        neurons: module.size(),
        excitatory: module.excitatory(),
    });
    let edges = outline.edges();
    let edges = edges.map(|edge| (edge.from.index(), edge.to.index(), edge.synapse_count as u64));
    let settings = [
        ("seed", outline.seed().to_string()),
        ("edge_synapses", outline.edge_synapse_count().to_string()),
        ("span_ms", format!("{} to {}", span.start, span.end)),
    ];
    Ok(Run {
        modules: modules.collect(),
        edges: edges.collect(),
        synapses: outline.synapse_count(),
        span: checked_span(span)?,
        settings: settings.map(|(name, value)| (name.into(), value)).into(),
    })
}

/// The modules whose firings the recorder asks for. The others must not pass for silent.
fn firing_modules(run: &Run, recorder: &Recorder) -> Vec<usize> {
    let interest = recorder.interest();
    let is_wanted = |&module: &usize| {
        interest.clone() | Interest::FIRINGS.only([ModuleId::new(module)]) == interest
    };
    (0..run.modules.len()).filter(is_wanted).collect()
}

fn firings<'a>(
    run: &'a Run,
    recorded: &'a [usize],
    recorder: &Recorder,
    window: Range<f64>,
) -> Result<Firings<'a>, ReportError> {
    let mut firings = Firings::new(run, recorded, window);
    for firing in recorder.firings() {
        let added = firings.add(firing.time, firing.module.index(), firing.neuron);
        added.map_err(|problem| ReportError::OtherNetwork { problem })?;
    }
    Ok(firings)
}

fn probed<'a, T: Trace>(
    run: &Run,
    tables: impl Iterator<Item = &'a Samples> + Clone,
) -> Result<Option<Section>, ReportError> {
    let count = tables.clone().map(|table| table.indices().len()).sum();
    let mut traces = Traces::<T>::new(count);
    for table in tables {
        let (module, edge) = (table.module().index(), table.edge().map(EdgeId::index));
        let neuron = table.indices().last().filter(|_| table.has_states()).unwrap_or(0);
        run.check_neuron(module, neuron)
            .map_err(|problem| ReportError::OtherNetwork { problem })?;
        for (column, index) in table.indices().enumerate() {
            let Some(trace) = traces.of(Source { module, edge, index }) else { continue };
            // Of several probes of one source, the last is shown.
            *trace = T::default();
            let mut rows = table.rows().filter(|(time, _)| run.span.contains(time));
            rows.all(|(time, values)| trace.push(run, time, values[column]));
        }
    }
    Ok((count > 0).then(|| T::section(&traces, run)))
}

fn signals(run: &Run, recorder: &Recorder) -> Result<Option<Signals>, ReportError> {
    let recorded = recorder.signals().map(|(id, values)| (id.index(), values));
    let (modules, values): (Vec<usize>, Vec<&[f64]>) = recorded.unzip();
    let (Some(&last), times @ [first, second, ..]) = (modules.last(), recorder.signal_times())
    else {
        return Ok(None);
    };
    let known = run.check_neuron(last, 0);
    known.map_err(|problem| ReportError::OtherNetwork { problem })?;
    let mut signals = Signals::new(&modules, second - first);
    for (bin, &time) in times.iter().enumerate() {
        // A recorder that sat out part of the run has a gap, and only what precedes it is a signal.
        if run.span.contains(&time) && !signals.is_full() && signals.continues_at(time) {
            signals.push(time, |place| values[place][bin]);
        }
    }
    Ok(Some(signals))
}
