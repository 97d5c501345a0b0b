//! The forms in which pulses reach the inner loops, each of which gets loops of its own.

use std::ops::Range;

use crate::engine::dynamics::{Moment, PulseTrain, Volley};

/// One for each bit of a mask.
pub(super) const BATCH: usize = u64::BITS as usize;

pub(super) trait Pulses: Copy {
    fn len(self) -> usize;

    /// The target in the module, the step, and when it comes.
    fn get(self, position: usize) -> (usize, f64, Moment);

    fn part(self, positions: Range<usize>) -> Self;

    #[inline(always)]
    fn batches(self) -> impl Iterator<Item = Self> {
        (0..self.len())
            .step_by(BATCH)
            .map(move |start| self.part(start..self.len().min(start + BATCH)))
    }
}

/// The usual volley, with one step for all its targets.
#[derive(Clone, Copy)]
pub(super) struct Alike<'a> {
    pub(super) row: &'a [u16],
    pub(super) step: f64,
    pub(super) moment: Moment,
}

impl Pulses for Alike<'_> {
    #[inline(always)]
    fn len(self) -> usize {
        self.row.len()
    }

    #[inline(always)]
    fn get(self, position: usize) -> (usize, f64, Moment) {
        (self.row[position].into(), self.step, self.moment)
    }

    #[inline(always)]
    fn part(self, positions: Range<usize>) -> Self {
        Self { row: &self.row[positions], ..self }
    }
}

impl Pulses for (Volley<'_>, Moment) {
    #[inline(always)]
    fn len(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn get(self, position: usize) -> (usize, f64, Moment) {
        let (volley, moment) = self;
        (volley.targets.get(position), volley.step(position), moment)
    }

    #[inline(always)]
    fn part(self, positions: Range<usize>) -> Self {
        (self.0.part(positions), self.1)
    }
}

/// A train with its gains.
impl Pulses for (PulseTrain<'_>, &[f64]) {
    #[inline(always)]
    fn len(self) -> usize {
        self.0.times.len().min(self.0.sources.len()).min(self.1.len())
    }

    #[inline(always)]
    fn get(self, position: usize) -> (usize, f64, Moment) {
        let (train, gains) = self;
        let moment = Moment { time: train.times[position], gain: gains[position] };
        (train.target(train.sources[position]), train.step, moment)
    }

    #[inline(always)]
    fn part(self, positions: Range<usize>) -> Self {
        let (times, sources) =
            (&self.0.times[positions.clone()], &self.0.sources[positions.clone()]);
        (PulseTrain { times, sources, ..self.0 }, &self.1[positions])
    }
}
