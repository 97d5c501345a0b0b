//! The spikes on their way to a group.
//!
//! A spike takes one entry for each edge, however many synapses it has there. The entry is a cursor
//! in the sender's row: when the horizon moves, the runs that arrive before it are split off.

use std::ops::Range;

use super::calendar::Calendar;
use super::delivery::{Delivery, Run};
use super::horizon::{Horizon, Scratch, places};
use super::order::earlier;
use crate::engine::budget::Budget;
use crate::engine::prefetch::Footprint;
use crate::network::projection::Projection;

/// A pass aims to finish one in so many far entries, or a few dozen, and to visit each only a few
/// times...
const SHARE: usize = 2;
const FEWEST: usize = 64;
const VISITS: usize = 2;
/// ...but to split off no more runs than this, unless far more entries wait.
const BATCH: usize = 1 << 15;

/// In ms.
const LONGEST_STRIDE: f64 = 16.0;

/// The rows that are fetched together before they are split.
const ROWS_AT_A_TIME: usize = 24;

/// Finds the projection of an edge.
pub(in crate::engine) trait Projections {
    fn of(&self, edge: u32) -> &Projection;

    /// What the sender of a delivery multiplies its weights by.
    fn amplitude(&self, delivery: &Delivery) -> f64;

    /// Whether they all stay in the cache, so that fetching them would only cost time.
    fn fit_cache(&self) -> bool;

    /// Fetches what the first two methods read.
    fn prefetch(&self, edge: u32);
}

/// The pulses that matter to a slice: those to its `neurons`, and all from some time on.
#[derive(Clone)]
pub(in crate::engine) struct Sieve {
    pub(in crate::engine) neurons: Range<usize>,
    pub(in crate::engine) keeps_from: f64,
}

impl Sieve {
    pub(in crate::engine) const KEEPS_ALL: Self = Self { neurons: 0..0, keeps_from: 0.0 };
}

/// Gives runs in the order of arrival.
pub(in crate::engine) struct DeliveryQueue {
    far: Vec<Delivery>,
    /// Their times, side by side for the passes.
    far_times: Vec<f64>,
    horizon: Horizon,
    calendar: Calendar,
    /// Lone pulses that do not pass it are dropped.
    sieve: Sieve,
}

impl DeliveryQueue {
    pub(in crate::engine) fn new() -> Self {
        let (horizon, calendar) = (Horizon::new(LONGEST_STRIDE), Calendar::new());
        Self { far: Vec::new(), far_times: Vec::new(), horizon, calendar, sieve: Sieve::KEEPS_ALL }
    }

    pub(in crate::engine) fn trace(&self, footprint: &mut Footprint) {
        footprint.add(&self.far[self.far.len().saturating_sub(2)..]);
        footprint.add(&self.far_times[self.far.len().saturating_sub(2)..]);
        self.calendar.trace(footprint);
    }

    pub(in crate::engine) fn sift_by(&mut self, sieve: Sieve) {
        self.sieve = sieve;
    }

    /// Adds spikes, or drops them if the `budget` is spent, which ends the run.
    #[inline(never)]
    pub(in crate::engine) fn extend(
        &mut self,
        deliveries: &[Delivery],
        projections: &impl Projections,
        budget: &Budget,
    ) {
        if !budget.reserve(&mut self.far, deliveries.len())
            || !budget.reserve(&mut self.far_times, deliveries.len())
        {
            return;
        }
        let horizon = self.horizon.time();
        for chunk in deliveries.chunks(ROWS_AT_A_TIME) {
            prefetch(chunk.iter().filter(|delivery| delivery.time < horizon), projections);
            for &delivery in chunk {
                let is_near = delivery.time < horizon;
                if let Some(rest) =
                    if is_near { self.split(delivery, projections, budget) } else { Some(delivery) }
                {
                    self.far.push(rest);
                    self.far_times.push(rest.time);
                    self.horizon.note_far(rest.time);
                }
            }
        }
    }

    /// Moves the runs before the horizon into the calendar, and gives what is left.
    #[inline(always)]
    fn split(
        &mut self,
        delivery: Delivery,
        projections: &impl Projections,
        budget: &Budget,
    ) -> Option<Delivery> {
        let Self { calendar, sieve, .. } = self;
        delivery.split_before(
            self.horizon.time(),
            projections,
            #[inline(always)]
            |run| {
                if run.time() >= sieve.keeps_from
                    || run.lone().is_none_or(|(to, _)| sieve.neurons.contains(&to))
                {
                    calendar.add(run, budget);
                }
            },
        )
    }

    /// Takes back the rest of a run that a firing has interrupted.
    pub(in crate::engine) fn put_back(&mut self, run: Delivery, projections: &impl Projections) {
        self.calendar.put_back(Run::new(run, projections));
    }

    /// No pulse arrives before this.
    #[inline(always)]
    pub(in crate::engine) fn next_time(&self) -> f64 {
        earlier(self.calendar.next_time(), self.horizon.far_bound())
    }

