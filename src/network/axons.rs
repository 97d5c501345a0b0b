//! The edge synapses that leave one module, by sending neuron.

use super::rows::sort_into_rows;
use super::{Corrections, Outline};

/// One edge synapse, with all that its sender needs to post a pulse.
#[derive(Clone, Copy, Default)]
pub(crate) struct Axon {
    pub(crate) delay: f64,
    /// With a minus sign if the synapse is inverted.
    pub(crate) weight: f64,
    pub(crate) edge: u32,
    /// Its place among the edge synapses of the sending module, in the order of the network.
    pub(crate) ordinal: u32,
    pub(crate) target: u32,
    pub(crate) group: u32,
}

pub(crate) struct Axons {
    /// Empty if there are no axons.
    starts: Vec<u32>,
    axons: Vec<Axon>,
}

impl Axons {
    pub(super) const NONE: Self = Self { starts: Vec::new(), axons: Vec::new() };

    /// Draws `edges`, which all leave `module`. Gives the corrections of each too.
    pub(super) fn draw(
        outline: &Outline,
        module: usize,
        edges: &[usize],
    ) -> (Self, Vec<Corrections>) {
        let total = edges.iter().map(|&edge| outline.edge_at(edge).synapse_count()).sum();
        let mut drawn: Vec<(usize, Axon)> = Vec::with_capacity(total);
        let draw_edge = |&index: &usize| {
            let edge = outline.edge_at(index);
            let group = outline.grouping.seats[edge.to.index()].group as u32;
            edge.draw(outline.setting(index), |synapse| {
                let axon = Axon {
                    delay: synapse.delay,
                    weight: synapse.signed_weight(),
                    edge: index as u32,
                    ordinal: drawn.len() as u32,
                    target: synapse.to as u32,
                    group,
                };
                drawn.push((synapse.from, axon));
            })
        };
        let corrections = edges.iter().map(draw_edge).collect();
        if drawn.is_empty() {
            return (Self::NONE, corrections);
        }
        let (starts, axons) = sort_into_rows(outline.module_at(module).size, drawn.iter().copied());
        (Self { starts, axons }, corrections)
    }

    #[inline]
    pub(crate) fn of(&self, neuron: usize) -> &[Axon] {
        match self.starts.get(neuron..neuron + 2) {
            Some(&[start, end]) => &self.axons[start as usize..end as usize],
            _ => &[],
        }
    }
}
