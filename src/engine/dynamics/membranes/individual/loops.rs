//! The inner loop for neurons that keep their own clocks.

use super::Individuals;
use crate::cpu;
use crate::engine::dynamics::{Progress, PulseTrain, Volley, VolleyWeights};
use crate::engine::queue::FiringQueue;
use crate::learning::masked;
use crate::network::indices::Row;
use crate::neuron::{Drift, DriftKind};

/// The pulses whose exponentials are worked out together.
const CHUNK: usize = 32;

/// Its target in the module, its step and its time.
type Pulse = (usize, f64, f64);

/// What a pulse reads and writes. Borrowed apart, the arrays stay in registers.
struct Arrays<'a> {
    states: &'a mut [f64],
    clocks: &'a mut [f64],
    recoveries: &'a [f64],
    drifts: &'a [(Drift, f64)],
    class_border: Option<usize>,
}

impl Arrays<'_> {
    #[inline(always)]
    fn drift(&self, neuron: usize) -> &(Drift, f64) {
        &self.drifts[self.class_border.map_or(neuron, |border| usize::from(neuron >= border))]
    }

    /// Applies a pulse that finds and leaves the neuron below the state that is near its threshold.
    /// Says whether the pulse needs a closer look instead. `after` moves a state on by some span.
    #[inline(always)]
    fn raise(
        &mut self,
        neuron: usize,
        step: f64,
        now: f64,
        after: impl Fn(&Drift, f64, f64) -> f64,
    ) -> bool {
        let (state, clock, (drift, near)) =
            (self.states[neuron], self.clocks[neuron], self.drift(neuron));
        // A refractory neuron takes a step of 0 after a span of 0, which needs no branch.
        let step = masked(now >= self.recoveries[neuron], step);
        let before = after(drift, state, larger(now - clock, 0.0));
        let raised = larger(before + step, drift.floor());
        if larger(larger(before, raised), state) >= *near {
            return true;
        }
        (self.states[neuron], self.clocks[neuron]) = (raised, larger(now, clock));
        false
    }
}

