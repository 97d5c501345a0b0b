//! The keys of `run.json` that say what is recorded.

use serde::{Deserialize, Serialize};

use super::probes::Entry;
use super::tables::{Format, Table};
use crate::ModuleId;
use crate::bold::{Drive, Scan};

/// A resumed run must have the same.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Contents {
    pub(super) record: Vec<Table>,
    pub(super) format: Format,
    /// In ascending order.
    pub(super) nodes: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) bold: Option<ScanEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) state_probe: Option<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) weight_probe: Option<Entry>,
    /// The user's sinks that write a file, and those that do not.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) files: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) sinks: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ScanEntry {
    repetition_time_ms: f64,
    #[serde(with = "DriveName")]
    drive: Drive,
    gain: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Drive", rename_all = "lowercase")]
enum DriveName {
    Rate,
    Signal,
}

impl Contents {
    pub(super) fn scan(&self) -> Scan {
        self.bold.map_or_else(Scan::new, |ScanEntry { repetition_time_ms, drive, gain }| {
            Scan::new().repetition_time(repetition_time_ms).drive(drive).gain(gain)
        })
    }

    /// Keeps it only if BOLD is recorded.
    pub(super) fn set_scan(&mut self, scan: Scan) {
        let (repetition_time_ms, gain) = (scan.repetition_time, scan.gain_in_force());
        let entry = ScanEntry { repetition_time_ms, drive: scan.drive, gain };
        self.bold = self.record.contains(&Table::Bold).then_some(entry);
    }

    pub(super) fn has_weights(&self) -> bool {
        self.record.contains(&Table::Weights)
    }

    pub(super) fn has_module(&self, module: ModuleId) -> bool {
        self.nodes.as_ref().is_none_or(|nodes| nodes.binary_search(&module.index()).is_ok())
    }

    pub(super) fn all_files(&self) -> impl Iterator<Item = &str> {
        let tables = self.record.iter().map(|table| table.file(self.format));
        tables.chain(self.files.iter().map(String::as_str))
    }

    pub(super) fn obstacle_to_resuming(&self) -> Option<&'static str> {
        (self.format == Format::Sonata).then_some("a run in the SONATA format cannot be resumed")
    }
}
