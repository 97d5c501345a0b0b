//! The inner loop for dense input: pulses of one size, each at a time of its own.

use super::Membranes;
use super::frame::Frame;
use crate::engine::queue::{FiringQueue, earlier};

/// Pulses in order of time.
#[derive(Clone, Copy)]
pub(in crate::engine) struct PulseTrain<'a> {
    pub(in crate::engine) times: &'a [f64],
    /// A pulse goes to its source's number, modulo the `neurons` of the module.
    pub(in crate::engine) sources: &'a [u32],
    pub(in crate::engine) neurons: u32,
    pub(in crate::engine) step: f64,
    /// Whether to stop before a firing that one of the pulses has set.
    pub(in crate::engine) awaits_firings: bool,
}

/// How far some pulses were taken.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Progress {
    pub(in crate::engine) taken: usize,
    /// How many of those were for other slices.
    pub(in crate::engine) foreign: usize,
    /// Whether the last has made its neuron fire in the same instant.
    pub(in crate::engine) fired: bool,
}

impl PulseTrain<'_> {
    #[inline(always)]
    pub(in crate::engine) fn target(&self, source: u32) -> usize {
        (if source < self.neurons { source } else { source % self.neurons }) as usize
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
    #[inline(always)]
    fn at(&mut self, times: &[f64], membranes: &mut Membranes) -> &[f64] {
        let (first, last) = (times[0], times[times.len() - 1]);
        // The batch after may end at the same time, but cannot begin before it.
        if self.valid_for != (membranes.origin, last)
            || first >= last
            || self.values.len() < times.len()
        {
            self.find(times, membranes);
        }
        &self.values[self.values.len() - times.len()..]
    }

    #[inline(never)]
    fn find(&mut self, times: &[f64], membranes: &mut Membranes) {
        self.values.resize(times.len(), 0.0);
        self.valid_for = (membranes.origin, times[times.len() - 1]);
        let holds = |&time: &f64| time - membranes.origin <= membranes.span;
        let count =
            if holds(&self.valid_for.1) { times.len() } else { times.partition_point(holds) };
        membranes.frames[0].find_gains(&times[..count], membranes.origin, &mut self.values);
    }
}

impl Membranes {
    /// Applies the first pulse, and those after it that come before `bound`, or some of them.
    #[inline(always)]
    pub(in crate::engine) fn receive_train(
        &mut self,
        train: &PulseTrain<'_>,
        gains: &mut Gains,
        bound: f64,
        firings: &mut FiringQueue,
    ) -> Progress {
        self.prepare(train.times[0]);
        if !self.has_origin || !self.alike || self.len == 0 {
            // Background moves the origin as it expires, so no later pulse may get there first.
            let bound = earlier(bound, self.origin_holds_until());
            return self.receive_train_by_pulse(train, bound, firings);
        }
        let (bound, origin) = (earlier(bound, self.steady_until()), self.origin);
        if self.frames[0].is_exponential() {
            let gains = gains.at(train.times, self);
            self.run_train(train, bound, firings, gains, Frame::with_gain)
        } else {
            self.run_train(train, bound, firings, train.times, |frame, time| {
                frame.with_loss(time - origin)
            })
        }
    }

    /// `frame_at` gives the frame of a pulse from its entry in `phases`.
    #[inline(always)]
    fn run_train(
        &mut self,
        train: &PulseTrain<'_>,
        bound: f64,
        firings: &mut FiringQueue,
        phases: &[f64],
        frame_at: impl Fn(&Frame, f64) -> Frame + Copy,
    ) -> Progress {
        let (mut bound, mut foreign, mut taken) = (bound, 0, 0);
        loop {
            let (levels, frame) = (self.levels.as_mut_slice(), &self.frames[0]);
            let (stop, is_hit) =
                raise_until_hit(train, phases, taken, bound, self.first, levels, |phase| {
                    frame_at(frame, phase)
                });
            if !is_hit {
                return Progress { taken: stop, foreign, fired: false };
            }
            taken = stop + 1;
            let (time, target) = (train.times[stop], train.target(train.sources[stop]));
            let Some(neuron) = self.own(target) else {
                foreign += 1;
                continue;
            };
            let mut schedule = firings.part(self.base, self.levels.len(), time);
            let frame = frame_at(&self.frames[0], phases[stop]);
            let firing = frame.cross(neuron, train.step, time, &mut self.levels, &mut schedule);
            if firing <= time {
                return Progress { taken, foreign, fired: true };
            } else if train.awaits_firings {
                bound = earlier(bound, firing);
            }
        }
    }

    #[inline(never)]
    fn receive_train_by_pulse(
        &mut self,
        train: &PulseTrain<'_>,
        mut bound: f64,
        firings: &mut FiringQueue,
    ) -> Progress {
        if let Some(individuals) = &mut self.individuals {
            return individuals.receive_train(train, bound, firings);
        } else if self.len == 0 {
            let taken = train.times.partition_point(|&time| time < bound).max(1);
            return Progress { taken, foreign: taken, fired: false };
        }
        let mut progress = Progress { taken: 0, foreign: 0, fired: false };
        for (&time, &source) in train.times.iter().zip(train.sources) {
            if progress.fired || progress.taken > 0 && time >= bound {
                break;
            }
            progress.taken += 1;
            self.advance(time);
            let Some(neuron) = self.own(train.target(source)) else {
                progress.foreign += 1;
                continue;
            };
            let firing = self.receive(neuron, train.step, firings);
            progress.fired = firing <= time;
            bound = if train.awaits_firings { earlier(bound, firing) } else { bound };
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

/// Raises the targets of the pulses from number `start` on, which are the first and those before
/// `bound`. Gives the number at which it stopped, and whether that is for a pulse that reached the
/// limit or is for another slice, whose neurons begin at `first`.
#[inline(always)]
fn raise_until_hit(
    train: &PulseTrain<'_>,
    phases: &[f64],
    start: usize,
    bound: f64,
    first: usize,
    levels: &mut [f64],
    frame_at: impl Fn(f64) -> Frame,
) -> (usize, bool) {
    let (times, step) = (train.times, train.step);
    let (sources, phases, mut pulse) =
        (&train.sources[..times.len()], &phases[..times.len()], start);
    if start > 0 && times.get(start).is_none_or(|&time| time >= bound) {
        return (start, false);
    }
    while pulse < times.len() {
        let neuron = train.target(sources[pulse]).wrapping_sub(first);
        if neuron >= levels.len() || frame_at(phases[pulse]).raise(neuron, step).apply(levels) {
            std::hint::cold_path();
            return (pulse, true);
        }
        pulse += 1;
        if times.get(pulse).is_some_and(|&time| time >= bound) {
            break;
        }
    }
    (pulse, false)
}