/// One instruction, which gives `b` if `a` is NaN.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Individuals {
    #[inline(always)]
    fn arrays(&mut self) -> Arrays<'_> {
        let (clocks, class_border) = (&mut self.clocks[..self.states.len()], self.class_border);
        let recoveries = &self.recoveries[..self.states.len()];
        Arrays { states: &mut self.states, clocks, recoveries, drifts: &self.drifts, class_border }
    }

    /// Applies one pulse. Gives the time at which the neuron now fires, if the pulse has queued it.
    #[inline]
    pub(in crate::engine) fn receive(
        &mut self,
        neuron: usize,
        step: f64,
        now: f64,
        firings: &mut FiringQueue,
    ) -> f64 {
        match self.arrays().raise(neuron, step, now, Drift::after) {
            true => self.receive_near_threshold(neuron, step, now, firings),
            false => f64::INFINITY,
        }
    }

    /// Applies the pulses in turn, until one makes its neuron fire in this instant.
    pub(in crate::engine) fn receive_until_firing(
        &mut self,
        volley: &Volley<'_>,
        now: f64,
        firings: &mut FiringQueue,
    ) -> Progress {
        let (amplitude, len) = (volley.amplitude, volley.len());
        match (volley.targets, volley.weights) {
            (Row::Narrow(row), VolleyWeights::Same(weight)) => {
                self.in_turn(len, |at| (row[at].into(), amplitude * weight, now), false, firings)
            }
            (Row::Narrow(row), VolleyWeights::Each(weights)) => self.in_turn(
                len,
                |at| (row[at].into(), amplitude * weights[at], now),
                false,
                firings,
            ),
            (row, _) => self.in_turn(
                len,
                |at| (row.get(at), amplitude * volley.weight(at), now),
                false,
                firings,
            ),
        }
    }

    /// Applies the first pulse, and those after it that come before `bound`, or some of them.
    pub(in crate::engine) fn receive_train(
        &mut self,
        train: &PulseTrain<'_>,
        bound: f64,
        firings: &mut FiringQueue,
    ) -> Progress {
        let PulseTrain { times, sources, step, awaits_firings, .. } = *train;
        let len = 1 + times[1..].iter().take_while(|&&time| time < bound).count();
        self.in_turn(
            len,
            |at| (train.target(sources[at]), step, times[at]),
            awaits_firings,
            firings,
        )
    }

    /// Applies so many pulses, until one makes its neuron fire at once, or, if it `awaits_firings`,
    /// at any time.
    #[inline(never)]
    fn in_turn(
        &mut self,
        len: usize,
        pulse: impl Fn(usize) -> Pulse,
        awaits_firings: bool,
        firings: &mut FiringQueue,
    ) -> Progress {
        let mut turns = Turns {
            progress: Progress { taken: 0, foreign: 0, fired: false },
            awaits_firings,
            is_over: false,
        };
        match self.kind {
            DriftKind::Exponential if len > 2 => {
                let (mut exponents, mut changes) = ([0.0; CHUNK], [0.0; CHUNK]);
                while turns.progress.taken < len && !turns.is_over {
                    let (start, first) = (turns.progress.taken, self.first);
                    let (count, arrays) = (CHUNK.min(len - start), self.arrays());
                    for (at, exponent) in exponents[..count].iter_mut().enumerate() {
                        let (target, _, time) = pulse(start + at);
                        let neuron = target.wrapping_sub(first).min(arrays.states.len() - 1);
                        *exponent = arrays
                            .drift(neuron)
                            .0
                            .exponent(larger(time - arrays.clocks[neuron], 0.0));
                    }
                    let fours =
                        changes.as_chunks_mut::<4>().0.iter_mut().zip(exponents.as_chunks().0);
                    cpu::with_wide_vectors(
                        #[inline(always)]
                        || {
                            for (changes, &[a, b, c, d]) in fours.take(count.div_ceil(4)) {
                                *changes = [
                                    Drift::change(a),
                                    Drift::change(b),
                                    Drift::change(c),
                                    Drift::change(d),
                                ];
                            }
                        },
                    );
                    let after = |at: usize, drift: &Drift, state, span| {
                        let (exponent, slot) = (drift.exponent(span), (at - start) % CHUNK);
                        // An earlier pulse of the chunk may have moved the clock.
                        let is_known = exponent == exponents[slot];
                        drift.after_change(
                            state,
                            if is_known { changes[slot] } else { change_of(exponent) },
                        )
                    };
                    self.take_turns(&mut turns, start + count, &pulse, after, firings);
                }
            }
            DriftKind::LinearAboveZero => {
                let after =
                    |_, drift: &Drift, state, span| drift.after_linear_above_zero(state, span);
                self.take_turns(&mut turns, len, &pulse, after, firings);
            }
            _ => self.take_turns(
                &mut turns,
                len,
                &pulse,
                |_, drift, state, span| drift.after(state, span),
                firings,
            ),
        }
        turns.progress
    }

    /// Goes on up to the pulse at `end`.
    #[inline(always)]
    fn take_turns(
        &mut self,
        turns: &mut Turns,
        end: usize,
        pulse: impl Fn(usize) -> Pulse,
        after: impl Fn(usize, &Drift, f64, f64) -> f64,
        firings: &mut FiringQueue,
    ) {
        let (first, neurons, progress) = (self.first, self.states.len(), &mut turns.progress);
        while progress.taken < end && !turns.is_over {
            let mut arrays = self.arrays();
            let stop = (progress.taken..end).find(|&at| {
                let (target, step, time) = pulse(at);
                let (neuron, after) = (target.wrapping_sub(first), |drift: &Drift, state, span| {
                    after(at, drift, state, span)
                });
                neuron >= neurons || arrays.raise(neuron, step, time, after)
            });
            progress.taken = stop.map_or(end, |at| at + 1);
            let Some((target, step, time)) = stop.map(&pulse) else { return };
            if target.wrapping_sub(first) >= neurons {
                progress.foreign += 1;
                continue;
            }
            let firing = self.receive_near_threshold(target - first, step, time, firings);
            progress.fired = firing <= time;
            turns.is_over = progress.fired || turns.awaits_firings && firing < f64::INFINITY;
        }
    }
}

struct Turns {
    progress: Progress,
    awaits_firings: bool,
    is_over: bool,
}

#[cold]
fn change_of(exponent: f64) -> f64 {
    if exponent == 0.0 { 0.0 } else { Drift::change(exponent) }
}
