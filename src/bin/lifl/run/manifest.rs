//! `run.json`: what was run, and how far.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{self, Path};
use std::time::Duration;

use lifl::{Counts, Engine, ModuleId, ModuleInfo, Outline};
use serde::{Deserialize, Serialize};

use super::files::{self, MANIFEST};
use crate::args::{Format, Overrides, Record, Run};
use crate::failure::{Failure, Kind, Result};
use crate::model;

/// It goes up when a key changes its meaning, not when one is added.
const LAYOUT: u32 = 1;

/// `docs/output.md` explains each key.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    version: String,
    layout: u32,
    pub(crate) model: String,
    pub(crate) model_path: Option<String>,
    fingerprint: String,
    pub(crate) seed: u64,
    #[serde(flatten)]
    pub(crate) overrides: Overrides,
    pub(crate) threads: usize,
    neurons: usize,
    synapses: u64,
    edge_synapses: u64,
    pub(crate) spikes: u64,
    pub(crate) pulses: u64,
    pub(crate) stop_ms: f64,
    pub(crate) reached_ms: f64,
    pub(crate) complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
    pub(crate) build_s: f64,
    pub(crate) run_s: f64,
    signal_bin_ms: f64,
    pub(crate) checkpoint_every_ms: Option<f64>,
    pub(crate) record: Vec<Record>,
    pub(crate) format: Format,
    pub(crate) nodes: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ranks: Option<usize>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) per_rank: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) exchange: Option<Exchange>,
    modules: Vec<ModuleEntry>,
    edges: Vec<(usize, usize, usize)>,
}

/// What one rank has spent on the exchanges between windows.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Exchange {
    pub(crate) rank: usize,
    pub(crate) exchanges: u64,
    pub(crate) bytes_sent: u64,
    pub(crate) waiting_s: f64,
    pub(crate) transfer_s: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct ModuleEntry {
    name: Option<String>,
    neurons: usize,
    excitatory: usize,
}

impl Manifest {
    /// Describes a run that has yet to begin.
    pub(crate) fn new(
        args: &Run,
        engine: &Engine,
        stop_ms: f64,
        building: Duration,
    ) -> Result<Self> {
        let outline = engine.network().outline();
        let mut record = args.record.clone();
        record.retain(|&record| record != Record::None);
        record.sort_unstable();
        record.dedup();
        let edges = outline.edges();
        Ok(Self {
            version: env!("CARGO_PKG_VERSION").into(),
            layout: LAYOUT,
            model: model::title(args.model.as_deref()),
            model_path: args.model.as_deref().map(absolute),
            fingerprint: fingerprint(engine),
            seed: outline.seed(),
            overrides: args.overrides,
            threads: engine.threads(),
            neurons: outline.neuron_count(),
            synapses: outline.synapse_count(),
            edge_synapses: outline.edge_synapse_count(),
            spikes: 0,
            pulses: 0,
            stop_ms,
            reached_ms: 0.0,
            complete: false,
            error: None,
            build_s: building.as_secs_f64(),
            run_s: 0.0,
            signal_bin_ms: engine.signal_bin(),
            checkpoint_every_ms: args.checkpoints.every,
            record,
            format: args.format,
            nodes: args.nodes.as_deref().map(|list| nodes(list, outline)).transpose()?,
            ranks: None,
            per_rank: args.per_rank,
            exchange: None,
            modules: modules(outline),
            edges: edges.map(|it| (it.from.index(), it.to.index(), it.synapse_count)).collect(),
        })
    }

