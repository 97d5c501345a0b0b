//! The built-in tables: their names, their files and their sinks.

use std::fs::File;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::contents::Contents;
use super::error::{ErrorKind, Result};
use super::folder::WEIGHTS;
use super::probes::Entry;
use crate::Outline;
#[cfg(feature = "parquet")]
use crate::export::Parquet;
use crate::sink::{Csv, Resumable};

/// What a run directory can record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Table {
    /// Each spike of a neuron.
    Firing,
    /// Each pulse that arrives; these far outnumber the spikes.
    Burning,
    /// The binned post-synaptic signal of each module.
    Signal,
    /// Each synapse with its final weight.
    Weights,
    /// The BOLD signal of each module, as the directory's [`scan`](super::RunDirectory::scan) says.
    Bold,
    /// The states of [some neurons](super::RunDirectory::neurons) at an interval.
    State,
    /// The weights of [some synapses](super::RunDirectory::synapses) at an interval.
    #[serde(rename = "weight-trace")]
    WeightTrace,
}

/// How the tables are stored. Those that a format has no place for are CSV.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Plain text.
    #[default]
    Csv,
    /// Parquet for all but the final weights and BOLD. It needs the feature `parquet`.
    Parquet,
    /// A SONATA spike report for firing, which cannot be resumed. It needs the feature `sonata`.
    Sonata,
}

/// A file under the name of one of these is taken for a run's. Any other, such as a connectome's
/// `weights.csv`, is one only if a manifest lists it.
const RESERVED: [Table; 3] = [Table::Firing, Table::Burning, Table::Signal];

pub(super) const SPIKE_REPORT: &str = "spikes.h5";

impl Table {
    pub(super) fn file(self, format: Format) -> &'static str {
        match (self, format) {
            (Self::Firing, Format::Csv) => "firing.csv",
            (Self::Firing, Format::Parquet) => "firing.parquet",
            (Self::Firing, Format::Sonata) => SPIKE_REPORT,
            (Self::Burning, Format::Parquet) => "burning.parquet",
            (Self::Burning, _) => "burning.csv",
            (Self::Signal, Format::Parquet) => "signal.parquet",
            (Self::Signal, _) => "signal.csv",
            (Self::Weights, _) => WEIGHTS,
            (Self::Bold, _) => "bold.csv",
            (Self::State, Format::Parquet) => "state.parquet",
            (Self::State, _) => "state.csv",
            (Self::WeightTrace, Format::Parquet) => "weight-trace.parquet",
            (Self::WeightTrace, _) => "weight-trace.csv",
        }
    }

    /// Whether it is written as the run goes on.
    pub(super) fn is_streamed(self) -> bool {
        self != Self::Weights
    }

    /// Whether it has its own choice of neurons or synapses, in place of the nodes of interest.
    pub(super) fn is_sampled(self) -> bool {
        matches!(self, Self::State | Self::WeightTrace)
    }

    /// The sink of a streamed table, other than a spike report.
    pub(super) fn sink(
        self,
        contents: &Contents,
        outline: &Outline,
        file: Arc<File>,
    ) -> Result<Box<dyn Resumable>> {
        let probe = |entry: &Option<Entry>| {
            entry.as_ref().expect("a run is prepared with its probes").probe(self, outline)
        };
        Ok(match (self, contents.format) {
            #[cfg(feature = "parquet")]
            (Self::Firing, Format::Parquet) => Box::new(Parquet::firing(file)),
            #[cfg(feature = "parquet")]
            (Self::Burning, Format::Parquet) => Box::new(Parquet::burning(file)),
            #[cfg(feature = "parquet")]
            (Self::Signal, Format::Parquet) => Box::new(Parquet::signal(file)),
            #[cfg(feature = "parquet")]
            (Self::State, Format::Parquet) => {
                Box::new(Parquet::state(file, &probe(&contents.state_probe)?))
            }
            #[cfg(feature = "parquet")]
            (Self::WeightTrace, Format::Parquet) => {
                Box::new(Parquet::weight_trace(file, &probe(&contents.weight_probe)?))
            }
            (Self::State, _) => Box::new(Csv::state(file, &probe(&contents.state_probe)?)),
            (Self::WeightTrace, _) => {
                Box::new(Csv::weight_trace(file, &probe(&contents.weight_probe)?))
            }
            (Self::Firing, _) => Box::new(Csv::firing(file)),
            (Self::Burning, _) => Box::new(Csv::burning(file)),
            (Self::Signal, _) => Box::new(Csv::signal(file)),
            (Self::Bold, _) => Box::new(contents.scan().csv(file)?),
            (Self::Weights, _) => unreachable!("the weights are written at the end"),
        })
    }
}

impl Format {
    /// Refuses a format that was not built in.
    pub(super) fn check(self) -> Result {
        let feature = match self {
            Self::Parquet if !cfg!(feature = "parquet") => "parquet",
            Self::Sonata if !cfg!(feature = "sonata") => "sonata",
            _ => return Ok(()),
        };
        let message = format!("the format {feature} needs a lifl with the feature `{feature}`");
        Err(ErrorKind::Settings.because(message))
    }
}

/// In every format.
pub(super) fn reserved_files() -> impl Iterator<Item = &'static str> {
    let formats = [Format::Csv, Format::Parquet, Format::Sonata];
    RESERVED.into_iter().flat_map(move |table| formats.map(|format| table.file(format)))
}
