//! Power spectra by Welch's method.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

use super::Band;
use super::correlation::{dot, is_flat, mean};
use super::error::{AnalysisError, check_enough, check_values, whole_bins};

/// A one-sided power spectral density.
///
/// ```
/// use lifl::analysis::{Band, Spectrum};
/// use std::f64::consts::TAU;
///
/// let wave: Vec<f64> = (0..6_000).map(|ms| (TAU * 9.5 * f64::from(ms) / 1000.0).sin()).collect();
/// let spectrum = Spectrum::welch(&wave, 1.0, 2_000.0)?;
/// assert_eq!(spectrum.peak(), Some(9.5));
/// assert!((spectrum.power_in(Band::ALPHA) - 0.5).abs() < 1e-9);
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    frequencies: Vec<f64>,
    density: Vec<f64>,
}

impl Spectrum {
    /// The mean spectrum of segments of `segment_ms` that overlap by half, each with its mean
    /// removed and a Hann window applied: the defaults of SciPy's `welch`. The resolution is
    /// `1000 / segment_ms` Hz.
    ///
    /// # Errors
    ///
    /// If the segment is shorter than two bins or longer than the signal, or a value is not finite.
    pub fn welch(signal: &[f64], bin_ms: f64, segment_ms: f64) -> Result<Self, AnalysisError> {
        let size = whole_bins("the segment", segment_ms, bin_ms, 2)?;
        check_enough(signal.len(), size, "one segment")?;
        check_values("the signal", signal)?;

        let hann = |index| 0.5 - 0.5 * libm::cos(TAU * index as f64 / size as f64);
        let window: Vec<f64> = (0..size).map(hann).collect();
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let (mut tapered, mut transform) = (fft.make_input_vec(), fft.make_output_vec());
        let mut density = vec![0.0; transform.len()];
        let segments = signal.windows(size).step_by(size.div_ceil(2));
        let rate = 1000.0 / bin_ms;
        let scale = (rate * dot(&window, &window) * segments.len() as f64).recip();
        // Rounding would give a flat segment some power, and so a silent module a peak.
        for segment in segments.filter(|segment| !is_flat(segment)) {
            let mean = mean(segment);
            for ((slot, value), weight) in tapered.iter_mut().zip(segment).zip(&window) {
                *slot = (value - mean) * weight;
            }
            fft.process(&mut tapered, &mut transform).expect("the buffers have the planned sizes");
            for (index, (sum, value)) in density.iter_mut().zip(&transform).enumerate() {
                let is_mirrored = index != 0 && 2 * index != size;
                *sum += value.norm_sqr() * if is_mirrored { 2.0 * scale } else { scale };
            }
        }
        let frequency = |index| index as f64 * rate / size as f64;
        Ok(Self { frequencies: (0..density.len()).map(frequency).collect(), density })
    }

    /// The mean of several spectra, such as those of all modules.
    ///
    /// # Errors
    ///
    /// If there are none, or their frequencies differ.
    pub fn mean(spectra: &[Self]) -> Result<Self, AnalysisError> {
        let undefined =
            |reason: String| AnalysisError::Undefined { measure: "the mean spectrum", reason };
        let Some(first) = spectra.first() else {
            return Err(undefined("there are no spectra".into()));
        };
        let differs = |other: &Self| other.frequencies != first.frequencies;
        if let Some(index) = spectra.iter().position(differs) {
            let reason = format!("spectra 0 and {index} have different frequencies");
            return Err(undefined(reason));
        }
        let mean_at = |index: usize| {
            let sum: f64 = spectra.iter().map(|each| each.density[index]).sum();
            sum / spectra.len() as f64
        };
        Ok(Self {
            frequencies: first.frequencies.clone(),
            density: (0..first.density.len()).map(mean_at).collect(),
        })
    }

    /// The frequencies in Hz, evenly spaced from 0 up to half the sampling rate.
    #[must_use]
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies
    }

    /// The density at each frequency, in the signal's unit squared per Hz.
    #[must_use]
    pub fn density(&self) -> &[f64] {
        &self.density
    }

    /// The frequency above 0 with the most power, in Hz. `None` for a constant signal.
    #[must_use]
    pub fn peak(&self) -> Option<f64> {
        self.peak_in(Band::new(0.0, f64::INFINITY))
    }

    /// The frequency above 0 with the most power in `band`, in Hz. `None` if the band has no power.
    ///
    /// A band holds its lower edge but not its upper one, so that neighbours share nothing.
    #[must_use]
    pub fn peak_in(&self, band: Band) -> Option<f64> {
        self.within(band)
            .filter(|&(frequency, density)| frequency > 0.0 && density > 0.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(frequency, _)| frequency)
    }

    /// The power in `band`, upper edge excluded, in the signal's unit squared.
    #[must_use]
    pub fn power_in(&self, band: Band) -> f64 {
        let resolution = self.frequencies[1];
        self.within(band).fold(0.0, |sum, (_, density)| sum + density * resolution)
    }

    fn within(&self, band: Band) -> impl Iterator<Item = (f64, f64)> {
        let points = self.frequencies.iter().zip(&self.density);
        points
            .map(|(&frequency, &density)| (frequency, density))
            .filter(move |(frequency, _)| (band.low()..band.high()).contains(frequency))
    }
}
