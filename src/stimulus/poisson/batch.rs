//! Draws many spikes of a [`Poisson`] generator at a time, with the same bits as one by one.

use rand::Rng;

use super::Poisson;
use crate::random::exponential_from;
use crate::stimulus::Generator;
use crate::{SeededRng, cpu};

/// A spike takes 8 random bytes for its interval, and as a rule 4 for its source.
const BYTES: usize = 12;
const MOST: usize = 256;

pub(crate) struct Batch {
    /// The generator and the position of its stream, before the spike at this place.
    origin: (Poisson, u128, usize),
    generator: Poisson,
    times: Vec<f64>,
    sources: Vec<u32>,
}

impl Batch {
    /// For a `generator` that has begun. `None` if it has no spikes, or has them on a grid.
    pub(in crate::stimulus) fn new(generator: Poisson) -> Option<Self> {
        // A few ms' worth: the batches of a thousand modules must share the cache.
        let len = ((4.0 * generator.spikes_per_ms()) as usize).clamp(16, MOST) / 16 * 16;
        (generator.grid.is_none() && generator.spikes_per_ms() > 0.0).then(|| Self {
            origin: (generator.clone(), 0, 0),
            generator,
            times: vec![0.0; len],
            sources: vec![0; len],
        })
    }

    #[inline]
    pub(in crate::stimulus) fn spikes(&self) -> (&[f64], &[u32]) {
        (&self.times, &self.sources)
    }

    /// Draws the next spikes. Those from `end` on get an infinite time.
    pub(in crate::stimulus) fn draw(&mut self, rng: &mut SeededRng, end: f64) {
        self.origin = (self.generator.clone(), rng.position(), 0);
        if !self.draw_together(rng) {
            rng.seek(self.origin.1);
            for (time, source) in self.times.iter_mut().zip(&mut self.sources) {
                let spike = self.generator.next_spike(rng);
                (*time, *source) = spike.map_or((end, 0), |it| (it.time, it.first as u32));
            }
        }
        if self.generator.time >= end {
            self.times.iter_mut().filter(|time| **time >= end).for_each(|it| *it = f64::INFINITY);
        }
    }

    /// Lets the next spikes that are drawn follow this `time`.
    pub(in crate::stimulus) fn restart_at(&mut self, time: f64) {
        self.generator.time = time;
    }

    /// Fails in the rare case that a source has to be drawn again, which shifts all later draws.
    fn draw_together(&mut self, rng: &mut SeededRng) -> bool {
        let mut bytes = [0; MOST * BYTES];
        let bytes = &mut bytes[..self.times.len() * BYTES];
        rng.fill_bytes(bytes);
        let (bound, per_ms) = (self.generator.sources as u32, self.generator.spikes_per_ms());
        let (times, sources) = (&mut self.times[..], &mut self.sources[..]);
        let lowest = cpu::with_wide_vectors(
            #[inline(always)]
            || {
                let mut lowest = u32::MAX;
                let draws = bytes.as_chunks::<4>().0.as_chunks::<3>().0;
                for ((time, source), draw) in times.iter_mut().zip(sources).zip(draws) {
                    let word = |at: usize| u64::from(u32::from_le_bytes(draw[at]));
                    let product = word(2) * u64::from(bound);
                    *time = exponential_from(word(1) << 32 | word(0)) / per_ms;
                    *source = (product >> 32) as u32;
                    lowest = lowest.min(product as u32);
                }
                lowest
            },
        );
        if lowest < bound && lowest < bound.wrapping_neg() % bound {
            return false;
        }
        let mut now = self.generator.time;
        for time in times {
            now += *time;
            *time = now;
        }
        self.generator.time = now;
        true
    }

    /// The generator as it was when it had given `count` of these spikes, and its stream too.
    #[cfg(feature = "snapshot")]
    pub(in crate::stimulus) fn rewound(&self, count: usize, rng: &mut SeededRng) -> Poisson {
        let mut generator = self.origin.0.clone();
        rng.seek(self.origin.1);
        (self.origin.2..count).for_each(|_| _ = generator.next_spike(rng));
        generator
    }

    /// Takes up the `state` of a generator that has just given `next`, with its stream at
    /// `position`. Gives the place of that spike too.
    #[cfg(feature = "snapshot")]
    pub(in crate::stimulus) fn resume(
        mut self,
        state: &[u8],
        next: crate::stimulus::Spike,
        position: u128,
    ) -> Result<(Self, usize), crate::ParameterError> {
        self.generator.restore(state)?;
        let last = self.times.len() - 1;
        (self.times[last], self.sources[last]) = (next.time, next.first as u32);
        self.origin = (self.generator.clone(), position, last + 1);
        Ok((self, last))
    }
}
