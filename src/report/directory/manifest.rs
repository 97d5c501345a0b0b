//! The part of `run.json` that a report needs.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::report::ReportError;
use crate::report::run::{Module, Run, checked_span};

const MOST_SETTINGS: usize = 100;

#[derive(Deserialize)]
pub(super) struct Manifest {
    /// A program need not name it.
    pub(super) model: Option<String>,
    #[serde(default)]
    pub(super) trial: u64,
    pub(super) stop_ms: f64,
    pub(super) reached_ms: f64,
    pub(super) complete: bool,
    pub(super) signal_bin_ms: f64,
    record: Vec<String>,
    pub(super) format: String,
    synapses: u64,
    nodes: Option<Vec<usize>>,
    modules: Vec<ModuleEntry>,
    edges: Vec<(usize, usize, u64)>,
    #[serde(skip)]
    settings: Vec<(String, String)>,
}

#[derive(Deserialize)]
struct ModuleEntry {
    name: Option<String>,
    neurons: usize,
    excitatory: usize,
}

impl Manifest {
    pub(super) fn read(path: &Path) -> Result<Self, ReportError> {
        let text = std::fs::read_to_string(path).map_err(|cause| ReportError::read(path, cause))?;
        let text = text.trim_start_matches('\u{feff}');
        let malformed = |error| ReportError::malformed(path, error);
        let mut manifest: Self = serde_json::from_str(text).map_err(malformed)?;
        let checked = manifest.check();
        checked.map_err(|problem| ReportError::malformed(path, problem))?;

        // Every key is shown, those of later versions too, except the two that have plots.
        let entries: Map<String, Value> = serde_json::from_str(text).map_err(malformed)?;
        let shown = entries.into_iter();
        let shown = shown.filter(|(key, _)| key != "modules" && key != "edges");
        let setting = |(key, value): (String, Value)| match value {
            Value::Null if key == "nodes" => (key, "all".into()),
            Value::Object(probe) if ["state_probe", "weight_probe"].contains(&key.as_str()) => {
                (key, format!("every {} ms", probe.get("interval_ms").unwrap_or(&Value::Null)))
            }
            _ => (key, plain(&value)),
        };
        manifest.settings = shown.take(MOST_SETTINGS).map(setting).collect();
        Ok(manifest)
    }

    fn check(&self) -> Result<(), String> {
        for (key, ms) in [("stop_ms", self.stop_ms), ("reached_ms", self.reached_ms)] {
            checked_span(0.0..ms).map_err(|error| format!("{key}: {error}"))?;
        }
        if self.signal_bin_ms <= 0.0 {
            let bin = self.signal_bin_ms;
            return Err(format!("signal_bin_ms is {bin}, but must be above 0"));
        }
        if let Some(empty) = self.modules.iter().position(|module| module.neurons == 0) {
            return Err(format!("module {empty} has 0 neurons, but needs at least 1"));
        }
        let count = self.modules.len();
        let ends = self.edges.iter().flat_map(|&(from, to, _)| [from, to]);
        let nodes = self.nodes.iter().flatten().map(|&node| ("nodes", node));
        let mut named = ends.map(|end| ("edges", end)).chain(nodes);
        match named.find(|&(_, module)| module >= count) {
            Some((key, module)) => Err(format!("{key}: there is no module {module} among {count}")),
            None => Ok(()),
        }
    }

    pub(super) fn records(&self, table: &str) -> bool {
        self.record.iter().any(|name| name == table)
    }

    /// The recorded modules, in ascending order like the columns of `signal.csv`.
    pub(super) fn recorded(&self) -> Vec<usize> {
        let all = || (0..self.modules.len()).collect();
        let mut recorded = self.nodes.clone().unwrap_or_else(all);
        recorded.sort_unstable();
        recorded.dedup();
        recorded
    }

    pub(super) fn run(&self, reached_ms: f64) -> Run {
        let module = |(index, entry): (usize, &ModuleEntry)| Module {
            name: (entry.name.clone()).unwrap_or_else(|| format!("module_{index}")),
            neurons: entry.neurons,
            excitatory: entry.excitatory,
        };
        Run {
            modules: self.modules.iter().enumerate().map(module).collect(),
            edges: self.edges.clone(),
            synapses: self.synapses,
            span: 0.0..reached_ms,
            settings: self.settings.clone(),
        }
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => "none".into(),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        _ => value.to_string(),
    }
}
