//! Finds the neurons that a bias is about to take over their thresholds.

use super::level::Level;
use super::{Detail, Individuals};
use crate::cpu;
use crate::engine::queue::{FiringQueue, Places};
use crate::neuron::Motion;

/// The time between two [looks](Individuals::look_ahead) for crossings, in ms. It decides the last
/// bits of spikes, so it must not change.
pub(in crate::engine) const LOOKAHEAD: f64 = 1.0;

/// How far ahead the cheap bounds rule out a crossing, in ms. It is further than firings are queued,
/// so that rounding hides none.
pub(super) const SCREENED_AHEAD: f64 = 1.02 * LOOKAHEAD;

/// When a neuron crosses and when it fires, from a passive `state` at the time `since`. Both are
/// infinite unless it crosses soon after the time `now`.
#[inline]
pub(super) fn if_soon(motion: &Motion, state: f64, since: f64, now: f64) -> (f64, f64) {
    match since + motion.time_to_cross(state) {
        crossing if crossing <= now + 1.01 * LOOKAHEAD => {
            (crossing, crossing + motion.latency(motion.threshold()))
        }
        _ => (f64::INFINITY, f64::INFINITY),
    }
}

impl Individuals {
    /// Queues the firing of a neuron that has none, if it crosses soon after the time `now`.
    #[inline(always)]
    pub(in crate::engine) fn expect_crossing(
        &mut self,
        neuron: usize,
        now: f64,
        firings: &mut FiringQueue,
    ) {
        let Detail { state, clock, threshold, drift, .. } = self.details[neuron];
        let highest = state + drift.steepest(state) * (now + SCREENED_AHEAD - clock);
        let is_far =
            self.levels[neuron].is_watched() & ((highest < threshold) | (state >= threshold));
        if self.scale.has_crossings() && !is_far && firings.due(self.base + neuron) == f64::INFINITY
        {
            self.queue_crossing(neuron, now, firings);
        }
    }

    #[inline(never)]
    fn queue_crossing(&mut self, neuron: usize, now: f64, firings: &mut FiringQueue) {
        let (motion, level) = (self.motion(neuron), &self.levels[neuron]);
        if !motion.crosses_by_itself() {
            return;
        }
        let (state, since) = match level.is_watched() {
            true => (self.details[neuron].state, self.details[neuron].clock),
            false => (self.scale.state_at(level, &motion, now), now),
        };
        let (crossing, firing) = if_soon(&motion, state, since, now);
        if firing < f64::INFINITY {
            self.watch(neuron, state, since, crossing);
            firings.schedule(self.base + neuron, firing);
        }
    }

    /// Queues the firings of the neurons that cross before the next look.
    pub(in crate::engine) fn look_ahead(&mut self, now: f64, firings: &mut FiringQueue) {
        let (gain, offset) = (self.scale.moment(now).gain, self.scale.offset(now));
        for first in (0..self.levels.len()).step_by(64) {
            let levels = &self.levels[first..self.levels.len().min(first + 64)];
            let neurons = (levels, firings.dues(self.base + first, levels.len()));
            let candidates = match self.scale.is_exponential() {
                // A neuron that rises by itself has a level below 0, so too large a gain misses none.
                true => flag(neurons, |level| {
                    let drift = level.rate * offset;
                    level.near * (gain * (1.0 + drift + 0.54 * (drift * drift)))
                }),
                false => flag(neurons, |level| level.near + level.rate * offset),
            };
            candidates.for_each(|place| self.expect_crossing(first + place, now, firings));
        }
    }
}

/// Those of some neurons that have no firing due, and may have reached their `limit`.
#[inline(always)]
fn flag((levels, dues): (&[Level], &[f64]), limit: impl Fn(&Level) -> f64) -> Places {
    let is_set =
        |(level, &due): (&Level, &f64)| level.may_reach(limit(level)) & (due == f64::INFINITY);
    let flags = levels.iter().zip(dues).map(is_set).enumerate();
    Places::new(cpu::with_wide_vectors(
        #[inline(always)]
        || flags.fold(0, |mask, (place, flag)| mask | u64::from(flag) << place),
    ))
}
