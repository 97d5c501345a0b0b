//! Reads and steers the weights that learning changes. An `edge` of `None` stands for the synapses
//! inside a member.

use super::Group;
use crate::engine::dynamics::Plasticity;

impl Group {
    /// The signed weights, if they are plastic.
    pub(in crate::engine) fn plastic_weights(
        &self,
        member: usize,
        edge: Option<usize>,
    ) -> Option<Vec<f64>> {
        self.circuit.population(member).plasticity()?.weights(edge)
    }

    /// Maps each (place in the public order, signed weight) to a new signed weight. Gives `false`
    /// if the weights are not plastic, and so not kept here.
    pub(in crate::engine) fn rewrite_weights(
        &mut self,
        member: usize,
        edge: Option<usize>,
        new: &dyn Fn(usize, f64) -> f64,
    ) -> bool {
        self.plasticity_mut(member).is_some_and(|plasticity| plasticity.rewrite(edge, new))
    }

    /// While learning is off the weights stay, and all else goes on.
    pub(in crate::engine) fn set_learning(&mut self, member: usize, edge: Option<usize>, on: bool) {
        if let Some(plasticity) = self.plasticity_mut(member) {
            plasticity.set_learning(edge, on);
        }
    }

    /// Tells the rules of the new `value`, which they can read from `now` on.
    pub(in crate::engine) fn set_modulator(
        &mut self,
        member: usize,
        edge: Option<usize>,
        value: f64,
        now: f64,
    ) {
        if let Some(plasticity) = self.plasticity_mut(member) {
            plasticity.set_modulator(edge, value, now);
        }
    }

    /// Starts a new trial: the weights stay, and the record of spikes and arrivals goes.
    pub(in crate::engine) fn forget_activity(&mut self) {
        for member in 0..self.circuit.member_count() {
            self.plasticity_mut(member).into_iter().for_each(Plasticity::forget_activity);
        }
    }

    fn plasticity_mut(&mut self, member: usize) -> Option<&mut Plasticity> {
        self.circuit.receiver(member).0.plasticity_mut()
    }
}
