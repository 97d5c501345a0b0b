//! A zero-phase Butterworth band-pass filter.

use std::f64::consts::PI;

use realfft::num_complex::Complex64;

use super::Band;
use super::correlation::mean;
use super::error::{AnalysisError, check_bin, check_enough, check_values, out_of_range};

/// The order of the low-pass prototype, and so the number of second-order sections.
const ORDER: usize = 4;

/// The part of a signal that lies in `band`, with no shift in time.
///
/// A 4th-order Butterworth band-pass runs forwards and then backwards. Each end is first extended
/// with the signal's mean, for `10 / min(low, high − low)` seconds or the signal's own length if
/// that is less. In SciPy, with `n` that many bins and `sos` from `butter(4, band, "bandpass")`:
/// `sosfiltfilt(sos, np.pad(x, n, "mean"), padtype=None)[n:-n]`.
///
/// SciPy's default padding gives the same result away from the ends. At the ends it turns one
/// spiky bin into a step, whose ringing in every module at once passes for connectivity.
///
/// ```
/// use lifl::analysis::{Band, band_pass};
/// use std::f64::consts::TAU;
///
/// let wave = |hz: f64, ms: usize| (TAU * hz * ms as f64 / 1000.0).cos();
/// let mixed: Vec<f64> = (0..4_000).map(|ms| wave(10.0, ms) + wave(40.0, ms)).collect();
/// let alpha = band_pass(&mixed, 1.0, Band::ALPHA)?;
/// assert!((alpha[2_000] - wave(10.0, 2_000)).abs() < 0.01);
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
///
/// # Errors
///
/// If the band does not lie between 0 Hz and half the sampling rate, the signal has fewer than two
/// bins, or a value is not finite.
pub fn band_pass(signal: &[f64], bin_ms: f64, band: Band) -> Result<Vec<f64>, AnalysisError> {
    check_values("the signal", signal)?;
    Butterworth::new(band, bin_ms)?.zero_phase(signal)
}

/// One conjugate pair of poles, with a zero at 0 Hz and one at half the sampling rate.
#[derive(Clone, Copy)]
struct Section {
    gain: f64,
    feedback: [f64; 2],
}

pub(super) struct Butterworth {
    sections: [Section; ORDER],
    /// The bins that its ringing takes to die away.
    settling: usize,
}

impl Butterworth {
    pub(super) fn new(band: Band, bin_ms: f64) -> Result<Self, AnalysisError> {
        check_bin(bin_ms)?;
        let nyquist = 500.0 / bin_ms;
        let warp = |name: &str, edge: f64, floor: f64| {
            if edge > floor && edge < nyquist {
                return Ok(libm::tan(PI / 2.0 * edge / nyquist));
            }
            let allowed =
                format!("above {floor} Hz and below {nyquist} Hz (half the sampling rate)");
            Err(out_of_range(name, edge, &allowed))
        };
        let low = warp("the band's lower edge", band.low(), 0.0)?;
        let high = warp("the band's upper edge", band.high(), band.low())?;
        let width = high - low;
        let sections = std::array::from_fn(|index| {
            // Each pole of the prototype splits in two, which the bilinear transform makes digital.
            let angle = PI * (index / 2 * 2 + 1) as f64 / (2 * ORDER) as f64;
            let centre = Complex64::new(-libm::cos(angle), libm::sin(angle)) * (width / 2.0);
            let side = if index % 2 == 0 { 1.0 } else { -1.0 };
            let analog = centre + side * (centre * centre - low * high).sqrt();
            let pole = (1.0 + analog) / (1.0 - analog);
            Section {
                gain: width / (1.0 - analog).norm_sqr(),
                feedback: [2.0 * pole.re, -pole.norm_sqr()],
            }
        });
        let slowest_hz = band.low().min(band.high() - band.low());
        Ok(Self { sections, settling: (10_000.0 / slowest_hz / bin_ms).round() as usize })
    }

    pub(super) fn zero_phase(&self, signal: &[f64]) -> Result<Vec<f64>, AnalysisError> {
        let bins = signal.len();
        check_enough(bins, 2, "the band-pass filter")?;
        let padding = self.settling.min(bins);
        let level = vec![mean(signal); padding];
        let mut padded = [&level, signal, &level].concat();
        for _direction in 0..2 {
            self.run(&mut padded);
            padded.reverse();
        }
        padded.truncate(padding + bins);
        padded.drain(..padding);
        Ok(padded)
    }

    /// Filters as though the first value had held for ever. No constant passes the filter, so
    /// that is the same as subtracting it and starting at rest.
    fn run(&self, values: &mut [f64]) {
        let offset = values[0];
        let mut states = [[0.0; 2]; ORDER];
        for block in values.chunks_mut(256) {
            for value in block {
                let mut passing = *value - offset;
                for (Section { gain, feedback }, state) in self.sections.iter().zip(&mut states) {
                    let input = gain * passing;
                    passing = input + state[0];
                    *state = [state[1] + feedback[0] * passing, feedback[1] * passing - input];
                }
                *value = passing;
            }
            // In a silence the states decay into subnormal numbers, which are very slow.
            for state in states.as_flattened_mut() {
                if state.abs() < 1e-140 {
                    *state = 0.0;
                }
            }
        }
    }
}
