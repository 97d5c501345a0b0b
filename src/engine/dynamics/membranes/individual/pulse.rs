//! What one pulse does to a neuron with a motion of its own.

use super::Individuals;
use super::crossing::SCREENED_AHEAD;
use super::level::{Conversion, Gain, Loss, larger};
use crate::engine::dynamics::Moment;
use crate::engine::queue::FiringQueue;

impl Individuals {
    /// Applies one pulse. Gives the time at which the neuron now fires, if the pulse has queued it.
    #[inline(never)]
    pub(in crate::engine) fn receive(
        &mut self,
        neuron: usize,
        step: f64,
        now: f64,
        firings: &mut FiringQueue,
    ) -> f64 {
        let moment = self.scale.moment(now);
        match self.scale.is_exponential() {
            true => self.receive_at::<Gain>(neuron, step, moment, firings),
            false => self.receive_at::<Loss>(neuron, step, moment, firings),
        }
    }

    #[inline(always)]
    pub(super) fn receive_at<C: Conversion>(
        &mut self,
        neuron: usize,
        step: f64,
        moment: Moment,
        firings: &mut FiringQueue,
    ) -> f64 {
        if !self.has_levels {
            return self.complete_by_clock(neuron, step, moment.time, firings);
        }
        let level = &mut self.levels[neuron];
        let conversion = self.scale.conversion::<C>(level, moment);
        match level.raise(step, conversion) {
            true => self.complete(neuron, (step, moment.time), conversion, firings),
            false => f64::INFINITY,
        }
    }

    /// Completes a pulse that needs a closer look.
    #[inline(never)]
    pub(super) fn complete<C: Conversion>(
        &mut self,
        neuron: usize,
        (step, now): (f64, f64),
        conversion: C,
        firings: &mut FiringQueue,
    ) -> f64 {
        let (level, due) = (self.levels[neuron], firings.due(self.base + neuron));
        let is_active = (now >= self.details[neuron].crossing) & (now < due);
        if level.is_watched() != is_active {
            return self.complete_by_clock(neuron, step, now, firings);
        }
        let motion = self.motion(neuron);
        let (threshold, shift) = (motion.threshold(), C::shift(motion.drift()));
        let before = match is_active {
            true => motion.rising_state(due - now),
            false => level.state_before(step, conversion, (motion.drift(), motion.floor())),
        };
        let state = larger(before + step, motion.floor());
        if state < threshold && state - shift < level.near {
            self.details[neuron].crossing = f64::INFINITY;
            self.levels[neuron].value = conversion.level(state - shift);
            firings.take(self.base + neuron);
            return f64::INFINITY;
        }
        self.settle(neuron, state, now, firings)
    }

    /// For a neuron that is watched, but not on its way up to a firing.
    #[inline(always)]
    pub(super) fn complete_by_clock(
        &mut self,
        neuron: usize,
        step: f64,
        now: f64,
        firings: &mut FiringQueue,
    ) -> f64 {
        if self.raise_by_clock(neuron, step, now) || self.is_deaf(neuron, now, firings) {
            return f64::INFINITY;
        }
        let state = self.state_at(neuron, now, firings) + step;
        self.settle(neuron, state.max(self.class(neuron).0.floor), now, firings)
    }

    /// A short way for a neuron that is always watched, and is neither near a crossing nor gets
    /// there. Says whether it has applied the pulse.
    #[inline(always)]
    fn raise_by_clock(&mut self, neuron: usize, step: f64, now: f64) -> bool {
        let (motion, detail) = (self.motion(neuron), &mut self.details[neuron]);
        let before = motion.drifted(detail.state, larger(now - detail.clock, 0.0));
        let state = larger(before + step, motion.floor());
        let highest = state + detail.drift.steepest(state) * SCREENED_AHEAD;
        let is_short = (!self.has_levels || self.levels[neuron].is_always_watched())
            & (now >= detail.recovery)
            & (detail.crossing == f64::INFINITY)
            & (larger(larger(before, highest), detail.state) < motion.threshold());
        if is_short {
            (detail.state, detail.clock) = (state, now);
        }
        is_short
    }
}
