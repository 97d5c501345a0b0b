//! Spike streams.

use std::path::Path;

use super::FormatError;
use super::limits::TABLE_BYTES;
use super::list::{self, Column};
use super::text::Text;
use crate::stimulus::Spike;

const COLUMNS: [Column; 4] = [
    Column::required(&[
        "time",
        "times",
        "t",
        "spike_time",
        "spike_times",
        "timestamp",
        "timestamps",
    ]),
    Column::optional(&["source", "sources", "neuron", "sender", "senders", "id", "node_ids"]),
    Column::optional(&["scale"]),
    Column::optional(&["module"]),
];
const TIME: usize = 0;
const SOURCE: usize = 1;
const SCALE: usize = 2;
const MODULE: usize = 3;

/// Reads a spike stream, in the file's order: a `time` in ms, a `source` counted from 0, and
/// perhaps a `scale` of the amplitude.
///
/// A header may put the columns in any order. Without one, the rows are `time, source`.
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
    read(path.as_ref(), usize::MAX)
}

/// As [`read_spikes`], for a stimulus with this many `sources`.
pub(super) fn read(path: &Path, sources: usize) -> Result<Vec<Spike>, FormatError> {
    let mut spikes = Vec::new();
    let mut first_module = None;
    list::for_each(
        &Text::read(path, TABLE_BYTES)?,
        &COLUMNS,
        &[&[TIME, SOURCE], &[TIME]],
        |row| {
            // The `firing.csv` of one module can be played back; in more, the neurons would be confused.
            let module = row.index(MODULE, "module", usize::MAX)?;
            if *first_module.get_or_insert(module) != module {
                return Err(row.error(format!(
                    "module {module} is the second one here, and a stream holds the spikes of one"
                )));
            }
            let spike =
                Spike::new(row.non_negative(TIME, "time")?, row.index(SOURCE, "source", sources)?);
            spikes.push(spike.scaled(row.number(SCALE)?.unwrap_or(1.0)));
            Ok(())
        },
    )?;
    Ok(spikes)
}
