//! The inner loop: applies a whole volley with no branch for each pulse.
//!
//! It first raises every target and notes the few that reach the limit, then completes those. The
//! arithmetic is that of [`Membranes::receive`], so the result is the same to the bit.

use super::Membranes;
use crate::cpu;
use crate::engine::agenda::Agenda;
use crate::engine::volley::Volley;
use crate::network::rows::Row;

/// Pulses that are raised in one turn of the loop.
const BLOCK: usize = 8;

/// Pulses that are raised before any is completed: one for each bit of a mask.
const PASS: usize = u128::BITS as usize;

/// One value for each position in a row.
trait Column<T>: Copy {
    fn at(self, position: usize) -> T;

    /// The same from `position` on, with the bounds of a whole block checked once.
    fn block(self, position: usize) -> Self;
}

impl<S: Copy + Into<T>, T> Column<T> for &[S] {
    #[inline(always)]
    fn at(self, position: usize) -> T {
        self[position].into()
    }

    #[inline(always)]
    fn block(self, position: usize) -> Self {
        &self[position..][..BLOCK]
    }
}

/// Consecutive neurons from this one on.
#[derive(Clone, Copy)]
struct Counting(u64);

impl Column<u64> for Counting {
    #[inline(always)]
    fn at(self, position: usize) -> u64 {
        self.0 + position as u64
    }

    #[inline(always)]
    fn block(self, position: usize) -> Self {
        Self(self.at(position))
    }
}

impl Column<f64> for f64 {
    #[inline(always)]
    fn at(self, _: usize) -> f64 {
        self
    }

    #[inline(always)]
    fn block(self, _: usize) -> Self {
        self
    }
}

impl Membranes {
    /// Applies a volley.
    #[inline]
    pub(in crate::engine) fn receive_volley(&mut self, volley: &Volley<'_>, agenda: &mut Agenda) {
        match volley.row {
            _ if !volley.distinct || !self.clocks.is_empty() => self.one_by_one(volley, agenda),
            Row::Narrow(row) => self.choose_loop(row, volley, agenda),
            Row::Wide(row) => self.choose_loop(row, volley, agenda),
            Row::Span { first, .. } => self.choose_loop(Counting(first as u64), volley, agenda),
        }
    }

    #[inline(never)]
    fn one_by_one(&mut self, volley: &Volley<'_>, agenda: &mut Agenda) {
        for (target, weight) in volley.pulses(self.excitatory) {
            self.receive(target, volley.amplitude * weight, agenda);
        }
    }

    /// Gives the usual cases a loop each, free of what they do not need.
    #[inline(always)]
    fn choose_loop(&mut self, row: impl Column<u64>, volley: &Volley<'_>, agenda: &mut Agenda) {
        let (len, amplitude, excitatory) = (volley.row.len(), volley.amplitude, self.excitatory);
        let unlike_from = if self.alike { usize::MAX } else { excitatory };
        let class = move |neuron| usize::from(neuron >= unlike_from);
        let step = move |weight: f64, _| amplitude * weight;
        match (volley.common_weight(), volley.weights) {
            (Some(weight), _) if len == 1 => {
                self.receive(row.at(0) as usize, amplitude * weight, agenda)
            }
            (Some(weight), _) if self.alike => self.fan_out(len, row, weight, step, |_| 0, agenda),
            (_, Some(weights)) if self.alike => {
                self.fan_out(len, row, weights, step, |_| 0, agenda)
            }
            (_, Some(weights)) => self.fan_out(len, row, weights, step, class, agenda),
            (_, None) => {
                let steps = volley.by_class.map(|weight| amplitude * weight);
                let step = move |_, neuron| steps[usize::from(neuron >= excitatory)];
                self.fan_out(len, row, 0.0, step, class, agenda);
            }
        }
    }

    // A function of its own tells the compiler that `self`, the agenda and the levels do not overlap.
    #[inline(never)]
    fn fan_out<R: Column<u64>, W: Column<f64>>(
        &mut self,
        len: usize,
        row: R,
        weights: W,
        step: impl Fn(f64, usize) -> f64,
        class: impl Fn(usize) -> usize,
        agenda: &mut Agenda,
    ) {
        let levels = self.levels.as_mut_slice();
        let mut start = 0;
        while start < len {
            let count = PASS.min(len - start);
            let raise = |row: R, weights: W, at| {
                let neuron = row.at(at) as usize;
                self.frames[class(neuron)].raise(neuron, step(weights.at(at), neuron))
            };
            // From the end, so that the mask of hits only ever shifts by a constant.
            let mut hits = 0u128;
            for position in (count - count % BLOCK..count).rev() {
                hits = hits << 1 | u128::from(raise(row, weights, start + position).apply(levels));
            }
            for first in (0..count / BLOCK).rev().map(|block| start + block * BLOCK) {
                let (row, weights) = (row.block(first), weights.block(first));
                let bits = cpu::raise(levels, |lane| raise(row, weights, lane));
                hits = hits << BLOCK | u128::from(bits);
            }
            if hits != 0 {
                let mut schedule = agenda.part(self.base, levels.len(), self.now);
                while hits != 0 {
                    let at = start + hits.trailing_zeros() as usize;
                    hits &= hits - 1;
                    let neuron = row.at(at) as usize;
                    let step = step(weights.at(at), neuron);
                    self.frames[class(neuron)].cross(neuron, step, self.now, levels, &mut schedule);
                }
            }
            start += count;
        }
    }
}
