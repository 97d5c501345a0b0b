//! Estimates the work of each group, by which threads and ranks share a network.

use super::{ModuleId, Outline};

/// What a spike and a run of delayed pulses cost beside their pulses, in pulses.
const SPIKE_WORK: u64 = 40;
const RUN_WORK: u64 = 10;

impl Outline {
    /// For each group, the work in pulses if every neuron of the network fires once. Rates are
    /// unknown before the run, so all are taken to fire alike.
    pub(crate) fn loads(&self) -> Vec<u64> {
        let group_of = |module: ModuleId| self.grouping.seats[module.index()].group;
        let mut loads = vec![0; self.group_count()];
        for module in self.modules() {
            loads[group_of(module.id())] +=
                SPIKE_WORK * module.size() as u64 + module.synapse_count();
        }
        for edge in self.edges() {
            let runs = self.likely_runs(edge.id.index());
            loads[group_of(edge.to)] += edge.synapse_count as u64 + RUN_WORK * runs;
        }
        loads
    }
}
