//! An edge, as its receiver sees it.

use std::ops::Range;

use crate::engine::dynamics::{Volley, VolleyWeights};
use crate::engine::queue::{Delivery, Rank, Stamp};
use crate::network::projection::{Projection, Values};
use crate::sink::Sender;
use crate::{Class, EdgeInfo, ModuleId, Network};

pub(super) struct Link {
    /// Empty where another process holds the receiver.
    projection: Projection,
    from: u32,
    /// The receiving module's place in its group.
    member: u32,
    /// In the whole network, the numbers of the sending module's first and first inhibitory neuron.
    first_neuron: u32,
    first_inhibitory: u32,
    /// The synapses of the earlier edges that leave the sender, and of those that reach the receiver.
    first_ordinal: u32,
    first_slot: u32,
    amplitudes: [f64; 2],
}

impl Link {
    /// One for each edge.
    pub(super) fn all(network: &Network) -> Vec<Self> {
        let outline = network.outline();
        let mut leaving = vec![0u32; outline.modules().len()];
        let mut arriving = leaving.clone();
        let link = |edge: EdgeInfo| {
            let (from, to, count) = (edge.from.index(), edge.to.index(), edge.synapse_count as u32);
            let (sender, first_neuron) = (outline.module_at(from), outline.first_neuron(from));
            let (first_ordinal, first_slot) = (leaving[from], arriving[to]);
            leaving[from] += count;
            arriving[to] += count;
            Self {
                projection: network.projection(edge.id.index()).cloned().unwrap_or_default(),
                from: from as u32,
                member: outline.grouping.seats[to].member as u32,
                first_neuron,
                first_inhibitory: first_neuron + sender.count(Class::Excitatory) as u32,
                first_ordinal,
                first_slot,
                amplitudes: sender.amplitudes,
            }
        };
        outline.edges().map(link).collect()
    }

    #[inline(always)]
    pub(super) fn projection(&self) -> &Projection {
        &self.projection
    }

    pub(super) fn set_projection(&mut self, projection: Projection) {
        self.projection = projection;
    }

    #[inline(always)]
    pub(super) fn member(&self) -> usize {
        self.member as usize
    }

    /// The places of its synapses among the edge synapses of the receiving module.
    #[inline(always)]
    pub(super) fn slots(&self) -> Range<usize> {
        self.first_slot as usize..self.first_slot as usize + self.projection.len()
    }

    #[inline(always)]
    pub(super) fn amplitude(&self, run: &Delivery) -> f64 {
        self.amplitudes[usize::from(run.sender >= self.first_inhibitory)]
    }

    /// The pulses of a `run`, with the weights that they were built with.
    #[inline(always)]
    pub(super) fn volley(&self, run: &Delivery) -> Volley<'_> {
        let weights = match self.projection.weights() {
            Values::Same(weight) => VolleyWeights::Same(*weight),
            Values::Each(weights) => VolleyWeights::Each(&weights[run.synapses()]),
        };
        let targets = self.projection.targets(run.synapses());
        Volley { targets, distinct: false, summable: true, amplitude: self.amplitude(run), weights }
    }

    /// Whether adding the weights of a run as they lie gives the bits of the order of the edge.
    #[inline(always)]
    pub(super) fn adds_up_as_stored(&self) -> bool {
        self.projection.runs_in_order() || matches!(self.projection.weights(), Values::Same(_))
    }

    pub(super) fn sender(&self, run: &Delivery) -> Sender {
        let neuron = (run.sender - self.first_neuron) as usize;
        Sender::Neuron { module: ModuleId::new(self.from as usize), neuron }
    }

    /// Of the pulse at this `position` in a `run`.
    pub(super) fn stamp(&self, run: &Delivery, position: usize) -> Stamp {
        let place = self.projection.place(run.start as usize + position);
        Rank::arrival(run.sender, self.first_ordinal + place).at(run.time)
    }
}
