//! Reads and steers the weights that learning changes. An `edge` of `None` stands for the synapses
//! inside a member.

use super::{Group, Setup};
use crate::engine::dynamics::Plasticity;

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

#[allow(dead_code)]
impl Group {
    /// Maps each (place in the public order, signed weight) to a new signed weight. Gives `false`
    /// if the weights are not plastic, and so not kept here.
    pub(in crate::engine) fn rewrite_weights(
        &mut self,
        member: usize,
        edge: Option<usize>,
        setup: &Setup,
        new: &dyn Fn(usize, f64) -> f64,
    ) -> bool {
        let slots = edge.map(|edge| setup.link(edge as u32).slots());
        self.plasticity_mut(member).map(|plasticity| plasticity.rewrite(slots, new)).is_some()
    }

    /// While learning is off the weights stay, and all else goes on.
    pub(in crate::engine) fn set_learning(
        &mut self,
        member: usize,
        edge: Option<usize>,
        setup: &Setup,
        on: bool,
    ) {
        if let Some(plasticity) = self.plasticity_mut(member) {
            plasticity.set_learning(edge.map(|edge| setup.link(edge as u32).slots()), on);
        }
    }

    /// The paper's rule reads no modulator.
    pub(in crate::engine) fn set_modulator(
        &mut self,
        _member: usize,
        _edge: Option<usize>,
        _setup: &Setup,
        _value: f64,
        _now: f64,
    ) {
    }

    /// Starts a new trial: the weights stay, and the record of spikes and arrivals goes.
    pub(in crate::engine) fn forget_activity(&mut self, _now: f64) {
        for member in 0..self.circuit.member_count() {
            self.plasticity_mut(member).into_iter().for_each(Plasticity::forget_activity);
        }
    }

    fn plasticity_mut(&mut self, member: usize) -> Option<&mut Plasticity> {
        self.circuit.receiver(member).0.plasticity_mut()
    }
}
