//! Completes the pulses of a volley that need a closer look, several at a time.
//!
//! Most of them reach an active neuron or make one active, and then each takes two long series. Those
//! are worked out in vectors, with the bits of [`Individuals::complete`], which gets all the others.

use super::level::Conversion;
use super::{ACTIVE, Individuals};
use crate::cpu;
use crate::engine::dynamics::membranes::frame::select;
use crate::engine::queue::FiringQueue;
use crate::neuron::Rise;

const LANES: usize = 8;

/// Pulses of one instant to distinct neurons.
#[derive(Default)]
pub(super) struct Hits<C> {
    len: usize,
    neurons: [usize; LANES],
    steps: [f64; LANES],
    conversions: [C; LANES],
}

/// What the vectors read, and the latencies that they give.
#[derive(Default)]
struct Lanes {
    /// The time to the firing; 0 if the neuron was passive, and NaN if it is neither.
    remaining: [f64; LANES],
    /// The state before the pulse, if it was passive.
    passive: [f64; LANES],
    steps: [f64; LANES],
    thresholds: [f64; LANES],
    biases: [f64; LANES],
    /// NaN unless the neuron is now active, in the usual way.
    latencies: [f64; LANES],
}

impl<C: Conversion> Hits<C> {
    /// Adds a pulse, and says whether there is no room for more.
    #[inline(always)]
    pub(super) fn push(&mut self, neuron: usize, step: f64, conversion: C) -> bool {
        let lane = self.len % LANES;
        (self.neurons[lane], self.steps[lane], self.conversions[lane]) = (neuron, step, conversion);
        self.len += 1;
        self.len == LANES
    }
}

impl Lanes {
    #[inline(always)]
    fn find_latencies(&mut self, a: f64) {
        for lane in 0..LANES {
            let (rise, remaining) = (Rise { a, bias: self.biases[lane] }, self.remaining[lane]);
            let (x, was_usual) =
                rise.usual_before_pole(if remaining > 0.0 { remaining } else { 1.0 });
            let state =
                if remaining > 0.0 { 1.0 + x } else { self.passive[lane] } + self.steps[lane];
            let (latency, is_usual) = rise.usual_time_to_pole(state - 1.0);
            let holds = (remaining >= 0.0)
                & (was_usual | (remaining == 0.0))
                & is_usual
                & (state >= self.thresholds[lane]);
            self.latencies[lane] = if holds { latency } else { f64::NAN };
        }
    }
}

impl Individuals {
    /// Empties the `hits`.
    #[inline(never)]
    pub(super) fn complete_all<C: Conversion>(
        &mut self,
        hits: &mut Hits<C>,
        now: f64,
        firings: &mut FiringQueue,
    ) {
        let len = std::mem::take(&mut hits.len).min(LANES);
        let mut lanes =
            Lanes { steps: hits.steps, latencies: [f64::NAN; LANES], ..Lanes::default() };
        if let Some(a) = self.shared_rise.filter(|_| len > 1) {
            for (lane, &neuron) in hits.neurons[..len].iter().enumerate() {
                let (level, detail, due) =
                    (&self.levels[neuron], &self.details[neuron], firings.due(self.base + neuron));
                let is_active = (now >= detail.crossing) & (now < due);
                lanes.remaining[lane] =
                    select(level.is_watched(), select(is_active, due - now, f64::NAN), 0.0);
                let own = (detail.drift, self.class(neuron).0.floor);
                lanes.passive[lane] =
                    level.state_before(hits.steps[lane], hits.conversions[lane], own);
                (lanes.thresholds[lane], lanes.biases[lane]) = (detail.threshold, detail.bias);
            }
            cpu::with_wide_vectors(
                #[inline(always)]
                || lanes.find_latencies(a),
            );
        }
        for (lane, &neuron) in hits.neurons[..len].iter().enumerate() {
            let firing = now + lanes.latencies[lane];
            if firing < f64::INFINITY {
                self.watch(neuron, ACTIVE, now, now);
                firings.part(self.base, self.levels.len(), now).set(neuron, firing);
            } else {
                self.complete(neuron, (hits.steps[lane], now), hits.conversions[lane], firings);
            }
        }
    }
}
