//! The background of independent neurons, while short runs arrive between its pulses.
//!
//! Only each neuron's own pulses need an order. So a block waits until a run is about to reach a
//! neuron for which it has an earlier pulse, and then takes many at a time.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Stream;
use crate::engine::dynamics::{Intake, Progress, PulseTrain, Until};
use crate::engine::group::circuit::{Halt, Tally, Trains};
use crate::engine::queue::Rank;
use crate::engine::record::Log;

/// The streams of one stimulus.
pub(super) struct Blocks<'a> {
    streams: &'a mut [Stream],
    marks: &'a mut [Mark],
}

/// Where a neuron's first pulse lies in the batch of its stream, if it has one there. Old marks are
/// not wiped, since the pulse that they name then has another target.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    stream: u8,
    position: u8,
}

impl Mark {
    pub(super) fn of_stream(place: usize) -> Self {
        Self { stream: place as u8, position: 0 }
    }
}

impl<'a> Blocks<'a> {
    pub(super) fn new(streams: &'a mut [Stream], marks: &'a mut [Mark]) -> Self {
        Self { streams, marks }
    }
}

impl Trains for Blocks<'_> {
    const IN_TURN: bool = false;

    fn next_time(&self) -> Option<f64> {
        Some(f64::INFINITY)
    }

    #[inline(always)]
    fn before_pulse(
        &mut self,
        (neuron, target, time): (usize, usize, f64),
        intake: &mut impl Intake,
        tally: &mut Tally,
        log: &mut Log,
    ) -> ControlFlow<Halt> {
        let mark = self.marks[neuron];
        let stream = &mut self.streams[usize::from(mark.stream)];
        let (times, targets, _) = stream.train.batch();
        let position = usize::from(mark.position) % times.len();
        let has_earlier = (targets[position] as usize == target) & (times[position] < time);
        if has_earlier | (time >= stream.marked_until) {
            stream.catch_up(time, self.marks, intake, tally, log)?;
        }
        Continue(())
    }
}

impl Stream {
    /// Applies its pulses before `time`.
    #[inline(never)]
    fn catch_up(
        &mut self,
        time: f64,
        marks: &mut [Mark],
        intake: &mut impl Intake,
        tally: &mut Tally,
        log: &mut Log,
    ) -> ControlFlow<Halt> {
        while self.train.next_time() < time {
            let (times, sources, start) = self.train.batch();
            let train = PulseTrain { times, sources, neurons: None, step: self.stimulus.amplitude };
            let gains = intake.gains(&mut self.gains, times);
            let mut progress = Progress { taken: start, ..Progress::default() };
            let mut until = Until { time, awaits_firings: false };
            intake.receive_train((&train, gains), &mut progress, &mut until, time);
            let Progress { taken: end, foreign, fired } = progress;
            tally.pulses += end - start - foreign;
            if let Some(signal) = &mut self.signal {
                signal.add_at(&times[start..end], train.step, log);
            }
            let fired = fired.then(|| (times[end - 1], sources[end - 1]));
            self.train.skip(end - start);
            if let Some((time, neuron)) = fired {
                let rank = Some(Rank::background(self.stimulus.id.index(), neuron));
                return Break(Halt::Fired { time, neuron: neuron as usize, rank });
            }
        }
        let (times, targets, _) = self.train.batch();
        if time >= self.marked_until {
            for (position, &target) in targets.iter().enumerate().rev() {
                if let Some(mark) = intake.own(target as usize).and_then(|it| marks.get_mut(it)) {
                    mark.position = position as u8;
                }
            }
            self.marked_until = times[times.len() - 1];
        }
        Continue(())
    }
}
