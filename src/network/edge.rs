//! The description of an edge.

mod blocks;
mod draw;
mod plasticity;
mod rule;

use std::sync::Arc;

use self::rule::{Connector, Pairs, Rule};
use super::listing::Listing;
use super::projection::RunOrder;
use super::synapse::Limits;
use super::{AnyWeight, Class, Length, Module, ModuleId, Synapse};
use crate::Distribution;
use crate::digest::Digest;
use crate::learning::Overrides;
use crate::parameter::{self, Checked, LARGEST, ParameterError};

/// In ms. An `f64` resolves this much at the last time that can be simulated.
const SHORTEST_STEP: f64 = 1e-3;

/// A directed bundle of delayed synapses from one module to another: a fibre tract.
///
/// Its synapses are [listed](Self::listed), or drawn by one connection rule: a
/// [total number](Self::synapses), an [in-degree](Self::in_degree), an
/// [out-degree](Self::out_degree), a [probability](Self::probability),
/// [one to one](Self::one_to_one) or [all to all](Self::all_to_all). A new edge has one synapse
/// between any two neurons, of weight 1 and no delay. It may join a module to itself.
///
/// ```
/// use lifl::{Class, Edge, Module, Network};
///
/// let mut builder = Network::builder().conduction_speed(5.1);
/// let (from, to) = (builder.add_module(Module::new(50)), builder.add_module(Module::new(50)));
/// let tract = builder.add_edge(
///     Edge::new(from, to).classes(Class::Excitatory, Class::All).synapses(80).length(51.0),
/// );
/// let synapses = builder.build()?.edge_synapses(tract)?;
/// assert!(synapses.iter().all(|synapse| synapse.from < 40 && synapse.delay == 10.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Edge {
    pub(crate) from: ModuleId,
    pub(crate) to: ModuleId,
    ends: Ends,
    pub(super) classes: [Class; 2],
    self_connections: bool,
    repeats: bool,
    weight: Option<AnyWeight>,
    length: Length,
    delay: Option<Distribution>,
    delay_step: Option<f64>,
    shortest_delay: Option<f64>,
    /// By the class of the sender.
    pub(crate) overrides: [Overrides; 2],
}

#[derive(Clone, Debug, PartialEq)]
enum Ends {
    /// The `count` of synapses is known once the edge is [settled](Edge::settle).
    Drawn {
        rule: Rule,
        count: usize,
    },
    Listed(Arc<Listing>),
}

/// What an edge's draws depend on, besides the edge.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) seed: u64,
    pub(super) index: usize,
    pub(super) speed: f64,
    pub(super) modules: &'a [Module],
    /// How many may share the work, which changes no draw.
    pub(super) threads: usize,
}

impl Edge {
    /// An edge from one module to another.
    pub fn new(from: ModuleId, to: ModuleId) -> Self {
        Self {
            from,
            to,
            ends: Ends::Drawn { rule: Rule::Total(1), count: 0 },
            classes: [Class::All; 2],
            self_connections: true,
            repeats: true,
            weight: None,
            length: Length::fixed(0.0),
            delay: None,
            delay_step: None,
            shortest_delay: None,
            overrides: Default::default(),
        }
    }

    /// Draws this many synapses in all, each between a random sender and a random receiver.
    pub fn synapses(self, count: usize) -> Self {
        self.rule(Rule::Total(count))
    }

    /// Gives each receiver exactly this many synapses, from random senders.
    ///
    /// ```
    /// use lifl::{Class, Edge, Module, Network};
    ///
    /// let mut builder = Network::builder();
    /// let cortex = builder.add_module(Module::new(500));
    /// for (senders, degree) in [(Class::Excitatory, 40), (Class::Inhibitory, 10)] {
    ///     let edge = Edge::new(cortex, cortex).classes(senders, Class::All).in_degree(degree);
    ///     builder.add_edge(edge.self_connections(false).weight(0.005).delay(1.5));
    /// }
    /// assert_eq!(builder.build()?.synapse_count(), 500 * 50);
    /// # Ok::<(), lifl::BuildError>(())
    /// ```
    pub fn in_degree(self, degree: usize) -> Self {
        self.rule(Rule::InDegree(degree))
    }

