//! Neurons that cannot share the working out of their decay: those with a bias, with a finite floor
//! below 0, or with parameters of their own.
//!
//! Each stores its state at a time of its own, its *clock*. While it is refractory, the clock lies
//! ahead, at the end of that period.
//!
//! A bias may take a neuron over the threshold, and every pulse moves that crossing. So only the
//! firings of the neurons that cross within a [`LOOKAHEAD`] are queued. For the others, a pulse
//! costs one comparison more.

mod change;
mod loops;

use super::ACTIVE;
use crate::Neuron;
use crate::engine::prefetch::Footprint;
use crate::engine::queue::{FiringQueue, earlier, places};
use crate::neuron::{Drift, DriftKind, Motion};

/// The time between two [looks](Individuals::look_ahead) for crossings, in ms.
pub(in crate::engine) const LOOKAHEAD: f64 = 1.0;

#[derive(Clone)]
pub(super) struct Individuals {
    /// At each neuron's clock, or infinite if it has crossed by a pulse and will fire.
    pub(super) states: Vec<f64>,
    pub(super) clocks: Vec<f64>,
    /// For each neuron, the first time at which pulses count again.
    pub(super) recoveries: Vec<f64>,
    /// One for each neuron, or one for each class, as are the motions and the laws.
    drifts: Vec<(Drift, f64)>,
    motions: Vec<Motion>,
    laws: Vec<Neuron>,
    /// What all the drifts have in common.
    kind: DriftKind,
    /// With a law for each class, the number of the first inhibitory neuron.
    class_border: Option<usize>,
    /// The number of the first neuron in the module, and in the group.
    first: usize,
    base: usize,
}

impl Individuals {
    /// Neurons in these `states` at time 0.
    pub(super) fn new(
        states: Vec<f64>,
        neurons: Vec<Neuron>,
        class_border: Option<usize>,
        place: (usize, usize),
        firings: &mut FiringQueue,
    ) -> Self {
        let mut individuals = Self::unsettled(states, neurons, class_border, place);
        for neuron in 0..individuals.states.len() {
            individuals.settle(neuron, individuals.states[neuron], 0.0, firings);
        }
        individuals
    }

    /// The same, but with no firing queued.
    pub(super) fn unsettled(
        states: Vec<f64>,
        laws: Vec<Neuron>,
        class_border: Option<usize>,
        (first, base): (usize, usize),
    ) -> Self {
        let motions: Vec<_> = laws.iter().map(Motion::new).collect();
        // With each drift goes the lowest state that needs a closer look.
        let drifts = motions.iter().map(|it| (it.drift(), it.lowest_to_cross_in(1.02 * LOOKAHEAD)));
        let (drifts, clocks) = (drifts.collect(), vec![0.0; states.len()]);
        let kind = DriftKind::of_all(motions.iter().map(Motion::drift));
        let recoveries = clocks.clone();
        Self { states, clocks, recoveries, drifts, motions, laws, kind, class_border, first, base }
    }

    #[inline(always)]
    fn law_of(&self, neuron: usize) -> usize {
        self.class_border.map_or(neuron, |border| usize::from(neuron >= border))
    }

    #[inline(always)]
    pub(super) fn neuron(&self, neuron: usize) -> &Neuron {
        &self.laws[self.law_of(neuron)]
    }

    #[inline(always)]
    fn motion(&self, neuron: usize) -> &Motion {
        &self.motions[self.law_of(neuron)]
    }

    pub(super) fn trace(&self, footprint: &mut Footprint) {
        footprint.add(&self.states);
        footprint.add(&self.clocks);
        footprint.add(&self.recoveries);
    }

    pub(super) fn shortest_refractory_period(&self) -> f64 {
        self.laws.iter().map(|neuron| neuron.refractory).fold(f64::INFINITY, earlier)
    }

    pub(super) fn cross_by_themselves(&self) -> bool {
        self.motions.iter().any(Motion::crosses_by_itself)
    }

    /// Takes note of a spike, and says whether it begins a firing.
    #[inline]
    pub(super) fn spike(&mut self, neuron: usize, time: f64) -> bool {
        let begins = time >= self.recoveries[neuron];
        if begins {
            let parameters = &self.laws[self.law_of(neuron)];
            (self.states[neuron], self.clocks[neuron]) =
                (parameters.reset, parameters.release_time(time));
            self.recoveries[neuron] = parameters.recovery_time(time);
        }
        begins
    }

