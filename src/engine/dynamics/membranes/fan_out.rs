//! The inner loops for the pulses of one instant. Both have the arithmetic of
//! [`Membranes::receive`], so the result is the same to the bit.
//!
//! One takes the pulses in turn, and can stop at a firing. The other is for distinct targets: it
//! raises them all with no branch, notes the few that reach the limit, then completes those.

use super::{Membranes, Progress};
use crate::cpu;
use crate::engine::dynamics::{Volley, VolleyWeights};
use crate::engine::queue::FiringQueue;
use crate::network::indices::Row;

/// Pulses that are raised in one turn of the loop.
const BLOCK: usize = 8;

/// Pulses that are raised before any is completed: one for each bit of a mask.
const PASS: usize = u128::BITS as usize;

/// One value for each position in a row.
trait Column<T>: Copy {
    fn at(self, position: usize) -> T;

    /// The same from `position` on, with the bounds of a whole block checked once.
    fn block(self, position: usize) -> Self;
}

impl<S: Copy + Into<T>, T> Column<T> for &[S] {
    #[inline(always)]
    fn at(self, position: usize) -> T {
        self[position].into()
    }

    #[inline(always)]
    fn block(self, position: usize) -> Self {
        &self[position..][..BLOCK]
    }
}

/// Consecutive neurons from this one on.
#[derive(Clone, Copy)]
struct Counting(u64);

impl Column<u64> for Counting {
    #[inline(always)]
    fn at(self, position: usize) -> u64 {
        self.0 + position as u64
    }

    #[inline(always)]
    fn block(self, position: usize) -> Self {
        Self(self.at(position))
    }
}

impl Column<f64> for f64 {
    #[inline(always)]
    fn at(self, _: usize) -> f64 {
        self
    }

    #[inline(always)]
    fn block(self, _: usize) -> Self {
        self
    }
}

impl Membranes {
    /// Applies the pulses in turn, until one makes its neuron fire in this instant.
    #[inline(always)]
    pub(in crate::engine) fn receive_until_firing(
        &mut self,
        volley: &Volley<'_>,
        firings: &mut FiringQueue,
    ) -> Progress {
        let (plain, amplitude) = (self.alike && self.has_origin, volley.amplitude);
        match (volley.targets, volley.weights) {
            (Row::Narrow(row), VolleyWeights::Same(weight)) if plain => {
                self.in_turn(row.iter().map(|&target| (target.into(), weight)), amplitude, firings)
            }
            (Row::Narrow(row), VolleyWeights::Each(weights)) if plain => {
                let pulses = row.iter().zip(weights).map(|(&to, &weight)| (to.into(), weight));
                self.in_turn(pulses, amplitude, firings)
            }
            (Row::Wide(row), VolleyWeights::Same(weight)) if plain => self.in_turn(
                row.iter().map(|&target| (target as usize, weight)),
                amplitude,
                firings,
            ),
            (Row::Wide(row), VolleyWeights::Each(weights)) if plain => {
                let pulses = row.iter().zip(weights).map(|(&to, &weight)| (to as usize, weight));
                self.in_turn(pulses, amplitude, firings)
            }
            _ => self.one_by_one(volley, firings),
        }
    }

    #[inline(never)]
    fn in_turn(
        &mut self,
        mut pulses: impl ExactSizeIterator<Item = (usize, f64)>,
        amplitude: f64,
        firings: &mut FiringQueue,
    ) -> Progress {
        let (levels, frame, first) = (self.levels.as_mut_slice(), &self.frames[0], self.first);
        let (len, mut foreign) = (pulses.len(), 0);
        while let Some((target, weight)) = pulses.next() {
            let (neuron, step) = (target.wrapping_sub(first), amplitude * weight);
            if neuron >= levels.len() {
                std::hint::cold_path();
                foreign += 1;
            } else if frame.raise(neuron, step).apply(levels) {
                std::hint::cold_path();
                let mut schedule = firings.part(self.base, levels.len(), self.now);
                if frame.cross(neuron, step, self.now, levels, &mut schedule) <= self.now {
                    return Progress { taken: len - pulses.len(), foreign, fired: true };
                }
            }
        }
        Progress { taken: len, foreign, fired: false }
    }

    #[inline(never)]
    fn one_by_one(&mut self, volley: &Volley<'_>, firings: &mut FiringQueue) -> Progress {
        if let Some(individuals) = &mut self.individuals {
            return individuals.receive_until_firing(volley, self.now, firings);
        }
        let mut progress = Progress { taken: 0, foreign: 0, fired: false };
        while progress.taken < volley.len() && !progress.fired {
            let neuron = volley.targets.get(progress.taken).wrapping_sub(self.first);
            if neuron < self.levels.len() {
                let step = volley.step(progress.taken);
                progress.fired = self.receive(neuron, step, firings) <= self.now;
            } else {
                progress.foreign += 1;
            }
            progress.taken += 1;
        }
        progress
    }

