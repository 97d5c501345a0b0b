//! What all groups read: the network, with this engine's changes to its weights and edges.

use std::sync::Arc;

use super::link::Link;
use crate::cpu::prefetch;
use crate::engine::budget::Budget;
use crate::engine::queue::{Delivery, Projections};
use crate::network::Part;
use crate::network::projection::{Projection, Values};
use crate::network::reweighting::Reweighting;
use crate::network::wiring::Wiring;
use crate::{ModuleId, Network};

/// About the bytes that the cache of one core holds.
const CACHE: u64 = 4 << 20;

/// A network of fewer bytes stays even in the smallest such cache.
const SMALL: u64 = 1 << 19;

pub(in crate::engine) struct Setup {
    network: Network,
    /// For each module that this process holds.
    parts: Vec<Option<Arc<Part>>>,
    /// For each edge.
    links: Vec<Link>,
    /// For each module, the edges that end in it.
    incoming: Vec<Vec<usize>>,
    budget: Arc<Budget>,
    outgrows_cache: bool,
    is_small: bool,
    max_rate: f64,
    signal_bin: f64,
}

impl Setup {
    pub(in crate::engine) fn new(network: Network, max_rate: f64, signal_bin: f64) -> Self {
        let outline = network.outline();
        let mut incoming = vec![Vec::new(); outline.modules().len()];
        outline.edges().for_each(|edge| incoming[edge.to.index()].push(edge.id.index()));
        Self {
            parts: outline.modules().map(|it| network.part(it.id()).ok().cloned()).collect(),
            links: Link::all(&network),
            incoming,
            budget: Arc::new(Budget::new(outline.spare_memory())),
            outgrows_cache: outline.group_count() > 1 && outline.memory() > CACHE,
            is_small: outline.memory() < SMALL,
            network,
            max_rate,
            signal_bin,
        }
    }

    #[inline(always)]
    pub(in crate::engine) fn network(&self) -> &Network {
        &self.network
    }

    #[inline(always)]
    pub(in crate::engine) fn part(&self, module: ModuleId) -> Option<&Arc<Part>> {
        self.parts[module.index()].as_ref()
    }

    /// Lets a module send down only those of its edges that are `open`.
    pub(in crate::engine) fn open_edges(&mut self, module: ModuleId, open: impl Fn(usize) -> bool) {
        if let (Some(part), Ok(built)) =
            (&mut self.parts[module.index()], self.network.part(module))
        {
            *part = Part { wiring: part.wiring.clone(), axons: built.axons.filtered(open) }.into();
        }
    }

    /// Changes the fixed weights inside a module.
    pub(in crate::engine) fn reweight_module(&mut self, module: ModuleId, change: &Reweighting) {
        let Some(part) = &mut self.parts[module.index()] else { return };
        let weights =
            change.of_wiring(&part.wiring, self.network.outline().module_at(module.index()));
        let wiring = Wiring { weights, ..part.wiring.clone() };
        *part = Part { wiring, axons: part.axons.clone() }.into();
    }

    /// Changes the fixed weights of an edge that ends in this process.
    pub(in crate::engine) fn reweight_edge(&mut self, edge: usize, change: &Reweighting) {
        let link = &mut self.links[edge];
        link.set_projection(change.of_projection(link.projection(), edge, &self.network));
    }

    /// The signed fixed weights of an edge that ends in this process, in the order of the edge.
    pub(in crate::engine) fn edge_weights(&self, edge: usize) -> Vec<f64> {
        let stored = self.links[edge].projection();
        if let &Values::Same(weight) = stored.weights() {
            return vec![weight; stored.len()];
        }
        let places = self.network.places_in_edge(edge);
        let mut weights = vec![0.0; places.len()];
        for (synapse, place) in places.into_iter().enumerate() {
            weights[place as usize] = stored.weights().get(synapse);
        }
        weights
    }

    #[inline(always)]
    pub(super) fn link(&self, edge: u32) -> &Link {
        &self.links[edge as usize]
    }

    pub(super) fn incoming(&self, module: usize) -> &[usize] {
        &self.incoming[module]
    }

    #[inline(always)]
    pub(in crate::engine) fn budget(&self) -> &Arc<Budget> {
        &self.budget
    }

    /// Whether a group has left the cache by the time it runs again.
    #[inline(always)]
    pub(in crate::engine) fn outgrows_cache(&self) -> bool {
        self.outgrows_cache
    }

    /// In Hz.
    pub(super) fn max_rate(&self) -> f64 {
        self.max_rate
    }

    /// In ms.
    pub(in crate::engine) fn signal_bin(&self) -> f64 {
        self.signal_bin
    }
}

impl Projections for Setup {
    #[inline(always)]
    fn of(&self, edge: u32) -> &Projection {
        self.link(edge).projection()
    }

    #[inline(always)]
    fn amplitude(&self, delivery: &Delivery) -> f64 {
        self.link(delivery.edge).amplitude(delivery)
    }

    #[inline(always)]
    fn fit_cache(&self) -> bool {
        self.is_small
    }

    #[inline(always)]
    fn prefetch(&self, edge: u32) {
        prefetch(std::slice::from_ref(self.link(edge)));
    }
}
