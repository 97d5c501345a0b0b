//! A stimulus under way: its checked spikes, one ahead of time, and their routes.

use std::ops::Range;

use super::routing::Router;
use super::{Generator, Spike, Stimulus};
use crate::digest::Digest;
use crate::network::rows::Rows;
use crate::parameter::{self, Checked, LAST_TIME, ParameterError};
use crate::random::{Purpose, SeededRng};

/// A generator that gives more spikes than this, plus a few for each source, within
/// [`CROWDED_SPAN`] would never let time pass.
const MOST_CROWDED: u64 = 1 << 20;
const CROWDED_SPAN: f64 = 1e-3;

pub(crate) struct Train {
    generator: Box<dyn Generator>,
    rng: SeededRng,
    sources: usize,
    start: f64,
    end: f64,
    pub(crate) amplitude: f64,
    pub(crate) router: Router,
    /// At an infinite time once there are no more.
    pub(crate) next: Spike,
    /// How often the generator was asked.
    pub(crate) pulled: u64,
    /// When the latest crowd of spikes began, and `pulled` then.
    crowd: (f64, u64),
}

impl Stimulus {
    pub(crate) fn check(&self, outline: &crate::Outline) -> Checked {
        let neurons = outline.module(self.module)?.size();
        let sources = self.generator.sources();
        parameter::count("number of sources", sources, 0..=u32::MAX as usize)?;
        parameter::signed("amplitude", self.amplitude)?;
        parameter::within("start (ms)", self.start, 0.0..=LAST_TIME)?;
        parameter::within("end (ms)", self.end, self.start..=f64::INFINITY)?;
        self.routing.check(sources, neurons)
    }

    /// The bytes of its routes onto a module of this many `neurons`.
    pub(crate) fn memory(&self, neurons: usize) -> u64 {
        self.routing.stored_targets(self.generator.sources()) * Rows::bytes_per_target(neurons)
    }
}

impl Train {
    /// Begins the checked `stimulus` with this `index`.
    pub(crate) fn new(
        stimulus: Stimulus,
        neurons: usize,
        seed: u64,
        index: usize,
    ) -> Result<Self, ParameterError> {
        let Stimulus { mut generator, routing, amplitude, start, end, .. } = stimulus;
        let sources = generator.sources();
        let mut rng = SeededRng::stream(seed, Purpose::StimulusRouting, index);
        let router = Router::new(&routing, sources, neurons, &mut rng);
        let mut rng = SeededRng::stream(seed, Purpose::StimulusSpikes, index);
        generator.begin(start + 0.0, &mut rng)?;
        let (next, pulled, crowd) = (Spike::volley(0.0, 0..0), 0, (0.0, 0));
        let mut train =
            Self { generator, rng, sources, start, end, amplitude, router, next, pulled, crowd };
        train.advance()?;
        Ok(train)
    }

    /// Moves on to the next spike inside the window.
    #[inline]
    pub(crate) fn advance(&mut self) -> Checked {
        loop {
            self.pulled += 1;
            // Taken field by field: copying it whole would wait for the generator's stores to land.
            let Some(Spike { time, first, end, scale }) = self.generator.next_spike(&mut self.rng)
            else {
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
        self.next = Spike::volley(f64::INFINITY, 0..0);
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

#[cfg(feature = "snapshot")]
impl Train {
    /// The position of the random stream, and the generator's own state if it gives one.
    pub(crate) fn save(&self) -> (u128, Option<Vec<u8>>) {
        (self.rng.position(), self.generator.save())
    }

    /// Returns to where the generator had been `pulled` so often and had last given `next`.
    pub(crate) fn restore(
        &mut self,
        pulled: u64,
        next: Spike,
        rng_position: u128,
        state: Option<&[u8]>,
    ) -> Checked {
        if let Some(state) = state {
            next.check(0.0, self.sources)?;
            self.generator.restore(state)?;
            self.rng.seek(rng_position);
            (self.pulled, self.next, self.crowd) = (pulled, next, (0.0, pulled));
        }
        while self.pulled < pulled
            && self.next.time < next.time.next_up()
            && self.next.time.is_finite()
        {
            self.advance()?;
        }
        if (self.pulled, self.next, self.rng.position()) == (pulled, next, rng_position) {
            return Ok(());
        }
        let allowed = format!("{next:?} with the same draws, as when the snapshot was taken");
        Err(ParameterError::new(&format!("spike number {}", self.pulled), self.next, allowed))
    }
}
