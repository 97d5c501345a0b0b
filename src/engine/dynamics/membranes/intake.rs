//! Single pulses, each at a time of its own, for loops that decide themselves which comes next.
//!
//! An intake holds what such a loop reads, so that it can stay in registers. It serves while nothing
//! but pulses changes a state: until [`Membranes::steady_until`].

use super::frame::{Bounds, Frame};
use super::{Gains, Membranes, Progress, PulseTrain, Until};
use crate::engine::queue::FiringQueue;

/// What the pulses of one instant share.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Moment {
    pub(super) time: f64,
    /// Of use only where the neurons share an exponential decay.
    pub(super) gain: f64,
}

/// Applies pulses with the arithmetic of [`Membranes::receive`].
pub(in crate::engine) trait Intake {
    /// Its own number for a neuron of the module, if that is in the slice.
    fn own(&self, target: usize) -> Option<usize>;

    #[inline(always)]
    fn moment(&mut self, time: f64) -> Moment {
        Moment { time, gain: 1.0 }
    }

    /// The gain of the moment at each of these `times` of a train.
    #[inline(always)]
    fn gains<'a>(&mut self, _: &'a mut Gains, times: &'a [f64]) -> &'a [f64] {
        times
    }

    /// Gives the time at which the neuron now fires, if the pulse has set one.
    fn receive(&mut self, neuron: usize, step: f64, moment: Moment) -> Option<f64>;

    /// Goes on with a `train` that has these `gains`, as far as `until` allows and to `end` at most.
    #[inline(always)]
    fn receive_train(
        &mut self,
        train: (&PulseTrain<'_>, &[f64]),
        progress: &mut Progress,
        until: &mut Until,
        end: f64,
    ) {
        self.receive_one_by_one(train, progress, until, end);
    }

    #[inline(always)]
    fn receive_one_by_one(
        &mut self,
        (train, gains): (&PulseTrain<'_>, &[f64]),
        progress: &mut Progress,
        until: &mut Until,
        end: f64,
    ) {
        let (sources, gains) = (&train.sources[..train.times.len()], &gains[..train.times.len()]);
        let (mut end, mut next) = (until.by(end).time, progress.taken);
        while let Some(&time) = train.times.get(next)
            && time < end
        {
            let (target, gain) = (train.target(sources[next]), gains[next]);
            next += 1;
            let Some(neuron) = self.own(target) else {
                std::hint::cold_path();
                progress.foreign += 1;
                continue;
            };
            if let Some(firing) = self.receive(neuron, train.step, Moment { time, gain }) {
                *until = until.given(firing);
                end = until.by(end).time;
                if firing <= time {
                    progress.fired = true;
                    break;
                }
            }
        }
        progress.taken = next;
    }
}

/// A loop that is compiled for each kind of intake.
pub(in crate::engine) trait IntakeUser {
    type Output;

    fn run(self, intake: impl Intake) -> Self::Output;
}

impl Membranes {
    #[inline(always)]
    pub(in crate::engine) fn with_intake<U: IntakeUser>(
        &mut self,
        firings: &mut FiringQueue,
        user: U,
    ) -> U::Output {
        if let Some(individuals) = &mut self.individuals {
            individuals.with_intake(firings, user)
        } else if !self.has_origin || !self.alike {
            user.run(ByClass { membranes: self, firings })
        } else if self.frames[0].is_exponential() {
            user.run(Levels::<true>::new(self, firings))
        } else {
            user.run(Levels::<false>::new(self, firings))
        }
    }
}

/// For neurons that are all alike and share an origin.
struct Levels<'a, const EXPONENTIAL: bool> {
    levels: &'a mut [f64],
    frame: &'a mut Frame,
    /// A copy, which no store to a level can be taken to change.
    bounds: Bounds,
    first: usize,
    base: usize,
    origin: f64,
    span: f64,
    firings: &'a mut FiringQueue,
}

impl<'a, const EXPONENTIAL: bool> Levels<'a, EXPONENTIAL> {
    #[inline(always)]
    fn new(membranes: &'a mut Membranes, firings: &'a mut FiringQueue) -> Self {
        let Membranes { levels, frames: [frame, _], first, base, origin, span, .. } = membranes;
        let bounds = frame.bounds();
        Self {
            bounds,
            levels,
            frame,
            first: *first,
            base: *base,
            origin: *origin,
            span: *span,
            firings,
        }
    }
}

impl<const EXPONENTIAL: bool> Intake for Levels<'_, EXPONENTIAL> {
    #[inline(always)]
    fn own(&self, target: usize) -> Option<usize> {
        Some(target.wrapping_sub(self.first)).filter(|&neuron| neuron < self.levels.len())
    }

    #[inline(always)]
    fn moment(&mut self, time: f64) -> Moment {
        let gain = if EXPONENTIAL { self.frame.gain_at(time - self.origin) } else { 1.0 };
        Moment { time, gain }
    }

    #[inline(always)]
    fn gains<'a>(&mut self, gains: &'a mut Gains, times: &'a [f64]) -> &'a [f64] {
        if EXPONENTIAL { gains.at(times, self.frame, self.origin, self.span) } else { times }
    }

    #[inline(always)]
    fn receive(&mut self, neuron: usize, step: f64, Moment { time, gain }: Moment) -> Option<f64> {
        let raise = match EXPONENTIAL {
            true => self.bounds.raise_with_gain(neuron, step, gain),
            false => self.bounds.raise_with_loss(neuron, step, time - self.origin),
        };
        if !raise.apply(self.levels) {
            return None;
        }
        std::hint::cold_path();
        let frame = match EXPONENTIAL {
            true => self.frame.with_gain(gain),
            false => self.frame.with_loss(time - self.origin),
        };
        let mut schedule = self.firings.part(self.base, self.levels.len(), time);
        Some(frame.cross(neuron, step, time, self.levels, &mut schedule))
    }
}

/// For two classes that differ, and for neurons that have clocks but share their parameters.
struct ByClass<'a> {
    membranes: &'a mut Membranes,
    firings: &'a mut FiringQueue,
}

impl Intake for ByClass<'_> {
    #[inline(always)]
    fn own(&self, target: usize) -> Option<usize> {
        self.membranes.own(target)
    }

    #[inline(never)]
    fn receive(&mut self, neuron: usize, step: f64, moment: Moment) -> Option<f64> {
        self.membranes.advance(moment.time);
        let firing = self.membranes.receive(neuron, step, self.firings);
        (firing < f64::INFINITY).then_some(firing)
    }
}
