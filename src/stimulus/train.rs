//! A generator under way: its checked spikes, one ahead of time.

use std::ops::Range;

use super::poisson::Batch;
use super::spikes::Spikes;
use super::{Generator, Poisson, Spike};
use crate::SeededRng;
use crate::digest::Digest;
use crate::parameter::{self, Checked, ParameterError};

/// A generator that gives more spikes than this, plus a few for each source, within
/// [`CROWDED_SPAN`] would never let time pass.
const MOST_CROWDED: u64 = 1 << 20;
const CROWDED_SPAN: f64 = 1e-3;

const NO_MORE: Spike = Spike::volley(f64::INFINITY, 0..0);

pub(crate) struct Train {
    generator: Box<dyn Generator>,
    /// Stands in for a Poisson generator, with the place of `next` in it.
    batch: Option<(Batch, usize)>,
    rng: SeededRng,
    sources: usize,
    start: f64,
    end: f64,
    next: Spike,
    /// How often the generator was asked.
    pulled: u64,
    /// When the latest crowd of spikes began, and `pulled` then.
    crowd: (f64, u64),
}

impl Train {
    /// Begins a `generator`, which may come with a copy that shows it to be a `poisson` one.
    pub(super) fn new(
        mut generator: Box<dyn Generator>,
        mut poisson: Option<Poisson>,
        Range { start, end }: Range<f64>,
        mut rng: SeededRng,
    ) -> Result<Self, ParameterError> {
        let sources = generator.sources();
        generator.begin(start, &mut rng)?;
        poisson.iter_mut().try_for_each(|copy| copy.begin(start, &mut rng))?;
        let batch = poisson.and_then(Batch::new).map(|batch| {
            let last = batch.spikes().0.len() - 1;
            (batch, last)
        });
        let (next, pulled, crowd) = (Spike::volley(0.0, 0..0), 0, (0.0, 0));
        let mut train = Self { generator, batch, rng, sources, start, end, next, pulled, crowd };
        train.skip(1)?;
        Ok(train)
    }

    /// At an infinite time once there are no more.
    #[inline]
    pub(crate) fn next(&self) -> &Spike {
        &self.next
    }

    /// The times and sources of the next spike and of some after it, if they are known, single and
    /// unscaled.
    #[inline]
    pub(crate) fn singles(&self) -> Option<(&[f64], &[u32])> {
        let (batch, place) = self.batch.as_ref()?;
        let (times, sources) = batch.spikes();
        Some((&times[*place..], &sources[*place..]))
    }

    /// Moves on by one spike, or by some of the [`singles`](Self::singles).
    #[inline]
    pub(crate) fn skip(&mut self, count: usize) -> Checked {
        let Some((batch, place)) = &mut self.batch else { return self.ask() };
        (*place, self.pulled) = (*place + count, self.pulled + count as u64);
        let is_spent = *place == batch.spikes().0.len();
        if is_spent {
            batch.draw(&mut self.rng, self.end);
            *place = 0;
        }
        let (times, sources) = batch.spikes();
        self.next = Spike::new(times[*place], sources[*place] as usize);
        if is_spent { self.check_crowding(self.next.time) } else { Ok(()) }
    }

    /// Draws from another stream from the time `now` on.
    pub(crate) fn reseed(&mut self, rng: SeededRng, now: f64) {
        self.rng = rng;
        // A Poisson process has no memory, so the spikes that were drawn ahead can be dropped.
        if let Some((batch, place)) = &mut self.batch {
            batch.restart_at(now.max(self.start));
            batch.draw(&mut self.rng, self.end);
            let (times, sources) = batch.spikes();
            (*place, self.next) = (0, Spike::new(times[0], sources[0] as usize));
        }
    }

    /// Moves the spikes before `until` into `spikes`, or about the first `most` of them. Those of
    /// one instant stay together.
    pub(crate) fn draw(&mut self, mut until: f64, most: usize, spikes: &mut Spikes) -> Checked {
        while self.next.time < until {
            let count = if let Some((times, sources)) = self.singles() {
                let count = times.partition_point(|&time| time < until);
                spikes.extend(&times[..count], &sources[..count]);
                count
            } else {
                spikes.push(self.next);
                1
            };
            if spikes.len() >= most {
                until = spikes.times()[spikes.len() - 1].next_up();
            }
            self.skip(count)?;
        }
        Ok(())
    }

    /// Asks the generator for its next spike inside the window.
    #[inline]
    fn ask(&mut self) -> Checked {
        loop {
            self.pulled += 1;
            // Taken field by field: copying it whole would wait for the generator's stores to land.
            let Some(Spike { time, first, end, scale }) = self.generator.next_spike(&mut self.rng)
            else {
                self.generator.failure().map_or(Ok(()), Err)?;
                break;
            };
            let spike = Spike { time: time + 0.0, first, end, scale };
            spike.check(self.next.time, self.sources)?;
            self.check_crowding(spike.time)?;
            if spike.time >= self.end {
                break;
            }
            self.next = spike;
            if spike.time >= self.start {
                return Ok(());
            }
        }
        self.next = NO_MORE;
        Ok(())
    }

