//! `run.json`: what was run, and how far.

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::contents::Contents;
use super::error::{DirectoryError, ErrorKind};
use super::folder::{self, MANIFEST};
use crate::{Counts, Engine, ModuleInfo};

/// It goes up when a key changes its meaning, not when one is added.
const LAYOUT: u32 = 1;

/// The keys that are left out where they do not apply.
const OCCASIONAL_KEYS: &[&str] = &[
    "trial",
    "error",
    "bold",
    "state_probe",
    "weight_probe",
    "files",
    "sinks",
    "ranks",
    "per_rank",
    "rank",
    "exchange",
];

/// The contents of a run directory's `run.json`, whose keys `docs/output.md` explains.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    version: String,
    layout: u32,
    #[serde(flatten)]
    pub(super) work: Work,
    #[serde(flatten)]
    pub(super) contents: Contents,
    pub(super) checkpoint_every_ms: Option<f64>,
    pub(super) threads: usize,
    #[serde(flatten)]
    pub(super) state: State,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) ranks: Option<usize>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) per_rank: bool,
    /// In the folder of one rank, its number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rank: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) exchange: Option<Exchange>,
    /// The user's keys, and those of later releases.
    #[serde(flatten)]
    pub(super) notes: Map<String, Value>,
}

/// What is simulated. A resumed run must have the same.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Work {
    /// As text, since many readers of JSON round large numbers.
    fingerprint: String,
    seed: u64,
    #[serde(default)]
    trial: u64,
    pub(super) stop_ms: f64,
    signal_bin_ms: f64,
    neurons: usize,
    synapses: u64,
    edge_synapses: u64,
    modules: Vec<ModuleEntry>,
    edges: Vec<(usize, usize, usize)>,
}

/// How far the run has got.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct State {
    spikes: u64,
    pulses: u64,
    reached_ms: f64,
    pub(super) complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) error: Option<String>,
    pub(super) build_s: f64,
    pub(super) run_s: f64,
    #[serde(default)]
    pub(super) sync_s: f64,
}

/// What one rank has spent on the exchanges between windows.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Exchange {
    pub(super) rank: usize,
    pub(super) exchanges: u64,
    pub(super) bytes_sent: u64,
    pub(super) waiting_s: f64,
    pub(super) transfer_s: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct ModuleEntry {
    name: Option<String>,
    neurons: usize,
    excitatory: usize,
}

