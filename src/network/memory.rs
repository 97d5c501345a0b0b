//! Estimates the memory of a network, so that a hopeless one is refused before it is allocated.

use super::indices::Indices;
use super::module::Topology;
use super::projection::RunOrder;
use super::{BuildError, Class, Edge, Module, NetworkBuilder};
use crate::Neuron;
use crate::learning::Assignment;

// Bytes for the network and one engine together.
const PER_MODULE: u64 = 2_500;
const PER_EDGE: u64 = 400;
const PER_NEURON: u64 = 28;
/// For a neuron with a bias, a finite floor or parameters of its own, while the engine is built.
const PER_INDIVIDUAL_NEURON: u64 = 165;
const PER_NUMBER: u64 = 8;
const PER_STEP_COUNT: u64 = 2;
/// For each neuron that has synapses in an edge, while the network is drawn and afterwards.
const PER_ROW: u64 = 24;
/// For each synapse of a plastic edge, its place in the edge.
const PER_PLACE: u64 = 4;

/// `plastic` tells of each module whether any rule acts in it.
pub(super) fn estimate(description: &NetworkBuilder, plastic: &[bool]) -> u64 {
    let NetworkBuilder { modules, edges, .. } = description;
    let fixed = edges.iter().map(|edge| of_edge(edge, modules, plastic[edge.to.index()]));
    modules.iter().map(of_module).chain(fixed).fold(of_rules(description), u64::saturating_add)
}

/// The states that the rules keep, but for what those hold on the heap.
fn of_rules(NetworkBuilder { modules, edges, .. }: &NetworkBuilder) -> u64 {
    // For each module, the rules that have a state for each of its neurons.
    let mut seen = vec![Vec::new(); modules.len()];
    let mut neurons = |module: usize, rules: &Assignment| {
        let is_new = !seen[module].contains(rules);
        seen[module].extend(is_new.then(|| rules.clone()));
        u64::from(is_new) * (modules[module].size * rules.sizes().neuron) as u64
    };
    // The synapses from one class, if all neurons send alike.
    let share = |count: u64, senders: &Module, class: Class| {
        (u128::from(count) * senders.count(class) as u128 / senders.size as u128) as u64
    };
    let mut bytes = 0;
    for (index, module) in modules.iter().enumerate().filter(|(_, it)| it.has_rules()) {
        for (rules, class) in module.rules.iter().zip(Class::BOTH) {
            let count = share(module.synapse_count(), module, class);
            bytes += neurons(index, rules) + count * rules.sizes().inside as u64;
        }
    }
    for edge in edges.iter().filter(|edge| edge.has_rules(modules)) {
        for (rules, class) in edge.rules(modules).iter().zip(Class::BOTH) {
            let count = share(edge.synapse_count() as u64, &modules[edge.from.index()], class);
            bytes +=
                neurons(edge.to.index(), rules) + count * (rules.sizes().slot as u64 + PER_PLACE);
        }
    }
    bytes
}

fn of_module(module: &Module) -> u64 {
    let count = module.synapse_count();
    let synapses = match &module.topology {
        Topology::Listed(listing) => {
            listing.bytes() - listing.rows().weights().bytes() + count * PER_NUMBER
        }
        Topology::SmallWorld { .. } => {
            let weight = u64::from(module.has_varied_weights()) * PER_NUMBER;
            count * (if module.packs_targets() { 3 } else { Indices::width(module.size) } + weight)
        }
    };
    let is_apart =
        module.has_individual_neurons() || !module.neurons.iter().all(Neuron::only_decays);
    let individual = u64::from(is_apart) * PER_INDIVIDUAL_NEURON;
    PER_MODULE + module.size as u64 * (PER_NEURON + individual) + synapses
}

fn of_edge(edge: &Edge, modules: &[Module], ends_in_plastic: bool) -> u64 {
    let (count, [senders, receivers]) = (edge.synapse_count() as u64, edge.sizes(modules));
    let receiver = &modules[edge.to.index()];
    // The groups are not known yet, but this is mostly what they come to.
    let divisible = receiver.synapse_count() == 0 && !ends_in_plastic;
    let order = if divisible { RunOrder::Target } else { RunOrder::Place };
    let mut per_synapse = 0;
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
