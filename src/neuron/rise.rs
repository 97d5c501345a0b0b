//! The rise of an active neuron, `dx/dt = x²/a + bias` with `x = S − 1`, which ends in a pole.
//!
//! The *usual* forms have no branch, so that a loop over them takes several neurons at a time.

use std::hint::select_unpredictable as select;

use super::functions::{
    LOWEST_SQUARE, SMALL_SQUARE, atan_over_x, atanh, nearest_turn, tanh, x_cot_x,
};

#[derive(Clone, Copy)]
pub(crate) struct Rise {
    pub(crate) a: f64,
    pub(crate) bias: f64,
}

impl Rise {
    /// The `x` at which a negative bias cancels the rise, and a positive one doubles it.
    #[inline(always)]
    pub(super) fn balance(self) -> f64 {
        (self.a * self.bias.abs()).sqrt()
    }

    /// The time from `x` to the pole; infinite if a negative bias outweighs `x`.
    #[inline(always)]
    pub(super) fn time_to_pole(self, x: f64) -> f64 {
        if self.bias == 0.0 {
            return self.a / x;
        }
        match self.usual_time_to_pole(x) {
            (time, true) => time,
            _ if x > self.balance() => atanh(self.balance(), x) * (self.a / self.balance()),
            _ => f64::INFINITY,
        }
    }

    /// The same, and whether it holds, as it does unless the bias is far below 0.
    #[inline(always)]
    pub(crate) fn usual_time_to_pole(self, x: f64) -> (f64, bool) {
        let Self { a, bias } = self;
        let balance = select(bias > 0.0, self.balance(), 0.0);
        let [angle, sine, cosine] = nearest_turn(balance, x);
        let is_turned = angle > 0.0;
        let numerator = select(is_turned, a * (balance * cosine - x * sine), a);
        let rest = numerator / select(is_turned, balance * (x * cosine + balance * sine), x);
        let turn = select(is_turned, angle * (a / balance), 0.0);
        (turn + rest * atan_over_x(bias / a * (rest * rest)), a * bias >= -SMALL_SQUARE * (x * x))
    }

    /// The `x` at this `time` before the pole.
    #[inline(always)]
    pub(super) fn before_pole(self, time: f64) -> f64 {
        if self.bias == 0.0 {
            return self.a / time;
        }
        match self.usual_before_pole(time) {
            (x, true) => x,
            _ => self.balance() / tanh(self.balance() / self.a * time),
        }
    }

    /// The same, and whether it holds.
    #[inline(always)]
    pub(crate) fn usual_before_pole(self, time: f64) -> (f64, bool) {
        let square = self.bias / self.a * (time * time);
        let (numerator, denominator) = select(self.bias == 0.0, (1.0, 1.0), x_cot_x(square));
        (self.a * numerator / (time * denominator), square >= LOWEST_SQUARE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_to_the_pole_is_an_arc_tangent() {
        let mut rng = crate::SeededRng::new(1);
        for _ in 0..100_000 {
            let [a, bias, x] = [(); 3].map(|()| (12.0 * rng.uniform() - 8.0).exp());
            let (rise, balance) = (Rise { a, bias }, (a * bias).sqrt());
            let expected = balance.atan2(x) * a / balance;
            assert!((rise.time_to_pole(x) / expected - 1.0).abs() < 4e-14, "{a}, {bias}, {x}");
        }
    }

    #[test]
    fn with_no_bias_the_usual_forms_give_the_bits_of_the_plain_ones() {
        let mut rng = crate::SeededRng::new(1);
        for _ in 0..1_000 {
            let (rise, x) = (Rise { a: 3.0 * rng.uniform(), bias: 0.0 }, rng.uniform());
            assert_eq!(rise.usual_time_to_pole(x), (rise.time_to_pole(x), true));
            assert_eq!(rise.usual_before_pole(x), (rise.before_pole(x), true));
        }
    }
}
