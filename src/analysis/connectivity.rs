//! Functional connectivity by segment: amplitude envelope correlation and phase locking.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use super::correlation::{dot, is_flat, standardized};
use super::error::{AnalysisError, check_enough, check_length, check_values, whole_bins};
use super::filter::Butterworth;
use super::hilbert::{analytic, modulus};
use super::{Band, PairMatrix};

/// How to measure the functional connectivity of a set of signals in one band.
///
/// The transient is dropped, and so is whatever follows the last whole segment. The rest of each
/// signal goes through [`band_pass`](super::band_pass) and the Hilbert transform in one piece, so
/// that segments have no edge effects of their own. Each segment then gives two matrices:
///
/// - the **amplitude envelope correlation** (AEC), Pearson's r of two envelopes, from −1 to 1. It
///   is the plain one unless [orthogonalised](Self::orthogonalised);
/// - the **phase-locking value** (PLV), the length of the mean of `exp(i·Δφ)`, from 0 to 1.
///
/// Where a module's signal is constant throughout a segment, its pairs are undefined there.
///
/// ```
/// use lifl::analysis::{Band, Connectivity};
/// use std::f64::consts::TAU;
///
/// let wave = |hz: f64| -> Vec<f64> {
///     (0..33_000).map(|ms| (TAU * hz * f64::from(ms) / 1000.0).sin()).collect()
/// };
/// let segments = Connectivity::new(Band::ALPHA)
///     .transient(3_000.0)
///     .segment(6_000.0)
///     .measure(&[wave(9.0), wave(11.0)], 1.0)?;
/// assert_eq!(segments.count(), 5);
/// assert!(segments.plv().get(0, 1).is_some_and(|locking| locking < 0.05));
/// # Ok::<(), lifl::analysis::AnalysisError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Connectivity {
    band: Band,
    transient_ms: f64,
    segment_ms: Option<f64>,
    orthogonalised: bool,
}

impl Connectivity {
    /// Connectivity in `band`, with no transient and the whole signal as one segment.
    pub fn new(band: Band) -> Self {
        Self { band, transient_ms: 0.0, segment_ms: None, orthogonalised: false }
    }

    /// Leaves out the first `ms` milliseconds, rounded to whole bins.
    pub fn transient(mut self, ms: f64) -> Self {
        self.transient_ms = ms;
        self
    }

    /// Cuts the signals into consecutive segments of `ms` milliseconds, rounded to whole bins.
    pub fn segment(mut self, ms: f64) -> Self {
        self.segment_ms = Some(ms);
        self
    }

    /// Makes the AEC blind to what two signals share at no lag, as leakage between MEG sources is.
    /// This is the default of MNE's `envelope_correlation`, and runs from 0 to 1.
    ///
    /// In each bin, one signal is reduced to its part at right angles to the other's phase. The size
    /// of that part is correlated with the other's envelope, and the absolute values of both
    /// directions are averaged. It is undefined where one signal is a multiple of the other.
    #[doc(alias = "orthogonalized")]
    pub fn orthogonalised(mut self) -> Self {
        self.orthogonalised = true;
        self
    }

    /// Measures each segment of `signals`, which has one signal for each module.
    ///
    /// # Errors
    ///
    /// If the signals differ in length or do not hold the transient and one segment, if a value is
    /// not finite, or if the band does not lie below half the sampling rate.
    pub fn measure(
        &self,
        signals: impl IntoIterator<Item = impl AsRef<[f64]>>,
        bin_ms: f64,
    ) -> Result<Segments, AnalysisError> {
        let signals: Vec<_> = signals.into_iter().collect();
        let filter = Butterworth::new(self.band, bin_ms)?;
        let bins = signals.first().map_or(0, |signal| signal.as_ref().len());
        let start = whole_bins("the transient", self.transient_ms, bin_ms, 0)?;
        let size = match self.segment_ms {
            Some(ms) => whole_bins("the segment", ms, bin_ms, 2)?,
            None => bins.saturating_sub(start).max(2),
        };
        let needed = start.saturating_add(size);
        check_enough(bins, needed, "one segment after the transient")?;
        let count = (bins - start) / size;

        let mut planner = RealFftPlanner::new();
        let mut modules = Vec::new();
        for (index, signal) in signals.iter().map(AsRef::as_ref).enumerate() {
            let name = format!("signal {index}");
            check_length(&name, signal.len(), bins)?;
            check_values(&name, signal)?;
            let raw = &signal[start..start + count * size];
            modules.push((raw, analytic(&filter.zero_phase(raw)?, &mut planner)));
        }
        let (aec, plv) = (0..count)
            .map(|segment| {
                let span = segment * size..(segment + 1) * size;
                let rhythms = modules.iter().map(|(raw, analytic)| {
                    let is_silent = is_flat(&raw[span.clone()]);
                    (!is_silent).then(|| Rhythm::new(&analytic[span.clone()]))
                });
                let rhythms: Vec<_> = rhythms.collect();
                let matrix = |measure: fn(&Rhythm, &Rhythm) -> Option<f64>| {
                    PairMatrix::from_fn(rhythms.len(), |first, second| {
                        measure(rhythms[first].as_ref()?, rhythms[second].as_ref()?)
                    })
                };
                let aec =
                    if self.orthogonalised { Rhythm::orthogonalised_aec } else { Rhythm::aec };
                (matrix(aec), matrix(Rhythm::plv))
            })
            .unzip();
        Ok(Segments { aec, plv })
    }
}

