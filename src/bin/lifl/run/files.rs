//! The names in a run directory.

use crate::args::{Format, Record};

pub(crate) const MANIFEST: &str = "run.json";
pub(crate) const CHECKPOINT: &str = "checkpoint.snapshot";
pub(crate) const WEIGHTS: &str = "weights.csv";
pub(crate) const REPORT: &str = "report.html";
pub(crate) const LOCK: &str = ".lock";
pub(crate) const RANK_PREFIX: &str = "rank_";

/// The file that a table is streamed to, for the records that are.
pub(crate) fn table(record: Record, format: Format) -> Option<&'static str> {
    Some(match (record, format) {
        (Record::Firing, Format::Csv) => "firing.csv",
        (Record::Firing, Format::Parquet) => "firing.parquet",
        (Record::Firing, Format::Sonata) => "spikes.h5",
        (Record::Burning, Format::Parquet) => "burning.parquet",
        (Record::Burning, _) => "burning.csv",
        (Record::Signal, Format::Parquet) => "signal.parquet",
        (Record::Signal, _) => "signal.csv",
        (Record::Weights | Record::None, _) => return None,
    })
}

/// The tables of every format, and the report that was drawn from them.
pub(crate) fn any_output() -> impl Iterator<Item = &'static str> {
    use clap::ValueEnum;
    let in_each_format =
        |&record| Format::value_variants().iter().filter_map(move |&format| table(record, format));
    Record::value_variants().iter().flat_map(in_each_format).chain([REPORT])
}
