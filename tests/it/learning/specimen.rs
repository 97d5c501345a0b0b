//! One model with every kind of rule, which the tests of MPI share.

use lifl::learning::{Bounds, Now, Pairing, PlasticSynapse, Rule, ShortTerm, Side, Trace};
use lifl::{Change, Class, Decay, Edge, EdgeId, Length, Model, Module, Network, Neuron};
use lifl::{Stdp, Stimulus, Synapses, Weight};

/// Coincidences tag a synapse. The modulator scales the tag into a change, at once and at arrivals.
#[derive(Clone)]
struct Rewarded;

impl Rule for Rewarded {
    type Synapse = (Trace, Option<u32>);
    type Neuron = Trace;

    fn note_spike(&self, trace: &mut Trace, _: Side, now: &Now) {
        trace.add(1.0, 0.4, now);
    }

    fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
        let pulses = synapse.state.1.get_or_insert(0);
        *pulses += 1;
        synapse.scale = if pulses.is_multiple_of(3) { 0.5 } else { 1.0 };
        synapse.weight += 0.01 * synapse.modulator * synapse.state.0.at(synapse.now);
    }

    fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
        synapse.state.0.add(synapse.sender.at(synapse.now), 100.0, synapse.now);
    }

    fn on_modulator(&self, synapse: &mut PlasticSynapse<Self>, value: f64) {
        synapse.weight += 0.02 * value * synapse.state.0.at(synapse.now);
    }
}

pub(crate) fn model() -> Model {
    let paper = Stdp::new().learning_rates(0.05, 0.06).time_constants(2.0, 4.0);
    let additive = paper.bounds(Bounds::Hard).pairing(Pairing::All);
    let dynamics = ShortTerm::new().utilisation(0.6).tau_recovery(20.0).tau_facilitation(30.0);
    let cortex = |size| Module::new(size).small_world(8, 0.4).weight(Weight::gaussian(0.1, 0.03));
    let lif = Neuron::new().lif(true).decay(Decay::Exponential(5.0));
    let mut network = Network::builder().seed(5).conduction_speed(4.0).max_weight(0.4);
    let modules = [
        cortex(60).learning_from(Class::Excitatory, paper),
        cortex(50).learning(Rewarded).short_term_from(Class::Inhibitory, dynamics),
        cortex(40).neuron(lif).stdp(additive).short_term(dynamics),
        // Threads and ranks could share this one, but for the rules of its edges.
        Module::new(4_300).neuron(lif.sum_simultaneous(true)),
    ]
    .map(|module| network.add_module(module));
    for (index, &from) in modules.iter().enumerate() {
        let edge = |step: usize| {
            Edge::new(from, modules[(index + step) % modules.len()]).weight(0.1).synapses(300)
        };
        network.add_edge(edge(1).length(Length::gamma(30.0, 8.0)));
        network.add_edge(edge(1).length(12.0).without_learning());
        network.add_edge(edge(2).length(Length::gamma(20.0, 8.0)).learning(Rewarded));
        network
            .add_edge(edge(3).out_degree(2).length(8.0).learning_from(Class::Inhibitory, additive));
    }
    let model = Model::new(network)
        .stop_at(200.0)
        .change_at(40.0, || Change::modulator(Synapses::All, 1.0))
        .change_at(60.0, || Change::modulator(EdgeId::new(0), -2.0))
        .change_at(60.0, || Change::learning(EdgeId::new(12), false))
        .change_at(90.0, move || Change::learning(modules[2], false))
        .change_at(130.0, Change::reset)
        .change_at(150.0, || Change::learning(Synapses::All, true));
    modules.into_iter().fold(model, |model, module| {
        model.stimulus(move || Stimulus::background(module, 400.0).amplitude(0.35))
    })
}
