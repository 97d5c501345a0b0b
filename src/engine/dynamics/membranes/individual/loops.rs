//! The inner loops for neurons with motions of their own. They give the bits of
//! [`Individuals::receive`].
//!
//! A neuron's gain does not depend on its state. So those of many pulses are worked out first, in
//! vectors.

use std::marker::PhantomData;

use super::Individuals;
use super::hits::Hits;
use super::level::{Conversion, Gain, Level, Loss};
use super::pulses::{Alike, BATCH, Pulses};
use crate::cpu;
use crate::engine::dynamics::{
    Gains, Intake, IntakeUser, Moment, Progress, PulseTrain, Until, Volley, VolleyWeights,
};
use crate::engine::queue::{FiringQueue, Places};
use crate::network::indices::Row;

/// A fixed length, which the compiler makes into several vectors.
const PART: usize = 16;

impl Individuals {
    /// Applies the pulses in turn, until one makes its neuron fire in this instant.
    pub(in crate::engine) fn receive_until_firing(
        &mut self,
        volley: &Volley<'_>,
        now: f64,
        firings: &mut FiringQueue,
    ) -> Progress {
        match self.scale.is_exponential() {
            true => self.receive_volley::<Gain, true>(volley, now, firings),
            false => self.receive_volley::<Loss, true>(volley, now, firings),
        }
    }

    /// Applies pulses to distinct neurons of a whole module, whatever firings they cause.
    pub(in crate::engine) fn receive_distinct(
        &mut self,
        volley: &Volley<'_>,
        now: f64,
        firings: &mut FiringQueue,
    ) {
        match self.scale.is_exponential() {
            true => self.receive_volley::<Gain, false>(volley, now, firings),
            false => self.receive_volley::<Loss, false>(volley, now, firings),
        };
    }

    #[inline(always)]
    fn receive_volley<C: Conversion, const IN_TURN: bool>(
        &mut self,
        volley: &Volley<'_>,
        now: f64,
        firings: &mut FiringQueue,
    ) -> Progress {
        if !self.has_levels {
            return self.all_by_clock(volley, now, IN_TURN, firings);
        }
        let (moment, amplitude) = (self.scale.moment(now), volley.amplitude);
        match (volley.targets, volley.weights) {
            (Row::Narrow(row), VolleyWeights::Same(weight)) => {
                let pulses = Alike { row, step: amplitude * weight, moment };
                self.choose_loop::<C, IN_TURN>(pulses, now, firings)
            }
            _ => self.choose_loop::<C, IN_TURN>((*volley, moment), now, firings),
        }
    }

    #[inline(never)]
    fn all_by_clock(
        &mut self,
        volley: &Volley<'_>,
        now: f64,
        in_turn: bool,
        firings: &mut FiringQueue,
    ) -> Progress {
        volley.targets.for_each(|target| self.prefetch(target.wrapping_sub(self.first)));
        let mut progress = Progress::default();
        while progress.taken < volley.len() && !progress.fired {
            let (target, step) = (volley.targets.get(progress.taken), volley.step(progress.taken));
            progress.taken += 1;
            match target.wrapping_sub(self.first) {
                neuron if neuron >= self.levels.len() => progress.foreign += 1,
                neuron => {
                    progress.fired =
                        self.complete_by_clock(neuron, step, now, firings) <= now && in_turn
                }
            }
        }
        progress
    }

    #[inline(always)]
    fn choose_loop<C: Conversion, const IN_TURN: bool>(
        &mut self,
        pulses: impl Pulses,
        now: f64,
        firings: &mut FiringQueue,
    ) -> Progress {
        let mut progress = Progress::default();
        if IN_TURN {
            let mut until = Until { time: f64::INFINITY, awaits_firings: false };
            self.in_turn::<C>(pulses, &mut progress, &mut until, firings);
        } else {
            self.fan_out::<C>(pulses, now, firings);
        }
        progress
    }

    /// Raises all targets with no branch, then completes the few that need a closer look.
    #[inline(never)]
    fn fan_out<C: Conversion>(&mut self, pulses: impl Pulses, now: f64, firings: &mut FiringQueue) {
        let (mut drifts, mut hits) = ([1.0; BATCH], Hits::default());
        for batch in pulses.batches() {
            self.find_drifts::<C>(batch, &mut drifts);
            for at in Places::new(raise_all::<C>(&mut self.levels, batch, &drifts)) {
                let (neuron, step, moment) = batch.get(at);
                cpu::prefetch_at(&self.details, neuron);
                if hits.push(neuron, step, C::new(moment.gain, drifts[at % BATCH])) {
                    self.complete_all(&mut hits, now, firings);
                }
            }
        }
        self.complete_all(&mut hits, now, firings);
    }

