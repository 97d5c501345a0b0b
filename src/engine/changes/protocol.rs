//! The changes that a model makes at set times.

use std::sync::Arc;

use super::{Action, History};
use crate::digest::Digest;
use crate::engine::schedule::exchange::Exchange;
use crate::parameter::{self, LAST_TIME};
use crate::sink::{Batch, Flow, Interest, Sink, SinkError};
use crate::{Change, Engine, Outcome, Outline, ParameterError, RunError};

#[derive(Clone)]
pub(crate) struct Scheduled {
    pub(crate) time: f64,
    pub(crate) make: Arc<dyn Fn() -> Change + Send + Sync>,
}

/// In order of time, each with its place in the order of adding.
#[derive(Clone, Default)]
pub(crate) struct Protocol(Vec<(Scheduled, usize)>);

impl Protocol {
    pub(crate) fn new(changes: &[Scheduled]) -> Self {
        let mut changes: Vec<_> = changes.iter().cloned().zip(0..).collect();
        changes.sort_by(|(a, _), (b, _)| (a.time + 0.0).total_cmp(&(b.time + 0.0)));
        Self(changes)
    }

    /// Tries each change in turn from this `history`, and adds it to the `digest`. An error comes
    /// with the number of its change.
    pub(crate) fn rehearse(
        &self,
        outline: &Outline,
        mut history: History,
        digest: &mut Digest,
    ) -> Result<(), (usize, ParameterError)> {
        for (Scheduled { time, make }, number) in &self.0 {
            let action = parameter::within("time (ms)", *time, 0.0..=LAST_TIME)
                .and_then(|()| Action::new(make(), outline, &history, time + 0.0))
                .map_err(|error| (*number, error))?;
            action.digest(digest.text("change").numbers(&[time + 0.0]));
            history.note(&action, time + 0.0);
        }
        Ok(())
    }

    /// The stimulus of the change at this `place`, made anew.
    #[cfg(feature = "snapshot")]
    pub(super) fn stimulus(&self, place: usize) -> Option<crate::Stimulus> {
        use crate::change::Kind::{AddStimulus, ReplaceStimulus};
        match (self.0.get(place)?.0.make)().0 {
            AddStimulus(stimulus) | ReplaceStimulus(_, stimulus) => Some(*stimulus),
            _ => None,
        }
    }
}

impl std::fmt::Debug for Protocol {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries(self.0.iter().map(|(it, _)| (it.time, (it.make)()))).finish()
    }
}

impl Engine {
    /// Runs from change to change. One that is due at `stop` is left for the next call.
    pub(crate) fn run(
        &mut self,
        stop: f64,
        sink: &mut dyn Sink,
        exchange: &mut dyn Exchange,
    ) -> Result<Outcome, RunError> {
        let mut sink = Insisting { sink, flow: Flow::Continue };
        // A call that will be refused must change nothing.
        while let Some((Scheduled { time, make }, _)) = self.protocol.0.get(self.history.scheduled)
            && (*time < stop && stop <= LAST_TIME && self.time < stop && !self.broken)
        {
            let time = *time;
            if time <= self.time {
                let mut action =
                    self.prepare(make()).map_err(|error| RunError::Change { time, error })?;
                if let Action::Stimulus { new: Some((added, _)), .. } = &mut action {
                    added.scheduled = Some(self.history.scheduled);
                }
                self.carry_out(action);
                self.history.scheduled += 1;
            } else if self.run_stretch(time, &mut sink, exchange)? == Outcome::Stopped {
                return Ok(Outcome::Stopped);
            }
        }
        self.run_stretch(stop, &mut sink, exchange)
    }
}

/// Repeats a sink's wish to stop, which may come just as a stretch ends anyway.
struct Insisting<'a> {
    sink: &'a mut dyn Sink,
    flow: Flow,
}

impl Sink for Insisting<'_> {
    fn interest(&self) -> Interest {
        self.sink.interest()
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        if self.sink.record(batch)? == Flow::Stop {
            self.flow = Flow::Stop;
        }
        Ok(self.flow)
    }

    fn flush(&mut self) -> Result<(), SinkError> {
        self.sink.flush()
    }
}
