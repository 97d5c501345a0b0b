//! The synapses that end in one module and share a rule, with the loops that apply it.
//!
//! The loops are compiled for each rule, so the engine makes one indirect call for a spike, not one
//! for each of its synapses.

mod general;
mod nearest;
mod steering;

use std::ops::Range;

pub(super) use general::General;
pub(super) use nearest::Nearest;
pub(crate) use steering::{Control, Steering};

use crate::ParameterError;

/// Weights carry a minus sign where the synapse is inverted.
pub(crate) trait Bundle: Send {
    /// A neuron spikes. Its weights lie scattered, and fetching them is most of the cost. So those
    /// of the neuron that will probably spike `next` are fetched bit by bit, here and with its volley.
    fn on_spike(&mut self, neuron: usize, time: f64, next: usize);

    /// The pulses of the last spike are about to arrive inside the module. Gives their weights.
    fn before_volley(&mut self, row: Outgoing<'_>, next: usize) -> &[f64];

    /// They have arrived.
    fn after_volley(&mut self, _row: Outgoing<'_>, _next: usize) {}

    /// A pulse arrives over an edge. Gives its weight.
    fn on_arrival(&mut self, slot: usize, target: usize, time: f64) -> f64;

    /// The modulator of some synapses is about to become `value`.
    fn on_modulator(&mut self, shelf: Shelf, synapses: Range<usize>, value: f64, time: f64);

    fn forget_activity(&mut self);

    fn steering(&mut self) -> &mut Steering;

    fn weight(&self, shelf: Shelf, synapse: usize) -> f64;

    fn set_weight(&mut self, shelf: Shelf, synapse: usize, weight: f64);

    /// The first thing that the rule did wrong.
    fn fault(&self) -> Option<&Fault>;

    /// Fetches these `outgoing` synapses inside the module, and the lists of a neuron's incoming ones.
    fn prefetch_lists(&self, neuron: usize, outgoing: Range<usize>);

    /// Fetches the synapse of a pulse that will soon arrive over an edge.
    fn prefetch_slot(&self, slot: usize);

    /// All its state, with the slots in this `order`. `None` if the rule's states cannot be saved.
    #[cfg(feature = "snapshot")]
    fn save(&self, order: &[u32]) -> Option<Vec<f64>>;

    /// Takes what `save` gave off the front of `numbers`.
    #[cfg(feature = "snapshot")]
    fn restore(&mut self, order: &[u32], numbers: &mut &[f64]) -> Option<()>;
}

/// A bundle numbers the synapses inside its module apart from those of edges, its *slots*.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shelf {
    Inside,
    Edges,
}

/// What a bundle is made from.
pub(crate) struct Layout {
    pub(crate) neurons: usize,
    pub(crate) max_weight: f64,
    pub(crate) inside: Vec<f64>,
    pub(crate) slots: Vec<f64>,
    pub(crate) incoming: Incoming<Inner>,
    pub(crate) incoming_slots: Incoming<u32>,
}

/// The synapses that end in each neuron.
pub(crate) struct Incoming<T> {
    pub(crate) starts: Vec<u32>,
    pub(crate) synapses: Vec<T>,
}

impl<T> Incoming<T> {
    #[inline(always)]
    fn of(&self, neuron: usize) -> &[T] {
        &self.synapses[self.starts[neuron] as usize..self.starts[neuron + 1] as usize]
    }

    /// Every (receiver, synapse).
    fn iter(&self) -> impl Iterator<Item = (usize, &T)> {
        (0..self.starts.len() - 1).flat_map(|to| self.of(to).iter().map(move |it| (to, it)))
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Inner {
    pub(crate) synapse: u32,
    pub(crate) sender: u32,
}

/// The synapses of one sender inside its module.
pub(crate) struct Outgoing<'a> {
    pub(crate) sender: usize,
    /// The number in the bundle of the first.
    pub(crate) first: usize,
    pub(crate) len: usize,
    pub(crate) targets: Targets<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Targets<'a> {
    Narrow(&'a [u16]),
    Wide(&'a [u32]),
}

/// The bytes that a bundle takes for each of these, with the lists of incoming synapses.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub(crate) neuron: usize,
    pub(crate) inside: usize,
    pub(crate) slot: usize,
}

/// A number from a rule that no synapse can have.
#[derive(Clone)]
pub(crate) struct Fault {
    pub(crate) time: f64,
    pub(crate) neuron: usize,
    pub(crate) error: ParameterError,
}
