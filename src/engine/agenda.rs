//! When the neurons of a group will spike next.

use super::horizon::{Horizon, Near};
use super::order::{Rank, earlier, time_of};

/// A queue of neurons by (time, number in the group), in which a neuron's time can change.
pub(super) struct Agenda {
    /// For each neuron; infinite if no spike is coming.
    due: Vec<f64>,
    /// Its first `far_len` are the neurons that may be due beyond the horizon.
    far: Vec<u32>,
    far_len: usize,
    is_far: Vec<bool>,
    horizon: Horizon,
    /// May hold times that neurons no longer have.
    near: Near,
}

impl Agenda {
    pub(super) fn new(neurons: usize) -> Self {
        Self {
            due: vec![f64::INFINITY; neurons],
            far: vec![0; neurons + 1],
            far_len: 0,
            is_far: vec![false; neurons],
            horizon: Horizon::new(),
            near: Near::default(),
        }
    }

    #[inline]
    pub(super) fn due(&self, neuron: usize) -> f64 {
        self.due[neuron]
    }

    /// Sets or moves a neuron's spike; an infinite time cancels it.
    #[inline]
    pub(super) fn schedule(&mut self, neuron: usize, time: f64) {
        self.due[neuron] = time;
        if time < self.horizon.time {
            self.near.push(Rank::firing(neuron as u32).at(time));
            return;
        }
        // Written either way and kept only if new, since a branch here could not be predicted.
        self.far[self.far_len] = neuron as u32;
        self.far_len += usize::from(!std::mem::replace(&mut self.is_far[neuron], true));
        self.horizon.note_far(time);
    }

    /// No spike comes before this.
    #[inline]
    pub(super) fn next_time(&self) -> f64 {
        self.near.next_time().unwrap_or(self.horizon.far_bound)
    }

    /// Takes the neuron that spikes at [`next_time`](Self::next_time). If that was only a bound,
    /// it gives `None` and tightens the bound.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<usize> {
        let Some(stamp) = self.near.pop() else {
            self.move_horizon();
            return None;
        };
        let neuron = stamp as u32 as usize;
        let due = &mut self.due[neuron];
        (*due == time_of(stamp)).then(|| {
            *due = f64::INFINITY;
            neuron
        })
    }

    fn move_horizon(&mut self) {
        let horizon = self.horizon.advance();
        let mut bound = f64::INFINITY;
        let mut kept = 0;
        for place in 0..self.far_len {
            let neuron = self.far[place];
            let time = self.due[neuron as usize];
            if time < horizon {
                self.near.picked.push(Rank::firing(neuron).at(time));
            }
            let stays = time >= horizon && time < f64::INFINITY;
            self.far[kept] = neuron;
            self.is_far[neuron as usize] = stays;
            kept += usize::from(stays);
            bound = earlier(bound, if stays { time } else { f64::INFINITY });
        }
        self.far_len = kept;
        self.horizon.note_far(bound);
        self.horizon.adapt(self.near.picked.len(), kept);
        self.near.sort_picked();
    }
}
