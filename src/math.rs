//! Elementary functions whose bits decide spikes.
//!
//! They follow the method of fdlibm, and use only operations that IEEE 754 defines to the bit. So
//! neither the platform nor a later release of another crate changes them, and nothing here may.

use std::f64::consts::LOG2_E;

/// ln 2, in two parts of which the first has so few bits that its multiples are exact.
const LN_2: [f64; 2] =
    [f64::from_bits(0x3fe6_2e42_fee0_0000), f64::from_bits(0x3dea_39ef_3579_3c76)];

/// `e` to the power `x`.
#[inline]
pub(crate) fn exp(x: f64) -> f64 {
    /// Below this size, `x` needs no reduction: just over ½ ln 2.
    const REDUCED: f64 = f64::from_bits(0x3fd6_2e43 << 32);
    /// Below this size, the series ends after its linear term: just over 2⁻²⁸.
    const TINY: f64 = f64::from_bits(0x3e30_0001 << 32);

    let size = x.abs();
    if size < REDUCED {
        return if size < TINY { 1.0 + x } else { exp_of_difference(x, 0.0) };
    }
    // x = power · ln 2 + rest. Beyond these bounds the result is 0 or infinite anyway.
    let x = x.clamp(-750.0, 750.0);
    let power = (x * LOG2_E + 0.5f64.copysign(x)) as i32;
    let [high, low] = LN_2.map(|part| f64::from(power) * part);
    let value = exp_of_difference(x - high, low);
    if size < 700.0 {
        value * two_to(power)
    } else {
        // 2^power may be out of range. The first product is exact, so there is one rounding.
        value * two_to(power / 2) * two_to(power - power / 2)
    }
}

/// `exp(high − low)`, for a difference within ½ ln 2 of 0.
#[inline(always)]
fn exp_of_difference(high: f64, low: f64) -> f64 {
    /// The minimax polynomial for `(r · coth(r/2) − 2)/r²`, in `r²`.
    const SERIES: [u64; 5] = [
        0x3fc5_5555_5555_553e,
        0xbf66_c16c_16be_bd93,
        0x3f11_566a_af25_de2c,
        0xbebb_bd41_c5d2_6bf1,
        0x3e66_3769_72be_a4d0,
    ];
    let (rest, c) = (high - low, SERIES.map(f64::from_bits));
    let square = rest * rest;
    let series = c[0] + square * (c[1] + square * (c[2] + square * (c[3] + square * c[4])));
    let bent = rest - square * series;
    1.0 + (rest * bent / (2.0 - bent) - low + high)
}

#[inline(always)]
fn two_to(power: i32) -> f64 {
    f64::from_bits(((power + 1023) as u64) << 52)
}

/// The natural logarithm.
#[inline]
pub(crate) fn log(x: f64) -> f64 {
    if (f64::MIN_POSITIVE.to_bits()..f64::INFINITY.to_bits()).contains(&x.to_bits()) {
        log_of_normal(x)
    } else if x > 0.0 && x.is_finite() {
        let (power, fraction) = split(x * two_to(54));
        log_of_parts(power - 54.0, fraction, -0.0)
    } else if x == 0.0 {
        f64::NEG_INFINITY
    } else if x < 0.0 {
        f64::NAN
    } else {
        x
    }
}

/// The natural logarithm of a positive, normal `x`. It has no branch, so a loop over it takes
/// several numbers at a time.
#[inline(always)]
pub(crate) fn log_of_normal(x: f64) -> f64 {
    let (power, fraction) = split(x);
    log_of_parts(power, fraction, -0.0)
}

/// `ln(1 + x)`, with all its digits also where `x` is small.
pub(crate) fn log1p(x: f64) -> f64 {
    /// Strictly between these, `1 + x` lies between about √½ and √2.
    const REDUCED: [f64; 2] =
        [f64::from_bits(0xbfd2_bec5 << 32), f64::from_bits(0x3fda_827a << 32)];

    if x.abs() < two_to(-53) {
        return x;
    }
    if REDUCED[0] < x && x < REDUCED[1] {
        return log_of_parts(0.0, x, 0.0);
    }
    let sum = 1.0 + x;
    if sum <= 0.0 || !sum.is_finite() {
        return log(sum);
    }
    let (power, fraction) = split(sum);
    let rounded_off = if power < 2.0 { x - (sum - 1.0) } else { 1.0 - (sum - x) };
    log_of_parts(power, fraction, if power < 54.0 { rounded_off / sum } else { 0.0 })
}

/// `base` to the power `exponent`, neither of them negative. Squares and square roots are rounded
/// correctly, and the rest is good to about `exponent + |ln base|` units in the last place.
#[cfg(feature = "connectome")]
pub(crate) fn pow(base: f64, exponent: f64) -> f64 {
    let mut product = match exponent.fract() {
        0.0 => 1.0,
        0.5 => base.sqrt(),
        fraction => exp(fraction * log(base)),
    };
    let (mut bits, mut factor) = (exponent as u64, base);
    while bits > 0 {
        product *= if bits % 2 == 1 { factor } else { 1.0 };
        (bits, factor) = (bits / 2, factor * factor);
    }
    product
}