    /// Gives each sender exactly this many synapses, to random receivers.
    pub fn out_degree(self, degree: usize) -> Self {
        self.rule(Rule::OutDegree(degree))
    }

    /// Joins each pair of a sender and a receiver with this probability, by one synapse.
    pub fn probability(self, probability: f64) -> Self {
        self.rule(Rule::Probability(probability))
    }

    /// Joins the first sender to the first receiver, and so on. There must be as many of each.
    pub fn one_to_one(self) -> Self {
        self.rule(Rule::OneToOne)
    }

    /// Joins every sender to every receiver.
    pub fn all_to_all(self) -> Self {
        self.rule(Rule::AllToAll)
    }

    fn rule(mut self, rule: Rule) -> Self {
        self.ends = Ends::Drawn { rule, count: 0 };
        self
    }

    /// Sets whether a drawn synapse may join a neuron to itself, on an edge from a module to itself.
    /// By default it may.
    pub fn self_connections(mut self, allowed: bool) -> Self {
        self.self_connections = allowed;
        self
    }

    /// Sets whether a total number, an in-degree or an out-degree may join a pair of neurons more
    /// than once. By default it may. The other rules never do.
    pub fn repeats(mut self, allowed: bool) -> Self {
        self.repeats = allowed;
        self
    }

    /// Uses exactly these synapses, with their own weights. The edge's delay, and the time that its
    /// length takes, are added to each one's delay.
    pub fn listed(mut self, synapses: impl IntoIterator<Item = Synapse>) -> Self {
        self.ends = Ends::Listed(Listing::new(synapses, RunOrder::Target));
        self.weight = None;
        self
    }

    /// Sets the classes from which the senders and the receivers are drawn.
    pub fn classes(mut self, senders: Class, receivers: Class) -> Self {
        self.classes = [senders, receivers];
        self
    }

    /// Sets the weights of the drawn synapses.
    pub fn weight(mut self, weight: impl Into<AnyWeight>) -> Self {
        self.weight = Some(weight.into());
        self
    }

    /// Sets the lengths in mm. A delay is the length over the network's conduction speed.
    pub fn length(mut self, length: impl Into<Length>) -> Self {
        self.length = length.into();
        self
    }

    /// Sets the delays in ms. A negative draw is drawn again. If the edge has a length too, the time
    /// that it takes is added.
    pub fn delay(mut self, delay: impl Into<Distribution>) -> Self {
        self.delay = Some(delay.into().never_below(0.0));
        self
    }

    /// Rounds every delay to a whole number of steps of this many ms, at least one, as simulators
    /// with a time grid do. Spike times stay continuous.
    ///
    /// The pulses of a spike that share a delay travel as one, which makes spread delays several
    /// times cheaper.
    pub fn delay_step(mut self, step: f64) -> Self {
        self.delay_step = Some(step);
        self
    }

    /// Raises every delay below this many ms to it.
    ///
    /// The shorter the delays, the more often threads must meet, and among millions of drawn delays
    /// one is always near 0.
    pub fn shortest_delay(mut self, delay: f64) -> Self {
        self.shortest_delay = Some(delay);
        self
    }

    pub(crate) fn synapse_count(&self) -> usize {
        match &self.ends {
            Ends::Drawn { count, .. } => *count,
            Ends::Listed(synapses) => synapses.len(),
        }
    }

    /// Works out the number of synapses of a checked edge, which can depend on the seed.
    pub(super) fn settle(&mut self, setting: Setting<'_>) {
        if let Ends::Drawn { rule, .. } = self.ends {
            self.ends = Ends::Drawn { rule, count: self.connector(rule, setting).count() };
        }
    }

