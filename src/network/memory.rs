//! Estimates the memory of a network, so that a hopeless one is refused before it is allocated.

use super::indices::Indices;
use super::module::Topology;
use super::projection::RunOrder;
use super::{BuildError, Edge, Module, NetworkBuilder};

// Bytes for the network and one engine together.
const PER_MODULE: u64 = 2_500;
const PER_EDGE: u64 = 400;
const PER_NEURON: u64 = 28;
const PER_INDIVIDUAL_NEURON: u64 = 60;
const PER_NUMBER: u64 = 8;
const PER_STEP_COUNT: u64 = 2;
/// For each neuron that has synapses in an edge, while the network is drawn and afterwards.
const PER_ROW: u64 = 24;
const PER_PLASTIC_NEURON: u64 = 32;
const PER_PLASTIC_SYNAPSE: u64 = 16;
const PER_PLASTIC_EDGE_SYNAPSE: u64 = 24;

pub(super) fn estimate(description: &NetworkBuilder) -> u64 {
    let edges = description.edges.iter().map(|edge| of_edge(edge, &description.modules));
    description.modules.iter().map(of_module).chain(edges).fold(0, u64::saturating_add)
}

fn of_module(module: &Module) -> u64 {
    let (plastic, count) = (u64::from(module.stdp.is_some()), module.synapse_count());
    let synapses = match &module.topology {
        Topology::Listed(listing) => {
            listing.bytes() - listing.rows().weights().bytes() + count * PER_NUMBER
        }
        Topology::SmallWorld { .. } => {
            let weight = u64::from(module.has_varied_weights()) * PER_NUMBER;
            count * (Indices::width(module.size) + weight)
        }
    };
    let individual = u64::from(module.has_individual_neurons()) * PER_INDIVIDUAL_NEURON;
    let neurons = module.size as u64 * (PER_NEURON + individual + plastic * PER_PLASTIC_NEURON);
    PER_MODULE + neurons + synapses + count * plastic * PER_PLASTIC_SYNAPSE
}

fn of_edge(edge: &Edge, modules: &[Module]) -> u64 {
    let (count, [senders, receivers]) = (edge.synapse_count() as u64, edge.sizes(modules));
    let receiver = &modules[edge.to.index()];
    // The groups are not known yet, but this is mostly what they come to.
    let divisible = receiver.synapse_count() == 0 && receiver.stdp.is_none();
    let order = if divisible { RunOrder::Target } else { RunOrder::Place };
    let mut per_synapse = u64::from(receiver.stdp.is_some()) * PER_PLASTIC_EDGE_SYNAPSE;
    if edge.usable_listing(order).is_none() {
        let has_places = !edge.lists_as_stored() && (divisible || edge.has_varied_delays());
        let delay = if edge.step().is_some() { PER_STEP_COUNT } else { PER_NUMBER };
        per_synapse += Indices::width(receivers)
            + u64::from(edge.has_varied_weights()) * PER_NUMBER
            + u64::from(edge.has_varied_delays()) * delay
            + u64::from(has_places) * Indices::width(edge.synapse_count() / senders);
    }
    let listed = edge.listing().map_or(0, |listing| listing.bytes());
    PER_EDGE + listed + count * per_synapse + count.min(senders as u64) * PER_ROW
}

pub(super) fn check(needed: u64, limit: u64) -> Result<(), BuildError> {
    if needed <= limit { Ok(()) } else { Err(BuildError::Memory { needed, limit }) }
}
