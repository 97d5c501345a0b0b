//! The spikes that one thread has sent to other groups in this window.

use crate::engine::budget::Budget;
use crate::engine::queue::Delivery;

/// Keeps them by receiver, so that each mailbox is locked once.
pub(super) struct Outbox {
    by_group: Vec<Vec<Delivery>>,
    addressed: Vec<usize>,
}

impl Outbox {
    pub(super) fn new(groups: usize) -> Self {
        Self { by_group: vec![Vec::new(); groups], addressed: Vec::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, group: usize, delivery: Delivery, budget: &Budget) {
        let deliveries = &mut self.by_group[group];
        if deliveries.is_empty() {
            self.addressed.push(group);
        }
        if budget.reserve(deliveries, 1) {
            deliveries.push(delivery);
        }
    }

    /// Hands over those for each group.
    pub(super) fn drain(&mut self, mut post: impl FnMut(usize, &[Delivery])) {
        for group in self.addressed.drain(..) {
            post(group, &self.by_group[group]);
            self.by_group[group].clear();
        }
    }
}
