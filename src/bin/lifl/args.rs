//! The command line.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, Parser, ValueEnum};
use lifl::bold::{self, Scan};
use lifl::directory::{self, Table};
use lifl::sink::Probe;
use serde::{Deserialize, Serialize};

/// The times until which an engine can run, in ms.
pub(crate) const STOPS: RangeInclusive<f64> = 0.0..=lifl::Engine::LAST_TIME;

/// A shorter step would be lost in rounding late in a run.
const CHECKPOINT_INTERVALS: RangeInclusive<f64> = 1e-3..=*STOPS.end();

const PROBE_INTERVALS: RangeInclusive<f64> = Probe::SHORTEST_INTERVAL..=*STOPS.end();

/// Exact, event-driven simulation of spiking brain networks
#[derive(Debug, Parser)]
#[command(name = "lifl", version)]
pub(crate) enum Command {
    /// Run a model, and write its output to a directory
    Run(Run),
    /// Continue a run that was interrupted, killed or out of disk space
    Resume(Resume),
    /// Run an FNS experiment with FNS's switches and output files
    Fns(Fns),
    /// Write a commented model file to start from
    Init(Init),
    /// Validate a model, and print its sizes
    Check(Check),
    /// Draw a run as one HTML page
    Report(Report),
}

#[derive(Debug, Args)]
pub(crate) struct Run {
    /// A model file, an FNS experiment folder or a connectome [default: the built-in network]
    pub(crate) model: Option<PathBuf>,
    /// The directory for the output
    #[arg(short, long, value_name = "DIR", default_value = "lifl-output")]
    pub(crate) out: PathBuf,
    #[command(flatten)]
    pub(crate) overrides: Overrides,
    /// Which trial to run; each has its own noise and initial states, on the same wiring
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub(crate) trial: u64,
    #[command(flatten)]
    pub(crate) threads: Threads,
    /// Record only these modules, by number or name, as in 0,3 [default: all]
    #[arg(long, value_name = "LIST")]
    pub(crate) nodes: Option<String>,
    /// What to record
    #[arg(long, value_name = "LIST", default_value = "firing,signal")]
    #[arg(value_delimiter = ',', ignore_case = true)]
    pub(crate) record: Vec<Record>,
    #[command(flatten)]
    pub(crate) bold: Bold,
    #[command(flatten)]
    pub(crate) probes: Probes,
    /// The format of the output
    #[arg(long, default_value = "csv", ignore_case = true)]
    pub(crate) format: Format,
    /// Replace an earlier result in the directory
    #[arg(long)]
    pub(crate) force: bool,
    #[command(flatten)]
    pub(crate) checkpoints: Checkpoints,
    /// Spread the run over the ranks that mpirun or srun started
    #[arg(long)]
    pub(crate) mpi: bool,
    /// Let each rank record its own modules, in DIR/rank_N
    #[arg(long, requires = "mpi")]
    pub(crate) per_rank: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Resume {
    /// The directory that `lifl run` wrote
    #[arg(value_name = "RUN_DIR")]
    pub(crate) directory: PathBuf,
    /// Where the model is now, if it has moved
    #[arg(long)]
    pub(crate) model: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) threads: Threads,
    #[command(flatten)]
    pub(crate) checkpoints: Checkpoints,
    /// Spread the rest of the run over the ranks that mpirun or srun started
    #[arg(long)]
    pub(crate) mpi: bool,
}

#[derive(Debug, Args)]
#[command(args_override_self = true)]
pub(crate) struct Fns {
    /// The experiment's folder; the files go to FOLDER/output
    pub(crate) folder: PathBuf,
    /// Record only these nodes of interest, as in [3,25]
    #[arg(short = 'n', long, visible_alias = "nodes-list", value_name = "LIST")]
    #[allow(rustdoc::broken_intra_doc_links)]
    pub(crate) nodes: Option<String>,
    /// Also write files of numbers alone, for MATLAB
    #[arg(short = 'm', long)]
    pub(crate) matlab: bool,
    /// Write files of four columns in place of the full ones
    #[arg(short = 'r', long, visible_alias = "reduced-output")]
    pub(crate) reduced: bool,
    /// As -r, under the full header and with names that end in _R.csv
    #[arg(short = 'R', long, visible_alias = "super-reduced-output")]
    pub(crate) super_reduced: bool,
    /// Also write both ends of each pulse, for Gephi
    #[arg(short = 'g', long)]
    pub(crate) gephi: bool,
    /// Has no effect: every run is exact
    #[arg(short = 'f', long = "fast")]
    _fast: bool,
    /// Print the sizes of the model before the run
    #[arg(short = 'v', long)]
    pub(crate) verbose: bool,
    #[command(flatten)]
    pub(crate) overrides: Overrides,
    #[command(flatten)]
    pub(crate) threads: Threads,
}