    /// Takes the run that arrives at [`next_time`](Self::next_time). If it gives `None`, the queue
    /// must [look ahead](Self::look_ahead) first.
    #[inline(always)]
    pub(in crate::engine) fn pop(&mut self, projections: &impl Projections) -> Option<Run> {
        self.calendar.pop(projections)
    }

    /// Some of the runs that arrive soon, latest first.
    #[inline(always)]
    pub(in crate::engine) fn imminent(&self) -> &[Run] {
        self.calendar.imminent()
    }

    /// No other run than those arrives before this.
    #[inline(always)]
    pub(in crate::engine) fn other_time(&self) -> f64 {
        earlier(self.calendar.other_time(), self.horizon.far_bound())
    }

    /// Drops the earliest `count` of those, which have been delivered.
    #[inline(always)]
    pub(in crate::engine) fn skip(&mut self, count: usize) {
        self.calendar.skip(count);
    }

    #[inline]
    pub(in crate::engine) fn look_ahead(
        &mut self,
        projections: &impl Projections,
        budget: &Budget,
        scratch: &mut Scratch,
    ) {
        if !self.calendar.open(&mut scratch.sorter, budget) {
            self.move_horizon(projections, budget, &mut scratch.cursors);
        }
    }

    #[inline(never)]
    fn move_horizon(
        &mut self,
        projections: &impl Projections,
        budget: &Budget,
        cursors: &mut Vec<(u32, u32, f64)>,
    ) {
        let (waiting, batch) = (self.far.len(), BATCH.max(self.far.len() / 2));
        let (expected, late) = self.calendar.traffic();
        self.horizon.advance();
        self.pick(cursors);
        // A silence may end in a storm, whose runs must not all be split off at once.
        while !self.split_picked(cursors, expected, 4 * batch, projections, budget) {
            self.horizon.retreat();
        }
        // From the end, so that what fills a gap has been dealt with.
        for &(index, start, time) in &*cursors {
            let index = index as usize;
            if start < self.far[index].end {
                (self.far[index].start, self.far_times[index]) = (start, time);
            } else {
                self.far.swap_remove(index);
                self.far_times.swap_remove(index);
            }
        }
        let finished = waiting - self.far.len();
        let is_enough = expected >= batch
            || late > Horizon::FEWEST.max(expected / 16)
            || finished >= FEWEST.max(waiting / SHARE).max(cursors.len() / VISITS);
        self.horizon.settle(cursors.len(), is_enough, self.far_times.iter().copied());
    }

    /// Lists the far entries that may have runs before the horizon, from the last.
    #[inline(always)]
    fn pick(&self, cursors: &mut Vec<(u32, u32, f64)>) {
        let horizon = self.horizon.time();
        cursors.clear();
        for (chunk, times) in self.far_times.chunks(64).enumerate().rev() {
            let last = 64 * chunk + times.len() - 1;
            for from_last in places(times.iter().map(|&time| time < horizon)) {
                cursors.push(((last - from_last) as u32, 0, 0.0));
            }
        }
    }

    /// Splits the picked entries into about the `expected` number of runs, and notes the synapse
    /// and the time at which each goes on. Gives up if there are over `most`.
    #[inline(always)]
    fn split_picked(
        &mut self,
        cursors: &mut [(u32, u32, f64)],
        expected: usize,
        most: usize,
        projections: &impl Projections,
        budget: &Budget,
    ) -> bool {
        self.calendar.begin(self.horizon.stretch(), expected.max(cursors.len()));
        for chunk in cursors.chunks_mut(ROWS_AT_A_TIME) {
            prefetch(chunk.iter().map(|&(index, ..)| &self.far[index as usize]), projections);
            for (index, start, time) in chunk {
                let far = self.far[*index as usize];
                (*start, *time) = self
                    .split(far, projections, budget)
                    .map_or((far.end, 0.0), |it| (it.start, it.time));
                if self.calendar.traffic().0 > most && self.horizon.can_retreat() {
                    return false;
                }
            }
        }
        true
    }

    /// Drops all that it holds, and gives its room back to the `budget`.
    pub(in crate::engine) fn clear(&mut self, budget: &Budget) {
        budget.release(&mut self.far);
        budget.release(&mut self.far_times);
        self.calendar.release(budget);
        *self = Self::new();
    }

    /// In no order.
    pub(in crate::engine) fn iter(&self) -> impl Iterator<Item = Delivery> {
        self.far.iter().copied().chain(self.calendar.iter().map(Run::delivery))
    }
}

/// In two passes, since a projection must be read to find its rows.
#[inline(always)]
fn prefetch<'a>(
    deliveries: impl Iterator<Item = &'a Delivery> + Clone,
    projections: &impl Projections,
) {
    if projections.fit_cache() {
        return;
    }
    deliveries.clone().for_each(|delivery| projections.prefetch(delivery.edge));
    deliveries
        .for_each(|delivery| projections.of(delivery.edge).prefetch_start(delivery.synapses()));
}
