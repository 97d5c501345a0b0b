//! Neurons with a bias, with a finite floor below 0, or with parameters of their own.
//!
//! Far from its threshold, each is a [`Level`], for which a pulse takes a few operations. Otherwise
//! it is *watched*: its level is infinite, so that every pulse gets a closer look, and its
//! [`Detail`] holds its state at a time of its own. So it is while it has a firing queued, and
//! always if no level can hold its motion. While it is refractory its level is *muted* instead: it is
//! NaN, which absorbs pulses.
//!
//! A bias may take a neuron over the threshold, and every pulse moves that crossing. So only the
//! firings of the neurons that cross within a [`LOOKAHEAD`] are queued.

mod change;
mod crossing;
mod hits;
mod level;
mod loops;
mod pulse;
mod pulses;
mod refractory;
mod scale;
#[cfg(feature = "snapshot")]
mod snapshot;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ACTIVE;
use crate::cpu::prefetch_at;
use crate::engine::prefetch::Footprint;
use crate::engine::queue::{FiringQueue, earlier};
use crate::neuron::{Drift, Motion};
use crate::{Decay, Neuron};
pub(in crate::engine) use crossing::LOOKAHEAD;
use level::Level;
pub(super) use scale::{SHORTEST_SPAN, Scale, Survey};

/// What a pulse reads of a neuron that is not watched.
pub(super) const BYTES: usize = size_of::<Level>();

#[derive(Clone)]
pub(super) struct Individuals {
    levels: Vec<Level>,
    /// Whether any neuron is not always watched.
    has_levels: bool,
    scale: Scale,
    details: Vec<Detail>,
    /// The bits of the times at which the muted neurons recover.
    muted: BinaryHeap<Reverse<(u64, u32)>>,
    refractory_periods: Vec<f64>,
    /// For each neuron, its decay and its threshold constant as they were given.
    given: Vec<(Decay, f64)>,
    /// Those of the two classes. What each neuron has for itself is not read here.
    classes: [(Neuron, Motion); 2],
    /// The constant `a`, if all neurons share it and rise all the way to their poles.
    shared_rise: Option<f64>,
    /// The number of the first inhibitory neuron.
    excitatory: usize,
    /// The number of the first neuron in the module, and in the group.
    first: usize,
    base: usize,
}

/// What a closer look reads of a neuron, in one line of the cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Detail {
    /// If it is watched, its state at the `clock`; or infinity if it has crossed by a pulse.
    state: f64,
    /// While it is refractory, this lies ahead, at the end of that period.
    clock: f64,
    /// When it crosses on its way to the firing that is queued; or infinity.
    crossing: f64,
    /// The first time at which pulses count again.
    recovery: f64,
    drift: Drift,
    threshold: f64,
    bias: f64,
}

impl Individuals {
    /// Neurons with these states and parameters, which have yet to be [taken up](Self::take_up).
    pub(super) fn new(
        neurons: impl Iterator<Item = (f64, Neuron)>,
        scale: Scale,
        (classes, excitatory): ([Neuron; 2], usize),
        (first, base): (usize, usize),
    ) -> Self {
        let parts = neurons.map(|(state, neuron)| {
            let (motion, Neuron { decay, c, bias, refractory, .. }) =
                (Motion::new(&neuron), neuron);
            let (drift, threshold, crossing) = (motion.drift(), motion.threshold(), f64::INFINITY);
            let detail =
                Detail { state, clock: 0.0, crossing, recovery: 0.0, drift, threshold, bias };
            (scale.level_for(&motion), detail, refractory, (decay, c))
        });
        let (levels, details, refractory_periods, given): (Vec<Level>, _, _, _) = parts.collect();
        let classes = classes.map(|neuron| (neuron, Motion::new(&neuron)));
        let [rise, other] = classes.map(|(_, motion)| motion.constant_of_whole_rise());
        let shared_rise = rise.filter(|_| rise == other);
        Self {
            has_levels: !levels.iter().all(Level::is_always_watched),
            shared_rise,
            levels,
            scale,
            details,
            muted: BinaryHeap::new(),
            refractory_periods,
            given,
            classes,
            excitatory,
            first,
            base,
        }
    }

