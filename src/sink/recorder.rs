//! Keeps the output of a run in memory.

use super::{Batch, Burning, Events, Firing, Flow, Input, Interest, Samples, Sink, SinkError};
use crate::ModuleId;

/// Keeps events, the post-synaptic signal and the samples of probes in memory.
///
/// ```
/// use lifl::ModuleId;
/// use lifl::sink::{Interest, Recorder};
///
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// let mut recorder = Recorder::of(Interest::FIRINGS | Interest::SIGNAL);
/// engine.run_until(200.0, &mut recorder)?;
/// assert_eq!(recorder.firings().len() as u64, engine.counts().spikes);
/// assert_eq!(recorder.signal(ModuleId::new(0)).unwrap().len(), 200);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Recorder {
    interest: Interest,
    events: Events,
    signal_times: Vec<f64>,
    /// In ascending order of module.
    signals: Vec<(ModuleId, Vec<f64>)>,
    /// By module, site and probe.
    samples: Vec<Samples>,
}

impl Default for Recorder {
    fn default() -> Self {
        Self::new()
    }
}

impl Recorder {
    /// Records the firings of all modules.
    pub fn new() -> Self {
        Self::of(Interest::FIRINGS)
    }

    /// Records what `interest` names, which may be a single [`Probe`](super::Probe).
    pub fn of(interest: impl Into<Interest>) -> Self {
        let (events, signal_times, signals, samples) = Default::default();
        Self { interest: interest.into(), events, signal_times, signals, samples }
    }

    /// The spikes of neurons, in time order.
    pub fn firings(&self) -> &[Firing] {
        &self.events.firings
    }

    /// The pulses that arrived, in time order.
    pub fn burnings(&self) -> &[Burning] {
        &self.events.burnings
    }

    /// The spikes of external sources, in time order.
    pub fn inputs(&self) -> &[Input] {
        &self.events.inputs
    }

    /// The post-synaptic signal of a module, one value for each bin, if it was recorded.
    pub fn signal(&self, module: ModuleId) -> Option<&[f64]> {
        self.signals().find(|&(id, _)| id == module).map(|(_, signal)| signal)
    }

    /// Each recorded module with its signal, in ascending order of module.
    pub fn signals(&self) -> impl ExactSizeIterator<Item = (ModuleId, &[f64])> + Clone {
        self.signals.iter().map(|(module, signal)| (*module, signal.as_slice()))
    }

    /// When each bin of the signals begins, in ms.
    pub fn signal_times(&self) -> &[f64] {
        &self.signal_times
    }

    /// The states that each probe has found in each module, by module.
    pub fn states(&self) -> impl Iterator<Item = &Samples> + Clone {
        self.samples.iter().filter(|samples| samples.has_states())
    }

    /// The same of the weights: for each module those inside it, then those of the edges into it.
    pub fn weights(&self) -> impl Iterator<Item = &Samples> + Clone {
        self.samples.iter().filter(|samples| !samples.has_states())
    }

    /// Each time with the state of one neuron, from the first probe that has it.
    pub fn trace(
        &self,
        module: ModuleId,
        neuron: usize,
    ) -> Option<impl ExactSizeIterator<Item = (f64, f64)> + Clone> {
        self.states().filter(|it| it.module() == module).find_map(|it| it.trace(neuron))
    }

    /// Forgets all that was recorded.
    pub fn clear(&mut self) {
        *self = Self::of(self.interest.clone());
    }

    pub(super) fn is_empty(&self) -> bool {
        self.events == Events::default()
            && self.signal_times.is_empty()
            && self.samples.iter().all(|samples| samples.times.is_empty())
    }

    fn keep_samples(&mut self, batch: &Batch<'_>) {
        let mut expected = 0;
        for found in batch.samples() {
            let is_same = |kept: &Samples| kept.tap == found.tap;
            let place = match self.samples.get(expected).is_some_and(is_same) {
                true => expected,
                false => self.samples.iter().position(is_same).unwrap_or_else(|| self.add(found)),
            };
            self.samples[place].times.extend_from_slice(&found.times);
            self.samples[place].values.extend_from_slice(&found.values);
            expected = place + 1;
        }
    }

    /// Begins a table like that which was `found`, and gives its place. That does not depend on
    /// what other sinks ask for, as the order in a batch does.
    fn add(&mut self, found: &Samples) -> usize {
        let key = |Samples { tap, .. }: &Samples| {
            (tap.module, tap.site, self.interest.probes.iter().position(|it| it.0 == tap.probe))
        };
        let place = self.samples.partition_point(|kept| key(kept) <= key(found));
        self.samples.insert(place, Samples::new(found.tap.clone()));
        place
    }
}

impl Sink for Recorder {
    fn interest(&self) -> Interest {
        self.interest.clone()
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        if !batch.signal_modules().eq(self.signals().map(|(module, _)| module)) {
            if !self.signal_times.is_empty() {
                return Err(
                    "the recorder holds the signals of other modules; clear it first".into()
                );
            }
            self.signals = batch.signal_modules().map(|module| (module, Vec::new())).collect();
        }
        self.keep_samples(batch);
        self.events.firings.extend(batch.firings());
        self.events.burnings.extend(batch.burnings());
        self.events.inputs.extend(batch.inputs());
        for bin in batch.signal() {
            self.signal_times.push(bin.time());
            for ((_, signal), (_, value)) in self.signals.iter_mut().zip(bin.values()) {
                signal.push(value);
            }
        }
        Ok(Flow::Continue)
    }
}
