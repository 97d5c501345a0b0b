//! The report of a run directory, whose tables are streamed rather than loaded.

mod manifest;
mod table;

use std::ops::ControlFlow::{Break, Continue};
use std::path::{Path, PathBuf};

use super::run::Run;
use super::sections::{Firings, report};
use super::signals::Signals;
use super::text::duration;
use super::{Report, ReportError};
use manifest::Manifest;
use table::Table;

impl Report {
    /// The report of a directory that `lifl run` wrote, from its `run.json`, `firing.csv` and
    /// `signal.csv`.
    ///
    /// A table that was not recorded gets a note in place of its plots. A run that was interrupted
    /// or is still going is shown as far as its files reach, under a warning.
    ///
    /// # Errors
    ///
    /// If `run.json` is missing, or a file cannot be read or does not fit the run that it describes.
    pub fn from_run_directory(directory: impl AsRef<Path>) -> Result<Self, ReportError> {
        let directory = directory.as_ref();
        let manifest = Manifest::read(&directory.join("run.json"))?;
        let [firing, signal] = ["firing", "signal"].map(|name| locate(directory, &manifest, name));
        let open = |path: &Path| Table::open(path, manifest.complete);

        // A killed run has had no chance to say how far it got.
        let mut reached = manifest.reached_ms;
        if let (false, Ok(path)) = (manifest.complete, firing.as_ref().or(signal.as_ref())) {
            open(path)?.for_each(|row| {
                reached = reached.max(row.number(0)?.min(manifest.stop_ms));
                Ok(Continue(()))
            })?;
        }
        let run = manifest.run(reached);
        let recorded = manifest.recorded();
        let firings = match firing {
            Ok(path) => Ok(read_firings(open(&path)?, &run, &recorded)?),
            Err(reason) => Err(reason),
        };
        let signals = match signal {
            Ok(path) => Ok(read_signals(open(&path)?, &manifest, &run)?),
            Err(reason) => Err(reason),
        };

        let mut report = report(&run, firings, signals).title(&manifest.model);
        report.warning = (!manifest.complete).then(|| {
            let (reached, stop) = (duration(reached), duration(manifest.stop_ms));
            format!("This run is incomplete: its files reach {reached} of {stop}.")
        });
        Ok(report)
    }
}

/// The file of a table, or why there is none. A file that an earlier run left behind is not one.
fn locate(directory: &Path, manifest: &Manifest, table: &str) -> Result<PathBuf, String> {
    let path = directory.join(format!("{table}.csv"));
    if !manifest.record.iter().any(|name| name == table) || manifest.recorded().is_empty() {
        Err(format!("Not recorded. Run with --record firing,signal to see the {table}."))
    } else if path.try_exists().unwrap_or(true) {
        Ok(path)
    } else if manifest.format.eq_ignore_ascii_case("csv") {
        Err(format!("{table}.csv was recorded, but is missing."))
    } else {
        let format = &manifest.format;
        Err(format!("Recorded as {format}, but a report reads only CSV."))
    }
}

fn read_firings<'a>(
    mut table: Table,
    run: &'a Run,
    recorded: &'a [usize],
) -> Result<Firings<'a>, ReportError> {
    table.expect_header(&["time", "module", "neuron"], 3)?;
    let mut firings = Firings::new(run, recorded, run.window());
    table.for_each(|row| {
        firings.add(row.number(0)?, row.index(1)?, row.index(2)?)?;
        Ok(Continue(()))
    })?;
    Ok(firings)
}

fn read_signals(mut table: Table, manifest: &Manifest, run: &Run) -> Result<Signals, ReportError> {
    let (recorded, bin_ms) = (manifest.recorded(), manifest.signal_bin_ms);
    table.expect_header(&["time"], 1 + recorded.len())?;
    let mut signals = Signals::new(&recorded, bin_ms);
    let mut values = vec![0.0; recorded.len()];
    table.for_each(|row| {
        let time = row.number(0)?;
        if time >= run.span.end || signals.is_full() {
            return Ok(Break(()));
        }
        if !signals.continues_at(time) {
            let problem = format!("the time is {time}, but rows must be {bin_ms} ms apart");
            return Err(problem);
        }
        for (place, value) in values.iter_mut().enumerate() {
            *value = row.number(1 + place)?;
        }
        signals.push(time, |place| values[place]);
        Ok(Continue(()))
    })?;
    Ok(signals)
}
