//! What a change between two runs does to a group.

use super::{Group, Setup};
use crate::engine::queue::Delivery;
use crate::random::{Purpose, SeededRng};
use crate::stimulus::StimulusId;

impl Group {
    /// Sets the `states` of some neurons of that `member`.
    pub(in crate::engine) fn set_states(
        &mut self,
        member: usize,
        states: &[(usize, f64)],
        now: f64,
    ) {
        let (population, firings) = self.circuit.receiver(member);
        population.membranes_mut().set_states(states.iter().copied(), now, firings);
    }

    pub(in crate::engine) fn set_biases(&mut self, member: usize, biases: &[f64], now: f64) {
        let (population, firings) = self.circuit.receiver(member);
        population.membranes_mut().set_biases(biases, now, firings);
    }

    pub(in crate::engine) fn set_silent(&mut self, member: usize, silent: bool, now: f64) {
        let (population, firings) = self.circuit.receiver(member);
        let end = if silent { f64::INFINITY } else { now };
        population.membranes_mut().hold_until(end, now, firings);
    }

    /// Returns that `member` to the initial states of a `trial`.
    pub(in crate::engine) fn restart(
        &mut self,
        member: usize,
        trial: u64,
        now: f64,
        setup: &Setup,
    ) {
        let (population, firings) = self.circuit.receiver(member);
        let (outline, index) = (setup.network().outline(), population.module().index());
        let mut rng = SeededRng::in_trial(outline.seed(), trial, Purpose::InitialStates, index);
        let states = outline.module_at(index).draw_states(population.neurons().clone(), &mut rng);
        population.membranes_mut().restart(&states, now, firings);
    }

    /// Takes up the synapses and the axons that the `setup` now has for that `member`.
    pub(in crate::engine) fn follow_part(&mut self, member: usize, setup: &Setup) {
        let (population, _) = self.circuit.receiver(member);
        setup.part(population.module()).into_iter().for_each(|part| population.set_part(part));
    }

    /// Drops the spikes in flight but those that it `keeps`, which take their weights anew.
    pub(in crate::engine) fn requeue(
        &mut self,
        keeps: impl Fn(&Delivery) -> bool,
        now: f64,
        setup: &Setup,
    ) {
        let kept: Vec<_> = self.circuit.in_flight(now, setup).filter(keeps).collect();
        self.circuit.clear_deliveries(setup);
        self.circuit.accept(&kept, setup);
    }

    pub(in crate::engine) fn drop_injections(&mut self) {
        self.inputs.drop_injections();
    }

    pub(in crate::engine) fn detach(&mut self, stimulus: StimulusId) {
        self.inputs.detach(stimulus, &self.circuit);
    }

    /// Gives its stimuli the noise of another `trial`.
    pub(in crate::engine) fn reseed(&mut self, trial: u64, now: f64) {
        self.inputs.reseed(trial, now, &self.circuit);
    }
}
