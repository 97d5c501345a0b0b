//! When the neurons of a group will spike next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::horizon::{Entry, Horizon, Scratch, places};
use super::order::earlier;
use crate::cpu::prefetch_at;
use crate::engine::prefetch::Footprint;

/// A pass picks one in so many far neurons. That is few, because pulses keep moving the near ones'
/// times.
const SHARE: usize = 9;

/// In ms.
const LONGEST_STRIDE: f64 = 2.0;

/// The bits of times, and neurons.
type Late = BinaryHeap<Reverse<(u64, u32)>>;

/// A queue of neurons by (time, number in the group), in which a neuron's time can change.
pub(in crate::engine) struct FiringQueue {
    /// For each neuron; infinite if no spike is coming.
    due: Vec<f64>,
    /// Its first `far_len` are the neurons that may be due beyond the horizon.
    far: Vec<u32>,
    far_len: usize,
    is_far: Vec<bool>,
    horizon: Horizon,
    /// Latest first. This and `late` may hold times that their neurons no longer have.
    near: Vec<Entry>,
    late: Late,
    /// The first time in `near` and `late`.
    near_time: f64,
    /// The last neuron that came before the horizon since it moved.
    newcomer: Option<u32>,
    /// The instant whose summed pulses have yet to act, and may make neurons fire; or infinity.
    sums_time: f64,
    /// The first neuron of each module that has such pulses.
    summing: Vec<u32>,
}

/// The neurons of one module in an [`FiringQueue`]. Borrowing each part by itself lets a loop keep
/// them in registers.
pub(in crate::engine) struct Schedule<'a> {
    base: u32,
    due: &'a mut [f64],
    is_far: &'a mut [bool],
    far: &'a mut [u32],
    far_len: &'a mut usize,
    horizon: f64,
    late: &'a mut Late,
    near_time: &'a mut f64,
    newcomer: &'a mut Option<u32>,
}

impl Schedule<'_> {
    #[inline(always)]
    pub(in crate::engine) fn due(&self, neuron: usize) -> f64 {
        self.due[neuron]
    }

    /// Sets or moves a neuron's spike; an infinite time cancels it.
    #[inline(always)]
    pub(in crate::engine) fn set(&mut self, neuron: usize, time: f64) {
        let was = std::mem::replace(&mut self.due[neuron], time);
        let number = self.base + neuron as u32;
        if time < self.horizon {
            *self.near_time = earlier(*self.near_time, time);
            *self.newcomer = if was < self.horizon { *self.newcomer } else { Some(number) };
            return push_late(self.late, time, number);
        }
        // Written either way and kept only if new, since a branch here could not be predicted.
        self.far[*self.far_len] = number;
        *self.far_len += usize::from(!std::mem::replace(&mut self.is_far[neuron], true));
    }
}

#[cold]
#[inline(never)]
fn push_late(late: &mut Late, time: f64, neuron: u32) {
    late.push(Reverse((time.to_bits(), neuron)));
}

impl FiringQueue {
    pub(in crate::engine) fn new(neurons: usize) -> Self {
        Self {
            due: vec![f64::INFINITY; neurons],
            far: vec![0; neurons + 1],
            far_len: 0,
            is_far: vec![false; neurons],
            horizon: Horizon::new(LONGEST_STRIDE),
            near: Vec::new(),
            late: BinaryHeap::new(),
            near_time: f64::INFINITY,
            newcomer: None,
            sums_time: f64::INFINITY,
            summing: Vec::new(),
        }
    }

    pub(in crate::engine) fn trace(&self, footprint: &mut Footprint) {
        footprint.add(&self.due);
        footprint.add(&self.is_far);
        footprint.add(&self.far[..self.far_len]);
        footprint.add(&self.near);
    }

    #[inline]
    pub(in crate::engine) fn due(&self, neuron: usize) -> f64 {
        self.due[neuron]
    }

    /// Fetches what changing a neuron's spike will read.
    #[inline(always)]
    pub(in crate::engine) fn prefetch(&self, neuron: usize) {
        prefetch_at(&self.due, neuron);
        prefetch_at(&self.is_far, neuron);
    }

    /// Those of `len` neurons from number `base` on.
    #[inline]
    pub(in crate::engine) fn dues(&self, base: usize, len: usize) -> &[f64] {
        &self.due[base..][..len]
    }