    #[inline]
    fn check_crowding(&mut self, time: f64) -> Checked {
        let most = MOST_CROWDED + 16 * self.sources as u64;
        if self.pulled - self.crowd.1 <= most {
            return Ok(());
        }
        let (since, _) = std::mem::replace(&mut self.crowd, (time, self.pulled));
        if time - since >= CROWDED_SPAN {
            return Ok(());
        }
        let parameter = format!("number of spikes within {CROWDED_SPAN} ms at {time:?} ms");
        Err(ParameterError::new(&parameter, most + 1, format!("at most {most}")))
    }
}

impl Spike {
    #[inline]
    pub(super) fn check(&self, earliest: f64, sources: usize) -> Checked {
        let sound = self.time >= earliest
            && self.first <= self.end
            && self.end <= sources
            && self.scale.abs() <= parameter::LARGEST;
        if sound {
            Ok(())
        } else {
            Err(Self::fault(self.time, self.sources(), self.scale, earliest, sources))
        }
    }

    #[cold]
    fn fault(
        time: f64,
        spiking: Range<usize>,
        scale: f64,
        earliest: f64,
        sources: usize,
    ) -> ParameterError {
        if time.is_nan() || time < earliest {
            let allowed = format!("at least {earliest:?}, since spikes come in time order from 0");
            return ParameterError::new("spike time (ms)", time, allowed);
        }
        let fault = parameter::signed("scale", scale)
            .and_then(|()| parameter::index("source", spiking.start, sources))
            .err()
            .unwrap_or_else(|| {
                ParameterError::new("sources", spiking, format!("within 0..{sources}"))
            });
        fault.of(format_args!("the spike at {time:?} ms"))
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        digest.counts(&[self.first, self.end]).numbers(&[self.time, self.scale]);
    }
}

/// Where a train is, as a snapshot holds it. Stored files depend on the fields and their order.
#[cfg(feature = "snapshot")]
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct SavedTrain {
    /// How often the generator was asked.
    pulled: u64,
    /// (Time, first source, end of sources, scale) of the spike that it gave last.
    next: (f64, usize, usize, f64),
    rng_position: u128,
    generator: Option<Vec<u8>>,
}

#[cfg(feature = "snapshot")]
impl Train {
    pub(crate) fn save(&self) -> SavedTrain {
        let mut rng = self.rng.clone();
        let generator = match &self.batch {
            Some((batch, place)) => batch.rewound(place + 1, &mut rng).save(),
            None => self.generator.save(),
        };
        let has_ended = self.batch.is_some() && self.next.time == f64::INFINITY;
        let Spike { time, first, end, scale } = if has_ended { NO_MORE } else { self.next };
        let (pulled, rng_position) = (self.pulled, rng.position());
        SavedTrain { pulled, next: (time, first, end, scale), rng_position, generator }
    }

    /// Returns to where it was saved, at the time `now`. `reseeds` has the time and the stream of
    /// each call of [`reseed`](Self::reseed) until then.
    pub(crate) fn restore(
        &mut self,
        saved: &SavedTrain,
        now: f64,
        reseeds: impl Iterator<Item = (f64, SeededRng)>,
    ) -> Checked {
        let mut reseeds = reseeds.peekable();
        let &SavedTrain { pulled, next: (time, first, end, scale), rng_position, .. } = saved;
        let next = Spike { time, first, end, scale };
        parameter::within("time of a coming event (ms)", time, now..=f64::INFINITY)?;
        if let Some(state) = &saved.generator {
            next.check(0.0, self.sources)?;
            self.generator.restore(state)?;
            reseeds.by_ref().for_each(|(_, rng)| self.rng = rng);
            self.rng.seek(rng_position);
            (self.pulled, self.next, self.crowd) = (pulled, next, (0.0, pulled));
            let batch = self.batch.take().map(|(batch, _)| batch.resume(state, next, rng_position));
            self.batch = batch.transpose()?;
        }
        loop {
            while let Some((_, rng)) = reseeds.next_if(|(time, _)| *time <= self.next.time) {
                self.rng = rng;
            }
            if self.pulled >= pulled || self.next.time > time || self.next.time.is_infinite() {
                break;
            }
            self.skip(1)?;
        }
        if (self.pulled, self.next, self.rng.position()) == (pulled, next, rng_position) {
            return Ok(());
        }
        let allowed = format!("{next:?} with the same draws, as when the snapshot was taken");
        Err(ParameterError::new(&format!("spike number {}", self.pulled), self.next, allowed))
    }
}
