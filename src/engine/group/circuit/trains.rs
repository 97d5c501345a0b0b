//! Delivers trains of pulses from outside.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Circuit, Halt, Tally, Trains};
use crate::RunError;
use crate::engine::dynamics::{Gains, Intake, Progress, PulseTrain, Until};
use crate::engine::group::{Setup, Workspace};
use crate::engine::queue::{Rank, earlier};
use crate::engine::record::Sum;

/// What a pulse of a train costs, in pulses.
const PULSE_WORK: usize = 4;

/// Pulses from outside, and how they are recorded.
pub(in crate::engine) struct Outside<'a> {
    pub(in crate::engine) train: PulseTrain<'a>,
    /// Their own part of the signal, if they have one.
    pub(in crate::engine) sum: Option<&'a mut Option<Sum>>,
    /// Gives the rank of the pulse at a position.
    pub(in crate::engine) rank: &'a dyn Fn(usize) -> Rank,
}

impl Circuit {
    /// Delivers the first pulse from `outside` to a `member`, and some that come before `bound`, in
    /// turn with all other events. Gives how many.
    #[inline(always)]
    pub(in crate::engine) fn deliver_train(
        &mut self,
        member: usize,
        outside: Outside<'_>,
        gains: &mut Gains,
        bound: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<usize, RunError> {
        if self.can_alternate(bound, 1) {
            let Outside { train, rank, .. } = outside;
            let signal_step = if outside.sum.is_some() { 0.0 } else { train.step };
            let mut one = OneTrain { train, gains, rank, signal_step, taken: 0 };
            self.alternate(&mut one, bound, setup, work)?;
            if let taken @ 1.. = one.taken {
                let sum = outside.sum.and_then(Option::as_mut);
                sum.into_iter()
                    .for_each(|sum| sum.add_at(&train.times[..taken], train.step, &mut work.log));
                return Ok(taken);
            }
        }
        let until = Until { time: earlier(bound, self.next_time()), awaits_firings: true };
        self.deliver_train_alone(member, outside, gains, until, setup, work)
    }

    /// Runs some of the events before `bound`, where no train comes between them, and says whether
    /// there were any.
    #[inline(never)]
    pub(super) fn deliver_short_runs(
        &mut self,
        bound: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<bool, RunError> {
        let train = PulseTrain { times: &[f64::INFINITY], sources: &[0], neurons: None, step: 0.0 };
        let (gains, rank) = (&mut Gains::default(), &|_| Rank::default());
        self.alternate(
            &mut OneTrain { train, gains, rank, signal_step: 0.0, taken: 0 },
            bound,
            setup,
            work,
        )
    }

    /// As [`deliver_train`](Self::deliver_train), for pulses that nothing else comes between.
    #[inline(always)]
    pub(in crate::engine) fn deliver_train_alone(
        &mut self,
        member: usize,
        Outside { train, sum, rank }: Outside<'_>,
        gains: &mut Gains,
        until: Until,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<usize, RunError> {
        let effects = (&mut self.firings, &mut work.log);
        let progress = self.populations[member].receive_train(&train, gains, until, sum, effects);
        work.count_event(PULSE_WORK * progress.taken);
        if progress.fired {
            let last = progress.taken - 1;
            let (time, neuron) = (train.times[last], train.target(train.sources[last]));
            work.log.begin_pulse(rank(last).at(time));
            self.fire_at_once(member, neuron, time, setup, work)?;
        }
        Ok(progress.taken)
    }
}

/// A train whose pulses come in turn with short runs.
struct OneTrain<'a> {
    train: PulseTrain<'a>,
    gains: &'a mut Gains,
    rank: &'a dyn Fn(usize) -> Rank,
    /// What a pulse adds to the module's part of the signal.
    signal_step: f64,
    taken: usize,
}

impl Trains for OneTrain<'_> {
    const IN_TURN: bool = true;

    #[inline(always)]
    fn next_time(&self) -> Option<f64> {
        self.train.times.get(self.taken).copied()
    }

    #[inline(always)]
    fn before_run(
        &mut self,
        time: f64,
        intake: &mut impl Intake,
        tally: &mut Tally,
    ) -> ControlFlow<Halt> {
        let Self { train, gains, taken, .. } = self;
        if train.times[*taken] > time.min(tally.until.time) {
            return Continue(());
        }
        let mut progress = Progress { taken: *taken, ..Progress::default() };
        let gains = intake.gains(gains, train.times);
        intake.receive_train((train, gains), &mut progress, &mut tally.until, time);
        let count = progress.taken - std::mem::replace(taken, progress.taken);
        tally.pulses += count - progress.foreign;
        if let Some(signal) = &mut tally.signal {
            (0..count).for_each(|_| *signal += self.signal_step);
        }
        if progress.fired {
            let last = *taken - 1;
            let (time, neuron) = (train.times[last], train.target(train.sources[last]));
            return Break(Halt::Fired { time, neuron, rank: Some((self.rank)(last)) });
        }
        match train.times.get(*taken) {
            None => Break(Halt::Paused),
            // Which comes first depends on whether the neurons sum their pulses.
            Some(&next) if next == time => Break(Halt::Refused),
            Some(_) => Continue(()),
        }
    }
}
