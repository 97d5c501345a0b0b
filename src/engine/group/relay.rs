//! The spikes of a stimulus, as one slice of its module takes them.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::engine::queue::Sieve;
use crate::stimulus::Spike;
use crate::stimulus::spikes::Spikes;

/// The spikes that are sifted at a time.
const BATCH: usize = 512;

pub(in crate::engine) struct Relay {
    /// Shared with the other slices. Each holds whole instants.
    stretches: VecDeque<Arc<Spikes>>,
    /// How many spikes of the first have been taken or sifted.
    used: usize,
    /// Where each source reaches one neuron: what to sift by, until when, and the neurons of the module.
    sieve: Option<(Sieve, f64, u32)>,
    /// The spikes that matter to this slice, with their numbers in their stretch.
    times: Box<[f64; BATCH]>,
    sources: Box<[u32; BATCH]>,
    numbers: Box<[u32; BATCH]>,
    taken: usize,
    sifted: usize,
}

impl Relay {
    pub(in crate::engine) fn new() -> Self {
        Self {
            stretches: VecDeque::new(),
            used: 0,
            sieve: None,
            times: Box::new([0.0; BATCH]),
            sources: Box::new([0; BATCH]),
            numbers: Box::new([0; BATCH]),
            taken: 0,
            sifted: 0,
        }
    }

    pub(super) fn push(&mut self, spikes: Arc<Spikes>) {
        self.stretches.push_back(spikes);
    }

    /// Passes over the single spikes before `end` that do not matter to the slice, given that
    /// source `i` reaches neuron `i mod neurons`.
    pub(super) fn sift_by(&mut self, sieve: Sieve, end: f64, neurons: usize) {
        self.sieve = Some((sieve, end, neurons as u32));
        self.sift();
    }

    #[inline]
    pub(super) fn next_time(&self) -> f64 {
        match self.singles() {
            Some((times, _)) => times[0],
            None => {
                self.stretches.front().map_or(f64::INFINITY, |spikes| spikes.times()[self.used])
            }
        }
    }

    pub(super) fn next(&self) -> Spike {
        match self.singles() {
            Some((times, sources)) => Spike::new(times[0], sources[0] as usize),
            None => self.stretches[0].get(self.used),
        }
    }

    /// A number that orders the spike that is so many `places` from the next within its instant.
    pub(super) fn number(&self, places: usize) -> u32 {
        if self.taken < self.sifted { self.numbers[self.taken + places] } else { self.used as u32 }
    }

    #[inline]
    pub(super) fn singles(&self) -> Option<(&[f64], &[u32])> {
        let left = self.taken..self.sifted;
        (!left.is_empty()).then(|| (&self.times[left.clone()], &self.sources[left]))
    }

    #[inline]
    pub(super) fn skip(&mut self, count: usize) {
        if self.taken < self.sifted {
            self.taken += count;
        } else {
            self.use_up(count);
        }
        if self.taken == self.sifted {
            self.sift();
        }
    }

    fn use_up(&mut self, count: usize) {
        self.used += count;
        if self.used == self.stretches[0].len() {
            self.stretches.pop_front();
            self.used = 0;
        }
    }

    #[inline(never)]
    fn sift(&mut self) {
        while self.taken == self.sifted
            && let (Some((sieve, end, neurons)), Some(spikes)) =
                (&self.sieve, self.stretches.front())
            && let Some(sources) = spikes.single_sources()
            && spikes.times()[self.used] < *end
        {
            let wants_none = sieve.neurons.is_empty() && sieve.keeps_from >= *end;
            let most = if wants_none { spikes.len() } else { spikes.len().min(self.used + BATCH) };
            let mut times = &spikes.times()[self.used..most];
            if times[times.len() - 1] >= *end {
                times = &times[..times.partition_point(|&time| time < *end)];
            }
            let (sources, used) = (&sources[self.used..][..times.len()], self.used as u32);
            let (first, len) = (sieve.neurons.start as u32, sieve.neurons.len() as u32);
            let mut kept = 0;
            if len == *neurons || times[0] >= sieve.keeps_from {
                kept = times.len();
                self.times[..kept].copy_from_slice(times);
                self.sources[..kept].copy_from_slice(sources);
                self.numbers[..kept].iter_mut().zip(used..).for_each(|(to, number)| *to = number);
            } else if !wants_none {
                // Those from `keeps_from` on are left for the next turn, which keeps them all.
                if times[times.len() - 1] >= sieve.keeps_from {
                    times = &times[..times.partition_point(|&time| time < sieve.keeps_from)];
                }
                for (&source, number) in sources[..times.len()].iter().zip(used..) {
                    let target = if source < *neurons { source } else { source % neurons };
                    // Written either way and kept only if wanted, since a branch could not be predicted.
                    self.numbers[kept % BATCH] = number;
                    kept += usize::from(target.wrapping_sub(first) < len);
                }
                let own = self.times.iter_mut().zip(self.sources.iter_mut());
                for ((time, source), number) in own.zip(&self.numbers[..kept]) {
                    (*time, *source) =
                        (times[(number - used) as usize], sources[(number - used) as usize]);
                }
            }
            (self.taken, self.sifted) = (0, kept);
            self.use_up(times.len());
        }
    }
}