    pub(super) fn drawn_weight(&self) -> AnyWeight {
        self.weight.clone().unwrap_or(1.0.into())
    }

    fn forbids_loops(&self) -> bool {
        !self.self_connections && self.from == self.to
    }

    /// Its rule, unless it is listed or a plain total, which is drawn in one piece as in 0.1.0.
    fn rule_in_blocks(&self) -> Option<Rule> {
        match self.ends {
            Ends::Drawn { rule: Rule::Total(_), .. } if self.repeats && !self.forbids_loops() => {
                None
            }
            Ends::Drawn { rule, .. } => Some(rule),
            Ends::Listed(_) => None,
        }
    }

    fn connector(&self, rule: Rule, setting: Setting<'_>) -> Connector {
        let senders = setting.modules[self.from.index()].members(self.classes[0]);
        let receivers = setting.modules[self.to.index()].members(self.classes[1]);
        let pairs = Pairs::new(senders, receivers, self.forbids_loops());
        let repeats = self.repeats && rule.can_repeat();
        Connector { rule, pairs, repeats, seed: setting.seed, edge: setting.index }
    }

    pub(super) fn check(&self, setting: Setting<'_>) -> Checked {
        let modules = setting.modules;
        parameter::index("sending module", self.from.index(), modules.len())?;
        parameter::index("receiving module", self.to.index(), modules.len())?;
        let (from, to) = (&modules[self.from.index()], &modules[self.to.index()]);
        self.length.check()?;
        self.check_rules(to)?;
        if let Some(delay) = &self.delay {
            delay.fixed().map_or(Ok(()), |delay| parameter::non_negative("delay (ms)", delay))?;
            delay.check("delay")?;
        }
        let step = |step| parameter::within("delay step (ms)", step, SHORTEST_STEP..=LARGEST);
        self.delay_step.map_or(Ok(()), step)?;
        parameter::non_negative("shortest delay (ms)", self.shortest_delay.unwrap_or(0.0))?;
        match &self.ends {
            Ends::Listed(_) if self.weight.is_some() => Err(super::weight_beside_list()),
            Ends::Listed(_) if !(self.self_connections && self.repeats) => {
                let name = if self.repeats { "self_connections" } else { "repeats" };
                Err(ParameterError::new(name, false, "left to the listed synapses"))
            }
            Ends::Listed(synapses) => synapses.check(&Limits {
                senders: from.size,
                receivers: to.size,
                max_weight: to.weight_bound(),
                max_delay: LARGEST,
            }),
            &Ends::Drawn { rule, .. } => {
                let ends = [("sending class", from), ("receiving class", to)];
                for ((name, module), class) in ends.into_iter().zip(self.classes) {
                    if !rule.asks_for_none() && module.count(class) == 0 {
                        return Err(ParameterError::new(name, class, "one that has neurons there"));
                    }
                }
                self.connector(rule, setting).check()?;
                self.drawn_weight().check()
            }
        }
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        let [senders, receivers] = self.classes.map(Class::places);
        digest.counts(&[self.from.index(), self.to.index(), self.synapse_count()]);
        digest.counts(&[senders.start, senders.end, receivers.start, receivers.end]);
        self.drawn_weight().digest(digest);
        self.length.digest(digest);
        match &self.ends {
            Ends::Drawn { .. } => _ = digest.word(0),
            Ends::Listed(synapses) => synapses.digest(digest),
        }
        digest.option("delay step", self.delay_step).option("shortest delay", self.shortest_delay);
        self.delay.iter().for_each(|delay| delay.digest(digest.text("delay")));
        self.digest_rules(digest);
        if let Some(rule) = self.rule_in_blocks() {
            rule.digest(digest);
            digest
                .counts(&[self.forbids_loops().into(), (self.repeats && rule.can_repeat()).into()]);
        }
    }
}
