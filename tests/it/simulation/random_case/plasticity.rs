//! Draws learning rules, and gives them to the library's modules and edges.

use lifl::learning::{Bounds, Now, Pairing, PlasticSynapse, Rule, ShortTerm, Side, Trace};
use lifl::{Class, Edge, Module, Stdp};

use super::Dice;
use crate::simulation::reference::{Learning, Overrides, Pairs, Resources, Rules};

const CLASSES: [Class; 2] = [Class::Excitatory, Class::Inhibitory];

/// [`Learning::Counting`], as a user would write it.
#[derive(Clone)]
struct Counting {
    eta: f64,
    tau: f64,
}

impl Rule for Counting {
    type Synapse = u32;
    type Neuron = Trace;

    fn note_spike(&self, trace: &mut Trace, _: Side, now: &Now) {
        trace.add(1.0, self.tau, now);
    }

    fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
        *synapse.state += 1;
        synapse.scale /= synapse.sender.at(synapse.now);
        synapse.weight -= self.eta * synapse.receiver.at(synapse.now);
    }

    fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
        synapse.weight += self.eta * f64::from(std::mem::take(synapse.state));
    }
}

impl Dice {
    fn learning(&mut self) -> Learning {
        let eta = [(); 2].map(|()| self.mostly(0.01, 0.3, &[0.0, 1.0]));
        let tau = [(); 2].map(|()| self.mostly(1.0, 30.0, &[1e-9, 0.01, 0.2, 1e9]));
        if self.one_in(6) {
            return Learning::Counting { eta: eta[0], tau: tau[0] };
        }
        let timeout = self.mostly(0.2, 4.0, &[0.0, 1e6]);
        Learning::Stdp(Pairs { eta, tau, timeout, hard: self.one_in(3), all: self.one_in(3) })
    }

    fn resources(&mut self) -> Resources {
        let [recovery, facilitation] = [(); 2].map(|()| self.mostly(1.0, 50.0, &[0.0, 0.0, 1e9]));
        Resources { utilisation: self.mostly(0.3, 0.9, &[0.0, 1.0]), recovery, facilitation }
    }

    /// For the excitatory and the inhibitory senders: mostly nothing, or else mostly the same.
    fn by_class<T: Copy>(&mut self, odds: usize, draw: impl Fn(&mut Self) -> T) -> [Option<T>; 2] {
        let first = self.one_in(odds).then(|| draw(self));
        match self.below(6) {
            0 => [first, None],
            1 => [None, first],
            2 => [first, first.map(|_| draw(self))],
            _ => [first; 2],
        }
    }

    pub(super) fn rules(&mut self) -> [Rules; 2] {
        let (learning, short_term) =
            (self.by_class(3, Self::learning), self.by_class(7, Self::resources));
        [0, 1].map(|class| Rules { learning: learning[class], short_term: short_term[class] })
    }

    /// Gives an edge rules of its own, or none.
    pub(crate) fn overrides(&mut self, mut edge: Edge) -> (Edge, [Overrides; 2]) {
        let mut overrides = [Overrides::default(); 2];
        if self.one_in(5) {
            edge = edge.without_learning();
            overrides.iter_mut().for_each(|own| own.learning = Some(None));
        }
        if self.one_in(5) {
            edge = edge.without_short_term();
            overrides.iter_mut().for_each(|own| own.short_term = Some(None));
        }
        let (learning, short_term) =
            (self.by_class(7, Self::learning), self.by_class(12, Self::resources));
        for (class, own) in overrides.iter_mut().enumerate() {
            own.learning = learning[class].map(Some).or(own.learning);
            own.short_term = short_term[class].map(Some).or(own.short_term);
            edge = match learning[class] {
                Some(Learning::Stdp(pairs)) => edge.learning_from(CLASSES[class], stdp(pairs)),
                Some(Learning::Counting { eta, tau }) => {
                    edge.learning_from(CLASSES[class], Counting { eta, tau })
                }
                None => edge,
            };
            if let Some(resources) = short_term[class] {
                edge = edge.short_term_from(CLASSES[class], dynamics(resources));
            }
        }
        (edge, overrides)
    }
}

pub(super) fn with_rules(mut module: Module, rules: [Rules; 2]) -> Module {
    for (class, rules) in CLASSES.into_iter().zip(rules) {
        module = match rules.learning {
            Some(Learning::Stdp(pairs)) => module.learning_from(class, stdp(pairs)),
            Some(Learning::Counting { eta, tau }) => {
                module.learning_from(class, Counting { eta, tau })
            }
            None => module,
        };
        if let Some(resources) = rules.short_term {
            module = module.short_term_from(class, dynamics(resources));
        }
    }
    module
}

fn stdp(Pairs { eta, tau, timeout, hard, all }: Pairs) -> Stdp {
    let rule = Stdp::new().learning_rates(eta[0], eta[1]).time_constants(tau[0], tau[1]);
    let rule = rule.timeout(timeout).bounds(if hard { Bounds::Hard } else { Bounds::Soft });
    rule.pairing(if all { Pairing::All } else { Pairing::Nearest })
}

fn dynamics(Resources { utilisation, recovery, facilitation }: Resources) -> ShortTerm {
    ShortTerm::new().utilisation(utilisation).tau_recovery(recovery).tau_facilitation(facilitation)
}
