//! Reads the tables of states and of weights.

use std::ops::ControlFlow::{Break, Continue};

use super::table::{Row, Table};
use crate::report::ReportError;
use crate::report::page::Section;
use crate::report::run::Run;
use crate::report::sampled::{Source, Trace, Traces};
use crate::report::states::StateTrace;
use crate::report::weights::WeightTrace;

type Open<'a> = &'a dyn Fn() -> Result<Table, ReportError>;

pub(super) fn states(open: Open<'_>, run: &Run) -> Result<Section, ReportError> {
    read::<StateTrace>(open, run, &["time", "module", "neuron", "state"], |row| {
        let (module, index) = (row.index(1)?, row.index(2)?);
        run.check_neuron(module, index)?;
        Ok((Source { module, edge: None, index }, row.number_or_infinity(3)?))
    })
}

pub(super) fn weights(open: Open<'_>, run: &Run) -> Result<Section, ReportError> {
    read::<WeightTrace>(open, run, &["time", "module", "edge", "synapse", "weight"], |row| {
        let edge = if row.number(2)? == -1.0 { None } else { Some(row.index(2)?) };
        let source = Source { module: row.index(1)?, edge, index: row.index(3)? };
        run.check_neuron(source.module, 0)?;
        Ok((source, row.number(4)?))
    })
}

fn read<T: Trace>(
    open: Open<'_>,
    run: &Run,
    header: &[&str],
    sample: impl Fn(&Row<'_>) -> Result<(Source, f64), String>,
) -> Result<Section, ReportError> {
    // Each time has a row for each source.
    let (mut table, mut first, mut probed) = (open()?, None, 0);
    table.expect_header(header, header.len())?;
    table.for_each(|row| {
        let time = row.number(0)?;
        let is_first = *first.get_or_insert(time) == time;
        probed += usize::from(is_first);
        Ok(if is_first { Continue(()) } else { Break(()) })
    })?;

    let (mut traces, mut last) = (Traces::<T>::new(probed), 0.0);
    open()?.for_each(|row| {
        let (time, (source, value)) = (row.number(0)?, sample(row)?);
        if time < std::mem::replace(&mut last, time) {
            return Err(format!(
                "the time is {time}, but must be at least 0 and that of the row before"
            ));
        }
        let goes_on =
            time < run.span.end && traces.of(source).is_none_or(|it| it.push(run, time, value));
        Ok(if goes_on { Continue(()) } else { Break(()) })
    })?;
    Ok(T::section(&traces, run))
}
