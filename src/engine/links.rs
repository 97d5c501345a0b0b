//! What the receiver of a pulse needs to know of its edge.

use super::order::Rank;
use crate::{Class, Outline};

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) from: u32,
    /// The receiving module's place in its group.
    pub(super) member: u32,
    /// The number in the whole network of the sender's first inhibitory neuron.
    pub(super) first_inhibitory: u32,
    /// Wraps a synapse's ordinal in the sending module round to its place among the edge
    /// synapses of the receiving one.
    slot_offset: u32,
    pub(super) amplitudes: [f64; 2],
}

impl Link {
    /// The place of a pulse's synapse among the edge synapses of the receiving module.
    #[inline]
    pub(super) fn slot(&self, pulse: Rank) -> usize {
        pulse.neuron_and_ordinal().1.wrapping_add(self.slot_offset) as usize
    }
}

/// One link for each edge.
pub(super) fn links(outline: &Outline) -> Vec<Link> {
    let mut leaving = vec![0u32; outline.modules().len()];
    let mut arriving = leaving.clone();
    let link = |edge: crate::EdgeInfo| {
        let (from, to) = (edge.from.index(), edge.to.index());
        let sender = outline.module_at(from);
        let slot_offset = arriving[to].wrapping_sub(leaving[from]);
        leaving[from] += edge.synapse_count as u32;
        arriving[to] += edge.synapse_count as u32;
        Link {
            from: from as u32,
            member: outline.grouping.seats[to].member as u32,
            first_inhibitory: outline.first_neuron(from) + sender.count(Class::Excitatory) as u32,
            slot_offset,
            amplitudes: sender.amplitudes,
        }
    };
    outline.edges().map(link).collect()
}
