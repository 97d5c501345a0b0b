//! The spiking model, and a simulated scan of it.

use std::fmt::Write;
use std::ops::RangeInclusive;

use lifl::ModuleId;
use lifl::bold::Scan;
use lifl::formats::{Connectome, model_file};
use lifl::sink::RateCounter;
use nalgebra::{DMatrix, DVector};
use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::Result;
use crate::linear::Theory;

/// Correlations do not depend on the size of the regions, so they are small.
const NEURONS: usize = 10;
/// In Hz. A region's leak cancels what its tracts bring when their senders fire at this rate.
const BALANCED_RATE: f64 = 2.0;
/// In Hz.
pub(crate) const PLAUSIBLE_RATES: RangeInclusive<f64> = 1.0..=30.0;
/// In s. The vessels start at rest, and their rise would pass for connectivity.
const TRANSIENT: u32 = 30;

/// Both matrices are symmetric.
#[derive(Clone)]
pub(crate) struct Tracts {
    pub(crate) strengths: DMatrix<f64>,
    /// In mm.
    lengths: DMatrix<f64>,
}

impl Tracts {
    pub(crate) fn of(connectome: &Connectome) -> Self {
        let size = connectome.size();
        let [strengths, lengths] = [connectome.weights(), connectome.lengths()]
            .map(|matrix| DMatrix::from_row_slice(size, size, matrix.values()));
        Self { strengths, lengths }
    }

    /// Each tract moves, with its strength and length, to a random pair of regions.
    pub(crate) fn shuffled(&self, seed: u64) -> Self {
        let rows = 0..self.strengths.nrows();
        let pairs: Vec<_> = rows.flat_map(|row| (0..row).map(move |to| (row, to))).collect();
        let mut places = pairs.clone();
        places.shuffle(&mut rand_chacha::ChaCha8Rng::seed_from_u64(seed));
        let mut shuffled = self.clone();
        for (&pair, (first, second)) in pairs.iter().zip(places) {
            for place in [(first, second), (second, first)] {
                shuffled.strengths[place] = self.strengths[pair];
                shuffled.lengths[place] = self.lengths[pair];
            }
        }
        shuffled
    }
}

/// What all regions share.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// The largest eigenvalue of the weights between regions.
    pub(crate) coupling: f64,
    /// The rate of each neuron's own Poisson input, in Hz.
    pub(crate) background: f64,
    pub(crate) lif: bool,
}

#[derive(Clone)]
pub(crate) struct Brain {
    pub(crate) tracts: Tracts,
    pub(crate) gains: DVector<f64>,
    pub(crate) settings: Settings,
}

impl Brain {
    /// Every run is made from this text, so the exported model is the one that was scored.
    pub(crate) fn model_file(&self, seconds: u32) -> Result<String> {
        let Settings { coupling, background, lif } = self.settings;
        let weights = coupling * Theory::new(&self.tracts.strengths, &self.gains).critical;
        let mut text = format!(
            "# The cortical regions of the AAL2 atlas, in order, as fitted by the example `fmri_fit`.\n\
             # An edge's weight is its tract's strength times the gain of the receiving region.\n\
             # Leave the first {TRANSIENT} s of BOLD out of any correlation.\n\
             version = 1\nstop = {seconds}_000\n\n\
             [defaults.module]\nneurons = {NEURONS}\nexcitatory_ratio = 1\nneuron.lif = {lif}\n\n\
             [defaults.edge]\nall_to_all = true\ndelay = 4\n\n\
             [[stimulus]]\nkind = \"background\"\nrate = {background:.3}\namplitude = 0.1\n"
        );
        for (region, incoming) in weights.row_iter().enumerate() {
            let (gain, leak) = (self.gains[region], incoming.sum() * BALANCED_RATE / 1e3);
            writeln!(text, "\n[[module]] # {region}, with a gain of {gain:.4}")?;
            writeln!(text, "neuron.linear_decay = {leak:.5e}")?;
        }
        for (to, incoming) in weights.row_iter().enumerate() {
            for (from, weight) in incoming.iter().enumerate().filter(|(_, it)| **it > 0.0) {
                let (weight, length) = (weight / NEURONS as f64, self.tracts.lengths[(to, from)]);
                writeln!(text, "\n[[edge]]\nfrom = {from}\nto = {to}")?;
                writeln!(text, "weight = {weight:.5e}\nlength = {length:.2}")?;
            }
        }
        Ok(text)
    }

    pub(crate) fn scan(&self, seconds: u32, seed: u64) -> Result<Outcome> {
        let (model, _) = model_file::parse(&self.model_file(seconds)?, "model.toml")?;
        let mut engine = model.seed(seed).engine()?.build()?;
        let (mut bold, mut rates) = (Scan::new().recorder()?, RateCounter::new());
        for second in 1..=seconds {
            engine.run_until(f64::from(second) * 1e3, &mut (&mut bold, &mut rates))?;
            // The rest would take many times as long as a plausible run.
            if rates.mean_rate() > *PLAUSIBLE_RATES.end() {
                return Ok(Outcome::RanAway { second });
            }
        }
        Ok(Outcome::Scanned(Recording {
            bold: bold.series_after(f64::from(TRANSIENT) * 1e3).map(Vec::from).collect(),
            rates: (0..self.gains.len()).map(|region| rates.rate(ModuleId::new(region))).collect(),
        }))
    }
}

pub(crate) enum Outcome {
    Scanned(Recording),
    /// By this second, the mean rate had passed the plausible ones.
    RanAway {
        second: u32,
    },
}

/// What each region did.
pub(crate) struct Recording {
    /// After the transient.
    pub(crate) bold: Vec<Vec<f64>>,
    /// In Hz.
    pub(crate) rates: Vec<f64>,
}
