//! Deals the groups of a network to the ranks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Recording;
use crate::Outline;

// What a neuron's own events and a delayed pulse cost, in pulses inside a module.
const NEURON_LOAD: u64 = 40;
const EDGE_SYNAPSE_LOAD: u64 = 15;

/// Sorting and writing the output of a run costs about a tenth of simulating it.
const OUTPUT_DIVISOR: u64 = 10;

/// The rank of each group: the heaviest first, each to the rank with the least load so far. Rates
/// are unknown before the run, so all neurons are taken to fire alike.
pub(super) fn deal(outline: &Outline, ranks: usize, recording: Recording) -> Vec<usize> {
    let group_of = |module: crate::ModuleId| outline.grouping.seats[module.index()].group;
    let mut loads = vec![0; outline.group_count()];
    for module in outline.modules() {
        loads[group_of(module.id())] += NEURON_LOAD * module.size() as u64 + module.synapse_count();
    }
    for edge in outline.edges() {
        loads[group_of(edge.to)] += EDGE_SYNAPSE_LOAD * edge.synapse_count as u64;
    }
    let output = match recording {
        Recording::Gathered => loads.iter().sum::<u64>() / OUTPUT_DIVISOR,
        Recording::PerRank => 0,
    };
    let mut lightest: BinaryHeap<_> =
        (0..ranks).map(|rank| Reverse((if rank == 0 { output } else { 0 }, rank))).collect();
    let mut groups: Vec<usize> = (0..loads.len()).collect();
    groups.sort_by_key(|&group| Reverse(loads[group]));
    let mut owners = vec![0; loads.len()];
    for group in groups {
        if let Some(mut first) = lightest.peek_mut() {
            let Reverse((load, rank)) = &mut *first;
            *load += loads[group];
            owners[group] = *rank;
        }
    }
    owners
}
