//! What a pulse does to the stored level of a neuron, at one instant.

use super::ACTIVE;
use crate::cpu::{self, Raise};
use crate::engine::queue::Schedule;
use crate::neuron::Curve;
use crate::{Decay, Neuron};

/// The parameters of one class of neurons, and the conversion at one instant:
/// `level = zero + state·gain`.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    curve: Curve,
    exponential: bool,
    /// The slope, or the inverse of the time constant.
    rate: f64,
    /// The lowest state: 0, or −∞ under an exponential decay.
    lowest: f64,
    zero: f64,
    gain: f64,
    /// The level of the threshold.
    limit: f64,
    /// The multiple of [`ANCHOR_SPACING`] that was last needed, and its exponential.
    anchor: (f64, f64),
}

/// The part of a frame that a pulse needs until it reaches the threshold.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    floor: f64,
    threshold: f64,
    rate: f64,
}

impl Bounds {
    /// As [`Frame::raise`] after [`Frame::with_gain`].
    #[inline(always)]
    pub(super) fn raise_with_gain(self, neuron: usize, step: f64, gain: f64) -> Raise {
        Raise { index: neuron, floor: self.floor, lift: step * gain, limit: self.threshold * gain }
    }

    /// The same after [`Frame::with_loss`]. Levels with a linear decay have a floor of 0.
    #[inline(always)]
    pub(super) fn raise_with_loss(self, neuron: usize, step: f64, since_origin: f64) -> Raise {
        let zero = self.rate * since_origin;
        Raise { index: neuron, floor: zero + 0.0, lift: step, limit: zero + self.threshold }
    }
}

const ANCHOR_SPACING: f64 = 1.0 / 32.0;

impl Frame {
    /// The frame at the origin, where levels are states.
    pub(super) fn new(neuron: &Neuron) -> Self {
        let (exponential, rate) = match neuron.decay {
            Decay::Linear(slope) => (false, slope),
            Decay::Exponential(tau) => (true, 1.0 / tau),
        };
        let curve = neuron.curve();
        Self {
            curve,
            exponential,
            rate,
            lowest: neuron.floor,
            zero: 0.0,
            gain: 1.0,
            limit: curve.threshold,
            anchor: (0.0, 1.0),
        }
    }

    pub(super) fn with_rate(self, rate: f64) -> Self {
        Self { rate, ..self }
    }

    #[inline(always)]
    pub(super) fn move_to(&mut self, since_origin: f64) {
        if self.exponential {
            self.gain = self.gain_at(since_origin);
        } else {
            self.zero = self.rate * since_origin;
        }
        self.limit = self.zero + self.curve.threshold * self.gain;
    }

    #[inline(always)]
    pub(super) fn bounds(&self) -> Bounds {
        Bounds { floor: self.lowest + 0.0, threshold: self.curve.threshold, rate: self.rate }
    }

    /// That of an exponential decay, so long after the origin.
    #[inline(always)]
    pub(super) fn gain_at(&mut self, since_origin: f64) -> f64 {
        self.exp(self.rate * since_origin)
    }

    /// The frame at a time at which the decay is exponential and has this `gain`.
    #[inline(always)]
    pub(super) fn with_gain(&self, gain: f64) -> Self {
        Self { zero: 0.0, gain, limit: self.curve.threshold * gain, ..*self }
    }

    /// The frame of a linear decay, so long after the origin.
    #[inline(always)]
    pub(super) fn with_loss(&self, since_origin: f64) -> Self {
        let zero = self.rate * since_origin;
        Self { zero, gain: 1.0, limit: zero + self.curve.threshold, ..*self }
    }

    #[inline(always)]
    pub(super) fn is_exponential(&self) -> bool {
        self.exponential
    }

    /// `exp(x)` to about an ulp, and a function of `x` alone. Events come close together, so the
    /// anchor below `x` is mostly the last one, and a short series covers the rest.
    #[inline(always)]
    fn exp(&mut self, x: f64) -> f64 {
        self.anchor_below(x);
        exp_from(self.anchor, x)
    }

    #[inline(always)]
    fn anchor_below(&mut self, x: f64) {
        if !(self.anchor.0..self.anchor.0 + ANCHOR_SPACING).contains(&x) {
            let anchor = f64::from((x / ANCHOR_SPACING) as u32) * ANCHOR_SPACING;
            self.anchor = (anchor, crate::math::exp(anchor));
        }
    }