    /// The `len` neurons from number `base` on, for changing their times to `now` or later.
    #[inline(always)]
    pub(in crate::engine) fn part(&mut self, base: usize, len: usize, now: f64) -> Schedule<'_> {
        let Self { due, far, far_len, is_far, horizon, late, near_time, newcomer, .. } = self;
        let (due, is_far) = (&mut due[base..][..len], &mut is_far[base..][..len]);
        // The times themselves would be a tighter bound, but they are the slowest sums of a volley,
        // and choosing the next event would have to wait for them.
        horizon.note_far(if now > horizon.time() { now } else { horizon.time() });
        Schedule {
            base: base as u32,
            due,
            is_far,
            far,
            far_len,
            horizon: horizon.time(),
            late,
            near_time,
            newcomer,
        }
    }

    /// Sets or moves one neuron's spike.
    pub(in crate::engine) fn schedule(&mut self, neuron: usize, time: f64) {
        self.part(neuron, 1, time).set(0, time);
    }

    #[inline(always)]
    pub(in crate::engine) fn sums_time(&self) -> f64 {
        self.sums_time
    }

    /// Takes note that the module whose neurons begin at `base` has begun to sum the pulses of this
    /// `time`.
    #[inline(always)]
    pub(in crate::engine) fn open_sums(&mut self, time: f64, base: usize) {
        self.sums_time = time;
        self.summing.push(base as u32);
    }

    /// Gives the `base` of one such module, until none is left.
    #[inline(always)]
    pub(in crate::engine) fn close_sums(&mut self) -> Option<usize> {
        self.sums_time = f64::INFINITY;
        self.summing.pop().map(|base| base as usize)
    }

    /// Takes a neuron out of turn.
    #[inline]
    pub(in crate::engine) fn take(&mut self, neuron: usize) {
        self.due[neuron] = f64::INFINITY;
    }

    /// The neuron that is so many places from the front, if nothing changes.
    #[inline(always)]
    pub(in crate::engine) fn peek(&self, places: usize) -> Option<usize> {
        self.near.get(self.near.len().wrapping_sub(places + 1)).map(|entry| entry.id as usize)
    }

    /// No spike comes before this.
    #[inline]
    pub(in crate::engine) fn next_time(&self) -> f64 {
        earlier(self.near_time, self.horizon.far_bound())
    }

    /// Whether the horizon must move before a neuron can be taken.
    #[inline]
    pub(in crate::engine) fn is_spent(&self) -> bool {
        self.near_time == f64::INFINITY
    }

    /// Takes the neuron that spikes at [`next_time`](Self::next_time), unless it no longer does.
    #[inline]
    pub(in crate::engine) fn pop(&mut self) -> Option<usize> {
        let time = self.near_time;
        let first_near = self.near.last().map(|entry| (entry.time.to_bits(), entry.id));
        let neuron = match self.late.peek() {
            Some(&Reverse(late)) if first_near.is_none_or(|near| late < near) => {
                self.late.pop()?.0.1
            }
            _ => self.near.pop()?.id,
        };
        self.find_near_time();
        let due = &mut self.due[neuron as usize];
        (*due == time).then(|| {
            *due = f64::INFINITY;
            neuron as usize
        })
    }

    #[inline]
    fn find_near_time(&mut self) {
        self.near_time = self.near.last().map_or(f64::INFINITY, |entry| entry.time);
        if let Some(&Reverse((bits, _))) = self.late.peek() {
            self.near_time = earlier(self.near_time, f64::from_bits(bits));
        }
    }

    /// The neuron that will spike next unless a pulse intervenes, if one lies before the horizon.
    pub(in crate::engine) fn likely_next(&self) -> Option<usize> {
        let holds = |&(time, neuron): &(f64, u32)| self.due[neuron as usize] == time;
        let near = self.near.iter().rev().take(3).map(|entry| (entry.time, entry.id)).find(holds);
        let late = self.late.peek().map(|&Reverse((bits, neuron))| (f64::from_bits(bits), neuron));
        let first = near.into_iter().chain(late.filter(holds)).min_by(|a, b| a.0.total_cmp(&b.0));
        first.map(|(_, neuron)| neuron as usize)
    }

    /// A neuron that has come before the horizon since it moved, once.
    #[inline]
    pub(in crate::engine) fn take_newcomer(&mut self) -> Option<usize> {
        self.newcomer.take().map(|neuron| neuron as usize)
    }

    /// The neurons that the last move of the horizon found to be due soon, in order.
    #[inline]
    pub(in crate::engine) fn imminent(&self) -> impl Iterator<Item = usize> {
        self.near.iter().rev().map(|entry| entry.id as usize)
    }

    #[inline(never)]
    pub(in crate::engine) fn move_horizon(&mut self, scratch: &mut Scratch) {
        self.horizon.advance();
        let horizon = self.horizon.time();
        let (far, due) = (&mut self.far[..self.far_len], self.due.as_slice());
        if scratch.entries.len() < far.len() {
            scratch.entries.resize(far.len(), Entry::default());
        }
        let (picked, mut count, mut kept) = (&mut scratch.entries[..], 0, far.len());
        // From the end, so that what fills a gap has been looked at.
        for first in (0..far.len()).step_by(64).rev() {
            let neurons = &far[first..kept.min(first + 64)];
            let leaves = |&id: &u32| {
                let time = due[id as usize];
                (time < horizon) | (time == f64::INFINITY)
            };
            let last = first + neurons.len() - 1;
            for from_last in places(neurons.iter().map(leaves)) {
                let id = far[last - from_last];
                kept -= 1;
                far[last - from_last] = far[kept];
                self.is_far[id as usize] = false;
                picked[count] = Entry { time: due[id as usize], id };
                count += usize::from(due[id as usize] < horizon);
            }
        }
        let times = far[..kept].iter().map(|&neuron| due[neuron as usize]);
        self.horizon.settle(count, count >= Horizon::FEWEST.max((count + kept) / SHARE), times);
        let latest_first =
            |a: &Entry, b: &Entry| (b.time.to_bits(), b.id).cmp(&(a.time.to_bits(), a.id));
        let stretch = horizon..self.horizon.stretch().start;
        scratch.sorter.sort(&picked[..count], &mut self.near, stretch, |it| it.time, latest_first);
        self.far_len = kept;
        self.find_near_time();
    }
}