impl Manifest {
    /// Reads the `run.json` of a directory.
    ///
    /// # Errors
    /// If it is missing or damaged, or has a later layout.
    pub fn read(directory: impl AsRef<Path>) -> Result<Self, DirectoryError> {
        let path = directory.as_ref().join(MANIFEST);
        let unreadable = |cause: &dyn Display| {
            let message = format!("cannot read the run in {}: {cause}", path.display());
            ErrorKind::Unreadable.because(message)
        };
        let text = fs::read_to_string(&path).map_err(|cause| unreadable(&cause))?;
        let json: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|cause| unreadable(&cause))?;
        if let Some(layout) = json["layout"].as_u64().filter(|&layout| layout > LAYOUT.into()) {
            let cause = format!("it has layout {layout}, but this lifl reads up to {LAYOUT}");
            return Err(unreadable(&cause));
        }
        let manifest: Self = serde_json::from_value(json).map_err(|cause| unreadable(&cause))?;
        // These files are cut back or removed, so none may lie outside the directory.
        match manifest.contents.files.iter().find(|name| !folder::is_open_to_users(name)) {
            Some(name) => Err(unreadable(&format!("no sink can have the file `{name}`"))),
            None => Ok(manifest),
        }
    }

    /// Whether the run has reached its stop time, and all its output is on the disk.
    pub fn is_complete(&self) -> bool {
        self.state.complete
    }

    /// Whether the run is unfinished, and of a kind that can go on.
    pub fn is_resumable(&self) -> bool {
        !self.is_complete() && self.obstacle_to_resuming().is_none()
    }

    /// The [trial](crate::EngineBuilder::trial).
    pub fn trial(&self) -> u64 {
        self.work.trial
    }

    /// The time up to which the tables are whole, in ms.
    pub fn reached(&self) -> f64 {
        self.state.reached_ms
    }

    /// The spikes of all modules up to there, recorded or not.
    pub fn spikes(&self) -> u64 {
        self.state.spikes
    }

    /// The pulses of all modules up to there, recorded or not.
    pub fn pulses(&self) -> u64 {
        self.state.pulses
    }

    /// The time spent on building, over all resumes.
    pub fn build_time(&self) -> Duration {
        Duration::try_from_secs_f64(self.state.build_s).unwrap_or_default()
    }

    /// The time spent on running and writing, over all resumes, less the waits for the disk.
    pub fn run_time(&self) -> Duration {
        Duration::try_from_secs_f64(self.state.run_s).unwrap_or_default()
    }

    /// Whether the tables are in a folder for each rank.
    pub fn is_per_rank(&self) -> bool {
        self.per_rank
    }

    /// The names of the files that the run records in this directory.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.contents.all_files().filter(|&name| !self.per_rank || name == folder::WEIGHTS)
    }

    /// The [notes](super::RunDirectory::notes) of the run, or `None` if they are no `T`.
    pub fn notes<T: DeserializeOwned>(&self) -> Option<T> {
        T::deserialize(&self.notes).ok()
    }

    /// Describes a run that has yet to begin.
    pub(super) fn new(work: Work, contents: Contents) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            layout: LAYOUT,
            work,
            contents,
            checkpoint_every_ms: None,
            threads: 1,
            state: State::default(),
            ranks: None,
            per_rank: false,
            rank: None,
            exchange: None,
            notes: Map::new(),
        }
    }

    pub(super) fn has_key(key: &str) -> bool {
        let blank = serde_json::json!(Self::new(Work::default(), Contents::default()));
        blank.get(key).is_some() || OCCASIONAL_KEYS.contains(&key)
    }

    /// One key to a line, where pretty printing would take five lines for each edge. The notes
    /// come first, as they say what was run, and the two long lists last.
    pub(super) fn to_json(&self) -> String {
        let json = serde_json::json!(self);
        let mut entries: Vec<_> = json.as_object().into_iter().flatten().collect();
        entries.sort_by_key(|&(key, _)| match key.as_str() {
            "version" | "layout" => 0,
            _ if self.notes.contains_key(key) => 1,
            "modules" | "edges" => 3,
            _ => 2,
        });
        let line = |(key, value): (&String, _)| format!("  {}: {value}", Value::from(key.as_str()));
        format!("{{\n{}\n}}\n", entries.into_iter().map(line).collect::<Vec<_>>().join(",\n"))
    }

    pub(super) fn advance(&mut self, time: f64, counts: Counts) {
        let state = &mut self.state;
        (state.reached_ms, state.spikes, state.pulses) = (time, counts.spikes, counts.pulses);
    }

    /// Why this run cannot go on after a break, if it cannot.
    pub(super) fn obstacle_to_resuming(&self) -> Option<&'static str> {
        let part = self.rank.map(|_| "it is one rank's part of a run; resume the folder above it");
        self.contents.obstacle_to_resuming().or(part)
    }

    /// Where its files lie in the directory of the whole run.
    pub(super) fn subfolder(&self) -> PathBuf {
        self.rank.map(|rank| format!("{}{rank}", folder::RANK_PREFIX)).unwrap_or_default().into()
    }
}

impl Work {
    pub(super) fn new(engine: &Engine, stop_ms: f64) -> Self {
        let outline = engine.network().outline();
        let entry = |module: ModuleInfo<'_>| ModuleEntry {
            name: module.name().map(str::to_owned),
            neurons: module.size(),
            excitatory: module.excitatory(),
        };
        let edges = outline.edges().map(|it| (it.from.index(), it.to.index(), it.synapse_count));
        Self {
            fingerprint: format!("{:016x}", engine.fingerprint()),
            seed: outline.seed(),
            trial: engine.first_trial,
            stop_ms,
            signal_bin_ms: engine.signal_bin(),
            neurons: outline.neuron_count(),
            synapses: outline.synapse_count(),
            edge_synapses: outline.edge_synapse_count(),
            modules: outline.modules().map(entry).collect(),
            edges: edges.collect(),
        }
    }
}
