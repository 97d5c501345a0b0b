//! Writing `weights.csv`, the synapses of a whole network.

use std::io::{self, Write};

use crate::text::{push_float, push_integer};
use crate::{EdgeId, Engine, ModuleId, Outline, Synapse};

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