    /// Applies all the pulses, whatever firings they cause. Gives how many were for other slices.
    #[inline]
    pub(in crate::engine) fn receive_all(
        &mut self,
        volley: &Volley<'_>,
        firings: &mut FiringQueue,
    ) -> usize {
        let together = volley.distinct && self.has_origin;
        match volley.targets {
            Row::Narrow(row) if together && self.is_whole => self.choose_loop(row, volley, firings),
            Row::Wide(row) if together && self.is_whole => self.choose_loop(row, volley, firings),
            Row::Packed(row) if together && self.is_whole => self.choose_loop(row, volley, firings),
            Row::Span { first, len }
                if together
                    && first >= self.first
                    && first + len <= self.first + self.levels.len() =>
            {
                self.choose_loop(Counting((first - self.first) as u64), volley, firings);
            }
            _ => match &mut self.individuals {
                Some(individuals) if volley.distinct && self.is_whole => {
                    individuals.receive_distinct(volley, self.now, firings);
                }
                _ => return self.all_in_turn(*volley, firings),
            },
        }
        0
    }

    #[inline(never)]
    fn all_in_turn(&mut self, mut rest: Volley<'_>, firings: &mut FiringQueue) -> usize {
        let mut foreign = 0;
        while rest.len() > 0 {
            let progress = self.receive_until_firing(&rest, firings);
            (rest, foreign) = (rest.part(progress.taken..rest.len()), foreign + progress.foreign);
        }
        foreign
    }

    /// Gives the usual cases a loop each, free of what they do not need.
    #[inline(always)]
    fn choose_loop(
        &mut self,
        row: impl Column<u64>,
        volley: &Volley<'_>,
        firings: &mut FiringQueue,
    ) {
        let (len, amplitude, excitatory) = (volley.len(), volley.amplitude, self.excitatory);
        let unlike_from = if self.alike { usize::MAX } else { excitatory };
        let class = move |neuron| usize::from(neuron >= unlike_from);
        let step = move |weight: f64, _| amplitude * weight;
        let by_class = match volley.weights {
            VolleyWeights::Same(weight) if len == 1 => {
                self.receive(row.at(0) as usize, amplitude * weight, firings);
                return;
            }
            VolleyWeights::Same(weight) if self.alike => {
                return self.fan_out(len, row, weight, step, |_| 0, firings);
            }
            VolleyWeights::Each(weights) if self.alike => {
                return self.fan_out(len, row, weights, step, |_| 0, firings);
            }
            VolleyWeights::Each(weights) => {
                return self.fan_out(len, row, weights, step, class, firings);
            }
            VolleyWeights::Same(weight) => [weight; 2],
            VolleyWeights::ByClass(_, weights) => weights,
        };
        let steps = by_class.map(|weight| amplitude * weight);
        let step = move |_, neuron| steps[usize::from(neuron >= excitatory)];
        self.fan_out(len, row, 0.0, step, class, firings);
    }

    // A function of its own tells the compiler that `self`, the firings and the levels do not overlap.
    #[inline(never)]
    fn fan_out<R: Column<u64>, W: Column<f64>>(
        &mut self,
        len: usize,
        row: R,
        weights: W,
        step: impl Fn(f64, usize) -> f64,
        class: impl Fn(usize) -> usize,
        firings: &mut FiringQueue,
    ) {
        let (is_large, levels) = (self.outgrows_cache(), self.levels.as_mut_slice());
        let mut start = 0;
        while start < len {
            let count = PASS.min(len - start);
            let raise = |row: R, weights: W, at| {
                let neuron = row.at(at) as usize;
                self.frames[class(neuron)].raise(neuron, step(weights.at(at), neuron))
            };
            // From the end, so that the mask of hits only ever shifts by a constant.
            let mut hits = 0u128;
            for position in (count - count % BLOCK..count).rev() {
                hits = hits << 1 | u128::from(raise(row, weights, start + position).apply(levels));
            }
            for first in (0..count / BLOCK).rev().map(|block| start + block * BLOCK) {
                let (row, weights) = (row.block(first), weights.block(first));
                let bits = cpu::raise(levels, |lane| raise(row, weights, lane));
                hits = hits << BLOCK | u128::from(bits);
            }
            for position in set_bits(if is_large { hits } else { 0 }) {
                firings.prefetch(self.base + row.at(start + position) as usize);
            }
            if hits != 0 {
                let mut schedule = firings.part(self.base, levels.len(), self.now);
                for at in set_bits(hits).map(|position| start + position) {
                    let neuron = row.at(at) as usize;
                    let step = step(weights.at(at), neuron);
                    self.frames[class(neuron)].cross(neuron, step, self.now, levels, &mut schedule);
                }
            }
            start += count;
        }
    }
}

#[inline(always)]
fn set_bits(mut mask: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(place)
    })
}
