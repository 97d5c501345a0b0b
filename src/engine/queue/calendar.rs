//! The runs that arrive before the horizon, in order.
//!
//! They lie in buckets of time, each sorted only when it comes up, so that a sort stays in the cache.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::ops::Range;

use super::deliveries::Projections;
use super::delivery::{Delivery, Run};
use super::order::earlier;
use super::sorting::Sorter;
use crate::cpu::prefetch_at;
use crate::engine::budget::Budget;
use crate::engine::prefetch::Footprint;

const MOST_BUCKETS: usize = 64;

/// No bucket keeps room for more runs than this.
const ROOMY: usize = 4_096;

pub(super) struct Calendar {
    /// The first `count` are in use, and the first `opened` of those have come up.
    buckets: Vec<Vec<Run>>,
    count: usize,
    opened: usize,
    start: f64,
    buckets_per_ms: f64,
    /// The first time in the buckets.
    bucket_time: f64,
    /// The bucket that has come up, latest first.
    near: Vec<Run>,
    /// Runs that came after their bucket did.
    late: BinaryHeap<Reverse<Late>>,
    /// The first time in `near` and `late`.
    near_time: f64,
    /// How many runs it has been given since it was begun, and how many of those came late.
    added: usize,
    added_late: usize,
}

struct Late {
    run: Run,
    /// For one pulse of a run that was taken apart, its place in the edge.
    place: Option<u32>,
}

impl Calendar {
    pub(super) fn new() -> Self {
        Self {
            buckets: Vec::new(),
            count: 0,
            opened: 0,
            start: 0.0,
            buckets_per_ms: 0.0,
            bucket_time: f64::INFINITY,
            near: Vec::new(),
            late: BinaryHeap::new(),
            near_time: f64::INFINITY,
            added: 0,
            added_late: 0,
        }
    }

    pub(super) fn trace(&self, footprint: &mut Footprint) {
        footprint.add(&self.buckets[self.opened..self.count]);
        footprint.add(&self.near[self.near.len().saturating_sub(16)..]);
    }

    /// Gives its room back to the `budget`, before it is dropped.
    pub(super) fn release(&mut self, budget: &Budget) {
        self.buckets.iter_mut().for_each(|bucket| budget.release(bucket));
        budget.release(&mut self.near);
    }

    /// How many runs it has been given since it was begun, and how many of those came late.
    #[inline(always)]
    pub(super) fn traffic(&self) -> (usize, usize) {
        (self.added, self.added_late)
    }

    /// Starts afresh, for about so many `runs` in this `stretch` of time.
    pub(super) fn begin(&mut self, stretch: Range<f64>, runs: usize) {
        self.buckets[self.opened..self.count].iter_mut().for_each(Vec::clear);
        // Few enough to be filled side by side, and enough for few runs to come late.
        self.count = (runs.isqrt() / 4 + 2).min(MOST_BUCKETS);
        self.buckets.resize_with(self.buckets.len().max(self.count), Vec::new);
        self.buckets_per_ms = self.count as f64 / (stretch.end - stretch.start);
        (self.start, self.bucket_time) = (stretch.start, f64::INFINITY);
        (self.opened, self.added, self.added_late) = (0, 0, 0);
    }

    /// Adds a run, or drops it if the `budget` is spent.
    #[inline(always)]
    pub(super) fn add(&mut self, run: Run, budget: &Budget) {
        let bucket = ((run.time() - self.start) * self.buckets_per_ms) as u32 as usize;
        let bucket = bucket.min(self.count - 1);
        self.added += 1;
        if bucket < self.opened {
            self.added_late += 1;
            self.put_back(run);
        } else if budget.reserve(&mut self.buckets[bucket], 1) {
            let bucket = &mut self.buckets[bucket];
            // There are more buckets than the processor can follow by itself.
            prefetch_at(bucket, bucket.len() + 3);
            bucket.push(run);
            self.bucket_time = earlier(self.bucket_time, run.time());
        }
    }

    /// Adds a run whose bucket has come up.
    #[inline(always)]
    pub(super) fn put_back(&mut self, run: Run) {
        self.late.push(Reverse(Late { run, place: None }));
        self.near_time = earlier(self.near_time, run.time());
    }

    #[inline(always)]
    pub(super) fn next_time(&self) -> f64 {
        earlier(self.near_time, self.bucket_time)
    }

