//! Saves and restores a group.

use super::{Group, Setup};
use crate::BuildError;
use crate::engine::queue::Delivery;
use crate::engine::state::saved;

impl Group {
    /// Adds its state to the `run`, given the `mail` that waits for it. Slices come in order.
    pub(in crate::engine) fn save(
        &mut self,
        mail: &[Delivery],
        setup: &Setup,
        run: &mut saved::Run,
    ) {
        self.circuit.save(run.time, &mut run.modules);
        self.inputs.save(&self.circuit, run);
        run.in_flight.extend(
            self.in_flight(mail, run.time, setup).map(|spike| (spike.sender, spike.sent_at)),
        );
        for (time, serial, pulse) in self.inputs.injections().take_while(|_| self.circuit.leads()) {
            let module = self.circuit.population(pulse.member).module().index();
            let (neuron, amplitude) = (pulse.neuron, pulse.amplitude);
            run.injections.push(saved::Injection { time, serial, module, neuron, amplitude });
        }
    }

    /// Takes up a part of the signal of that `member`, if it is the one that keeps its signal.
    pub(in crate::engine) fn restore_ended_sum(&mut self, member: usize, sum: &saved::EndedSum) {
        if self.circuit.leads() {
            self.inputs.restore_ended_sum(member, sum);
        }
    }

    /// Takes up its states and its stimuli. The pulses on their way come by mail.
    pub(in crate::engine) fn restore(
        &mut self,
        run: &saved::Run,
        setup: &Setup,
    ) -> Result<(), BuildError> {
        self.circuit.restore(run, setup.signal_bin()).map_err(BuildError::at(|| "saved state"))?;
        self.inputs.restore(run, &self.circuit, setup.signal_bin())
    }
}
