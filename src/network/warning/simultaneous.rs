//! Finds LIF neurons whose firing depends on the order of pulses that arrive in one instant.

use std::collections::BTreeSet;

use super::BuildWarning;
use crate::network::{Class, Edge, Outline};

/// A list with more different delays than this was drawn from a continuous distribution.
const MOST_DELAYS: usize = 4096;

/// The delays above 0 that many pulses of one sign can share.
#[derive(Clone, Default)]
struct SharedDelays {
    /// Their bits.
    exact: BTreeSet<u64>,
    /// The shortest of those that are drawn and then rounded to a step.
    stepped_from: Option<f64>,
}

impl SharedDelays {
    fn add(&mut self, delay: f64) {
        if delay > 0.0 && self.exact.len() < MOST_DELAYS {
            self.exact.insert(delay.to_bits());
        }
    }

    fn covers_one_of(&self, other: &Self) -> bool {
        let longest = other.exact.last().map(|&bits| f64::from_bits(bits));
        self.stepped_from.is_some_and(|from| other.stepped_from.is_some() || longest >= Some(from))
    }

    fn meets(&self, other: &Self) -> bool {
        !self.exact.is_disjoint(&other.exact)
            || self.covers_one_of(other)
            || other.covers_one_of(self)
    }
}

/// By the class of the receivers, and then for excitatory and for inhibitory pulses.
type Arrivals = [[SharedDelays; 2]; 2];

impl Outline {
    pub(super) fn unsummed_pulses(&self) -> Option<BuildWarning> {
        let modules = &self.description.modules;
        let is_exposed = |module: usize, class: usize| {
            let neuron = &modules[module].neurons[class];
            *neuron == neuron.lif(true) && !neuron.sum_simultaneous
        };
        let mut arrivals = vec![Arrivals::default(); modules.len()];
        for (index, edge) in self.description.edges.iter().enumerate() {
            let to = edge.to.index();
            if edge.synapse_count() > 0 && (is_exposed(to, 0) || is_exposed(to, 1)) {
                self.add_arrivals(index, edge, &mut arrivals[to]);
            }
        }
        let found = (0..modules.len()).filter(|&module| {
            let mut classes = arrivals[module].iter().enumerate();
            classes.any(|(class, [up, down])| is_exposed(module, class) && up.meets(down))
        });
        let message = "its LIF neurons get excitatory and inhibitory pulses with equal delays, so many \
            can arrive in one instant; they act one by one, and the rates then depend on how the \
            senders are numbered; set `sum_simultaneous` on the neurons to add them first, as NEST does";
        BuildWarning::first_of(found.map(|module| (self.module_place(module), message.to_owned())))
    }

    fn add_arrivals(&self, index: usize, edge: &Edge, arrivals: &mut Arrivals) {
        let ends = [edge.from, edge.to].map(|module| self.module_at(module.index()));
        let [first_senders, first_receivers] = ends.map(|module| module.count(Class::Excitatory));
        let (setting, shortest) = (self.setting(index), self.shortest_delay(index));
        let mut add = |receivers: usize, inhibits: bool, delay: Option<f64>| {
            let shared = &mut arrivals[receivers][usize::from(inhibits)];
            match delay {
                Some(delay) => shared.add(delay),
                None if edge.step().is_some() => {
                    shared.stepped_from =
                        Some(shared.stepped_from.unwrap_or(shortest).min(shortest));
                }
                None if edge.raises_delays_to(shortest) => shared.add(shortest),
                None => {}
            }
        };
        let delay_of = edge.fixed_delay(setting);
        if let Some(listing) = edge.listing() {
            for (_, synapse) in listing.stored() {
                let inhibits = (synapse.from >= first_senders) != synapse.inverted;
                add(usize::from(synapse.to >= first_receivers), inhibits, delay_of(synapse.delay));
            }
            return;
        }
        let [senders, receivers] = [0, 1].map(|end| {
            let has_neurons = move |&place: &usize| ends[end].count(Class::BOTH[place]) > 0;
            edge.classes[end].places().filter(has_neurons)
        });
        for sender in senders {
            let inhibits = (sender == 1) != edge.drawn_weight().inverted;
            receivers.clone().for_each(|receiver| add(receiver, inhibits, delay_of(0.0)));
        }
    }
}
