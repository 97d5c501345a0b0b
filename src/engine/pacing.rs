//! Chooses how long each window is and whether threads share it. Neither changes any result.

use crate::Outline;

/// Bounds on a window where no delay sets one, in ms. The longest keeps a run quick to cancel, and
/// a sudden storm of events small.
const SHORTEST: f64 = 1e-3;
const FIRST: f64 = 0.25;
const LONGEST: f64 = 16.0;

/// The recorded events to aim for in a window: few enough to stay in cache.
const VOLUME: u64 = 8_192;

/// Below this much work in a window, in pulses, handing it to threads costs more than it saves.
const WORK_WORTH_THREADS: f64 = 20_000.0;

/// What delivering a recorded event costs, in pulses.
const DELIVERY_WORK: u64 = 25;

pub(super) struct Pacing {
    opaque_period: f64,
    length: f64,
    volume: u64,
    /// A moving average over the last windows.
    work: f64,
}

impl Pacing {
    pub(super) fn new(outline: &Outline) -> Self {
        Self {
            opaque_period: outline.grouping.opaque_period,
            length: FIRST,
            // A large network has so many groups that short windows would cost more than cache.
            volume: VOLUME.max(outline.neuron_count() as u64 / 16),
            work: 0.0,
        }
    }

    /// The end of a window whose first event is at `start`. Rounding keeps order, so no pulse that
    /// is sent from `start` on, over at least the opaque period, arrives before it.
    pub(super) fn end_from(&self, start: f64) -> f64 {
        start + self.length.min(self.opaque_period)
    }

    pub(super) fn is_worth_threads(&self) -> bool {
        self.work >= WORK_WORTH_THREADS
    }

    /// Learns from a window that took this much `work` and recorded this `volume` of events.
    pub(super) fn learn(&mut self, work: u64, volume: u64) {
        self.work += ((work + DELIVERY_WORK * volume) as f64 - self.work) / 4.0;
        let used = self.length.min(self.opaque_period);
        let fitting = used * self.volume as f64 / volume.max(1) as f64;
        self.length = fitting.min(2.0 * used).clamp(SHORTEST, LONGEST);
    }
}
