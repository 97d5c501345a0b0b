//! Estimates the memory of the spikes in flight.

use super::Outline;

/// In spikes per ms. It is on the high side, since a queue keeps the room of its busiest moment.
const RATE: f64 = 0.1;

/// Bytes for one spike in one edge, in the queues and the mailboxes together.
const PER_DELIVERY: f64 = 50.0;

/// Bytes for each run of an edge with spread delays, up to what one queue splits off at a time.
const PER_RUN: f64 = 10.0;
const MOST_FOR_RUNS: f64 = 2.2e6;

/// Later spikes are unlikely to be sent at all, in ms.
const LONGEST_DELAY: f64 = 1e3;

pub(super) fn estimate(outline: &Outline) -> u64 {
    let (mut deliveries, mut runs) = (0.0, vec![0.0; outline.group_count()]);
    for edge in outline.edges().filter(|edge| edge.synapse_count > 0) {
        let (index, senders) = (edge.id.index(), outline.module_at(edge.from.index()).size);
        let delay = outline.shortest_delay(index).min(LONGEST_DELAY);
        deliveries += edge.synapse_count.min(senders) as f64 * RATE * delay;
        if outline.edge_at(index).has_varied_delays() {
            runs[outline.grouping.seats[edge.to.index()].group] +=
                outline.likely_runs(index) as f64;
        }
    }
    let split: f64 = runs.into_iter().map(|runs| (PER_RUN * runs).min(MOST_FOR_RUNS)).sum();
    (PER_DELIVERY * deliveries + split) as u64
}
