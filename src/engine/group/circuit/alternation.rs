//! Delivers short runs, and the pulses from outside that come between them, in one loop.
//!
//! Where both are dense they alternate at random, and going back to the event loop each time would
//! cost more than the pulses do. This gives the same bits, and leaves to that loop whatever is
//! unusual.

mod pass;

use std::ops::ControlFlow::{self, Continue};

use super::Circuit;
use crate::RunError;
use crate::engine::dynamics::{Intake, Until};
use crate::engine::group::{Setup, Workspace};
use crate::engine::queue::{Delivery, Rank, Run, earlier};
use crate::engine::record::Log;
pub(super) use pass::prefetch_first;
use pass::{LONGEST_RUN, Pass};

/// What a run costs here, and what each pulse does, in the pulses of a volley.
const RUN_WORK: usize = 12;
const PULSE_WORK: usize = 3;

/// The pulses from outside that come between the runs.
pub(in crate::engine) trait Trains {
    /// Whether all pulses come in turn with the firings. If not, the neurons are independent, and
    /// each need only get its own in order.
    const IN_TURN: bool;

    /// That of the next pulse that must come in turn; `None` if that is not known.
    fn next_time(&self) -> Option<f64>;

    /// Applies the pulses that must come before any run of this `time`.
    fn before_run(&mut self, _time: f64, _: &mut impl Intake, _: &mut Tally) -> ControlFlow<Halt> {
        Continue(())
    }

    /// Applies those that must come before a pulse to a neuron, given its numbers in the slice and
    /// in the module.
    fn before_pulse(
        &mut self,
        (_neuron, _target, _time): (usize, usize, f64),
        _: &mut impl Intake,
        _: &mut Tally,
        _: &mut Log,
    ) -> ControlFlow<Halt> {
        Continue(())
    }
}

/// What the loop keeps up to date.
pub(in crate::engine) struct Tally {
    pub(in crate::engine) until: Until,
    /// The pulses that the slice has received.
    pub(in crate::engine) pulses: usize,
    /// The sum of the signal's open bin, if the loop adds to that.
    pub(in crate::engine) signal: Option<f64>,
}

/// Why the loop has ended.
pub(in crate::engine) enum Halt {
    /// It has reached its bound, or the end of a train.
    Paused,
    /// The next run is not for this loop.
    Refused,
    /// A pulse has made a neuron of the module fire at once. One from outside brings its rank.
    Fired { time: f64, neuron: usize, rank: Option<Rank> },
}

impl Circuit {
    /// Whether so many `runs` arrive before `bound`, and may well go through the loop.
    #[inline(always)]
    pub(in crate::engine) fn can_alternate(&self, bound: f64, runs: usize) -> bool {
        let [population] = &self.populations[..] else { return false };
        let is_usual =
            |run: &Run| run.time() < bound && run.delivery().synapses().len() <= LONGEST_RUN;
        self.deliveries.imminent().iter().nth_back(runs - 1).is_some_and(is_usual)
            && population.has_intake()
            && (self.is_divisible || !population.sums_pulses())
            && self.sums_time() == f64::INFINITY
    }

    /// Runs some of the events before `bound`, and says whether there were any.
    #[inline(never)]
    pub(in crate::engine) fn alternate<T: Trains>(
        &mut self,
        trains: &mut T,
        bound: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<bool, RunError> {
        let bound = earlier(bound, self.populations[0].membranes().origin_holds_until());
        let (mut position, mut has_run) = (0, false);
        while let Some(next) = trains.next_time().map(|time| earlier(time, self.next_arrival())) {
            let mut firing = if T::IN_TURN { self.firings.next_time() } else { f64::INFINITY };
            let signal = self.populations[0].signal_mut().filter(|_| T::IN_TURN);
            let (bin_end, sum) = signal.map(|signal| signal.open_bin()).unzip();
            let bin_end = bin_end.unwrap_or(f64::INFINITY);
            let bound = earlier(earlier(bound, bin_end), self.deliveries.other_time());
            if position > 0 {
                // The neurons are independent, so nothing comes before the rest of the run.
                firing = firing.max(next.next_up());
            } else if earlier(firing, next) >= bound {
                break;
            } else if firing <= next {
                self.fire_between_runs(firing, setup, work)?;
                has_run = true;
                continue;
            }
            let population = &mut self.populations[0];
            population.prepare(next);
            let time = earlier(earlier(bound, firing), population.membranes().steady_until());
            let until = Until { time, awaits_firings: T::IN_TURN };
            let runs = self.deliveries.imminent();
            let mut pass = Pass {
                trains: &mut *trains,
                runs,
                position,
                tally: Tally { until, pulses: 0, signal: sum },
                sums: population.sums_pulses(),
                setup,
                log: &mut work.log,
            };
            let halt = population.with_intake(&mut self.firings, &mut pass);
            let (finished, tally) = (runs.len() - pass.runs.len(), pass.tally);
            position = pass.position;
            has_run |= finished + tally.pulses > 0;
            self.account(finished, &tally, setup, work);
            match halt {
                Halt::Paused => {}
                Halt::Refused => break,
                Halt::Fired { time, neuron, rank } => {
                    match rank {
                        Some(rank) => work.log.begin_pulse(rank.at(time)),
                        None => self.blame_run(neuron, position - 1, setup, &mut work.log),
                    }
                    self.fire_at_once(0, neuron, time, setup, work)?;
                    if position > 0 && !self.is_independent() {
                        self.interrupt_run(std::mem::take(&mut position), setup);
                    }
                }
            }
        }
        Ok(has_run)
    }

    #[inline(never)]
    fn fire_between_runs(
        &mut self,
        time: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        self.fire_next(time, setup, work)
    }

    /// Counts the pulses of a pass, and takes the runs that it has `finished` out of the queue.
    #[inline(always)]
    fn account(&mut self, finished: usize, tally: &Tally, setup: &Setup, work: &mut Workspace) {
        let population = &mut self.populations[0];
        population.count_received(tally.pulses);
        work.count_event(RUN_WORK * finished + PULSE_WORK * tally.pulses);
        match (population.signal_mut(), tally.signal) {
            (Some(signal), Some(sum)) => signal.set(sum),
            (Some(_), None) => {
                for run in self.deliveries.imminent().iter().rev().take(finished).map(Run::delivery)
                {
                    population.share_of(setup.link(run.edge), run, &mut work.log);
                }
            }
            (None, _) => {}
        }
        self.deliveries.skip(finished);
    }

    fn next_run(&self) -> Delivery {
        self.deliveries.imminent().last().map(Run::delivery).unwrap_or_default()
    }

    /// Gives a firing the stamp that the pulse at this `position` of the next run would lead to.
    fn blame_run(&self, neuron: usize, position: usize, setup: &Setup, log: &mut Log) {
        let (run, population) = (self.next_run(), &self.populations[0]);
        if population.sums_pulses() {
            log.begin_at(
                Rank::firing(population.number_in_network(neuron)).at(run.time).after_sums(),
            );
        } else {
            log.begin_pulse(setup.link(run.edge).stamp(&run, position));
        }
    }

    /// What a spike causes in its instant goes before the rest of the run, from this `position` on.
    fn interrupt_run(&mut self, position: usize, setup: &Setup) {
        let run = self.next_run();
        self.deliveries.skip(1);
        if position < run.synapses().len() {
            self.deliveries.put_back(Delivery { start: run.start + position as u32, ..run }, setup);
        }
    }
}
