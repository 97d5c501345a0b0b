//! The files that a model file names for its lists: a path, or `{ file = …, columns = … }`.

use std::path::PathBuf;

use super::section::Section;
use super::value::Value;
use crate::Synapse;
use crate::formats::synapses::SynapseFile;
use crate::formats::{FormatError, ListFormat, TimeUnit, spikes};
use crate::stimulus::Spike;

const KEYS: &[&str] = &["file", "columns", "first_index"];

/// The path and the format of a list, whose table may have these `other_keys`.
pub(super) fn describe(
    file: Value<'_>,
    other_keys: &[&str],
) -> Result<(PathBuf, ListFormat), FormatError> {
    if !file.toml.is_table() {
        return Ok((file.path()?, ListFormat::new()));
    }
    let section = Section::new([file], &[KEYS, other_keys].concat())?;
    let mut format = match section.get("columns") {
        None => ListFormat::new(),
        Some(headings) if headings.toml.is_table() => {
            let add =
                |format: ListFormat, entry: Value<'_>| Ok(format.heading(entry.key, entry.text()?));
            headings.entries()?.into_iter().try_fold(ListFormat::new(), add)?
        }
        Some(names) => {
            let names = names
                .items()
                .map_err(|_| names.must_be("a list of columns, or a table of their headings"))?;
            ListFormat::new()
                .columns(names.into_iter().map(Value::text).collect::<Result<Vec<_>, _>>()?)
        }
    };
    let units =
        [("s", TimeUnit::Seconds), ("ms", TimeUnit::Milliseconds), ("us", TimeUnit::Microseconds)];
    format =
        section.apply(format, "time_unit", |unit| unit.choice(&units), ListFormat::time_unit)?;
    format = section.apply(format, "first_index", Value::count, ListFormat::first_index)?;
    format = section.apply(format, "module", Value::name_or_number, ListFormat::module)?;
    Ok((section.require("file")?.path()?, format))
}

/// The spikes of a stream that has this many `sources`.
pub(super) fn spikes(file: Value<'_>, sources: usize) -> Result<Vec<Spike>, FormatError> {
    let (path, format) = describe(file, &["time_unit", "module"])?;
    let mut warnings = Vec::new();
    spikes::read(&path, &format, sources, &mut warnings).inspect(|_| file.warn(warnings))
}

/// Lets `collect` take the synapses between modules of these `sizes`.
pub(super) fn synapses<T>(
    file: Value<'_>,
    sizes: [usize; 2],
    collect: impl FnOnce(&mut dyn Iterator<Item = Synapse>) -> T,
) -> Result<T, FormatError> {
    let (path, format) = describe(file, &["time_unit", "variable"])?;
    let variable = file.entry("variable").map(Value::text).transpose()?;
    let synapses = SynapseFile { path: &path, format: &format, variable, sizes: Some(sizes) };
    let mut warnings = Vec::new();
    synapses.read(&mut warnings, collect).inspect(|_| file.warn(warnings))
}