    pub(crate) fn load(directory: &Path) -> Result<Self> {
        let path = directory.join(MANIFEST);
        let unreadable = |cause: &dyn std::fmt::Display| {
            Kind::Input.because(format!("cannot read the run in {}: {cause}", path.display()))
        };
        let text = fs::read_to_string(&path).map_err(|cause| unreadable(&cause))?;
        let json: serde_json::Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|cause| unreadable(&cause))?;
        if let Some(layout) = json["layout"].as_u64().filter(|&layout| layout > LAYOUT.into()) {
            let cause = format!("it has layout {layout}, but this lifl reads up to {LAYOUT}");
            return Err(unreadable(&cause));
        }
        serde_json::from_value(json).map_err(|cause| unreadable(&cause))
    }

    /// Replaces the file in one step. A `durable` one also outlasts a power cut.
    pub(crate) fn save(&self, directory: &Path, durable: bool) -> Result {
        let path = directory.join(MANIFEST);
        let draft = path.with_added_extension("part");
        let write = || -> io::Result<()> {
            let mut file = File::create(&draft)?;
            file.write_all(self.to_json()?.as_bytes())?;
            if durable {
                file.sync_all()?;
            }
            fs::rename(&draft, &path)
        };
        write().inspect_err(|_| drop(fs::remove_file(&draft))).map_err(Failure::writing(&path))
    }

    /// One key to a line, where pretty printing would take five lines for each edge.
    fn to_json(&self) -> serde_json::Result<String> {
        let entries: serde_json::Map<_, _> = serde_json::from_value(serde_json::to_value(self)?)?;
        let lines: Vec<_> = entries.iter().map(|(key, it)| format!("  \"{key}\": {it}")).collect();
        Ok(format!("{{\n{}\n}}\n", lines.join(",\n")))
    }

    /// Whether `engine`, run until `stop` ms, would write what this run does.
    pub(crate) fn describes(&self, engine: &Engine, stop: f64) -> bool {
        self.fingerprint == fingerprint(engine)
            && self.stop_ms == stop
            && self.modules == modules(engine.network().outline())
    }

    pub(crate) fn advance(&mut self, time: f64, counts: Counts) {
        (self.reached_ms, self.spikes, self.pulses) = (time, counts.spikes, counts.pulses);
    }

    /// The tables that are streamed to this directory, with their file names.
    pub(crate) fn tables(&self) -> impl Iterator<Item = (Record, &'static str)> {
        let here = self.record.iter().filter(|_| !self.per_rank);
        here.filter_map(|&record| Some((record, files::table(record, self.format)?)))
    }

    pub(crate) fn records_weights(&self) -> bool {
        self.record.contains(&Record::Weights)
    }

    pub(crate) fn records_module(&self, module: ModuleId) -> bool {
        self.nodes.as_ref().is_none_or(|nodes| nodes.binary_search(&module.index()).is_ok())
    }

    /// Why this run cannot go on after a break, if it cannot.
    pub(crate) fn obstacle_to_resuming(&self) -> Option<&'static str> {
        if self.ranks.is_some() {
            Some(super::NO_RESUMING_OVER_MPI)
        } else if self.format != Format::Csv {
            Some("only a run with --format csv can be resumed")
        } else {
            None
        }
    }
}

/// Links are left unresolved, since a model file's paths start where it was named.
pub(crate) fn absolute(path: &Path) -> String {
    path::absolute(path).as_deref().unwrap_or(path).display().to_string()
}

/// As text, since many readers of JSON round large numbers.
fn fingerprint(engine: &Engine) -> String {
    format!("{:016x}", engine.fingerprint())
}

fn modules(outline: &Outline) -> Vec<ModuleEntry> {
    let entry = |module: ModuleInfo<'_>| ModuleEntry {
        name: module.name().map(str::to_owned),
        neurons: module.size(),
        excitatory: module.excitatory(),
    };
    outline.modules().map(entry).collect()
}

fn nodes(list: &str, outline: &Outline) -> Result<Vec<usize>> {
    let mut nodes: Vec<_> = model::nodes(list, outline)?.into_iter().map(ModuleId::index).collect();
    if nodes.is_empty() {
        return Err(Kind::Usage.because("--nodes names no module; leave it out to record all"));
    }
    nodes.sort_unstable();
    nodes.dedup();
    Ok(nodes)
}
