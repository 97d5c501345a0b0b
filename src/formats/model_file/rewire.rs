//! `synapses` at the top of the file: one list in place of all other synapses.

use std::collections::HashMap;

use super::draft::Draft;
use super::list_file;
use super::value::Value;
use crate::formats::{FormatError, Warning, synapses};
use crate::{Edge, ModuleId, Synapse};

/// Puts the synapses of a file such as `weights.csv` in place of all others.
pub(super) fn rewire<'a>(draft: &mut Draft<'a>, list: Value<'a>) -> Result<(), FormatError> {
    let sizes: Vec<_> =
        (0..draft.modules.len()).map(|module| draft.size(ModuleId::new(module))).collect();
    let mut inside = vec![Gathered::default(); sizes.len()];
    // One edge for each number and pair of modules, in the order of their first rows.
    let mut between: Vec<([usize; 2], Gathered)> = Vec::new();
    let (mut places, mut last) = (HashMap::new(), None);
    let (path, format) = list_file::describe(list, &["time_unit"])?;
    synapses::read_network(
        &path,
        &format,
        &sizes,
        &mut draft.warnings,
        |[from, to], edge, synapse| {
            let Some(edge) = edge else {
                return inside[from].push(synapse);
            };
            // The rows of an edge mostly follow each other.
            let place = match last {
                Some((key, place)) if key == [from, to, edge] => place,
                _ => *places.entry([from, to, edge]).or_insert(between.len()),
            };
            last = Some(([from, to, edge], place));
            if place == between.len() {
                between.push(([from, to], Gathered::default()));
            }
            between[place].1.push(synapse);
        },
    )?;
    if between.len() < draft.edges.len() {
        let cause = format!(
            "the list replaces all synapses, so the number of edges goes from {} to {}",
            draft.edges.len(),
            between.len()
        );
        draft.warnings.push(Warning::about(list.error(cause)));
    }
    for ((module, _), synapses) in draft.modules.iter_mut().zip(inside) {
        // The list is that of a run, which had these classes.
        *module = module.clone().confirm_classes().listed(synapses.drain());
    }
    let edge = |([from, to], synapses): ([_; 2], Gathered)| {
        (Edge::new(ModuleId::new(from), ModuleId::new(to)).listed(synapses.drain()), list)
    };
    draft.edges = between.into_iter().map(edge).collect();
    Ok(())
}

/// Synapses of 24 bytes each, in blocks that are freed as the network takes them over.
#[derive(Clone, Default)]
struct Gathered {
    /// The two neurons, the weight with a minus sign if it is inverted, and the delay.
    blocks: Vec<Vec<([u32; 2], f64, f64)>>,
    count: usize,
}

impl Gathered {
    fn push(&mut self, synapse: Synapse) {
        let packed =
            ([synapse.from as u32, synapse.to as u32], synapse.signed_weight(), synapse.delay);
        match self.blocks.last_mut() {
            Some(block) if block.len() < block.capacity() => block.push(packed),
            _ => {
                let mut block = Vec::with_capacity((self.count / 8).clamp(4, 1 << 16));
                block.push(packed);
                self.blocks.push(block);
            }
        }
        self.count += 1;
    }

    fn drain(self) -> impl Iterator<Item = Synapse> {
        self.blocks.into_iter().flatten().map(|([from, to], weight, delay)| {
            Synapse::new(from as usize, to as usize, 0.0).delay(delay).with_signed_weight(weight)
        })
    }
}
