//! The synapses of one edge, as their receiver keeps them.
//!
//! Each sender has a *row*, sorted by delay. The synapses of a row that share a delay are a *run*:
//! their pulses arrive in one instant, and take one entry in a queue.

mod arrange;
mod delays;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use delays::Delays;
use smallvec::SmallVec;

use super::edge::Setting;
use super::indices::{Indices, Row};
use super::rows::Span;
use super::{Corrections, Edge};
use crate::cpu::{prefetch, prefetch_at, zeroed};

/// A clone shares the arrays.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Projection {
    pub(super) targets: Indices,
    /// With a minus sign where the synapse is inverted.
    pub(super) weights: Values,
    pub(super) delays: Delays,
    /// Numbers that sort the synapses of a row into the order of the edge, unless they lie so.
    pub(super) places: Option<Indices>,
    /// Whether each run lies in the order of the edge.
    pub(super) runs_in_order: bool,
}

/// A number for each synapse.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Values {
    Same(f64),
    Each(Arc<[f64]>),
}

/// How the synapses of a run are sorted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RunOrder {
    /// As in the edge, which is the order in which their pulses act.
    Place,
    /// By receiver, so that a slice of the module finds its own in one piece.
    Target,
}

impl Values {
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> f64 {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[index],
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        if let Self::Each(values) = self { 8 * values.len() as u64 } else { 0 }
    }
}

impl Default for Projection {
    fn default() -> Self {
        let (targets, weights) = (Indices::Narrow(Arc::default()), Values::Same(0.0));
        Self { targets, weights, delays: Delays::Same(0.0), places: None, runs_in_order: true }
    }
}

impl Projection {
    /// Draws the synapses of an edge. Gives their rows too.
    pub(super) fn draw(
        edge: &Edge,
        setting: Setting<'_>,
        order: RunOrder,
    ) -> (Self, Vec<Span>, Corrections) {
        if let Some((projection, spans)) = edge.share_listing(setting, order) {
            return (projection, spans, Corrections::default());
        }
        if let Some(drawn) = edge.draw_in_blocks(setting) {
            return drawn;
        }
        let (count, [_, receivers]) = (edge.synapse_count(), edge.sizes(setting.modules));
        let mut dealer = edge.dealer(setting);
        let mut targets = Indices::zeroed(count, receivers);
        let mut weights = zeroed(if edge.has_varied_weights() { count } else { 0 });
        let mut delays = delays::Collector::new(count, edge.has_varied_delays(), edge.step());
        let (mut open_targets, open_weights) = (targets.open(), Arc::make_mut(&mut weights));
        let mut last_weight = 0.0;
        let corrections = delays.collect(|mut delays| {
            edge.draw(setting, |synapse| {
                let index = dealer.deal(synapse.from as u32);
                open_targets.set(index, synapse.to as u32);
                *open_weights.get_mut(index).unwrap_or(&mut last_weight) = synapse.signed_weight();
                delays.set(index, synapse.delay);
            })
        });
        let weights =
            if weights.is_empty() { Values::Same(last_weight) } else { Values::Each(weights) };
        let mut projection =
            Self { targets, weights, delays: delays.finish(), places: None, runs_in_order: true };
        let spans = dealer.into_spans();
        if edge.lists_as_stored() {
            projection.arrange(&spans, RunOrder::Target, false);
        } else {
            projection.arrange(&spans, order, true);
        }
        (projection, spans, corrections)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.targets.len()
    }

    #[inline(always)]
    pub(crate) fn targets(&self, synapses: Range<usize>) -> Row<'_> {
        self.targets.row(synapses)
    }

    #[inline(always)]
    pub(crate) fn target(&self, synapse: usize) -> usize {
        self.targets.get(synapse) as usize
    }

    #[inline(always)]
    pub(crate) fn weights(&self) -> &Values {
        &self.weights
    }

    #[inline(always)]
    pub(crate) fn delays(&self) -> &Delays {
        &self.delays
    }

    /// A number below that of the edge's synapses, which sorts those of a row as in the edge.
    #[inline]
    pub(crate) fn place(&self, synapse: usize) -> u32 {
        self.places.as_ref().map_or(synapse as u32, |places| places.get(synapse))
    }

    pub(crate) fn runs_in_order(&self) -> bool {
        self.runs_in_order
    }

    /// Visits the `synapses` of a run in the order of the edge.
    pub(crate) fn in_order_of_edge(&self, synapses: Range<usize>, visit: impl FnMut(usize)) {
        let places = || synapses.clone().map(|synapse| self.place(synapse) as usize);
        let (first, last) = (places().min().unwrap_or(0), places().max().unwrap_or(0));
        let mut order: SmallVec<[u32; 256]> =
            synapses.clone().map(|synapse| synapse as u32).collect();
        if last - first < order.len() {
            places().zip(synapses.clone()).for_each(|(place, it)| order[place - first] = it as u32);
        } else {
            order.sort_unstable_by_key(|&synapse| self.place(synapse as usize));
        }
        order.into_iter().map(|synapse| synapse as usize).for_each(visit);
    }

    /// Fetches what delivering these synapses will read.
    #[inline(always)]
    pub(crate) fn prefetch(&self, synapses: Range<usize>) {
        // For a short run, a loop would cost more in wrong guesses than its two ends do.
        if synapses.len() <= 16 {
            return self.prefetch_ends(synapses);
        }
        if let Values::Each(weights) = &self.weights {
            prefetch(&weights[synapses.clone()]);
        }
        self.targets.prefetch(synapses);
    }

    /// The same for a short run.
    #[inline(always)]
    pub(crate) fn prefetch_ends(&self, synapses: Range<usize>) {
        if let Values::Each(weights) = &self.weights {
            prefetch_at(weights, synapses.start);
            prefetch_at(weights, synapses.start.midpoint(synapses.end));
            prefetch_at(weights, synapses.end.wrapping_sub(1));
        }
        self.targets.prefetch_at(synapses.start);
        self.targets.prefetch_at(synapses.end.wrapping_sub(1));
    }

    /// Fetches what splitting the first of these `synapses` into runs will read.
    #[inline(always)]
    pub(crate) fn prefetch_start(&self, synapses: Range<usize>) {
        const FIRST: usize = 40;
        if matches!(self.delays, Delays::Same(_)) {
            // Only a lone pulse is read.
            if let Values::Each(weights) = &self.weights {
                prefetch_at(weights, synapses.start);
            }
            return self.targets.prefetch_at(synapses.start);
        }
        let first = synapses.start..synapses.end.min(synapses.start + FIRST);
        if let Values::Each(weights) = &self.weights {
            prefetch(&weights[first.clone()]);
        }
        self.targets.prefetch(first.clone());
        self.delays.prefetch(first);
    }

    pub(super) fn bytes(&self) -> u64 {
        let places = self.places.as_ref().map_or(0, Indices::bytes);
        self.targets.bytes() + self.weights.bytes() + self.delays.bytes() + places
    }
}
