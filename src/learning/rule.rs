//! The trait of learning rules.

use super::{Now, State};
use crate::ParameterError;

/// What spikes do to a synapse: they can change its weight, and scale its pulses.
///
/// | When | The engine calls |
/// |---|---|
/// | A pulse arrives | [`note_spike`](Self::note_spike) for the sender, then [`on_arrival`](Self::on_arrival) |
/// | The receiver spikes | [`note_spike`](Self::note_spike) for the receiver, then [`on_spike`](Self::on_spike) for each of its synapses |
/// | The modulator is set | [`on_modulator`](Self::on_modulator) for each synapse |
///
/// The rule itself holds only parameters, and all that changes lies in its two states. The results
/// are then the same to the bit on any number of threads. The [module's page](super) has an example.
///
/// A pair of rules is a rule too. The second gets the weight and the scale as the first leaves them.
pub trait Rule: Clone + Send + Sync + 'static {
    /// What each synapse keeps beside its weight, or `()`.
    type Synapse: State;

    /// What the spikes of a neuron leave behind, or `()`. A synapse sees one for each [`Side`].
    type Neuron: State;

    /// Set this to `false` if [`on_spike`](Self::on_spike) does nothing, which saves visiting the
    /// synapses of each neuron that spikes.
    const ACTS_ON_SPIKES: bool = true;

    /// Takes a spike into the state of a `neuron`, before any synapse hears of it.
    ///
    /// A sender's spike is noted when its pulse *arrives*, so each synapse sees its sender after its
    /// own delay.
    #[inline]
    fn note_spike(&self, neuron: &mut Self::Neuron, side: Side, now: &Now) {
        let _ = (neuron, side, now);
    }

    /// A pulse arrives, whether or not the receiver is refractory. The pulse itself has the weight
    /// from before this call, times the [`scale`](PlasticSynapse::scale) that the call leaves.
    #[inline]
    fn on_arrival(&self, synapse: &mut PlasticSynapse<'_, Self>) {
        let _ = synapse;
    }

    /// The receiver spikes. This comes before the spike's own pulses, and for each spike of a burst.
    #[inline]
    fn on_spike(&self, synapse: &mut PlasticSynapse<'_, Self>) {
        let _ = synapse;
    }

    /// The modulator is set to `value` between two runs. The synapse still shows the old value.
    #[inline]
    fn on_modulator(&self, synapse: &mut PlasticSynapse<'_, Self>, value: f64) {
        let _ = (synapse, value);
    }

    /// A reset starts a new trial. By default the state starts anew; keep what should outlast trials.
    #[inline]
    fn reset_synapse(&self, state: &mut Self::Synapse) {
        *state = Self::Synapse::default();
    }

    /// As [`reset_synapse`](Self::reset_synapse), for the state of a neuron.
    #[inline]
    fn reset_neuron(&self, neuron: &mut Self::Neuron, side: Side) {
        let _ = side;
        *neuron = Self::Neuron::default();
    }

    /// Checks the parameters, given the maximum weight of the receiving module if it has one.
    ///
    /// # Errors
    /// If one is out of range. The network is then not built.
    fn check(&self, max_weight: Option<f64>) -> Result<(), ParameterError> {
        let _ = max_weight;
        Ok(())
    }

    /// What errors call the rule. The default is the name of its type.
    fn name(&self) -> String {
        crate::text::short_type_name::<Self>().to_owned()
    }

    /// The rule's parameters as text, which enters the [fingerprint](crate::Engine::fingerprint) of
    /// the model beside the name. The default is empty.
    fn signature(&self) -> String {
        String::new()
    }
}

/// One end of a synapse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The presynaptic neuron.
    Sender,
    /// The postsynaptic neuron.
    Receiver,
}

/// One synapse, as a [`Rule`] sees it in one event.
#[derive(Debug)]
#[non_exhaustive]
pub struct PlasticSynapse<'a, R: Rule> {
    /// The weight, without the sign of the pulses. What the rule leaves here is cut to the range
    /// from 0 to `max_weight`, and is dropped while learning is off. NaN ends the run with an error.
    pub weight: f64,
    /// In [`on_arrival`](Rule::on_arrival), a factor on this one pulse. It starts at 1.
    pub scale: f64,
    /// That of the receiving module, or 10³⁰ if it has none.
    pub max_weight: f64,
    /// The synapse's own state.
    pub state: &'a mut R::Synapse,
    /// The sender's state, with those of its spikes that have arrived here.
    pub sender: &'a R::Neuron,
    /// The receiver's state.
    pub receiver: &'a R::Neuron,
    /// The receiver's number in its module.
    pub to: usize,
    /// A value that you set between runs, such as a reward. It starts at 0.
    pub modulator: f64,
    /// The time of the event.
    pub now: &'a Now,
}

/// Leaves its synapses as they are.
impl Rule for () {
    type Synapse = ();
    type Neuron = ();
    const ACTS_ON_SPIKES: bool = false;
}
