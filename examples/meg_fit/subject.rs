//! One subject's connectome and MEG, and how a run is scored against them.

use std::fmt;
use std::path::Path;

use lifl::analysis::{
    AnalysisError, Band, Connectivity, PairMatrix, Segments, Spectrum, correlation, fit,
};
use lifl::formats::Matrix;
use lifl::formats::fns::Experiment;
use lifl::sink::{Interest, RateCounter, Recorder};

use crate::Result;

const TRANSIENT_MS: f64 = 3_000.0;
const SEGMENT_MS: f64 = 6_000.0;
/// The place of the alpha band in `Band::NAMED`, and so in the MEG file.
pub(crate) const ALPHA: usize = 2;

/// The three free parameters.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    /// Of the constant input.
    pub(crate) amplitude: f64,
    /// Of the synapses between regions: the paper's ω.
    pub(crate) weight: f64,
    /// In m/s: the paper's v.
    pub(crate) speed: f64,
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { amplitude, weight, speed } = self;
        write!(f, "amplitude {amplitude:.4}, ω {weight:.3}, v {speed:.1} m/s")
    }
}

pub(crate) struct Subject {
    experiment: Experiment,
    /// The measured AEC in each band.
    pub(crate) meg: Vec<PairMatrix>,
}

impl Subject {
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let experiment = Experiment::read(folder)?;
        let meg_folder = folder.join("MEG_FC");
        let files =
            meg_folder.read_dir().map_err(|error| format!("{}: {error}", meg_folder.display()))?;
        let is_aec = |name: &str| name.to_lowercase().starts_with("aec");
        let files: Vec<_> =
            files.flatten().filter(|file| is_aec(&file.file_name().to_string_lossy())).collect();
        let [file] = &files[..] else {
            return Err(format!("{} must hold exactly one AEC file", meg_folder.display()).into());
        };
        let matrices = Matrix::read_literals(file.path())?;
        let regions = experiment.synapse_ratios().size();
        if matrices.len() != Band::NAMED.len()
            || matrices.iter().any(|(_, each)| each.size() != regions)
        {
            let path = file.path();
            return Err(
                format!("{} must hold five matrices of {regions} rows", path.display()).into()
            );
        }
        let meg = matrices.iter().map(|(_, matrix)| Ok(PairMatrix::from_rows(matrix.rows())?));
        Ok(Self { experiment, meg: meg.collect::<Result<_>>()? })
    }

    /// The subject's experiment at `point`, as long as the transient and so many segments.
    pub(crate) fn experiment(&self, point: Point, segments: u32) -> Experiment {
        let stop = TRANSIENT_MS + f64::from(segments) * SEGMENT_MS;
        let experiment = self.experiment.clone().stop_at(stop).input_end(stop);
        experiment
            .input_amplitude(point.amplitude)
            .edge_weight(point.weight)
            .conduction_speed(point.speed)
    }

    pub(crate) fn run(&self, point: Point, segments: u32, seed: u64) -> Result<Trial<'_>> {
        let model = self.experiment(point, segments).model().seed(seed);
        let mut engine = model.engine()?.build()?;
        let (mut recorder, mut rates) = (Recorder::of(Interest::SIGNAL), RateCounter::new());
        engine.run_until(TRANSIENT_MS, &mut ())?;
        engine.run_until(model.stop(), &mut (&mut recorder, &mut rates))?;
        Ok(Trial { meg: &self.meg, recorder, rate: rates.mean_rate() })
    }

    /// How well the connectome's weights predict the alpha band's MEG, with no simulation.
    pub(crate) fn structural_fit(&self) -> Result<f64> {
        let ratios = self.experiment.synapse_ratios();
        let pair = |(i, j, aec): (usize, usize, Option<f64>)| Some((ratios[(i, j)], aec?.atanh()));
        let (weights, meg): (Vec<f64>, Vec<f64>) = self.meg[ALPHA].pairs().filter_map(pair).unzip();
        Ok(correlation(&weights, &meg)?)
    }
}

/// What follows the transient of one run. A measure that silence leaves undefined is NaN.
pub(crate) struct Trial<'a> {
    meg: &'a [PairMatrix],
    recorder: Recorder,
    /// In Hz.
    pub(crate) rate: f64,
}

impl Trial<'_> {
    /// The fit in a band of the AEC averaged over the segments.
    pub(crate) fn fit_of_mean(&self, band: usize) -> Result<f64> {
        self.fit(&self.segments(band)?.aec(), band)
    }

    /// The paper's measure: the mean of the alpha band's fits of single segments.
    pub(crate) fn mean_of_fits(&self) -> Result<f64> {
        let segments = self.segments(ALPHA)?;
        let fits = segments.aec_by_segment().iter().map(|aec| self.fit(aec, ALPHA));
        Ok(fits.sum::<Result<f64>>()? / segments.count() as f64)
    }

    /// The peak of the regions' mean spectrum, in Hz.
    pub(crate) fn peak(&self) -> Result<f64> {
        let spectra = self.signals().map(|signal| Ok(Spectrum::welch(signal, 1.0, 2_000.0)?));
        Ok(Spectrum::mean(&spectra.collect::<Result<Vec<_>>>()?)?.peak().unwrap_or(f64::NAN))
    }

    pub(crate) fn segments(&self, band: usize) -> Result<Segments> {
        let connectivity = Connectivity::new(Band::NAMED[band].1).segment(SEGMENT_MS);
        Ok(connectivity.measure(self.signals(), 1.0)?)
    }

    fn signals(&self) -> impl Iterator<Item = &[f64]> {
        self.recorder.signals().map(|(_, signal)| signal)
    }

    fn fit(&self, aec: &PairMatrix, band: usize) -> Result<f64> {
        match fit(aec, &self.meg[band]) {
            Err(AnalysisError::Undefined { .. }) => Ok(f64::NAN),
            other => Ok(other?),
        }
    }
}