/// Writes a positive, normal `x` as `2^power · (1 + fraction)`, with the last factor between √½
/// and √2.
#[inline(always)]
fn split(x: f64) -> (f64, f64) {
    const ROOT_OF_HALF: u64 = 0x3fe6_a09e << 32;
    let shifted = x.to_bits() + (1f64.to_bits() - ROOT_OF_HALF);
    let power = small_to_float(shifted >> 52) - 1023.0;
    (power, f64::from_bits((shifted & MANTISSA) + ROOT_OF_HALF) - 1.0)
}

/// `ln(2^power · (1 + f))` plus a small `correction`. One of −0 costs no addition.
#[inline(always)]
fn log_of_parts(power: f64, f: f64, correction: f64) -> f64 {
    /// The minimax polynomial for `ln((1 + s)/(1 − s))/s − 2`, in `s²`.
    const SERIES: [u64; 7] = [
        0x3fe5_5555_5555_5593,
        0x3fd9_9999_9997_fa04,
        0x3fd2_4924_9422_9359,
        0x3fcc_71c5_1d8e_78af,
        0x3fc7_4664_96cb_03de,
        0x3fc3_9a09_d078_c69f,
        0x3fc2_f112_df3e_5244,
    ];
    let c = SERIES.map(f64::from_bits);
    let (half_square, s) = (0.5 * f * f, f / (2.0 + f));
    let square = s * s;
    let fourth = square * square;
    let even = fourth * (c[1] + fourth * (c[3] + fourth * c[5]));
    let odd = square * (c[0] + fourth * (c[2] + fourth * (c[4] + fourth * c[6])));
    let (high, low) = (power * LN_2[0], power * LN_2[1] + correction);
    s * (half_square + (odd + even)) + low - half_square + f + high
}

const MANTISSA: u64 = (1 << 52) - 1;

/// Converts a number below 2⁵², in a way that vector units have too.
#[inline(always)]
pub(crate) fn small_to_float(number: u64) -> f64 {
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    f64::from_bits(TWO_TO_52.to_bits() | number) - TWO_TO_52
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::digest::{Digest, GOLDEN, mix};

    /// An endless supply of numbers from 0 to 1.
    fn fractions() -> impl FnMut() -> f64 {
        let mut state = 0u64;
        move || {
            state = state.wrapping_add(GOLDEN);
            (mix(state) >> 11) as f64 * two_to(-53)
        }
    }

    /// Numbers of every size and both signs, dense where the methods change from case to case.
    fn arguments() -> Vec<f64> {
        let mut fraction = fractions();
        let mut all =
            vec![0.0, f64::INFINITY, f64::NAN, f64::MAX, 709.782712893384, 745.1332191019411];
        for turn in 0..100_000 {
            all.push(fraction() * two_to(turn % 72 - 60));
            all.push(fraction() * two_to(turn % 2046 - 1022));
            all.push(fraction() * 760.0);
        }
        let borders =
            [0x3e30_0000, 0x3fd6_2e42, 0x3ff0_a2b2, 0x3fd2_bec4, 0x3fda_827a, 0x3fe6_a09e];
        let borders = borders.into_iter().flat_map(|high: u64| high - 1..high + 3);
        all.extend(borders.map(|high| f64::from_bits(high << 32)));
        all.extend((-1022..1024).map(two_to));
        all.iter().flat_map(|x| [x.next_down(), *x, x.next_up()]).flat_map(|x| [x, -x]).collect()
    }

    fn hash(function: fn(f64) -> f64) -> u64 {
        // The sign and the payload of a NaN are left to the platform.
        let bits = |value: f64| if value.is_nan() { u64::MAX } else { value.to_bits() };
        let mut digest = Digest::default();
        arguments().into_iter().for_each(|x| _ = digest.word(bits(function(x))));
        digest.finish()
    }

    /// The hashes are those of libm 0.2.16, with which lifl 0.1.0 was built.
    #[test]
    fn the_bits_never_change() {
        let pinned = [0x671e_9902_a74c_8947, 0xb57d_f190_0fb8_f8a9, 0xc719_472b_e66c_8a49];
        assert_eq!([exp, log, log1p].map(hash), pinned);
    }

    #[cfg(feature = "connectome")]
    #[test]
    fn powers_are_close_to_the_true_ones_and_never_change() {
        let (mut fraction, mut digest) = (fractions(), Digest::default());
        for turn in 0..10_000 {
            let base = fraction() * two_to(turn % 60 - 30);
            for exponent in [0.5, 1.0, 2.0, 2.5, 8.0 * fraction()] {
                let value = pow(base, exponent);
                let units = value.to_bits().abs_diff(base.powf(exponent).to_bits());
                assert!(
                    units as f64 <= 2.0 * (1.0 + exponent + log(base).abs()),
                    "{base}^{exponent}"
                );
                digest.numbers(&[value]);
            }
        }
        assert_eq!(
            [pow(0.0, 0.3), pow(0.0, 2.0), pow(1.0, f64::MAX), pow(9.0, 0.5)],
            [0.0, 0.0, 1.0, 3.0]
        );
        assert_eq!(digest.finish(), 0x8649_0c13_6864_470b);
    }
}
