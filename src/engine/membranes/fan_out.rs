//! The inner loop: applies a whole volley with no branch for each pulse.
//!
//! It first raises every target and notes the few that reach the limit, then completes those. The
//! arithmetic is that of [`Membranes::receive`], so the result is the same to the bit.

use super::Membranes;
use crate::engine::agenda::Agenda;
use crate::engine::volley::{RowWeights, Volley};
use crate::network::rows::Row;

/// Pulses per pass, so that a byte counts the hits and indexes them without a bounds check.
const PASS: usize = 255;

impl Membranes {
    /// Applies a volley.
    #[inline]
    pub(in crate::engine) fn receive_volley(&mut self, volley: &Volley<'_>, agenda: &mut Agenda) {
        if !volley.distinct || !self.clocks.is_empty() {
            for (position, target) in volley.row.iter().enumerate() {
                self.receive(
                    target,
                    volley.amplitude * volley.weights.at(position, target),
                    agenda,
                );
            }
            return;
        }
        let len = volley.row.len();
        match volley.row {
            Row::Narrow(row) => self.choose_loop(len, |at| row[at].into(), volley, agenda),
            Row::Wide(row) => self.choose_loop(len, |at| row[at] as usize, volley, agenda),
            Row::Span { first, .. } => self.choose_loop(len, |at| first + at, volley, agenda),
        }
    }

    /// Gives the usual cases a loop each, free of what they do not need.
    #[inline(always)]
    fn choose_loop(
        &mut self,
        len: usize,
        target: impl Fn(usize) -> usize,
        volley: &Volley<'_>,
        agenda: &mut Agenda,
    ) {
        let Volley { weights, amplitude, .. } = *volley;
        match weights {
            RowWeights::Same(weight) if self.alike => {
                self.fan_out(len, target, |_| 0, |_, _| amplitude * weight, agenda);
            }
            RowWeights::Each(weights) if self.alike => {
                let weights = &weights[..len];
                self.fan_out(len, target, |_| 0, |at, _| amplitude * weights[at], agenda);
            }
            _ => {
                let boundary = if self.alike { usize::MAX } else { self.excitatory };
                let class = |neuron| usize::from(neuron >= boundary);
                self.fan_out(
                    len,
                    target,
                    class,
                    |at, neuron| amplitude * weights.at(at, neuron),
                    agenda,
                );
            }
        }
    }

    #[inline(always)]
    fn fan_out(
        &mut self,
        len: usize,
        target: impl Fn(usize) -> usize,
        class: impl Fn(usize) -> usize,
        step: impl Fn(usize, usize) -> f64,
        agenda: &mut Agenda,
    ) {
        let frames = self.frames;
        let mut hits = [0u8; PASS + 1];
        let mut start = 0;
        while start < len {
            let end = len.min(start + PASS);
            let levels = self.levels.as_mut_slice();
            let mut count = 0u8;
            for at in start..end {
                let neuron = target(at);
                let frame = &frames[class(neuron)];
                let raised = frame.raise(levels[neuron], step(at, neuron));
                levels[neuron] = raised;
                hits[usize::from(count)] = (at - start) as u8;
                count = count.wrapping_add((raised >= frame.limit).into());
            }
            for &hit in &hits[..count.into()] {
                let at = start + usize::from(hit);
                let neuron = target(at);
                self.cross(neuron, class(neuron), step(at, neuron), agenda);
            }
            start = end;
        }
    }
}
