//! Dense input: pulses of one size, each at a time of its own.

use super::frame::Frame;
use super::{Intake, IntakeUser, Membranes};
use crate::engine::queue::{FiringQueue, earlier};

/// In a large module, the target of a pulse is fetched this many pulses ahead.
const PULSES_AHEAD: usize = 24;

/// Pulses in order of time.
#[derive(Clone, Copy)]
pub(in crate::engine) struct PulseTrain<'a> {
    pub(in crate::engine) times: &'a [f64],
    /// A pulse goes to its source's number, modulo the `neurons` of the module if that is needed.
    pub(in crate::engine) sources: &'a [u32],
    pub(in crate::engine) neurons: Option<u32>,
    pub(in crate::engine) step: f64,
}

/// Where a loop over pulses stops.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Until {
    /// No pulse is taken from this time on.
    pub(in crate::engine) time: f64,
    /// Whether to stop as well before a firing that one of the pulses has set.
    pub(in crate::engine) awaits_firings: bool,
}

/// How far some pulses were taken.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Progress {
    pub(in crate::engine) taken: usize,
    /// How many of those were for other slices.
    pub(in crate::engine) foreign: usize,
    /// Whether the last has made its neuron fire in the same instant.
    pub(in crate::engine) fired: bool,
}

impl Until {
    /// The same, but at `time` if that is earlier.
    #[inline(always)]
    pub(in crate::engine) fn by(self, time: f64) -> Self {
        Self { time: earlier(time, self.time), ..self }
    }

    /// What holds once a pulse has set a `firing`.
    #[inline(always)]
    pub(in crate::engine) fn given(self, firing: f64) -> Self {
        if self.awaits_firings { self.by(firing) } else { self }
    }
}

impl PulseTrain<'_> {
    #[inline(always)]
    pub(in crate::engine) fn target(&self, source: u32) -> usize {
        match self.neurons {
            Some(neurons) if source >= neurons => (source % neurons) as usize,
            _ => source as usize,
        }
    }
}

/// The gains at the times of a train's batch of pulses, which are worked out together. They lie at
/// the end, since the pulses that are left do too.
#[derive(Default)]
pub(in crate::engine) struct Gains {
    values: Vec<f64>,
    /// The origin, and the last time of the batch.
    valid_for: (f64, f64),
}

impl Gains {
    /// Those that come after the `span` of the `origin` are left out.
    #[inline(always)]
    pub(super) fn at(
        &mut self,
        times: &[f64],
        frame: &mut Frame,
        origin: f64,
        span: f64,
    ) -> &[f64] {
        let (first, last) = (times[0], times[times.len() - 1]);
        // The batch after may end at the same time, but cannot begin before it.
        if self.valid_for != (origin, last) || first >= last || self.values.len() < times.len() {
            self.find(times, frame, origin, span);
        }
        &self.values[self.values.len() - times.len()..]
    }

    #[inline(never)]
    fn find(&mut self, times: &[f64], frame: &mut Frame, origin: f64, span: f64) {
        self.values.resize(times.len(), 0.0);
        self.valid_for = (origin, times[times.len() - 1]);
        let holds = |&time: &f64| time - origin <= span;
        let count =
            if holds(&self.valid_for.1) { times.len() } else { times.partition_point(holds) };
        frame.find_gains(&times[..count], origin, &mut self.values);
    }
}

impl Membranes {
    /// Applies the pulses of the first instant, and some after it, until one makes its neuron fire.
    #[inline(always)]
    pub(in crate::engine) fn receive_train(
        &mut self,
        train: &PulseTrain<'_>,
        gains: &mut Gains,
        until: Until,
        firings: &mut FiringQueue,
    ) -> Progress {
        let first = train.times[0];
        self.prepare(first);
        let mut until = until.by(self.steady_until());
        if until.time <= first {
            until.time = first.next_up();
        }
        if self.len == 0 {
            let taken = train.times.partition_point(|&time| time < until.time);
            return Progress { taken, foreign: taken, fired: false };
        }
        let progress = self.with_intake(firings, TrainAlone { train, gains, until });
        if self.outgrows_cache() {
            let later = train.sources.iter().skip(PULSES_AHEAD).take(progress.taken);
            for target in later.map(|&source| train.target(source)) {
                self.prefetch_target(target);
                firings.prefetch(self.base.wrapping_add(target.wrapping_sub(self.first)));
            }
        }
        progress
    }

    /// Nothing but pulses changes a state before this, so until then neurons may take theirs out
    /// of turn.
    #[inline]
    pub(in crate::engine) fn steady_until(&self) -> f64 {
        earlier(self.next_recovery, self.origin_holds_until())
    }
}

struct TrainAlone<'a> {
    train: &'a PulseTrain<'a>,
    gains: &'a mut Gains,
    until: Until,
}

impl IntakeUser for TrainAlone<'_> {
    type Output = Progress;

    #[inline(always)]
    fn run(mut self, mut intake: impl Intake) -> Progress {
        let (gains, mut progress) =
            (intake.gains(self.gains, self.train.times), Progress::default());
        intake.receive_train((self.train, gains), &mut progress, &mut self.until, f64::INFINITY);
        progress
    }
}