    /// Applies pulses until one makes its neuron fire at once, or changes what `until` allows.
    #[inline(never)]
    fn in_turn<C: Conversion>(
        &mut self,
        pulses: impl Pulses,
        progress: &mut Progress,
        until: &mut Until,
        firings: &mut FiringQueue,
    ) {
        let mut drifts = [1.0; BATCH];
        for batch in pulses.batches() {
            self.find_drifts::<C>(batch, &mut drifts);
            let mut next = 0;
            while let Some(at) =
                raise_until_hit::<C>(&mut self.levels, self.first, batch, next, &drifts)
            {
                let (target, step, Moment { time, gain }) = batch.get(at);
                let neuron = target.wrapping_sub(self.first);
                next = at + 1;
                if neuron >= self.levels.len() {
                    progress.foreign += 1;
                    continue;
                }
                let firing =
                    self.complete(neuron, (step, time), C::new(gain, drifts[at % BATCH]), firings);
                if firing <= time || until.given(firing).time < until.time {
                    (progress.fired, *until) = (firing <= time, until.given(firing));
                    progress.taken += next;
                    return;
                }
            }
            progress.taken += batch.len();
        }
    }

    /// Works out the own part of the conversion for a batch of `pulses`, unless it is 1 for all.
    #[inline(always)]
    fn find_drifts<C: Conversion>(&self, pulses: impl Pulses, drifts: &mut [f64; BATCH]) {
        let (levels, scale, count) = (self.levels.as_slice(), &self.scale, pulses.len().min(BATCH));
        if scale.is_exponential() && !scale.is_spread() {
            return;
        }
        for (at, drift) in drifts[..count].iter_mut().enumerate() {
            let (target, _, moment) = pulses.get(at);
            if let Some(level) = levels.get(target.wrapping_sub(self.first)) {
                *drift = level.rate * scale.offset(moment.time);
            }
        }
        if scale.is_spread() {
            let parts = drifts.as_chunks_mut::<PART>().0.iter_mut().take(count.div_ceil(PART));
            cpu::with_wide_vectors(
                #[inline(always)]
                || parts.for_each(|part| part.iter_mut().for_each(|it| *it = C::drift(*it))),
            );
        }
    }

    #[inline(always)]
    pub(in crate::engine) fn with_intake<U: IntakeUser>(
        &mut self,
        firings: &mut FiringQueue,
        user: U,
    ) -> U::Output {
        match self.scale.is_exponential() {
            true => user.run(OwnLevels::<Gain> { individuals: self, firings, kind: PhantomData }),
            false => user.run(OwnLevels::<Loss> { individuals: self, firings, kind: PhantomData }),
        }
    }
}

/// Gives a bit for each pulse that needs a closer look.
#[inline(never)]
fn raise_all<C: Conversion>(
    levels: &mut [Level],
    pulses: impl Pulses,
    drifts: &[f64; BATCH],
) -> u64 {
    (0..pulses.len().min(BATCH)).rev().fold(0, |hits, at| {
        let (neuron, step, moment) = pulses.get(at);
        2 * hits + u64::from(levels[neuron].raise(step, C::new(moment.gain, drifts[at])))
    })
}

/// Goes on from `start`, up to a pulse that needs a closer look or is for another slice.
#[inline(never)]
fn raise_until_hit<C: Conversion>(
    levels: &mut [Level],
    first: usize,
    pulses: impl Pulses,
    start: usize,
    drifts: &[f64; BATCH],
) -> Option<usize> {
    (start..pulses.len().min(BATCH)).find(|&at| {
        let (target, step, moment) = pulses.get(at);
        let level = levels.get_mut(target.wrapping_sub(first));
        level.is_none_or(|level| level.raise(step, C::new(moment.gain, drifts[at])))
    })
}

struct OwnLevels<'a, C> {
    individuals: &'a mut Individuals,
    firings: &'a mut FiringQueue,
    kind: PhantomData<C>,
}

impl<C: Conversion> Intake for OwnLevels<'_, C> {
    #[inline(always)]
    fn own(&self, target: usize) -> Option<usize> {
        let Individuals { first, levels, .. } = &*self.individuals;
        Some(target.wrapping_sub(*first)).filter(|&neuron| neuron < levels.len())
    }

    #[inline(always)]
    fn moment(&mut self, time: f64) -> Moment {
        self.individuals.scale.moment(time)
    }

    #[inline(always)]
    fn gains<'a>(&mut self, gains: &'a mut Gains, times: &'a [f64]) -> &'a [f64] {
        let scale = &mut self.individuals.scale;
        if scale.is_exponential() { scale.gains(gains, times) } else { times }
    }

    #[inline(always)]
    fn receive(&mut self, neuron: usize, step: f64, moment: Moment) -> Option<f64> {
        let firing = self.individuals.receive_at::<C>(neuron, step, moment, self.firings);
        (firing < f64::INFINITY).then_some(firing)
    }

    #[inline(never)]
    fn receive_train(
        &mut self,
        (train, gains): (&PulseTrain<'_>, &[f64]),
        progress: &mut Progress,
        until: &mut Until,
        end: f64,
    ) {
        /// Fewer pulses are not worth a batch.
        const FEWEST: usize = 8;
        let (train, times) = (*train, train.times);
        while self.individuals.has_levels
            && !progress.fired
            && times.get(progress.taken + FEWEST).is_some_and(|&it| it < until.by(end).time)
        {
            let (start, end) = (progress.taken, until.by(end).time);
            let len = times[start..].partition_point(|&time| time < end);
            let pulses = (train, gains).part(start..start + len);
            self.individuals.in_turn::<C>(pulses, progress, until, self.firings);
        }
        if !progress.fired {
            self.receive_one_by_one((&train, gains), progress, until, end);
        }
    }
}