    /// Queues the firing of a neuron that has none, if it crosses soon after the time `now`.
    #[inline(always)]
    pub(super) fn expect_crossing(&mut self, neuron: usize, now: f64, firings: &mut FiringQueue) {
        let ((drift, near), state) = (&self.drifts[self.law_of(neuron)], self.states[neuron]);
        let span = now - self.clocks[neuron];
        if drift.after(state, if span > 0.0 { span } else { 0.0 }) >= *near
            && firings.due(self.base + neuron) == f64::INFINITY
        {
            firings.schedule(self.base + neuron, self.firing_if_soon(neuron, now));
        }
    }

    /// Queues the firings of the neurons that cross before the next look.
    pub(super) fn look_ahead(&mut self, now: f64, firings: &mut FiringQueue) {
        let len = self.states.len();
        let classes = self.class_border.map(|border| [(0..border, 0), (border..len, 1)]);
        let Some(classes) = classes else {
            return (0..len).for_each(|neuron| self.expect_crossing(neuron, now, firings));
        };
        for (neurons, law) in classes {
            let (drift, near) = self.drifts[law];
            for first in neurons.clone().step_by(64) {
                let chunk = first..neurons.end.min(first + 64);
                let may_cross = |(&state, &clock): (&f64, &f64)| {
                    let highest = state + drift.steepest(state) * (now - clock).max(0.0);
                    (highest >= near) & (state < ACTIVE)
                };
                let (states, clocks) = (&self.states[chunk.clone()], &self.clocks[chunk.clone()]);
                for from_last in places(states.iter().zip(clocks).map(may_cross)) {
                    self.expect_crossing(chunk.end - 1 - from_last, now, firings);
                }
            }
        }
    }

    #[inline]
    fn firing_if_soon(&self, neuron: usize, now: f64) -> f64 {
        let (motion, state, since) =
            (self.motion(neuron), self.states[neuron], self.clocks[neuron]);
        let is_soon = state < motion.threshold()
            && since + motion.time_to_cross(state) <= now + 1.01 * LOOKAHEAD;
        if is_soon { motion.firing_time(state, since) } else { f64::INFINITY }
    }

    /// When a neuron that is at or above the threshold fires.
    pub(super) fn firing_time(
        &self,
        neuron: usize,
        now: f64,
        firings: &FiringQueue,
    ) -> Option<f64> {
        let is_active = self.states[neuron] == ACTIVE
            || self.state_at(neuron, now, firings) >= self.motion(neuron).threshold();
        Some(firings.due(self.base + neuron)).filter(|time| is_active && time.is_finite())
    }

    #[inline]
    pub(super) fn is_deaf(&self, neuron: usize, now: f64, firings: &FiringQueue) -> bool {
        now < self.recoveries[neuron] || firings.due(self.base + neuron) <= now
    }

    #[inline(always)]
    pub(super) fn state_at(&self, neuron: usize, time: f64, firings: &FiringQueue) -> f64 {
        match self.states[neuron] {
            ACTIVE => self.motion(neuron).rising_state(firings.due(self.base + neuron) - time),
            state => self.motion(neuron).state_at(state, self.clocks[neuron].min(time), time),
        }
    }

    #[inline(never)]
    fn receive_near_threshold(
        &mut self,
        neuron: usize,
        step: f64,
        now: f64,
        firings: &mut FiringQueue,
    ) -> f64 {
        if self.is_deaf(neuron, now, firings) {
            return f64::INFINITY;
        }
        let state = self.state_at(neuron, now, firings) + step;
        self.settle(neuron, state.max(self.motion(neuron).drift().floor()), now, firings)
    }

    /// Gives a neuron its `state`, and queues, moves or cancels its firing to match.
    #[inline(always)]
    pub(super) fn settle(
        &mut self,
        neuron: usize,
        state: f64,
        now: f64,
        firings: &mut FiringQueue,
    ) -> f64 {
        (self.states[neuron], self.clocks[neuron]) = (state, now);
        let motion = self.motion(neuron);
        let firing = if state < motion.threshold() {
            self.firing_if_soon(neuron, now)
        } else {
            now + motion.latency(state)
        };
        if state >= motion.threshold() && firing < f64::INFINITY {
            self.states[neuron] = ACTIVE;
        }
        firings.schedule(self.base + neuron, firing);
        firing
    }
}
