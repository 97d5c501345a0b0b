//! Opens the sinks that a run streams to.

use std::fs::File;
use std::path::Path;

use lifl::Network;
use lifl::export::Parquet;
use lifl::sink::{Csv, Sink};

use super::manifest::Manifest;
use crate::args::{Format, Record};
use crate::failure::{Failure, Result};

pub(crate) type Tables = Vec<Box<dyn Sink>>;

/// Begins each table anew, or with `append` goes on at the end of its file.
pub(crate) fn open(
    directory: &Path,
    manifest: &Manifest,
    network: &Network,
    append: bool,
) -> Result<Tables> {
    let recorded = network.outline().modules().filter(|it| manifest.records_module(it.id()));
    let open_one = |(record, name)| -> Result<Box<dyn Sink>> {
        let path = directory.join(name);
        #[cfg(feature = "sonata")]
        if (record, manifest.format) == (Record::Firing, Format::Sonata) {
            let report = lifl::export::Sonata::create(&path, recorded.clone());
            return Ok(Box::new(report.map_err(|it| crate::failure::Kind::Output.because(it))?));
        }
        let file =
            if append { File::options().append(true).open(&path) } else { File::create(&path) };
        let sink = sink(file.map_err(Failure::writing(&path))?, record, manifest.format, append);
        Ok(match manifest.nodes {
            Some(_) => Box::new(sink.only(recorded.clone().map(|module| module.id()))),
            None => sink,
        })
    };
    manifest.tables().map(open_one).collect()
}

fn sink(file: File, record: Record, format: Format, append: bool) -> Box<dyn Sink> {
    if format == Format::Parquet {
        return Box::new(match record {
            Record::Firing => Parquet::firing(file),
            Record::Burning => Parquet::burning(file),
            _ => Parquet::signal(file),
        });
    }
    let csv = match record {
        Record::Firing => Csv::firing(file),
        Record::Burning => Csv::burning(file),
        _ => Csv::signal(file),
    };
    Box::new(if append { csv.without_header() } else { csv })
}
