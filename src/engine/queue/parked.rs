//! Spikes on their way that nobody needs to receive, but that must still be counted and saved.

use super::{Delivery, Projections};
use crate::engine::budget::Budget;

/// Keeps them unsorted, and now and then drops those that have arrived.
#[derive(Default)]
pub(in crate::engine) struct Parked {
    deliveries: Vec<Delivery>,
    /// How many were left the last time.
    kept: usize,
}

impl Parked {
    pub(in crate::engine) fn extend(&mut self, deliveries: &[Delivery], budget: &Budget) {
        if budget.reserve(&mut self.deliveries, deliveries.len()) {
            self.deliveries.extend_from_slice(deliveries);
        }
    }

    /// Drops them all, and gives their room back to the `budget`.
    pub(in crate::engine) fn clear(&mut self, budget: &Budget) {
        budget.release(&mut self.deliveries);
        self.kept = 0;
    }

    pub(in crate::engine) fn tidy(&mut self, now: f64, projections: &impl Projections) {
        if self.deliveries.len() > self.kept + self.kept / 4 + 256 {
            let last_delay =
                |it: &Delivery| projections.of(it.edge).delays().get(it.end as usize - 1);
            self.deliveries.retain(|it| it.sent_at + last_delay(it) >= now);
            self.kept = self.deliveries.len();
        }
    }

    /// What has yet to arrive at the time `now`.
    pub(in crate::engine) fn iter(
        &self,
        now: f64,
        projections: &impl Projections,
    ) -> impl Iterator<Item = Delivery> {
        self.deliveries
            .iter()
            .filter_map(move |it| it.remainder(now, projections.of(it.edge).delays()))
    }
}
