//! The learning rules that the benchmarks time. All are too slow to change the network's rate.

use lifl::learning::{Bounds, Now, Pairing, PlasticSynapse, Rule, ShortTerm, Side, Trace, exp};
use lifl::{Module, Stdp};

const ETA: f64 = 1e-4;
const PAPER: Stdp = Stdp::new().learning_rates(ETA, ETA);

/// Gives a module its rule.
pub(crate) type Teacher = fn(Module) -> Module;

pub(crate) fn paper(module: Module) -> Module {
    module.stdp(PAPER)
}

pub(crate) const ALL: [(&str, Teacher); 8] = [
    ("paper", paper),
    ("hard_all", |module| module.stdp(PAPER.bounds(Bounds::Hard).pairing(Pairing::All))),
    ("short_term", |module| module.short_term(BRIEF)),
    ("paper_and_short_term", |module| paper(module).short_term(BRIEF)),
    ("custom_paper", |module| module.learning(WithTraces)),
    ("custom_paper_with_exp", |module| module.learning(WithExp)),
    ("custom_hard_all", |module| module.learning(Additive)),
    ("custom_with_eligibility", |module| module.learning(Eligible)),
];

const BRIEF: ShortTerm = ShortTerm::new().utilisation(1.0).tau_recovery(0.5).tau_facilitation(50.0);

fn tau(side: Side) -> f64 {
    if side == Side::Sender { 15.0 } else { 30.0 }
}

/// The paper's rule as the manual would have it written, with no timeout.
#[derive(Clone)]
struct WithTraces;

impl Rule for WithTraces {
    type Synapse = ();
    type Neuron = Trace;

    fn note_spike(&self, trace: &mut Trace, side: Side, now: &Now) {
        trace.set(1.0, tau(side), now);
    }

    fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
        synapse.weight -= ETA * synapse.weight * synapse.receiver.at(synapse.now);
    }

    fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
        let room = synapse.max_weight - synapse.weight;
        synapse.weight += ETA * room * synapse.sender.at(synapse.now);
    }
}

/// The same with an `exp` for each pair.
#[derive(Clone)]
struct WithExp;

impl Rule for WithExp {
    type Synapse = ();
    type Neuron = Option<f64>;

    fn note_spike(&self, last: &mut Option<f64>, _: Side, now: &Now) {
        *last = Some(now.time());
    }

    fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
        if let Some(spike) = synapse.receiver {
            synapse.weight -= ETA * synapse.weight * exp((spike - synapse.now.time()) / 30.0);
        }
    }

    fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
        if let Some(arrival) = synapse.sender {
            let room = synapse.max_weight - synapse.weight;
            synapse.weight += ETA * room * exp((arrival - synapse.now.time()) / 15.0);
        }
    }
}

/// What `hard_all` does.
#[derive(Clone)]
struct Additive;

impl Rule for Additive {
    type Synapse = ();
    type Neuron = Trace;

    fn note_spike(&self, trace: &mut Trace, side: Side, now: &Now) {
        trace.add(1.0, tau(side), now);
    }

    fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
        synapse.weight -= ETA * synapse.max_weight * synapse.receiver.at(synapse.now);
    }

    fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
        synapse.weight += ETA * synapse.max_weight * synapse.sender.at(synapse.now);
    }
}

/// Keeps a trace in each synapse too, as a rule that waits for a reward does.
#[derive(Clone)]
struct Eligible;

impl Rule for Eligible {
    type Synapse = Trace;
    type Neuron = Trace;

    fn note_spike(&self, trace: &mut Trace, side: Side, now: &Now) {
        trace.add(1.0, tau(side), now);
    }

    fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
        synapse.state.add(synapse.sender.at(synapse.now), 500.0, synapse.now);
    }

    fn on_modulator(&self, synapse: &mut PlasticSynapse<Self>, reward: f64) {
        synapse.weight += ETA * reward * synapse.state.at(synapse.now);
    }
}