    /// Takes the next run. With `None`, it is in a bucket that has yet to [come up](Self::open).
    #[inline(always)]
    pub(super) fn pop(&mut self, projections: &impl Projections) -> Option<Run> {
        if let [.., next, run] = self.near[..]
            && self.late.peek().is_none_or(|Reverse(late)| late.run.time() > next.time())
            && run.key() != next.key()
        {
            self.near.pop();
            self.near_time = next.time();
            return Some(run);
        }
        self.pop_with_care(projections)
    }

    /// Where two runs of one sender and edge arrive together, their pulses alternate in the order
    /// of the edge. So such runs are taken apart.
    #[inline(never)]
    fn pop_with_care(&mut self, projections: &impl Projections) -> Option<Run> {
        loop {
            let near = self.near.last().map(Run::key);
            let Late { run, place } = match self.late.peek() {
                Some(Reverse(late)) if near.is_none_or(|near| late.run.key() < near) => {
                    self.late.pop()?.0
                }
                _ => Late { run: self.near.pop()?, place: None },
            };
            let heads = [self.near.last(), self.late.peek().map(|Reverse(late)| &late.run)];
            let head = heads.into_iter().flatten().map(Run::key).min();
            if place.is_some() || head != Some(run.key()) {
                self.near_time = head.map_or(f64::INFINITY, |(bits, _)| f64::from_bits(bits));
                return Some(run);
            }
            let whole = run.delivery();
            let projection = projections.of(whole.edge);
            self.late.extend((whole.start..whole.end).map(|start| {
                let run = Run::new(Delivery { start, end: start + 1, ..whole }, projections);
                Reverse(Late { run, place: Some(projection.place(start as usize)) })
            }));
        }
    }

    /// Sorts the next bucket that has runs, and says whether there was one.
    pub(super) fn open(&mut self, sorter: &mut Sorter, budget: &Budget) -> bool {
        let Some(first) = (self.opened..self.count).find(|&it| !self.buckets[it].is_empty()) else {
            return false;
        };
        let (bucket, width) = (&mut self.buckets[first], self.buckets_per_ms.recip());
        if budget.reserve(&mut self.near, bucket.len()) {
            let start = self.start + first as f64 * width;
            let latest_first = |a: &Run, b: &Run| b.key().cmp(&a.key());
            sorter.sort(bucket, &mut self.near, start + width..start, Run::time, latest_first);
        }
        bucket.clear();
        // A volley of the whole network would leave its room in one bucket after another.
        if bucket.capacity() > ROOMY {
            budget.release(bucket);
        }
        self.opened = first + 1;
        let next = self.buckets[self.opened..self.count].iter().find(|bucket| !bucket.is_empty());
        self.bucket_time = next.into_iter().flatten().map(Run::time).fold(f64::INFINITY, earlier);
        self.near_time = self.near.last().map_or(f64::INFINITY, Run::time);
        true
    }

    /// Those of the bucket that has come up, latest first.
    #[inline(always)]
    pub(super) fn imminent(&self) -> &[Run] {
        &self.near
    }

    /// Drops the earliest `count` of those.
    #[inline]
    pub(super) fn skip(&mut self, count: usize) {
        self.near.truncate(self.near.len() - count);
        self.near_time =
            earlier(self.near.last().map_or(f64::INFINITY, Run::time), self.late_time());
    }

    /// No other run than those comes before this.
    #[inline(always)]
    pub(super) fn other_time(&self) -> f64 {
        earlier(self.late_time(), self.bucket_time)
    }

    #[inline(always)]
    fn late_time(&self) -> f64 {
        self.late.peek().map_or(f64::INFINITY, |Reverse(late)| late.run.time())
    }

    /// In no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Run> {
        let late = self.late.iter().map(|Reverse(late)| &late.run);
        self.buckets.iter().flatten().chain(&self.near).chain(late)
    }
}

impl Ord for Late {
    fn cmp(&self, other: &Self) -> Ordering {
        // Two spikes can round to one arrival time; then only the time of sending differs.
        let rest = |late: &Self| (late.place, late.run.delivery().sent_at.to_bits());
        self.run.key().cmp(&other.run.key()).then_with(|| rest(self).cmp(&rest(other)))
    }
}

impl PartialOrd for Late {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Late {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Late {}