#[derive(Debug, Args)]
pub(crate) struct Init {
    /// A .toml file, or a folder to put model.toml in
    #[arg(default_value = "model.toml")]
    pub(crate) path: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    pub(crate) force: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Check {
    /// A model file, an FNS experiment folder or a connectome [default: the built-in network]
    pub(crate) model: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Report {
    /// The directory that `lifl run` wrote
    #[arg(value_name = "RUN_DIR")]
    pub(crate) directory: PathBuf,
    /// The page to write [default: RUN_DIR/report.html]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
    /// Compare the FC of the run's BOLD with a measured FC matrix, or with time series like bold.csv
    #[arg(long, value_name = "FILE")]
    pub(crate) against: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Args)]
pub(crate) struct Bold {
    /// The time between two volumes of BOLD [default: 720]
    #[arg(long, visible_alias = "tr", value_name = "MS", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| milliseconds(text, 1.0..=*STOPS.end()))]
    repetition_time: Option<f64>,
    /// The activity that drives BOLD [default: rate]
    #[arg(long, value_name = "DRIVE", ignore_case = true)]
    bold_drive: Option<Drive>,
    /// The factor from that activity to the input of the Balloon model [default: 0.01 for the rate,
    /// 0.001 for the signal]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    bold_gain: Option<f64>,
}

#[derive(Debug, Args)]
pub(crate) struct Probes {
    /// The neurons whose states are recorded, as in V1:0-9,V2:5; a bare 0-9 means those of each
    /// recorded module [default: ten, evenly spaced]
    #[arg(long, value_name = "LIST")]
    pub(crate) neurons: Option<String>,
    /// The time between two samples of the states [default: 0.1]
    #[arg(long, value_name = "MS", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| milliseconds(text, PROBE_INTERVALS))]
    pub(crate) state_interval: Option<f64>,
    /// The synapses whose weights are traced, as in V1,edge_3:0-99 or all [default: 1,000 plastic
    /// ones, evenly spaced]
    #[arg(long, value_name = "LIST")]
    pub(crate) synapses: Option<String>,
    /// The time between two samples of the weights [default: about a hundredth of the run]
    #[arg(long, value_name = "MS", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| milliseconds(text, PROBE_INTERVALS))]
    pub(crate) weight_interval: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Drive {
    /// The module's mean firing rate, in Hz
    Rate,
    /// Its post-synaptic signal, for each neuron and second
    Signal,
}

#[derive(Clone, Copy, Debug, Default, Args, Serialize, Deserialize)]
pub(crate) struct Overrides {
    /// The seed of every draw [default: the model's, or 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[serde(rename = "seed_flag")]
    pub(crate) seed: Option<u64>,
    /// The simulated time at which to stop [default: the model's]
    #[arg(long, value_name = "MS", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| milliseconds(text, STOPS))]
    #[serde(rename = "stop_flag")]
    pub(crate) stop: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, Args)]
pub(crate) struct Threads {
    /// The number of threads; no result depends on it [default: as many cores as help]
    #[arg(long = "threads", value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1024))]
    pub(crate) count: Option<usize>,
}

#[derive(Clone, Copy, Debug, Args)]
pub(crate) struct Checkpoints {
    /// Save the state for `lifl resume` at this interval of simulated time
    #[arg(long = "checkpoint-every", value_name = "MS", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| milliseconds(text, CHECKPOINT_INTERVALS))]
    pub(crate) every: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Record {
    /// Each spike of a neuron
    Firing,
    /// Each pulse that arrives; these far outnumber the spikes
    Burning,
    /// The binned post-synaptic signal of each module
    Signal,
    /// Each synapse with its final weight
    Weights,
    /// The BOLD signal of each module, as fMRI would measure it
    Bold,
    /// The states of some neurons, at an interval
    #[value(alias = "states")]
    State,
    /// The weights of some synapses, at an interval
    #[value(alias = "weight_trace")]
    WeightTrace,
    /// Nothing but run.json
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// Plain text
    Csv,
    /// Parquet for all but weights and bold
    Parquet,
    /// A SONATA spike report for firing, and CSV for the rest; cannot be resumed
    Sonata,
}

impl Bold {
    pub(crate) fn scan(self) -> Scan {
        let drive = match self.bold_drive {
            None | Some(Drive::Rate) => bold::Drive::Rate,
            Some(Drive::Signal) => bold::Drive::Signal,
        };
        let scan = self.repetition_time.into_iter().fold(Scan::new(), Scan::repetition_time);
        self.bold_gain.into_iter().fold(scan.drive(drive), Scan::gain)
    }
}

impl Record {
    pub(crate) fn table(self) -> Option<Table> {
        match self {
            Self::Firing => Some(Table::Firing),
            Self::Burning => Some(Table::Burning),
            Self::Signal => Some(Table::Signal),
            Self::Weights => Some(Table::Weights),
            Self::Bold => Some(Table::Bold),
            Self::State => Some(Table::State),
            Self::WeightTrace => Some(Table::WeightTrace),
            Self::None => None,
        }
    }
}

impl From<Format> for directory::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Csv => Self::Csv,
            Format::Parquet => Self::Parquet,
            Format::Sonata => Self::Sonata,
        }
    }
}

fn milliseconds(text: &str, allowed: RangeInclusive<f64>) -> Result<f64, String> {
    let time = text.trim().parse().ok().filter(|time| allowed.contains(time));
    time.ok_or_else(|| {
        format!("give a number of ms from {} to {:e}", allowed.start(), allowed.end())
    })
}
