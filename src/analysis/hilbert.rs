//! Instantaneous amplitude and phase.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use super::error::{AnalysisError, check_values};

/// The amplitude of a signal in each bin: the modulus of its analytic signal.
///
/// It is meaningful for a narrow band, so [`band_pass`](super::band_pass) comes first.
///
/// ```
/// use lifl::analysis::envelope;
/// use std::f64::consts::TAU;
///
/// let wave: Vec<f64> = (0..100).map(|i| 3.0 * (TAU * f64::from(i) / 20.0).sin()).collect();
/// assert!(envelope(&wave)?.iter().all(|amplitude| (amplitude - 3.0).abs() < 1e-9));
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
///
/// # Errors
///
/// If a value is not finite.
pub fn envelope(signal: &[f64]) -> Result<Vec<f64>, AnalysisError> {
    map_analytic(signal, modulus)
}

/// The phase of a signal in each bin, in radians from −π to π, with 0 at a crest.
///
/// # Errors
///
/// If a value is not finite.
pub fn phase(signal: &[f64]) -> Result<Vec<f64>, AnalysisError> {
    map_analytic(signal, |value| libm::atan2(value.im, value.re))
}

fn map_analytic(signal: &[f64], part: fn(Complex64) -> f64) -> Result<Vec<f64>, AnalysisError> {
    check_values("the signal", signal)?;
    let analytic = analytic(signal, &mut RealFftPlanner::new());
    Ok(analytic.into_iter().map(part).collect())
}

/// Several times faster than `hypot`, whose care for overflow the checked input does not need.
pub(super) fn modulus(value: Complex64) -> f64 {
    value.norm_sqr().sqrt()
}

/// The signal, with its Hilbert transform as the imaginary part.
pub(super) fn analytic(signal: &[f64], planner: &mut RealFftPlanner<f64>) -> Vec<Complex64> {
    const SIZED: &str = "the buffers have the planned sizes, and the spectrum's ends are real";
    let bins = signal.len();
    if bins == 0 {
        return Vec::new();
    }
    let forward = planner.plan_fft_forward(bins);
    let mut buffer = signal.to_vec();
    let mut spectrum = forward.make_output_vec();
    forward.process(&mut buffer, &mut spectrum).expect(SIZED);
    for (index, value) in spectrum.iter_mut().enumerate() {
        let has_phase = index != 0 && 2 * index != bins;
        *value = if has_phase {
            Complex64::new(value.im, -value.re) / bins as f64
        } else {
            Complex64::ZERO
        };
    }
    let inverse = planner.plan_fft_inverse(bins);
    inverse.process(&mut spectrum, &mut buffer).expect(SIZED);
    let parts = signal.iter().zip(buffer);
    parts.map(|(&re, im)| Complex64::new(re, im)).collect()
}
