//! Background input: an independent Poisson train into each neuron, with draws that are cheap and
//! can be split among threads.

use std::ops::Range;

use rand::Rng;

use crate::digest::{GOLDEN, mix};
use crate::math::{log_of_normal, small_to_float};
use crate::{Module, SeededRng, cpu};

/// The most blocks of a module, and the fewest neurons in one of several. They are part of what a
/// seed means, so they never change.
pub(crate) const MOST_BLOCKS: usize = 64;
const SMALLEST_BLOCK: usize = 2048;

const BATCH: usize = 128;

/// The background of one block of neurons. Together their trains are one Poisson process, whose
/// pulses fall to each alike.
#[derive(Clone)]
pub(crate) struct BlockTrain {
    neurons: Range<usize>,
    mean_interval: f64,
    end: f64,
    /// The state of the random numbers (SplitMix64) and the time, before the batch.
    origin: (u64, f64),
    times: [f64; BATCH],
    targets: [u32; BATCH],
    taken: usize,
}

impl BlockTrain {
    /// The trains of a `module` that get `rate` Hz a neuron during `window`.
    pub(super) fn all(
        module: &Module,
        rate: f64,
        window: Range<f64>,
        mut rng: SeededRng,
    ) -> impl Iterator<Item = Self> + use<> {
        // A module with synapses inside runs on one thread, and one train is then the quickest.
        let wanted = if module.synapse_count() > 0 { 1 } else { module.size / SMALLEST_BLOCK };
        let (blocks, size) = (1 << wanted.clamp(1, MOST_BLOCKS).ilog2(), module.size as u64);
        let first = move |block: u64| (size * block / blocks) as usize;
        (0..blocks).map(move |block| {
            let neurons = first(block)..first(block + 1);
            let mean_interval = (1e3 / (rate * neurons.len() as f64)).abs();
            let end = if mean_interval.is_finite() { window.end } else { 0.0 };
            let (times, targets, origin) = ([0.0; BATCH], [0; BATCH], (0, 0.0));
            let mut train = Self { neurons, mean_interval, end, origin, times, targets, taken: 0 };
            train.seek((rng.next_u64(), window.start + 0.0));
            train
        })
    }

    pub(crate) fn neurons(&self) -> &Range<usize> {
        &self.neurons
    }

    /// Infinite once there are no more pulses.
    #[inline(always)]
    pub(crate) fn next_time(&self) -> f64 {
        self.times[self.taken % BATCH]
    }

    /// The times and the targets of some of the next pulses.
    #[inline(always)]
    pub(crate) fn upcoming(&self) -> (&[f64], &[u32]) {
        (&self.times[self.taken..], &self.targets[self.taken..])
    }

    /// The same with some that are past, and how many of those there are.
    #[inline(always)]
    pub(crate) fn batch(&self) -> (&[f64; BATCH], &[u32; BATCH], usize) {
        (&self.times, &self.targets, self.taken % BATCH)
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, count: usize) {
        self.taken += count;
        if self.taken == BATCH {
            self.seek(self.position());
        }
    }

    /// Goes on from the time `now` with a new stream, as number `block` of its module.
    pub(crate) fn reseed(&mut self, mut rng: SeededRng, block: usize, now: f64) {
        // Each block takes two words of the stream.
        rng.seek(2 * block as u128);
        self.seek((rng.next_u64(), now));
    }

    /// All that the pulses to come depend on.
    pub(crate) fn position(&self) -> (u64, f64) {
        let time = self.taken.checked_sub(1).map_or(self.origin.1, |last| self.times[last]);
        (self.origin.0.wrapping_add(GOLDEN.wrapping_mul(self.taken as u64)), time)
    }

    #[inline(never)]
    pub(crate) fn seek(&mut self, (mut state, mut now): (u64, f64)) {
        (self.origin, self.taken) = ((state, now), 0);
        let (first, len) = (self.neurons.start as u32, self.neurons.len() as u32);
        let (times, targets, mean) = (&mut self.times, &mut self.targets, self.mean_interval);
        cpu::with_wide_vectors(
            #[inline(always)]
            move || {
                for (time, target) in times.iter_mut().zip(targets) {
                    state = state.wrapping_add(GOLDEN);
                    let (neuron, fraction) = scaled(mix(state), len);
                    *target = first + neuron;
                    *time = (small_to_float(fraction >> 12) + 0.5) * f64::EPSILON;
                }
                // Two short loops let the processor work on more pulses at once than one long one.
                times.iter_mut().for_each(|time| *time = -mean * log_of_normal(*time));
            },
        );
        for time in &mut self.times {
            now += *time;
            *time = now;
        }
        if now >= self.end {
            let late = self.times.iter_mut().filter(|time| **time >= self.end);
            late.for_each(|time| *time = f64::INFINITY);
        }
    }
}

/// The whole part and the fraction of `word / 2⁶⁴ · len`. The first picks a neuron, and the second
/// is uniform again. It multiplies by halves, as vectors can.
#[inline(always)]
fn scaled(word: u64, len: u32) -> (u32, u64) {
    let low = u64::from(word as u32) * u64::from(len);
    let high = (word >> 32) * u64::from(len) + (low >> 32);
    ((high >> 32) as u32, high << 32 | u64::from(low as u32))
}
