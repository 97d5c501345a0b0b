//! Spikes on their way down an edge.

use std::ops::Range;

use super::Projections;
use crate::network::axons::{Branch, Tract};
use crate::network::projection::{Delays, Projection};

/// A spike with some of its synapses in one edge.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Delivery {
    /// None of its pulses arrives before this.
    pub(crate) time: f64,
    pub(crate) sent_at: f64,
    /// Numbered in the whole network.
    pub(crate) sender: u32,
    pub(crate) edge: u32,
    /// Where the synapses lie in the edge's projection.
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// A delivery whose pulses all arrive at its time. If it is a lone pulse it brings its target and
/// its step along, which were in the cache when it was split off and will not be again.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Run {
    time: f64,
    sent_at: f64,
    /// The sender and the edge. Whole words are written and copied without a stall.
    origin: u64,
    /// The start and the end; or for a lone pulse, the marked start and the target.
    synapses: u64,
    step: f64,
}

const LONE: u64 = 1 << 63;

impl Delivery {
    /// A spike with its whole row in one edge.
    #[inline(always)]
    pub(in crate::engine) fn new(
        sent_at: f64,
        sender: u32,
        tract: &Tract,
        branch: &Branch,
    ) -> Self {
        let (time, edge) = (sent_at + tract.delay, tract.edge);
        Self { time, sent_at, sender, edge, start: branch.start, end: branch.end }
    }

    #[inline(always)]
    pub(in crate::engine) fn synapses(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Hands out the runs that arrive before `bound`, and gives what is left.
    #[inline(always)]
    pub(super) fn split_before(
        mut self,
        bound: f64,
        projections: &impl Projections,
        mut take: impl FnMut(Run),
    ) -> Option<Self> {
        let (projection, amplitude) = (projections.of(self.edge), projections.amplitude(&self));
        projection.delays().take_runs_while(
            self.synapses(),
            #[inline(always)]
            |delay, len| {
                self.time = self.sent_at + delay;
                if self.time < bound {
                    let end = self.start + len as u32;
                    take(Run::of(Self { end, ..self }, projection, amplitude));
                    self.start = end;
                }
                self.time < bound
            },
        );
        (self.start < self.end).then_some(self)
    }

    /// What is left of it at the time `now`.
    pub(in crate::engine) fn remainder(self, now: f64, delays: &Delays) -> Option<Self> {
        let arrival = |synapse: u32| self.sent_at + delays.get(synapse as usize);
        let (mut start, mut left) = (self.start, self.end - 1);
        if arrival(left) < now {
            return None;
        }
        while start < left {
            let middle = start.midpoint(left);
            (start, left) =
                if arrival(middle) < now { (middle + 1, left) } else { (start, middle) };
        }
        Some(Self { time: arrival(start), start, ..self })
    }
}

impl Run {
    #[inline(always)]
    pub(super) fn new(run: Delivery, projections: &impl Projections) -> Self {
        Self::of(run, projections.of(run.edge), projections.amplitude(&run))
    }

    #[inline(always)]
    fn of(run: Delivery, projection: &Projection, amplitude: f64) -> Self {
        let Delivery { time, sent_at, sender, edge, start, end } = run;
        let (rest, step) = match end - start {
            1 => (
                LONE | projection.target(start as usize) as u64,
                amplitude * projection.weights().get(start as usize),
            ),
            _ => (end.into(), 0.0),
        };
        let origin = u64::from(sender) << 32 | u64::from(edge);
        Self { time, sent_at, origin, synapses: u64::from(start) << 32 | rest, step }
    }

    #[inline(always)]
    pub(in crate::engine) fn time(&self) -> f64 {
        self.time
    }

    /// The target and what it adds to the state, if it is one pulse.
    #[inline(always)]
    pub(in crate::engine) fn lone(&self) -> Option<(usize, f64)> {
        (self.synapses >= LONE).then_some((self.synapses as u32 as usize, self.step))
    }

    #[inline(always)]
    pub(in crate::engine) fn delivery(&self) -> Delivery {
        let Self { time, sent_at, origin, synapses, .. } = *self;
        let start = ((synapses & !LONE) >> 32) as u32;
        let end = if synapses >= LONE { start + 1 } else { synapses as u32 };
        Delivery { time, sent_at, sender: (origin >> 32) as u32, edge: origin as u32, start, end }
    }

    /// All of its place in the order of events but its synapses.
    #[inline(always)]
    pub(in crate::engine) fn key(&self) -> (u64, u64) {
        (self.time.to_bits(), self.origin)
    }
}
