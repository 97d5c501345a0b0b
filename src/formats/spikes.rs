//! Spike streams.

use std::path::Path;

use super::error::quoted;
use super::list::{Column, Convention, Item, Kind, List, ListFormat, TimeUnit};
use super::table::Table;
use super::table::number;
use super::text::Pieces;
use super::{FormatError, Warning, market};
use crate::stimulus::Spike;

const SPIKES: Kind = Kind {
    columns: &[
        Column::required(&[
            "time",
            "times",
            "t",
            "spike_time",
            "spike_times",
            "timestamp",
            "timestamps",
            "firing_time",
        ])
        .of_time(),
        Column::optional(&[
            "source",
            "sources",
            "source_id",
            "neuron",
            "neurons",
            "neuron_id",
            "neuron_index",
            "firing_neuron",
            "sender",
            "senders",
            "sender_id",
            "id",
            "ids",
            "gid",
            "i",
            "node_id",
            "node_ids",
        ]),
        Column::optional(&["scale"]),
        Column::optional(&["module", "population", "firing_node"]),
        Column::optional(&["external", "external_source"]),
    ],
    layouts: &[&[TIME, SOURCE], &[TIME]],
    convention,
};
const TIME: usize = 0;
const SOURCE: usize = 1;
const SCALE: usize = 2;
const MODULE: usize = 3;
const EXTERNAL: usize = 4;

/// Reads a spike stream, in the file's order: a `time` in ms, a `source` counted from 0, and
/// perhaps a `scale` of the amplitude.
///
/// A header may put the columns in any order, and give the time another unit. Without one, the rows
/// are `time, source`, or `source, time` in a `.gdf` file. Of a firing file of FNS, the rows of
/// external sources are left out. A [`ListFormat`] describes any other file.
///
/// ```no_run
/// use lifl::stimulus::Stream;
///
/// let stream = Stream::new(64, lifl::formats::read_spikes("retina.csv")?);
/// # Ok::<(), lifl::formats::FormatError>(())
/// ```
///
/// # Errors
///
/// If the file cannot be read, a column is unknown, or a cell is empty or out of range.
pub fn read_spikes(path: impl AsRef<Path>) -> Result<Vec<Spike>, FormatError> {
    ListFormat::new().read_spikes(path)
}

impl ListFormat {
    /// As [`read_spikes`], for a file of this format.
    ///
    /// # Errors
    ///
    /// Those of [`read_spikes`]; also if the format does not fit the file.
    pub fn read_spikes(&self, path: impl AsRef<Path>) -> Result<Vec<Spike>, FormatError> {
        read(path.as_ref(), self, usize::MAX, &mut Vec::new())
    }
}

/// As [`read_spikes`], for a stimulus with this many `sources`.
pub(super) fn read(
    path: &Path,
    format: &ListFormat,
    sources: usize,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Spike>, FormatError> {
    let pieces = Pieces::open(path)?;
    if market::has_banner(pieces.current()) {
        return Err(pieces
            .current()
            .error(None, "this is a Matrix Market file, and holds no spikes"));
    }
    let list = List::new(pieces, &SPIKES, format, warnings)?;
    let whole_file = |cause: String| FormatError::new(path, None, cause);
    let (mut spikes, mut external) = (Vec::new(), 0);
    let mut module = format.module.clone();
    list.for_each(|row| {
        if !is_of_module(row, &mut module, format.module.is_some())? {
            return Ok(());
        }
        if row.flag(EXTERNAL)? {
            external += 1;
            return Ok(());
        }
        let spike = Spike::new(row.time(TIME, "time")?, row.index(SOURCE, "source", sources)?);
        spikes.push(spike.scaled(row.number(SCALE)?.unwrap_or(1.0)));
        Ok(())
    })?;
    if let Some(chosen) = format.module.as_ref().filter(|_| spikes.is_empty() && external == 0) {
        return Err(whole_file(format!("no row has the module or population {}", quoted(chosen))));
    }
    if external > 0 {
        warnings.push(Warning::about(whole_file(format!(
            "only the firings of neurons are played back; rows of external sources are left out, and there are {external}"
        ))));
    }
    Ok(spikes)
}

/// The firings of one module can be played back; in more, the neurons would be confused.
fn is_of_module(
    row: &Item<'_>,
    module: &mut Option<String>,
    is_chosen: bool,
) -> Result<bool, FormatError> {
    let Some(cell) = row.text(MODULE) else {
        return Ok(!is_chosen);
    };
    let module = module.get_or_insert_with(|| cell.to_owned());
    let is_same = cell == module
        || number::parse(cell).is_some_and(|value| number::parse(module) == Some(value));
    if is_same || is_chosen {
        return Ok(is_same);
    }
    let name = if number::is_number(cell) { cell.to_owned() } else { quoted(cell) };
    Err(row.error(format!(
        "module {name} is the second one here, and a stream holds the spikes of one; choose it in the model file, with `spikes = {{ file = \"…\", module = … }}`"
    )))
}

/// The files that other simulators write without a header.
fn convention(table: &Table<'_>, width: Option<usize>) -> Result<Option<Convention>, FormatError> {
    let name = table.text.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let has_extension = |extension| name.split('.').skip(1).any(|part| part == extension);
    let last_rows = || table.text.content.lines().rev().take(16);
    let is_fns_firing = !name.contains("burning")
        && (name.contains("firing")
            || last_rows().any(|row| row.ends_with(", 0") || row.ends_with(", 1")));
    let (order, unit): (&[_], _) = match width {
        None | Some(2) if has_extension("gdf") => (&[Some(SOURCE), Some(TIME)], None),
        None | Some(2) if has_extension("ras") => {
            (&[Some(TIME), Some(SOURCE)], Some(TimeUnit::Seconds))
        }
        None | Some(4) if is_fns_firing => {
            (&[Some(TIME), Some(MODULE), Some(SOURCE), Some(EXTERNAL)], None)
        }
        Some(5) if is_fns_firing => {
            (&[Some(TIME), Some(MODULE), Some(SOURCE), None, Some(EXTERNAL)], None)
        }
        Some(2) => return check_not_swapped(table).map(|()| None),
        _ => return Ok(None),
    };
    Ok(Some(Convention { order, unit }))
}

/// Rows such as `2 100.000` have the sender first, even where every time is a whole ms.
fn check_not_swapped(table: &Table<'_>) -> Result<(), FormatError> {
    let has_decimals = |cell: &str| cell.contains(['.', ',']);
    let mut rows = table.rows().filter(|row| row.cells.len() == 2 && row.numbers() == 2).peekable();
    let first_line = rows.peek().map(|row| row.line);
    if first_line.is_some()
        && rows.all(|row| !has_decimals(&row.cells[0]) && has_decimals(&row.cells[1]))
    {
        let cause = "the columns look swapped, as only the second has decimals; put the header `sender time` or `time sender` above them";
        return Err(table.text.error(first_line, cause));
    }
    Ok(())
}