    #[inline(always)]
    fn class(&self, neuron: usize) -> &(Neuron, Motion) {
        &self.classes[usize::from(neuron >= self.excitatory)]
    }

    #[inline(always)]
    fn motion(&self, neuron: usize) -> Motion {
        let Detail { drift, threshold, bias, .. } = self.details[neuron];
        self.class(neuron).1.with(drift, threshold, bias)
    }

    pub(super) fn parameters(&self, neuron: usize) -> Neuron {
        let ((decay, c), refractory) = (self.given[neuron], self.refractory_periods[neuron]);
        let class = self.class(neuron).0.decay(decay).threshold_constant(c);
        class.bias(self.details[neuron].bias).refractory(refractory)
    }

    pub(super) fn scale(&self) -> &Scale {
        &self.scale
    }

    /// Fetches what a pulse to this neuron will read.
    #[inline(always)]
    pub(super) fn prefetch(&self, neuron: usize) {
        if self.has_levels {
            prefetch_at(&self.levels, neuron)
        } else {
            prefetch_at(&self.details, neuron)
        }
    }

    /// Fetches what its spike will read.
    #[inline(always)]
    pub(super) fn prefetch_spike(&self, neuron: usize) {
        prefetch_at(&self.details, neuron);
        prefetch_at(&self.refractory_periods, neuron);
    }

    pub(super) fn trace(&self, footprint: &mut Footprint) {
        if self.has_levels { footprint.add(&self.levels) } else { footprint.add(&self.details) }
    }

    pub(super) fn shortest_refractory_period(&self) -> f64 {
        self.refractory_periods.iter().copied().fold(f64::INFINITY, earlier)
    }

    /// Carries the levels on to a new origin.
    pub(super) fn move_origin(&mut self, origin: f64) {
        self.scale.move_origin(origin, &mut self.levels);
    }

    #[inline(always)]
    fn watch(&mut self, neuron: usize, state: f64, clock: f64, crossing: f64) {
        let detail = &mut self.details[neuron];
        (detail.state, detail.clock, detail.crossing) = (state, clock, crossing);
        self.levels[neuron].watch();
    }

    /// When a neuron that is at or above the threshold fires.
    pub(super) fn firing_time(
        &self,
        neuron: usize,
        now: f64,
        firings: &FiringQueue,
    ) -> Option<f64> {
        (now >= self.details[neuron].crossing).then(|| firings.due(self.base + neuron))
    }

    #[inline]
    pub(super) fn is_deaf(&self, neuron: usize, now: f64, firings: &FiringQueue) -> bool {
        self.is_refractory(neuron, now) || firings.due(self.base + neuron) <= now
    }

    #[inline]
    pub(super) fn state_at(&self, neuron: usize, time: f64, firings: &FiringQueue) -> f64 {
        let (Detail { state, clock, crossing, .. }, motion) =
            (self.details[neuron], self.motion(neuron));
        let level = self.level_at(neuron, time);
        if !level.is_watched() {
            self.scale.state_at(&level, &motion, time)
        } else if time >= crossing {
            motion.rising_state((firings.due(self.base + neuron) - time).max(0.0))
        } else {
            motion.state_at(state, clock.min(time), time)
        }
    }

    /// Gives a neuron its `state`, and queues, moves or cancels its firing to match.
    #[inline(never)]
    pub(super) fn settle(
        &mut self,
        neuron: usize,
        state: f64,
        now: f64,
        firings: &mut FiringQueue,
    ) -> f64 {
        let motion = self.motion(neuron);
        let (crossing, firing) = match state < motion.threshold() {
            true => crossing::if_soon(&motion, state, now, now),
            false => (now, now + motion.latency(state)),
        };
        match firing < f64::INFINITY {
            true if state >= motion.threshold() => self.watch(neuron, ACTIVE, now, crossing),
            true => self.watch(neuron, state, now, crossing),
            false => self.watch(neuron, state, now, f64::INFINITY),
        }
        if firing == f64::INFINITY && state < motion.threshold() {
            self.scale.store(&mut self.levels[neuron], &motion, state, now);
        }
        firings.schedule(self.base + neuron, firing);
        firing
    }
}