/// One module in one segment, laid out so that each measure is made of dot products.
struct Rhythm {
    amplitude: Vec<f64>,
    /// The amplitude, standardized.
    envelope: Option<Vec<f64>>,
    cos: Vec<f64>,
    sin: Vec<f64>,
}

impl Rhythm {
    fn new(analytic: &[Complex64]) -> Self {
        let envelope: Vec<f64> = analytic.iter().copied().map(modulus).collect();
        let direction = |(value, &amplitude): (&Complex64, &f64)| {
            let unit = value / amplitude.max(1e-150);
            (unit.re, unit.im)
        };
        let (cos, sin) = analytic.iter().zip(&envelope).map(direction).unzip();
        Self { envelope: standardized(&envelope), amplitude: envelope, cos, sin }
    }

    fn aec(&self, other: &Self) -> Option<f64> {
        Some(dot(self.envelope.as_ref()?, other.envelope.as_ref()?).clamp(-1.0, 1.0))
    }

    fn orthogonalised_aec(&self, other: &Self) -> Option<f64> {
        let sine =
            |bin: usize| (self.sin[bin] * other.cos[bin] - self.cos[bin] * other.sin[bin]).abs();
        let sines: Vec<f64> = (0..self.cos.len()).map(sine).collect();
        // Of a signal in phase only rounding would be left.
        if sines.iter().all(|&sine| sine < 1e-9) {
            return None;
        }
        let one_way = |reduced: &Self, whole: &Self| {
            let part: Vec<f64> = reduced.amplitude.iter().zip(&sines).map(|(a, b)| a * b).collect();
            Some(dot(&standardized(&part)?, whole.envelope.as_ref()?).abs().min(1.0))
        };
        Some(f64::midpoint(one_way(self, other)?, one_way(other, self)?))
    }

    fn plv(&self, other: &Self) -> Option<f64> {
        let sum = Complex64::new(
            dot(&self.cos, &other.cos) + dot(&self.sin, &other.sin),
            dot(&self.sin, &other.cos) - dot(&self.cos, &other.sin),
        );
        Some((modulus(sum) / self.cos.len() as f64).min(1.0))
    }
}

/// The AEC and the PLV of each segment, from [`Connectivity::measure`].
#[derive(Clone, Debug, PartialEq)]
pub struct Segments {
    aec: Vec<PairMatrix>,
    plv: Vec<PairMatrix>,
}

impl Segments {
    /// The number of segments, at least 1.
    #[must_use]
    pub fn count(&self) -> usize {
        self.aec.len()
    }

    /// The mean AEC of each pair, over the segments in which it is defined.
    #[must_use]
    pub fn aec(&self) -> PairMatrix {
        mean_matrix(&self.aec)
    }

    /// The mean PLV of each pair, over the segments in which it is defined.
    #[must_use]
    pub fn plv(&self) -> PairMatrix {
        mean_matrix(&self.plv)
    }

    /// The AEC of each segment, in time order.
    #[must_use]
    pub fn aec_by_segment(&self) -> &[PairMatrix] {
        &self.aec
    }

    /// The PLV of each segment, in time order.
    #[must_use]
    pub fn plv_by_segment(&self) -> &[PairMatrix] {
        &self.plv
    }
}

fn mean_matrix(segments: &[PairMatrix]) -> PairMatrix {
    PairMatrix::from_fn(segments[0].size(), |first, second| {
        let defined = segments.iter().filter_map(|each| each.get(first, second));
        let (sum, count) = defined.fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
        (count > 0.0).then(|| sum / count)
    })
}
