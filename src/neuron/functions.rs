//! The functions that a bias needs. They use nothing but arithmetic, so their bits never change.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_6, LN_2, LOG2_E};
use std::hint::select_unpredictable;

use crate::math::log_of_normal;

/// `1/n!`.
const TAYLOR: [f64; 14] = {
    let (mut terms, mut n) = ([1.0; 14], 1);
    while n < terms.len() {
        terms[n] = terms[n - 1] / n as f64;
        n += 1;
    }
    terms
};

/// Four terms of the exponential series from number `n` on, over the power of the first.
#[inline(always)]
fn four_terms(x: f64, n: usize) -> f64 {
    (TAYLOR[n] + x * TAYLOR[n + 1]) + (x * x) * (TAYLOR[n + 2] + x * TAYLOR[n + 3])
}

/// `exp(x)` for an `x` within 0.2 of 0.
#[inline(always)]
pub(crate) fn exp_of_small(x: f64) -> f64 {
    let fourth = (x * x) * (x * x);
    four_terms(x, 0) + fourth * (four_terms(x, 4) + fourth * four_terms(x, 8))
}

/// `exp(x)` for an `x` that is not far above 0. It never gets as small as 0.
#[inline(always)]
pub(crate) fn exp_of_any(x: f64) -> f64 {
    let (scale, series) = exp_in_parts(x);
    scale + scale * series
}

/// `exp(x) − 1` for `x ≤ 0`.
#[inline(always)]
pub(super) fn exp_m1(x: f64) -> f64 {
    let (scale, series) = exp_in_parts(x);
    (scale - 1.0) + scale * series
}

/// Writes `exp(x)` as `scale·(1 + series)`. It has no branch, so a loop over it takes several
/// numbers at a time.
#[inline(always)]
fn exp_in_parts(x: f64) -> (f64, f64) {
    /// Adding it leaves the nearest whole number in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    // The rounding of the reduction grows with |x|, but the result shrinks faster.
    let x = if x > -700.0 { x } else { -700.0 };
    let rounded = x * LOG2_E + ROUNDER;
    let scale = f64::from_bits(1f64.to_bits().wrapping_add(rounded.to_bits() << 52));
    let rest = x - (rounded - ROUNDER) * LN_2;
    let (fourth, four) = ((rest * rest) * (rest * rest), |n| four_terms(rest, n));
    (scale, rest + (rest * rest) * (four(2) + fourth * (four(6) + fourth * four(10))))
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
pub(super) const SMALL_SQUARE: f64 = 0.072;

/// `atan(x)/x` from the `square` of a small `x`. A negative square gives `atanh(x)/x`.
#[inline(always)]
pub(super) fn atan_over_x(square: f64) -> f64 {
    let fourth = square * square;
    let pair = |n: f64| 1.0 / n - square * (1.0 / (n + 2.0));
    let four = |n: f64| pair(n) + fourth * pair(n + 4.0);
    four(1.0) + (fourth * fourth) * (four(9.0) + (fourth * fourth) * four(17.0))
}

/// The multiple of π/6 that is nearest to the angle of a point with `x` and `y` of at least 0, with
/// its sine and its cosine. Turning the point back by it leaves an angle that [`atan_over_x`] covers.
#[inline(always)]
pub(super) fn nearest_turn(y: f64, x: f64) -> [f64; 3] {
    const HALF_ROOT_OF_3: f64 = 0.866_025_403_784_438_6;
    let choose = |[first, second, third, last]: [f64; 4]| {
        let low = select_unpredictable(y > 0.267_95 * x, second, first);
        let high = select_unpredictable(y > 3.732_05 * x, last, third);
        select_unpredictable(y > x, high, low)
    };
    [
        choose([0.0, FRAC_PI_6, FRAC_PI_3, FRAC_PI_2]),
        choose([0.0, 0.5, HALF_ROOT_OF_3, 1.0]),
        choose([1.0, HALF_ROOT_OF_3, 0.5, 0.0]),
    ]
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
                (exp_of_any(0.2 - 9.0 * fraction), (0.2 - 9.0 * fraction).exp()),
                (exp_of_small(0.4 * fraction - 0.2), (0.4 * fraction - 0.2).exp()),
                (ln_1p(x), x.ln_1p()),
                (tanh(x), x.tanh()),
                (atanh(fraction, 1.0), fraction.atanh()),
                (1.0 + ratio(x_cot_x(angle * angle)), 1.0 + angle / angle.tan()),
                (ratio(x_cot_x(-angle * angle)), angle / angle.tanh()),
                (atan_over_x(small * small), small.atan() / small),
                (atan_over_x(-small * small), small.atanh() / small),
            ] {
                assert!(
                    (ours / theirs - 1.0).abs() < 4e-14,
                    "{ours} for {theirs}: {x}, {fraction}"
                );
            }
        }
    }
}
