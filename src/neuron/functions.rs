//! The functions that a bias needs. They use nothing but arithmetic, so their bits never change.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

use crate::math::log_of_normal;

/// `exp(x) − 1` for `x ≤ 0`. It has no branch, so a loop over it takes several numbers at a time.
#[inline(always)]
pub(super) fn exp_m1(x: f64) -> f64 {
    /// `1/n!`.
    const TAYLOR: [f64; 14] = {
        let (mut terms, mut n) = ([1.0; 14], 1);
        while n < terms.len() {
            terms[n] = terms[n - 1] / n as f64;
            n += 1;
        }
        terms
    };
    /// Adding it leaves the nearest whole number in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    // The rounding of the reduction grows with |x|, but the result shrinks faster.
    let x = if x > -60.0 { x } else { -60.0 };
    let rounded = x * LOG2_E + ROUNDER;
    let scale = f64::from_bits(1f64.to_bits().wrapping_add(rounded.to_bits() << 52));
    let rest = x - (rounded - ROUNDER) * LN_2;
    let (square, fourth) = (rest * rest, (rest * rest) * (rest * rest));
    let four = |n: usize| {
        (TAYLOR[n] + rest * TAYLOR[n + 1]) + square * (TAYLOR[n + 2] + rest * TAYLOR[n + 3])
    };
    let series = rest + square * (four(2) + fourth * (four(6) + fourth * four(10)));
    (scale - 1.0) + scale * series
}

/// `ln(1 + x)` for `x ≥ 0`.
#[inline]
pub(super) fn ln_1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    // The quotient makes up for what the sum has rounded away.
    if sum == 1.0 || sum == f64::INFINITY { x } else { log_of_normal(sum) * (x / (sum - 1.0)) }
}

/// For `x ≥ 0`.
pub(super) fn tanh(x: f64) -> f64 {
    let fall = exp_m1(-2.0 * x);
    fall.abs() / (2.0 + fall)
}

/// `atanh(y/x)` for `0 ≤ y ≤ x`.
pub(super) fn atanh(y: f64, x: f64) -> f64 {
    0.5 * ln_1p(2.0 * y / (x - y))
}

/// Above this, [`x_cot_x`] holds for a negative square too.
pub(super) const LOWEST_SQUARE: f64 = -2.5;

/// `x·cot(x)` as a numerator and a denominator, from the `square` of an `x` up to π/2. A negative
/// square gives `x·coth(x)`. These are eleven terms of Lambert's continued fraction.
#[inline(always)]
pub(super) fn x_cot_x(square: f64) -> (f64, f64) {
    const COSINE: [f64; 6] =
        [13_749_310_575.0, -6_547_290_750.0, 413_513_100.0, -7_567_560.0, 45_045.0, -66.0];
    const SINE: [f64; 6] =
        [13_749_310_575.0, -1_964_187_225.0, 64_324_260.0, -675_675.0, 2_145.0, -1.0];
    let fourth = square * square;
    let sum = |c: [f64; 6]| {
        (c[0] + square * c[1]) + fourth * ((c[2] + square * c[3]) + fourth * (c[4] + square * c[5]))
    };
    (sum(COSINE), sum(SINE))
}

/// Up to this size of its square, [`atan_over_x`] holds.
pub(super) const SMALL_SQUARE: f64 = 0.07;

/// `atan(x)/x` from the `square` of a small `x`. A negative square gives `atanh(x)/x`.
#[inline(always)]
pub(super) fn atan_over_x(square: f64) -> f64 {
    let fourth = square * square;
    let pair = |n: f64| 1.0 / n - square * (1.0 / (n + 2.0));
    let four = |n: f64| pair(n) + fourth * pair(n + 4.0);
    four(1.0) + (fourth * fourth) * (four(9.0) + (fourth * fourth) * four(17.0))
}

/// `atan(y/x)` for `x` and `y` of at least 0. It turns the point by the nearest multiple of π/16,
/// which leaves an angle that a short series covers.
#[inline]
pub(super) fn atan(y: f64, x: f64) -> f64 {
    const SINES: [f64; 9] = [
        0.0,
        0.195_090_322_016_128_28,
        0.382_683_432_365_089_8,
        0.555_570_233_019_602_2,
        FRAC_1_SQRT_2,
        0.831_469_612_302_545_2,
        0.923_879_532_511_286_7,
        0.980_785_280_403_230_4,
        1.0,
    ];
    /// The slopes halfway between the multiples.
    const BORDERS: [f64; 8] = [0.0985, 0.3033, 0.5345, 0.8207, 1.2185, 1.8709, 3.2966, 10.153];
    let turns: usize = BORDERS.iter().map(|slope| usize::from(y > slope * x)).sum();
    let (sine, cosine) = (SINES[turns], SINES[8 - turns]);
    let slope = (y * cosine - x * sine) / (x * cosine + y * sine);
    turns as f64 * (PI / 16.0) + slope * atan_over_x(slope * slope)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_function_agrees_with_the_standard_library() {
        let mut rng = crate::SeededRng::new(1);
        for _ in 0..100_000 {
            let (x, fraction) = ((40.0 * rng.uniform() - 35.0).exp(), rng.uniform());
            let (angle, small) =
                (fraction * (-LOWEST_SQUARE).sqrt(), fraction * SMALL_SQUARE.sqrt());
            let ratio = |(numerator, denominator): (f64, f64)| numerator / denominator;
            for (ours, theirs) in [
                (exp_m1(-x), (-x).exp_m1()),
                (ln_1p(x), x.ln_1p()),
                (tanh(x), x.tanh()),
                (atanh(fraction, 1.0), fraction.atanh()),
                (1.0 + ratio(x_cot_x(angle * angle)), 1.0 + angle / angle.tan()),
                (ratio(x_cot_x(-angle * angle)), angle / angle.tanh()),
                (atan_over_x(small * small), small.atan() / small),
                (atan_over_x(-small * small), small.atanh() / small),
                (atan(x, fraction), x.atan2(fraction)),
            ] {
                assert!(
                    (ours / theirs - 1.0).abs() < 4e-14,
                    "{ours} for {theirs}: {x}, {fraction}"
                );
            }
        }
    }
}
