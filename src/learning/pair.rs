//! Two rules on the same synapses.

use super::{Now, PlasticSynapse, Rule, Side};
use crate::parameter::Checked;

/// Calls a method of each rule with its own part of the states, handing the weight and the scale on.
macro_rules! in_turn {
    ($pair:ident.$method:ident $arguments:tt on $synapse:ident) => {
        in_turn!($pair.0, $method $arguments, $synapse);
        in_turn!($pair.1, $method $arguments, $synapse);
    };
    ($pair:ident.$part:tt, $method:ident($($argument:ident)?), $synapse:ident) => {
        let mut part = PlasticSynapse {
            weight: $synapse.weight,
            scale: $synapse.scale,
            max_weight: $synapse.max_weight,
            state: &mut $synapse.state.$part,
            sender: &$synapse.sender.$part,
            receiver: &$synapse.receiver.$part,
            to: $synapse.to,
            modulator: $synapse.modulator,
            now: $synapse.now,
        };
        $pair.$part.$method(&mut part $(, $argument)?);
        ($synapse.weight, $synapse.scale) = (part.weight, part.scale);
    };
}

impl<A: Rule, B: Rule> Rule for (A, B) {
    type Synapse = (A::Synapse, B::Synapse);
    type Neuron = (A::Neuron, B::Neuron);
    const ACTS_ON_SPIKES: bool = A::ACTS_ON_SPIKES || B::ACTS_ON_SPIKES;

    #[inline]
    fn note_spike(&self, neuron: &mut Self::Neuron, side: Side, now: &Now) {
        self.0.note_spike(&mut neuron.0, side, now);
        self.1.note_spike(&mut neuron.1, side, now);
    }

    #[inline(always)]
    fn on_arrival(&self, synapse: &mut PlasticSynapse<'_, Self>) {
        in_turn!(self.on_arrival() on synapse);
    }

    #[inline(always)]
    fn on_spike(&self, synapse: &mut PlasticSynapse<'_, Self>) {
        in_turn!(self.on_spike() on synapse);
    }

    fn on_modulator(&self, synapse: &mut PlasticSynapse<'_, Self>, value: f64) {
        in_turn!(self.on_modulator(value) on synapse);
    }

    fn reset_synapse(&self, state: &mut Self::Synapse) {
        self.0.reset_synapse(&mut state.0);
        self.1.reset_synapse(&mut state.1);
    }

    fn reset_neuron(&self, neuron: &mut Self::Neuron, side: Side) {
        self.0.reset_neuron(&mut neuron.0, side);
        self.1.reset_neuron(&mut neuron.1, side);
    }

    fn check(&self, max_weight: Option<f64>) -> Checked {
        self.0.check(max_weight).and_then(|()| self.1.check(max_weight))
    }

    fn name(&self) -> String {
        format!("{} with {}", self.0.name(), self.1.name())
    }

    fn signature(&self) -> String {
        let first = self.0.signature();
        format!("{} {first}{}", first.len(), self.1.signature())
    }
}