    /// Works out the `gains` at ascending `times`, several at once.
    pub(super) fn find_gains(&mut self, mut times: &[f64], origin: f64, mut gains: &mut [f64]) {
        let rate = self.rate;
        let exponent = |time: f64| rate * (time - origin);
        while let (Some(&first), Some(&last)) = (times.first(), times.last()) {
            self.anchor_below(exponent(first));
            let anchor = self.anchor;
            let is_near = |time: f64| exponent(time) < anchor.0 + ANCHOR_SPACING;
            let count = if is_near(last) {
                times.len()
            } else {
                times.iter().take_while(|&&it| is_near(it)).count()
            };
            let ((near, later), (done, rest)) =
                (times.split_at(count.max(1)), gains.split_at_mut(count.max(1)));
            cpu::with_wide_vectors(
                #[inline(always)]
                || {
                    done.iter_mut()
                        .zip(near)
                        .for_each(|(gain, &time)| *gain = exp_from(anchor, exponent(time)))
                },
            );
            (times, gains) = (later, rest);
        }
    }

    /// The state of a passive neuron. A level below the floor has decayed or been inhibited to rest.
    #[inline(always)]
    pub(super) fn state(&self, level: f64) -> f64 {
        (level - self.zero).max(self.lowest) * self.gain.recip()
    }

    /// The level of a `state` that a neuron has so long after the origin, or before it.
    pub(super) fn level(&self, state: f64, since_origin: f64) -> f64 {
        match self.exponential {
            _ if state == 0.0 => 0.0,
            true => state * crate::math::exp(self.rate * since_origin),
            false => state + self.rate * since_origin,
        }
    }

    /// What a `step` does to the level of a `neuron`.
    #[inline(always)]
    pub(super) fn raise(&self, neuron: usize, step: f64) -> Raise {
        Raise {
            index: neuron,
            floor: self.zero + self.lowest,
            lift: step * self.gain,
            limit: self.limit,
        }
    }

    /// Completes a `step` that has raised a neuron's level to the limit or over it. Gives the time
    /// at which it now fires, which is infinite if it does not, or if the step was ignored.
    #[inline(always)]
    pub(super) fn cross(
        &self,
        neuron: usize,
        step: f64,
        now: f64,
        levels: &mut [f64],
        schedule: &mut Schedule<'_>,
    ) -> f64 {
        let (raised, due) = (levels[neuron], schedule.due(neuron));
        if due <= now {
            return f64::INFINITY;
        }
        // Taking the step off again this way gives exactly 0 for a neuron that was at rest.
        let passive = (raised - (self.zero + step * self.gain)) * self.gain.recip();
        let before = select(raised >= ACTIVE, self.curve.rising_state(due - now), passive);
        self.settle(neuron, before + step, now, levels, schedule)
    }

    /// Gives a neuron its `state`, and schedules, moves or cancels its firing to match.
    #[inline(always)]
    pub(super) fn settle(
        &self,
        neuron: usize,
        state: f64,
        now: f64,
        levels: &mut [f64],
        schedule: &mut Schedule<'_>,
    ) -> f64 {
        let active = state >= self.curve.threshold;
        levels[neuron] = select(active, ACTIVE, self.zero + state * self.gain);
        // As a maximum, because the compiler would turn a choice into a branch around the division.
        let (firing, never) = (now + self.curve.latency(state), select(active, 0.0, f64::INFINITY));
        let firing = if firing > never { firing } else { never };
        schedule.set(neuron, firing);
        firing
    }
}

/// `exp(x)` from an `anchor` a little below `x` and its exponential.
#[inline(always)]
fn exp_from(anchor: (f64, f64), x: f64) -> f64 {
    let rest = x - anchor.0;
    let square = rest * rest;
    let low = 1.0 / 2.0 + rest * (1.0 / 6.0);
    let middle = 1.0 / 24.0 + rest * (1.0 / 120.0);
    let high = 1.0 / 720.0 + rest * (1.0 / 5040.0);
    let series = (rest + square * low) + (square * square) * (middle + square * high);
    anchor.1 + anchor.1 * series
}

/// Chooses without a branch, where no processor could guess which way it goes.
#[inline(always)]
pub(super) fn select(condition: bool, yes: f64, no: f64) -> f64 {
    f64::from_bits(std::hint::select_unpredictable(condition, yes.to_bits(), no.to_bits()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_within_two_ulps_whatever_came_before() {
        let (mut frame, mut rng) = (Frame::new(&Neuron::new()), crate::SeededRng::new(1));
        let mut x = 0.0;
        for _ in 0..100_000 {
            x = (x + 0.01 * rng.uniform()) % 32.0;
            let value = frame.exp(x);
            assert!(value.to_bits().abs_diff(crate::math::exp(x).to_bits()) <= 2, "exp({x})");
            assert_eq!(value, Frame::new(&Neuron::new()).exp(x));
        }
    }
}
