//! Synapse lists: those of one module or edge, and `weights.csv` for a whole network.

use std::io::{self, Write};
use std::path::Path;

use super::FormatError;
use super::limits::TABLE_BYTES;
use super::list::{self, Column, Item};
use super::text::Text;
use crate::text::{push_float, push_integer};
use crate::{EdgeId, Engine, ModuleId, Outline, Synapse};

/// The list of one module or edge has all but the last three.
const COLUMNS: [Column; 8] = [
    Column::required(&["from_neuron", "from", "pre", "source", "sender"]),
    Column::required(&["to_neuron", "to", "post", "target", "receiver"]),
    Column::required(&["weight", "w"]),
    Column::optional(&["delay"]),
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

/// Reads the synapses of one module or edge: `from` and `to`, neurons counted from 0, a `weight`,
/// and perhaps a `delay` in ms and the flag `inverted`.
///
/// A header may put the columns in any order. Without one, they are the first three or four.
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
    read(path.as_ref(), [usize::MAX; 2])
}

/// As [`read_synapses`], between modules of these sizes.
pub(super) fn read(path: &Path, sizes: [usize; 2]) -> Result<Vec<Synapse>, FormatError> {
    let mut synapses = Vec::new();
    let layouts: [&[usize]; 2] = [&[FROM, TO, WEIGHT], &[FROM, TO, WEIGHT, DELAY]];
    list::for_each(&Text::read(path, TABLE_BYTES)?, &COLUMNS[..FROM_MODULE], &layouts, |row| {
        synapses.push(synapse(row, sizes)?);
        Ok(())
    })?;
    Ok(synapses)
}

/// Hands `receive` each synapse of a list for a whole network, with its two modules and the number
/// of its edge, unless it lies inside a module.
#[cfg(feature = "config")]
pub(super) fn read_network(
    path: &Path,
    sizes: &[usize],
    mut receive: impl FnMut([usize; 2], Option<usize>, Synapse),
) -> Result<(), FormatError> {
    const TO_MODULE: usize = 6;
    const EDGE: usize = 7;
    let all = [FROM_MODULE, FROM, TO_MODULE, TO, WEIGHT, DELAY, INVERTED, EDGE];
    list::for_each(&Text::read(path, TABLE_BYTES)?, &COLUMNS, &[&all[..6], &all], |row| {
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
            _ => Some(row.index(EDGE, "edge", usize::MAX)?),
        };
        receive([from, to], edge, synapse);
        Ok(())
    })
}

fn synapse(row: &Item<'_>, [senders, receivers]: [usize; 2]) -> Result<Synapse, FormatError> {
    let from = row.index(FROM, "sending neuron", senders)?;
    let to = row.index(TO, "receiving neuron", receivers)?;
    let synapse = Synapse::new(
        from,
        to,
        row.non_negative(WEIGHT, "weight, whose sign comes from the sender,")?,
    );
    let synapse = synapse.delay(row.non_negative(DELAY, "delay")?);
    Ok(if row.flag(INVERTED)? { synapse.inverted() } else { synapse })
}

/// Writes every synapse of an engine with its present weight, as CSV with the columns
/// `from_module,from_neuron,to_module,to_neuron,weight,delay,inverted,edge`. The edge is -1
/// inside a module.
///
/// A model file reads it back with `synapses = "weights.csv"`. The writer needs no buffer.
///
/// ```
/// let engine = lifl::Model::default_mode_network().engine()?.build()?;
/// let mut csv = Vec::new(); // or File::create("weights.csv")?
/// lifl::formats::write_weights(&engine, &mut csv)?;
/// assert!(csv.starts_with(b"from_module,from_neuron,"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If writing fails, or the engine holds only part of a distributed network.
pub fn write_weights(engine: &Engine, writer: impl Write) -> io::Result<()> {
    let outline = engine.network().outline();
    write_list(outline, |id| engine.module_synapses(id), |id| engine.edge_synapses(id), writer)
}

/// As [`write_weights`], for a distributed run. *Collective:* every rank gets the whole list, and
/// those that have no use for it pass [`io::sink`].
///
/// # Errors
///
/// If writing fails on this rank, or a rank has left.
#[cfg(feature = "mpi")]
pub fn write_cluster_weights(
    engine: &crate::mpi::ClusterEngine<'_>,
    writer: impl Write,
) -> io::Result<()> {
    let outline = engine.network().outline();
    write_list(outline, |id| engine.module_synapses(id), |id| engine.edge_synapses(id), writer)
}

fn write_list<E: std::error::Error + Send + Sync + 'static>(
    outline: &Outline,
    of_module: impl Fn(ModuleId) -> Result<Vec<Synapse>, E>,
    of_edge: impl Fn(EdgeId) -> Result<Vec<Synapse>, E>,
    writer: impl Write,
) -> io::Result<()> {
    let mut writer = io::BufWriter::with_capacity(1 << 16, writer);
    let mut written = writer
        .write_all(b"from_module,from_neuron,to_module,to_neuron,weight,delay,inverted,edge\n");
    let inside = outline.modules().map(|module| module.id());
    let inside = inside.map(|id| ([id; 2], "-1".to_owned(), of_module(id)));
    let between =
        outline.edges().map(|edge| ([edge.from, edge.to], edge.id.to_string(), of_edge(edge.id)));
    let mut row = Vec::new();
    // The reading goes on after a failed write, since other ranks may take part in it.
    for (modules, edge, synapses) in inside.chain(between) {
        let synapses = synapses.map_err(io::Error::other)?;
        let write_row = |synapse| {
            row.clear();
            push_row(&mut row, modules, synapse, &edge);
            writer.write_all(&row)
        };
        written = written.and_then(|()| synapses.iter().try_for_each(write_row));
    }
    written.and_then(|()| writer.flush())
}

fn push_row(row: &mut Vec<u8>, [from, to]: [ModuleId; 2], synapse: &Synapse, edge: &str) {
    for index in [from.index(), synapse.from, to.index(), synapse.to] {
        push_integer(row, index);
        row.push(b',');
    }
    for value in [synapse.weight, synapse.delay] {
        push_float(row, value);
        row.push(b',');
    }
    row.extend_from_slice(if synapse.inverted { b"1," } else { b"0," });
    row.extend_from_slice(edge.as_bytes());
    row.push(b'\n');
}
