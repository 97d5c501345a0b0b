//! Reads the weights that learning changes.

use super::{Group, Setup};

impl Group {
    /// The signed weights inside that `member`, if they are plastic.
    pub(in crate::engine) fn module_weights(&self, member: usize) -> Option<&[f64]> {
        Some(self.circuit.population(member).plasticity()?.weights())
    }

    /// The signed weights of an edge that ends here, if they are plastic.
    pub(in crate::engine) fn edge_weights(&self, edge: usize, setup: &Setup) -> Option<Vec<f64>> {
        let link = setup.link(edge as u32);
        Some(self.circuit.population(link.member()).plasticity()?.edge_weights(link.slots()))
    }
}
