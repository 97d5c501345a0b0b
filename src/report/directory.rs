//! The report of a run directory, whose tables are streamed rather than loaded.

mod manifest;
mod samples;
mod table;

use std::ops::ControlFlow::{Break, Continue};
use std::path::{Path, PathBuf};

use super::bold::Volumes;
use super::page::Section;
use super::run::Run;
use super::sections::{Firings, report};
use super::signals::Signals;
use super::text::duration;
use super::{Report, ReportError};
use manifest::Manifest;
use table::Table;

const STATE: &str = "state";
const WEIGHT_TRACE: &str = "weight-trace";

impl Report {
    /// The report of a directory that `lifl run` wrote, from its `run.json` and its tables of
    /// firing, signal, BOLD, states and weights. Those in Parquet need the feature `parquet`.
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
        let [firing, signal, bold, states, weights] =
            ["firing", "signal", "bold", STATE, WEIGHT_TRACE]
                .map(|name| locate(directory, &manifest, name));
        let open = |path: &Path| Table::open(path, manifest.complete);

        // A killed run has had no chance to say how far it got.
        let mut reached = manifest.reached_ms;
        let first = [&firing, &signal, &bold, &states, &weights].into_iter().flatten().next();
        if let (false, Some(path)) = (manifest.complete, first) {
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

        let mut probed = Vec::new();
        match states {
            Ok(path) => probed.push(samples::states(&|| open(&path), &run)?),
            Err(reason) => {
                probed.extend(manifest.records(STATE).then(|| Section::new("States", reason)))
            }
        }
        match weights {
            Ok(path) => probed.push(samples::weights(&|| open(&path), &run)?),
            Err(reason) => probed
                .extend(manifest.records(WEIGHT_TRACE).then(|| Section::new("Weights", reason))),
        }

        let report = report(&run, firings, probed, signals);
        let mut report = manifest.model.iter().fold(report, Report::title);
        report.facts.extend((manifest.trial > 0).then(|| ("trial", manifest.trial.to_string())));
        match bold {
            Ok(path) => read_bold(open(&path)?, &run, &recorded)?.show(&mut report),
            Err(reason) if manifest.records("bold") => {
                report.sections.push(Section::new("BOLD", reason));
            }
            Err(_) => {}
        }
        report.warning = (!manifest.complete).then(|| {
            let (reached, stop) = (duration(reached), duration(manifest.stop_ms));
            format!("This run is incomplete: its files reach {reached} of {stop}.")
        });
        Ok(report)
    }
}

/// The file of a table, or why there is none. A file that an earlier run left behind is not one.
fn locate(directory: &Path, manifest: &Manifest, table: &str) -> Result<PathBuf, String> {
    let is_sampled = [STATE, WEIGHT_TRACE].contains(&table);
    if !manifest.records(table) || manifest.recorded().is_empty() && !is_sampled {
        return Err(format!("Not recorded. Run with --record firing,signal to see the {table}."));
    }
    let format = manifest.format.to_ascii_lowercase();
    let [csv, parquet] = ["csv", "parquet"].map(|it| directory.join(format!("{table}.{it}")));
    let exists = |path: &Path| path.try_exists().unwrap_or(true);
    match format.as_str() {
        #[cfg(feature = "parquet")]
        "parquet" if exists(&parquet) => {
            let unfinished =
                || format!("{table}.parquet gets its footer when the run stops or ends.");
            let opens = manifest.complete || table::parquet::has_footer(&parquet);
            opens.then_some(parquet).ok_or_else(unfinished)
        }
        _ if exists(&csv) => Ok(csv),
        "parquet" if exists(&parquet) && cfg!(not(feature = "parquet")) => {
            Err("Recorded as parquet, which a report reads only with that feature.".into())
        }
        _ if table == "bold" || is_sampled && format == "sonata" => {
            Err(format!("{table}.csv was recorded, but is missing."))
        }
        "csv" | "parquet" => Err(format!("{table}.{format} was recorded, but is missing.")),
        _ => Err(format!("Recorded as {format}, but a report reads only CSV and Parquet.")),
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

fn read_bold(mut table: Table, run: &Run, recorded: &[usize]) -> Result<Volumes, ReportError> {
    table.expect_header(&["time"], 1 + recorded.len())?;
    let names: Vec<_> = run.modules.iter().map(|module| module.name.clone()).collect();
    let (mut volumes, mut last) = (Volumes::new(recorded, &names), 0.0);
    table.for_each(|row| {
        let time = row.number(0)?;
        if time > run.span.end || volumes.is_full() {
            return Ok(Break(()));
        }
        if time <= std::mem::replace(&mut last, time) {
            return Err(format!("the time is {time}, but must be above 0 and the row before"));
        }
        let values = (1..=recorded.len()).map(|column| row.number(column));
        let values: Vec<f64> = values.collect::<Result<_, _>>()?;
        volumes.push(time, |place| values[place]);
        Ok(Continue(()))
    })?;
    Ok(volumes)
}
