//! The loop over windows.

mod weighing;

use std::panic::resume_unwind;

use super::exchange::{Exchange, Outlook, Summary, Terms};
use super::jobs::Fault;
use super::pacing::Load;
use crate::engine::record::{Log, Output, SampleTables, Table, bin_of};
use crate::parameter::{self, LAST_TIME};
use crate::sink::interest::Kind;
use crate::sink::probe::Tap;
use crate::sink::{Interest, Sink};
use crate::{Engine, ModuleId, Outcome, RunError};
use weighing::Weighing;

impl Engine {
    /// Runs up to `stop`, before which no change is due.
    pub(crate) fn run_stretch(
        &mut self,
        stop: f64,
        sink: &mut dyn Sink,
        exchange: &mut dyn Exchange,
    ) -> Result<Outcome, RunError> {
        let terms = exchange.open(stop, self.check_run(stop, sink.interest()))?;
        let taps = terms.recorded.taps(self.network().outline())?;
        // Stays set if this call ends in the middle of a window, as by a panic.
        self.broken = true;
        let signal = self.watch(&terms, &taps);
        let samples = SampleTables::new(&taps, &terms.delivered, self.time);
        let mut output =
            Output::new(self.network().clone(), sink, terms.delivered, signal, samples, self.time);
        let simulated = self.run_windows(stop + 0.0, &taps, &mut output, exchange);
        exchange.close(simulated.and(output.close()))?;
        Ok(if self.time < stop { Outcome::Stopped } else { Outcome::Reached })
    }

    fn check_run(&self, stop: f64, interest: Interest) -> Result<Interest, RunError> {
        if self.broken {
            return Err(RunError::Broken);
        }
        parameter::within("stop time (ms)", stop, self.time..=LAST_TIME)?;
        if let Some(module) = interest.last_named() {
            let modules = self.network().outline().modules().len();
            parameter::index("node of interest", module.index(), modules)?;
        }
        interest.taps(self.network().outline())?;
        Ok(interest)
    }

    /// Tells the modules what to record, and sets up the table for their signals.
    fn watch(&mut self, terms: &Terms, taps: &[Tap]) -> Table {
        let (jobs, mut shift) = (self.workers.jobs(), self.workers.own_shift());
        let (setup, log) = (jobs.setup(), shift.workspace.log());
        jobs.for_each_group(|group, _| group.watch(&terms.recorded, taps, self.time, setup, log));
        jobs.survey(&mut shift.outlook);
        drop(shift);

        let signalling = |interest: &Interest| -> Vec<ModuleId> {
            let modules = setup.network().outline().modules().map(|module| module.id());
            modules.filter(|&module| interest.of(Kind::Signal).contains(module)).collect()
        };
        let (recorded, open_bin) =
            (signalling(&terms.recorded), bin_of(self.time, setup.signal_bin()));
        let joins_late =
            recorded.iter().any(|module| self.signalling.binary_search(module).is_err());
        if joins_late && open_bin as f64 * setup.signal_bin() < parameter::earliest_equal(self.time)
        {
            self.first_whole_bin = open_bin + 1;
        }
        self.signalling = recorded;
        Table::new(
            setup.signal_bin(),
            open_bin.max(self.first_whole_bin),
            signalling(&terms.delivered),
        )
    }

    /// The sink gets each window's events while the next window runs.
    fn run_windows(
        &mut self,
        mut stop: f64,
        taps: &[Tap],
        output: &mut Output<'_>,
        exchange: &mut dyn Exchange,
    ) -> Result<(), RunError> {
        let stretch = Table::longest_stretch(self.signal_bin(), self.signalling.len())
            .min(SampleTables::longest_stretch(taps));
        let mut weighing = Weighing::new(taps, self.time);
        let mut summary = Summary::default();
        self.gather(&mut summary, exchange)?;
        while self.time < stop && !summary.broken {
            let start = self.time;
            let latest = weighing.latest_end(start).min(start + stretch);
            let window = self.pacing.next_window(start, &summary.outlook, latest, stop);
            // A window that only waits for generators has no room for a sample.
            if window.end > start {
                weighing.sample(self);
            }
            let mut deliver = || output.deliver(&mut summary.logs, start);
            if self.workers.threads() > 1 && self.pacing.is_worth_threads() {
                self.workers.run_together(window, deliver);
            } else {
                deliver();
                self.workers.run_alone(window);
            }
            summary.halted = !output.wants_more();
            let load = self.gather(&mut summary, exchange)?;
            if !summary.broken {
                self.pacing.learn(load, summary.volume);
                self.time = window.end;
            }
            if summary.halted {
                // No generator may be left further ahead than its one spike.
                stop = stop.min(summary.outlook.drawn_until);
            }
        }
        if !summary.broken {
            output.deliver(&mut summary.logs, self.time);
            self.broken = false;
        }
        Ok(())
    }

    /// Collects what the threads and the other processes have produced. Gives the work done here.
    fn gather(&self, summary: &mut Summary, exchange: &mut dyn Exchange) -> Result<Load, RunError> {
        let (mut load, mut fault) = (Load::default(), None);
        (summary.outlook, summary.volume) = (Outlook::default(), 0);
        summary.logs.resize_with(summary.logs.len().max(self.workers.threads()), Log::default);
        for (mut shift, log) in self.workers.shifts().zip(&mut summary.logs) {
            std::mem::swap(shift.workspace.log(), log);
            summary.volume += log.volume();
            summary.outlook.join(std::mem::take(&mut shift.outlook));
            load.add(std::mem::take(&mut shift.load));
            if let Some(found) = shift.fault.take() {
                found.keep_first(&mut fault);
            }
        }
        let jobs = self.workers.jobs();
        let result = match fault {
            Some(Fault::Panic(panic)) => resume_unwind(panic),
            Some(Fault::Error(_, error)) => Err(error),
            None => self.check_memory().map(|()| load),
        };
        summary.broken = result.is_err();
        let traded = exchange.trade(jobs.mailboxes(), summary);
        result.and_then(|load| traded.map(|()| load))
    }

    fn check_memory(&self) -> Result<(), RunError> {
        let (time, limit) = (self.time, self.network().outline().memory_limit());
        let is_overdrawn = self.workers.jobs().setup().budget().is_overdrawn();
        if is_overdrawn { Err(RunError::Memory { time, limit }) } else { Ok(()) }
    }
}
