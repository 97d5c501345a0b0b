//! The loop itself, which goes on while nothing but pulses happens.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Halt, Tally, Trains};
use crate::engine::dynamics::{Intake, IntakeUser, Moment};
use crate::engine::group::Setup;
use crate::engine::queue::{Projections, Run};
use crate::engine::record::Log;

/// A run with more pulses than this is quicker as a volley.
pub(super) const LONGEST_RUN: usize = 64;

/// The synapses of so many runs are fetched together, since each has to wait for its page.
const RUNS_AT_A_TIME: usize = 16;

/// One go of the loop.
pub(super) struct Pass<'a, T> {
    pub(super) trains: &'a mut T,
    /// Latest first.
    pub(super) runs: &'a [Run],
    /// How many pulses of the next run were taken.
    pub(super) position: usize,
    pub(super) tally: Tally,
    pub(super) sums: bool,
    pub(super) setup: &'a Setup,
    pub(super) log: &'a mut Log,
}

/// Fetches the synapses of the runs that a new bucket begins with.
pub(in crate::engine) fn prefetch_first(runs: &[Run], setup: &Setup) {
    let count = runs.len() % RUNS_AT_A_TIME + 2 * RUNS_AT_A_TIME;
    prefetch(&runs[runs.len().saturating_sub(count)..], setup);
}

#[inline(never)]
fn prefetch(runs: &[Run], setup: &Setup) {
    if setup.fit_cache() || runs.iter().fold(true, |all, run| all & run.lone().is_some()) {
        return;
    }
    for run in runs.iter().rev().map(Run::delivery) {
        setup.link(run.edge).projection().prefetch_ends(run.synapses());
    }
}

impl<T: Trains> IntakeUser for &mut Pass<'_, T> {
    type Output = Halt;

    #[inline(never)]
    fn run(self, mut intake: impl Intake) -> Halt {
        loop {
            let time = self.runs.last().map_or(f64::INFINITY, Run::time);
            if let Break(halt) = self.trains.before_run(time, &mut intake, &mut self.tally) {
                return halt;
            }
            let [later @ .., run] = self.runs else { return Halt::Paused };
            if time >= self.tally.until.time {
                return Halt::Paused;
            } else if let Break(halt) = self.take_run(run, later, &mut intake) {
                return halt;
            }
            (self.runs, self.position) = (later, 0);
            if later.len() % RUNS_AT_A_TIME == 0 {
                let end = later.len().saturating_sub(RUNS_AT_A_TIME);
                prefetch(&later[end.saturating_sub(RUNS_AT_A_TIME)..end], self.setup);
            }
        }
    }
}

impl<T: Trains> Pass<'_, T> {
    #[inline(always)]
    fn take_run(
        &mut self,
        run: &Run,
        later: &[Run],
        intake: &mut impl Intake,
    ) -> ControlFlow<Halt> {
        let time = run.time();
        // Such runs must be taken apart, or added up.
        if later
            .last()
            .is_some_and(|next| next.time() == time && (self.sums || next.key() == run.key()))
        {
            return Break(Halt::Refused);
        }
        if let Some((target, step)) = run.lone() {
            if self.sums && step == 0.0 {
                return Break(Halt::Refused);
            } else if self.position == 0 {
                let moment = intake.moment(time);
                self.take_pulse(0, (target, step, time), moment, intake)?;
            }
            return Continue(());
        }
        let link = self.setup.link(run.delivery().edge);
        let volley = link.volley(&run.delivery());
        if volley.len() > LONGEST_RUN
            || self.tally.signal.is_some() && !link.adds_up_as_stored()
            || self.sums && !volley.needs_no_sums()
        {
            return Break(Halt::Refused);
        }
        let moment = intake.moment(time);
        for position in self.position..volley.len() {
            let (target, step) = (volley.targets.get(position), volley.step(position));
            self.take_pulse(position, (target, step, time), moment, intake)?;
        }
        Continue(())
    }

    #[inline(always)]
    fn take_pulse(
        &mut self,
        position: usize,
        (target, step, time): (usize, f64, f64),
        moment: Moment,
        intake: &mut impl Intake,
    ) -> ControlFlow<Halt> {
        let Some(neuron) = intake.own(target) else { return Continue(()) };
        if let Break(halt) = self.trains.before_pulse(
            (neuron, target, if self.sums { time.next_up() } else { time }),
            intake,
            &mut self.tally,
            self.log,
        ) {
            self.position = position;
            return Break(halt);
        }
        self.tally.pulses += 1;
        if let Some(signal) = self.tally.signal.as_mut().filter(|_| T::IN_TURN) {
            *signal += step;
        }
        match intake.receive(neuron, step, moment) {
            Some(firing) if firing <= time => {
                self.position = position + 1;
                return Break(Halt::Fired { time, neuron: target, rank: None });
            }
            Some(firing) => self.tally.until = self.tally.until.given(firing),
            None => {}
        }
        Continue(())
    }
}
