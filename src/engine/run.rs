//! The loop over windows.

use std::panic::resume_unwind;

use super::exchange::{Exchange, Harvest, Terms};
use super::journal::{Fault, Log};
use super::output::Output;
use super::pacing::Load;
use super::signal::{Table, bin_of};
use super::{Engine, Outcome, RunError};
use crate::ModuleId;
use crate::parameter::{self, LAST_TIME};
use crate::sink::interest::Kind;
use crate::sink::{Interest, Sink};

impl Engine {
    pub(crate) fn run(
        &mut self,
        stop: f64,
        sink: &mut dyn Sink,
        exchange: &mut dyn Exchange,
    ) -> Result<Outcome, RunError> {
        let terms = exchange.open(stop, self.check_run(stop, sink.interest()))?;
        // Stays set if this call ends in the middle of a window, as by a panic.
        self.broken = true;
        let signal = self.watch(&terms);
        let mut output =
            Output::new(self.network().clone(), sink, terms.delivered, signal, self.time);
        let simulated = self.run_windows(stop + 0.0, &mut output, exchange);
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
        Ok(interest)
    }

    /// Tells the modules what to record, and sets up the table for their signals.
    fn watch(&mut self, terms: &Terms) -> Table {
        let world = self.crew.world();
        let mut journal = self.crew.own_journal();
        for mut group in self.crew.groups() {
            journal.next_due = journal.next_due.min(world.mailboxes[group.circuit.group].due());
            for population in &mut group.circuit.populations {
                population.watch(&terms.recorded, world.signal_bin, &mut journal);
            }
        }
        drop(journal);

        let signalling = |interest: &Interest| -> Vec<ModuleId> {
            let modules = world.network.outline().modules().map(|module| module.id());
            modules.filter(|&module| interest.of(Kind::Signal).contains(module)).collect()
        };
        let (recorded, open_bin) =
            (signalling(&terms.recorded), bin_of(self.time, world.signal_bin));
        let joins_late =
            recorded.iter().any(|module| self.signalling.binary_search(module).is_err());
        if joins_late && open_bin as f64 * world.signal_bin < self.time {
            self.first_whole_bin = open_bin + 1;
        }
        self.signalling = recorded;
        Table::new(
            world.signal_bin,
            open_bin.max(self.first_whole_bin),
            signalling(&terms.delivered),
        )
    }

    /// The sink gets each window's events while the next window runs.
    fn run_windows(
        &mut self,
        stop: f64,
        output: &mut Output<'_>,
        exchange: &mut dyn Exchange,
    ) -> Result<(), RunError> {
        let stretch = Table::longest_stretch(self.crew.world().signal_bin, self.signalling.len());
        let mut harvest = Harvest::default();
        self.gather(&mut harvest, exchange)?;
        while self.time < stop && !harvest.halted && !harvest.broken {
            let (start, due) = (self.time, harvest.next_due.max(self.time));
            let end = self.pacing.end_from(due).min(start + stretch).min(stop);
            let mut deliver = || output.deliver(&mut harvest.logs, start);
            if self.crew.threads() > 1
                && (self.insists_on_threads || self.pacing.is_worth_threads())
            {
                self.crew.run_together(end, deliver);
            } else {
                deliver();
                self.crew.run_alone(end);
            }
            harvest.halted = !output.wants_more();
            let load = self.gather(&mut harvest, exchange)?;
            if !harvest.broken {
                self.pacing.learn(load, harvest.volume);
                self.time = end;
            }
        }
        if !harvest.broken {
            output.deliver(&mut harvest.logs, self.time);
            self.broken = false;
        }
        Ok(())
    }

    /// Collects what the threads and the other processes have produced. Gives the work done here.
    fn gather(&self, harvest: &mut Harvest, exchange: &mut dyn Exchange) -> Result<Load, RunError> {
        let (mut load, mut fault) = (Load::default(), None);
        (harvest.next_due, harvest.volume) = (f64::INFINITY, 0);
        harvest.logs.resize_with(harvest.logs.len().max(self.crew.threads()), Log::default);
        for (mut journal, log) in self.crew.journals().zip(&mut harvest.logs) {
            std::mem::swap(&mut journal.log, log);
            harvest.volume += log.volume();
            let due = std::mem::replace(&mut journal.next_due, f64::INFINITY);
            harvest.next_due = harvest.next_due.min(due);
            load.add(std::mem::take(&mut journal.load));
            if let Some(found) = journal.fault.take() {
                found.keep_first(&mut fault);
            }
        }
        let result = match fault {
            None => Ok(load),
            Some(Fault::Error(_, error)) => Err(error),
            Some(Fault::Panic(panic)) => resume_unwind(panic),
        };
        harvest.broken = result.is_err();
        let traded = exchange.trade(&self.crew.world().mailboxes, harvest);
        result.and_then(|load| traded.map(|()| load))
    }
}
