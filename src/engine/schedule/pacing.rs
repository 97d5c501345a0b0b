//! Chooses how long each window is and whether threads share it. Neither changes any result.

use super::exchange::Outlook;
use crate::Outline;

/// Bounds on a window where no delay sets one, in ms. The longest keeps a run quick to cancel, and
/// a sudden storm of events small.
const SHORTEST: f64 = 1e-3;
const FIRST: f64 = 0.25;
const LONGEST: f64 = 16.0;

/// The recorded events to aim for in a window: few enough to stay in cache.
const VOLUME: u64 = 8_192;

/// Unless a window holds this much work beside its busiest job's, in pulses, handing it to
/// threads costs more than it saves.
const WORK_WORTH_THREADS: f64 = 6_000.0;

/// What delivering a recorded event costs at least, in pulses.
const DELIVERY_WORK: u64 = 6;

/// The work of some jobs in one window, in pulses.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    total: u64,
    busiest: u64,
}

impl Load {
    pub(super) fn of_job(work: u64) -> Self {
        Self { total: work, busiest: work }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.total += other.total;
        self.busiest = self.busiest.max(other.busiest);
    }
}

/// In ms.
#[derive(Clone, Copy, Default)]
pub(super) struct Window {
    pub(super) end: f64,
    /// Meanwhile the generators of sliced modules are asked for their spikes before this.
    pub(super) draw_until: f64,
}

pub(in crate::engine) struct Pacing {
    opaque_period: f64,
    length: f64,
    volume: u64,
    /// The work that threads could share, as a moving average over the last windows.
    work: f64,
    insists_on_threads: bool,
}

impl Pacing {
    pub(in crate::engine) fn new(outline: &Outline, insists_on_threads: bool) -> Self {
        Self {
            opaque_period: outline.grouping.opaque_period,
            length: FIRST,
            // A large network has so many groups that short windows would cost more than cache.
            volume: VOLUME.max(outline.neuron_count() as u64 / 16),
            work: 0.0,
            insists_on_threads,
        }
    }

    /// The window from `now`, which ends by `latest` in a run that ends at `stop`.
    pub(super) fn next_window(
        &mut self,
        now: f64,
        outlook: &Outlook,
        latest: f64,
        stop: f64,
    ) -> Window {
        self.opaque_period = self.opaque_period.min(outlook.opaque_period);
        let length = self.length.min(self.opaque_period);
        // Rounding keeps order, so no pulse that is sent from the first event on, over at least
        // the opaque period, arrives before the end.
        let first_event = outlook.next_due.min(outlook.known_until).max(now);
        let end = (first_event + length).min(outlook.known_until).min(latest).min(stop);
        Window { end, draw_until: (end + length).min(stop) }
    }

    pub(super) fn is_worth_threads(&self) -> bool {
        self.insists_on_threads || self.work >= WORK_WORTH_THREADS
    }

    /// Learns from a window that took this `load` and recorded this `volume` of events.
    pub(super) fn learn(&mut self, load: Load, volume: u64) {
        let delivery = DELIVERY_WORK * volume;
        let shareable = load.total + delivery - load.busiest.max(delivery);
        self.work += (shareable as f64 - self.work) / 4.0;
        let used = self.length.min(self.opaque_period);
        let fitting = used * self.volume as f64 / volume.max(1) as f64;
        self.length = fitting.min(2.0 * used).clamp(SHORTEST, LONGEST);
    }
}
