//! Reading synapses: those of one module or edge, and `weights.csv` for a whole network.

use std::path::Path;

use super::list::{Column, Item, Kind, List, ListFormat};
use super::market::{Entry, Market};
use super::text::{Pieces, count_lines};
use super::{FormatError, Warning};
use crate::Synapse;

/// The list of one module or edge has all but the last three.
const COLUMNS: &[Column] = &[
    Column::required(&[
        "from_neuron",
        "from",
        "pre",
        "source",
        "sender",
        "i",
        "src",
        "pre_id",
        "source_id",
        "source_node_id",
    ]),
    Column::required(&[
        "to_neuron",
        "to",
        "post",
        "target",
        "receiver",
        "j",
        "dst",
        "post_id",
        "target_id",
        "target_node_id",
    ]),
    Column::required(&["weight", "w", "weights", "syn_weight"]),
    Column::optional(&["delay", "delays"]).of_time(),
    Column::optional(&["inverted"]),
    Column::required(&["from_module"]),
    Column::required(&["to_module"]),
    Column::optional(&["edge"]),
];
const FROM: usize = 0;
const TO: usize = 1;
const WEIGHT: usize = 2;
const DELAY: usize = 3;
const INVERTED: usize = 4;
const FROM_MODULE: usize = 5;

const SYNAPSES: Kind = Kind {
    columns: COLUMNS.split_at(FROM_MODULE).0,
    layouts: &[&[FROM, TO, WEIGHT], &[FROM, TO, WEIGHT, DELAY]],
    convention: |_, _| Ok(None),
};

const WEIGHT_NAME: &str = "weight, whose sign comes from the sender,";

/// Reads the synapses of one module or edge: `from` and `to`, neurons counted from 0, a `weight`,
/// and perhaps a `delay` in ms and the flag `inverted`.
///
/// A header may put the columns in any order. Without one, they are the first three or four. A
/// [`ListFormat`] describes any other list, and can read a long one without holding it.
///
/// The file may instead be a matrix of weights with a row for each sender: Matrix Market or, with
/// the feature `connectome`, `.mat`, `.npy` or `.npz`.
///
/// ```no_run
/// let motif = lifl::Module::new(12).listed(lifl::formats::read_synapses("motif.csv")?);
/// # Ok::<(), lifl::formats::FormatError>(())
/// ```
///
/// # Errors
///
/// If the file cannot be read, a column is unknown, or a cell is empty or out of range.
pub fn read_synapses(path: impl AsRef<Path>) -> Result<Vec<Synapse>, FormatError> {
    ListFormat::new().read_synapses(path)
}

impl ListFormat {
    /// As [`read_synapses`], for a file of this format.
    ///
    /// # Errors
    ///
    /// Those of [`read_synapses`]; also if the format does not fit the file.
    pub fn read_synapses(&self, path: impl AsRef<Path>) -> Result<Vec<Synapse>, FormatError> {
        // Room that doubles as the rows come would take up to twice the memory. It is only a guess,
        // so failing to get it is no error.
        let mut synapses = Vec::new();
        let _ = synapses.try_reserve_exact(count_lines(path.as_ref()));
        self.stream_synapses(path, |rows| synapses.extend(rows))?;
        synapses.shrink_to(synapses.len() + synapses.len() / 16);
        Ok(synapses)
    }

    /// Lets `collect` take the synapses as they are read, so that the list is never held twice.
    ///
    /// ```no_run
    /// use lifl::Module;
    /// use lifl::formats::ListFormat;
    ///
    /// let brain = ListFormat::new().stream_synapses("fly.csv", |rows| Module::new(140_000).listed(rows))?;
    /// # Ok::<(), lifl::formats::FormatError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`read_synapses`](Self::read_synapses). What `collect` has made is then dropped.
    pub fn stream_synapses<T>(
        &self,
        path: impl AsRef<Path>,
        collect: impl FnOnce(&mut dyn Iterator<Item = Synapse>) -> T,
    ) -> Result<T, FormatError> {
        let file = SynapseFile { path: path.as_ref(), format: self, variable: None, sizes: None };
        file.read(&mut Vec::new(), collect)
    }
}

/// A file with the synapses of one module or edge.
pub(super) struct SynapseFile<'a> {
    pub(super) path: &'a Path,
    pub(super) format: &'a ListFormat,
    /// Of a MAT-file or a NumPy archive.
    pub(super) variable: Option<&'a str>,
    /// The numbers of senders and of receivers, where they are known.
    pub(super) sizes: Option<[usize; 2]>,
}

