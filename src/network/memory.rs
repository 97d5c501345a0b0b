//! Estimates the memory of a network, so that a hopeless one is refused before it is allocated.

use std::sync::OnceLock;

use super::rows::Rows;
use super::{BuildError, NetworkBuilder};

// Bytes for the network and one engine together.
const PER_MODULE: u64 = 1_500;
const PER_EDGE: u64 = 250;
const PER_NEURON: u64 = 28;
const PER_WEIGHT: u64 = 8;
const PER_EDGE_SYNAPSE: u64 = 12;
const PER_VARIED_EDGE_SYNAPSE: u64 = 24;
const PER_PLASTIC_NEURON: u64 = 32;
const PER_PLASTIC_SYNAPSE: u64 = 16;
const PER_PLASTIC_EDGE_SYNAPSE: u64 = 20;

pub(super) fn estimate(description: &NetworkBuilder) -> u64 {
    let modules = description.modules.iter().map(|module| {
        let plastic = u64::from(module.stdp.is_some());
        let per_synapse = Rows::bytes_per_target(module.size)
            + u64::from(module.has_varied_weights()) * PER_WEIGHT
            + plastic * PER_PLASTIC_SYNAPSE;
        let per_neuron = PER_NEURON + plastic * PER_PLASTIC_NEURON;
        PER_MODULE + module.size as u64 * per_neuron + module.synapse_count() * per_synapse
    });
    let edges = description.edges.iter().map(|edge| {
        let plastic = u64::from(description.modules[edge.to.index()].stdp.is_some());
        let per_synapse = PER_EDGE_SYNAPSE
            + u64::from(edge.is_varied()) * PER_VARIED_EDGE_SYNAPSE
            + plastic * PER_PLASTIC_EDGE_SYNAPSE;
        PER_EDGE + edge.synapse_count() as u64 * per_synapse
    });
    modules.chain(edges).fold(0, u64::saturating_add)
}

pub(super) fn check(needed: u64, limit: u64) -> Result<(), BuildError> {
    if needed <= limit { Ok(()) } else { Err(BuildError::Memory { needed, limit }) }
}

/// The bytes that this process could hope to get.
pub(super) fn installed() -> u64 {
    static INSTALLED: OnceLock<u64> = OnceLock::new();
    *INSTALLED.get_or_init(|| reported_by_linux().unwrap_or_else(largest_reservation))
}

fn reported_by_linux() -> Option<u64> {
    let summary = std::fs::read_to_string("/proc/meminfo").ok()?;
    let bytes_of = |field: &str| {
        let rest = summary.lines().find_map(|line| line.strip_prefix(field))?;
        Some(rest.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
    };
    let machine = bytes_of("MemTotal:")? + bytes_of("SwapTotal:").unwrap_or(0);
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max")
        .ok()
        .and_then(|limit| limit.trim().parse().ok());
    Some(machine.min(container.unwrap_or(u64::MAX)))
}

/// Elsewhere: the largest power of two, up to 1 TiB, that the allocator would reserve.
fn largest_reservation() -> u64 {
    let granted = |bytes: &u64| {
        usize::try_from(*bytes).is_ok_and(|bytes| Vec::<u8>::new().try_reserve_exact(bytes).is_ok())
    };
    (28..=40).rev().map(|power| 1 << power).find(granted).map_or(1 << 28, |bytes| 2 * bytes)
}
