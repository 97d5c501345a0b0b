//! The edge synapses that leave one module, by sending neuron.

use super::rows::sort_into_rows;
use super::{Corrections, Outline};
use crate::cpu::{prefetch, prefetch_at};

/// One edge synapse.
#[derive(Clone, Copy, Default)]
pub(crate) struct Axon {
    /// Its place among the edge synapses of the sending module, in the order of the network.
    pub(crate) ordinal: u32,
    pub(crate) target: u32,
    fibre: u32,
}

/// What axons have in common: all those of an edge, unless its weights or lengths are spread.
#[derive(Clone, Copy)]
pub(crate) struct Fibre {
    pub(crate) delay: f64,
    /// With a minus sign if the synapse is inverted.
    pub(crate) weight: f64,
    pub(crate) edge: u32,
    pub(crate) group: u32,
}

#[derive(Default)]
pub(crate) struct Axons {
    /// Empty if there are no axons.
    starts: Vec<u32>,
    axons: Vec<Axon>,
    fibres: Vec<Fibre>,
    /// Whether any ends in the sender's own group.
    pub(crate) stay_in_group: bool,
}

impl Axons {
    /// Draws `edges`, which all leave `module`. Gives the corrections of each too.
    pub(super) fn draw(
        outline: &Outline,
        module: usize,
        edges: &[usize],
    ) -> (Self, Vec<Corrections>) {
        let total = edges.iter().map(|&edge| outline.edge_at(edge).synapse_count()).sum();
        let (mut drawn, mut fibres) = (Vec::with_capacity(total), Vec::<Fibre>::new());
        let draw_edge = |&index: &usize| {
            let edge = outline.edge_at(index);
            let group = outline.grouping.seats[edge.to.index()].group as u32;
            edge.draw(outline.setting(index), |synapse| {
                let fibre = Fibre {
                    delay: synapse.delay,
                    weight: synapse.signed_weight(),
                    edge: index as u32,
                    group,
                };
                if fibres.last().is_none_or(|last| last.bits() != fibre.bits()) {
                    fibres.push(fibre);
                }
                let (ordinal, fibre) = (drawn.len() as u32, fibres.len() as u32 - 1);
                drawn.push((synapse.from, Axon { ordinal, target: synapse.to as u32, fibre }));
            })
        };
        let corrections = edges.iter().map(draw_edge).collect();
        if drawn.is_empty() {
            return (Self::default(), corrections);
        }
        let (starts, mut axons) =
            sort_into_rows(outline.module_at(module).size, drawn.iter().copied());
        if 2 * fibres.len() > axons.len() {
            // Little is shared, so a neuron's fibres had better lie together as its axons do.
            let own_fibre = |(axon, place): (&mut Axon, u32)| {
                fibres[std::mem::replace(&mut axon.fibre, place) as usize]
            };
            fibres = axons.iter_mut().zip(0..).map(own_fibre).collect();
        }
        fibres.shrink_to_fit();
        let own_group = outline.grouping.seats[module].group as u32;
        let stay_in_group = fibres.iter().any(|fibre| fibre.group == own_group);
        (Self { starts, axons, fibres, stay_in_group }, corrections)
    }

    #[inline]
    fn row(&self, neuron: usize) -> &[Axon] {
        match self.starts.get(neuron..neuron + 2) {
            Some(&[start, end]) => &self.axons[start as usize..end as usize],
            _ => &[],
        }
    }

    #[inline]
    pub(crate) fn of(&self, neuron: usize) -> impl ExactSizeIterator<Item = (&Axon, &Fibre)> {
        self.row(neuron).iter().map(|axon| (axon, &self.fibres[axon.fibre as usize]))
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.axons.is_empty()
    }

    /// Fetches where a neuron's axons lie.
    #[inline]
    pub(crate) fn prefetch_index(&self, neuron: usize) {
        prefetch_at(&self.starts, neuron);
    }

    /// The fibres, if they are few enough to be used all the time.
    pub(crate) fn fibres(&self) -> &[Fibre] {
        if self.fibres.len() <= 256 { &self.fibres } else { &[] }
    }

    /// Fetches a neuron's first axons.
    #[inline]
    pub(crate) fn prefetch(&self, neuron: usize) {
        let start = self.starts.get(neuron).map_or(0, |&start| start as usize);
        prefetch_at(&self.axons, start);
        prefetch_at(&self.axons, start + 4);
        if self.fibres.len() == self.axons.len() {
            prefetch(&self.fibres[start..][..self.row(neuron).len()]);
        }
    }
}

impl Fibre {
    fn bits(&self) -> (u64, u64, u32) {
        (self.delay.to_bits(), self.weight.to_bits(), self.edge)
    }
}