impl SynapseFile<'_> {
    pub(super) fn read<T>(
        &self,
        warnings: &mut Vec<Warning>,
        collect: impl FnOnce(&mut dyn Iterator<Item = Synapse>) -> T,
    ) -> Result<T, FormatError> {
        let sizes = self.sizes.unwrap_or([usize::MAX; 2]);
        #[cfg(feature = "connectome")]
        if let Some(file) = super::arrays::ArrayFile::open(self.path)? {
            return self.read_array(&file, collect);
        }
        if self.variable.is_some() {
            return Err(self.error("this is text, and has no variables"));
        }
        if self.format.module.is_some() {
            return Err(self.error("only spikes can be chosen by their module"));
        }
        let mut pieces = Pieces::open(self.path)?;
        let Some(mut market) = Market::start(pieces.current())? else {
            let mut list = List::new(pieces, &SYNAPSES, self.format, warnings)?;
            return in_batches(collect, |batch| {
                list.read_piece(|row| synapse(row, sizes).map(|synapse| batch.push(synapse)))
            });
        };
        self.check_no_format()?;
        in_batches(collect, |batch| {
            market.read(pieces.current(), |entry| {
                of_entry(entry, sizes).map(|synapse| batch.push(synapse))
            })?;
            Ok(pieces.advance()? || market.finish(pieces.current()).map(|()| false)?)
        })
    }

    #[cfg(feature = "connectome")]
    fn read_array<T>(
        &self,
        file: &super::arrays::ArrayFile,
        collect: impl FnOnce(&mut dyn Iterator<Item = Synapse>) -> T,
    ) -> Result<T, FormatError> {
        self.check_no_format()?;
        // A dense array of any other shape is more likely a list of `from, to, weight`.
        let wanted = match self.sizes {
            Some([senders, receivers]) => {
                format!("matrix of weights that is sparse or {senders} by {receivers}")
            }
            None => "matrix of weights that is sparse or square".to_owned(),
        };
        let array = file.choose(self.variable, &wanted, |variable| match variable.shape[..] {
            [rows, columns] => {
                variable.is_sparse
                    || self.sizes.map_or(rows == columns, |sizes| sizes == [rows, columns])
            }
            _ => false,
        })?;
        let mut entries = array.entries(0);
        in_batches(collect, |batch| {
            for entry in entries.by_ref().take(4_096) {
                batch.push(
                    of_entry(entry, self.sizes.unwrap_or([usize::MAX; 2]))
                        .map_err(|cause| self.error(&cause))?,
                );
            }
            Ok(!batch.is_empty())
        })
    }

    fn check_no_format(&self) -> Result<(), FormatError> {
        if *self.format == ListFormat::new() {
            return Ok(());
        }
        Err(self.error(
            "this is a matrix, to which `columns`, `time_unit` and `first_index` do not apply",
        ))
    }

    fn error(&self, cause: &str) -> FormatError {
        FormatError::new(self.path, None, cause)
    }
}

/// Makes one iterator of the batches that `refill` reads, until it says that none follows or fails.
fn in_batches<T>(
    collect: impl FnOnce(&mut dyn Iterator<Item = Synapse>) -> T,
    mut refill: impl FnMut(&mut Vec<Synapse>) -> Result<bool, FormatError>,
) -> Result<T, FormatError> {
    let (mut batch, mut taken, mut has_more) = (Vec::new(), 0, Ok(true));
    let collected = collect(&mut std::iter::from_fn(|| {
        while taken == batch.len() && has_more == Ok(true) {
            batch.clear();
            (taken, has_more) = (0, refill(&mut batch));
        }
        batch.get(taken).copied().inspect(|_| taken += 1)
    }));
    has_more.map(|_| collected)
}

/// Hands `receive` each synapse of a list for a whole network, with its two modules and the number
/// of its edge, unless it lies inside a module.
#[cfg(feature = "config")]
pub(super) fn read_network(
    path: &Path,
    format: &ListFormat,
    sizes: &[usize],
    warnings: &mut Vec<Warning>,
    mut receive: impl FnMut([usize; 2], Option<usize>, Synapse),
) -> Result<(), FormatError> {
    const TO_MODULE: usize = 6;
    const EDGE: usize = 7;
    const ALL: &[usize] = &[FROM_MODULE, FROM, TO_MODULE, TO, WEIGHT, DELAY, INVERTED, EDGE];
    const NETWORK: Kind = Kind { columns: COLUMNS, layouts: &[ALL.split_at(6).0, ALL], ..SYNAPSES };
    List::new(Pieces::open(path)?, &NETWORK, format, warnings)?.for_each(|row| {
        let from = row.index(FROM_MODULE, "sending module", sizes.len())?;
        let to = row.index(TO_MODULE, "receiving module", sizes.len())?;
        let synapse = synapse(row, [sizes[from], sizes[to]])?;
        let edge = match row.number(EDGE)? {
            None | Some(-1.0) if from == to && synapse.delay == 0.0 => None,
            Some(-1.0) => {
                return Err(row.error(
                    "an edge of -1 is for synapses inside a module, which have no delay".to_owned(),
                ));
            }
            _ => Some(row.whole(EDGE, "edge")?.unwrap_or(0)),
        };
        receive([from, to], edge, synapse);
        Ok(())
    })
}

#[inline]
fn synapse(row: &Item<'_>, [senders, receivers]: [usize; 2]) -> Result<Synapse, FormatError> {
    let from = row.index(FROM, "sending neuron", senders)?;
    let to = row.index(TO, "receiving neuron", receivers)?;
    let weight = row.number(WEIGHT)?.unwrap_or(0.0);
    if weight < 0.0 {
        let remedy = "list its size, with a column `inverted` where the sign is not the sender's";
        return Err(
            row.error(format!("the {WEIGHT_NAME} is {weight}, but must be at least 0; {remedy}"))
        );
    }
    let synapse = Synapse::new(from, to, weight).delay(row.time(DELAY, "delay")?);
    Ok(if row.flag(INVERTED)? { synapse.inverted() } else { synapse })
}

fn of_entry(
    Entry { row, column, value }: Entry,
    [senders, receivers]: [usize; 2],
) -> Result<Synapse, String> {
    let place = || format!("in row {}, column {}", row + 1, column + 1);
    if row >= senders || column >= receivers {
        Err(format!(
            "there is a weight {}, but the rows are {senders} senders and the columns {receivers} receivers",
            place()
        ))
    } else if !(0.0..f64::INFINITY).contains(&value) {
        Err(format!("{}, the {WEIGHT_NAME} is {value}, but must be finite and at least 0", place()))
    } else {
        Ok(Synapse::new(row, column, value))
    }
}
