//! Merges the logs of a window into one batch, and hands it to the sink.

use super::log::{FiringEntry, Log};
use super::samples::SampleTables;
use super::signal::Table;
use crate::engine::queue::Sorter;
use crate::sink::{Batch, Events, Firing, Flow, Input, Interest, Sink};
use crate::stimulus::StimulusId;
use crate::{ModuleId, Network, RunError};

/// The output side of one call of `run_until`.
pub(in crate::engine) struct Output<'a> {
    network: Network,
    sink: &'a mut dyn Sink,
    interest: Interest,
    signal: Table,
    samples: SampleTables,
    /// The end of the last batch.
    delivered: f64,
    events: Events,
    /// As gathered, and in order.
    firings: [Vec<FiringEntry>; 2],
    sorter: Sorter,
    /// What the sink has said so far.
    verdict: Result<Flow, RunError>,
}

impl<'a> Output<'a> {
    pub(in crate::engine) fn new(
        network: Network,
        sink: &'a mut dyn Sink,
        interest: Interest,
        signal: Table,
        samples: SampleTables,
        time: f64,
    ) -> Self {
        let (events, firings, sorter) = Default::default();
        let verdict = Ok(Flow::Continue);
        Self {
            network,
            sink,
            interest,
            signal,
            samples,
            delivered: time,
            events,
            firings,
            sorter,
            verdict,
        }
    }

    pub(in crate::engine) fn wants_more(&self) -> bool {
        matches!(self.verdict, Ok(Flow::Continue))
    }

    /// Delivers and empties `logs`, which reach up to `end`.
    pub(in crate::engine) fn deliver(&mut self, logs: &mut [Log], end: f64) {
        if self.verdict.is_ok() {
            self.merge_firings(logs, end);
            self.merge_inputs(logs);
            self.merge_burnings(logs);
            let (network, start, events) = (&self.network, self.delivered, &self.events);
            let (samples, interest) = (self.samples.fill(logs, end), self.interest.clone());
            let flow = self.signal.complete(logs, end, |signal| {
                self.sink.record(&Batch { network, start, end, events, signal, samples, interest })
            });
            match flow {
                Ok(Flow::Continue) => {}
                Ok(flow) => self.verdict = Ok(flow),
                Err(error) => self.verdict = Err(RunError::Sink { time: start, error }),
            }
            self.delivered = end;
        }
        logs.iter_mut().for_each(Log::clear);
    }

    /// Flushes the sink, and gives its first error.
    pub(in crate::engine) fn close(self) -> Result<(), RunError> {
        let flushed =
            self.sink.flush().map_err(|error| RunError::Sink { time: self.delivered, error });
        self.verdict.and(flushed)
    }

    // Only events of one group share a stamp, so a stable sort keeps their order.

    fn merge_firings(&mut self, logs: &[Log], end: f64) {
        let [gathered, sorted] = &mut self.firings;
        gathered.clear();
        logs.iter().for_each(|log| gathered.extend_from_slice(&log.firings));
        let time = |entry: &FiringEntry| entry.stamp.time();
        self.sorter.sort(gathered, sorted, self.delivered..end, time, |a, b| a.stamp.cmp(&b.stamp));
        self.events.firings.clear();
        self.events.firings.extend(sorted.iter().map(|entry| Firing {
            time: entry.stamp.time(),
            module: ModuleId::new(entry.module as usize),
            neuron: entry.neuron as usize,
        }));
    }

    fn merge_inputs(&mut self, logs: &[Log]) {
        let mut entries: Vec<_> = logs.iter().flat_map(|log| &log.inputs).collect();
        entries.sort_by_key(|entry| entry.stamp);
        self.events.inputs.clear();
        for entry in entries {
            self.events.inputs.extend(entry.sources.clone().map(|source| Input {
                time: entry.stamp.time(),
                module: ModuleId::new(entry.module as usize),
                stimulus: StimulusId::new(entry.stimulus as usize),
                source: source as usize,
            }));
        }
    }

    fn merge_burnings(&mut self, logs: &[Log]) {
        let mut runs = Vec::new();
        for log in logs {
            let mut rest = log.burnings.as_slice();
            for &(stamp, len) in &log.burning_runs {
                let (run, after) = rest.split_at(len);
                runs.push((stamp, run));
                rest = after;
            }
        }
        runs.sort_by_key(|&(stamp, _)| stamp);
        self.events.burnings.clear();
        runs.iter().for_each(|(_, run)| self.events.burnings.extend_from_slice(run));
    }
}
