//! What all groups read.

use std::sync::Arc;

use super::link::Link;
use crate::Network;
use crate::cpu::prefetch;
use crate::engine::budget::Budget;
use crate::engine::queue::{Delivery, Projections};
use crate::network::projection::Projection;

/// About the bytes that the cache of one core holds.
const CACHE: u64 = 4 << 20;

pub(in crate::engine) struct Setup {
    network: Network,
    /// For each edge.
    links: Vec<Link>,
    /// For each module, the edges that end in it.
    incoming: Vec<Vec<usize>>,
    budget: Arc<Budget>,
    outgrows_cache: bool,
    max_rate: f64,
    signal_bin: f64,
}

impl Setup {
    pub(in crate::engine) fn new(network: Network, max_rate: f64, signal_bin: f64) -> Self {
        let outline = network.outline();
        let mut incoming = vec![Vec::new(); outline.modules().len()];
        outline.edges().for_each(|edge| incoming[edge.to.index()].push(edge.id.index()));
        Self {
            links: Link::all(&network),
            incoming,
            budget: Arc::new(Budget::new(outline.spare_memory())),
            outgrows_cache: outline.group_count() > 1 && outline.memory() > CACHE,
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
    fn prefetch(&self, edge: u32) {
        prefetch(std::slice::from_ref(self.link(edge)));
    }
}
