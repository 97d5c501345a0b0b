//! The description of an edge, and the drawing of its synapses.

use std::sync::Arc;

use super::synapse::{self, Limits};
use super::{Class, Corrections, Length, Module, ModuleId, Synapse, Weight};
use crate::digest::Digest;
use crate::parameter::{self, Checked, LARGEST, ParameterError};
use crate::random::{Purpose, SeededRng};

/// A directed bundle of delayed synapses from one module to another: a fibre tract.
///
/// Each end of each synapse is drawn uniformly, so two may share both ends. A new edge has one
/// synapse between any two neurons, of weight 1 and length 0. It may join a module to itself.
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
    classes: [Class; 2],
    weight: Option<Weight>,
    length: Length,
}

#[derive(Clone, Debug, PartialEq)]
enum Ends {
    Random(usize),
    Listed(Arc<[Synapse]>),
}

/// What an edge's draws depend on, besides the edge.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) seed: u64,
    pub(super) index: usize,
    pub(super) speed: f64,
    pub(super) modules: &'a [Module],
}

impl Edge {
    /// An edge from one module to another.
    pub fn new(from: ModuleId, to: ModuleId) -> Self {
        Self {
            from,
            to,
            ends: Ends::Random(1),
            classes: [Class::All; 2],
            weight: None,
            length: Length::fixed(0.0),
        }
    }

    /// Sets the number of synapses to draw.
    pub fn synapses(mut self, count: usize) -> Self {
        self.ends = Ends::Random(count);
        self
    }

    /// Uses exactly these synapses, with their own weights. The time that the edge's length takes
    /// is added to each one's delay.
    pub fn listed(mut self, synapses: impl IntoIterator<Item = Synapse>) -> Self {
        self.ends = Ends::Listed(synapses.into_iter().collect());
        self.weight = None;
        self
    }

    /// Sets the classes from which the senders and the receivers are drawn.
    pub fn classes(mut self, senders: Class, receivers: Class) -> Self {
        self.classes = [senders, receivers];
        self
    }

    /// Sets the weights of the drawn synapses.
    pub fn weight(mut self, weight: impl Into<Weight>) -> Self {
        self.weight = Some(weight.into());
        self
    }

    /// Sets the lengths in mm. A delay is the length over the network's conduction speed.
    pub fn length(mut self, length: impl Into<Length>) -> Self {
        self.length = length.into();
        self
    }

    pub(crate) fn synapse_count(&self) -> usize {
        match &self.ends {
            Ends::Random(count) => *count,
            Ends::Listed(synapses) => synapses.len(),
        }
    }

    /// Whether its synapses may differ in weight or delay.
    pub(super) fn is_varied(&self) -> bool {
        matches!(self.ends, Ends::Listed(_))
            || !self.length.is_fixed()
            || !self.drawn_weight().is_fixed()
    }

    fn drawn_weight(&self) -> Weight {
        self.weight.unwrap_or(Weight::fixed(1.0))
    }

    /// The delay of each synapse in turn. It has its own stream, so groups can be found first.
    fn delays(&self, setting: Setting<'_>) -> impl Iterator<Item = f64> {
        let mut rng = SeededRng::stream(setting.seed, Purpose::EdgeLengths, setting.index);
        let speed = setting.speed;
        (0..self.synapse_count()).map(move |position| {
            let travel = self.length.draw(&mut rng).abs() / speed;
            match &self.ends {
                Ends::Random(_) => travel,
                Ends::Listed(synapses) => travel + synapses[position].delay,
            }
        })
    }

    /// The shortest sampled delay, which is infinite without synapses.
    pub(super) fn shortest_delay(&self, setting: Setting<'_>) -> f64 {
        let needed = if self.is_varied() { usize::MAX } else { 1 };
        self.delays(setting).take(needed).fold(f64::INFINITY, f64::min)
    }

    /// Hands each synapse to `receive`, in order.
    pub(super) fn draw(
        &self,
        setting: Setting<'_>,
        mut receive: impl FnMut(Synapse),
    ) -> Corrections {
        let Setting { seed, index, modules, .. } = setting;
        let (from, to) = (&modules[self.from.index()], &modules[self.to.index()]);
        let (senders, receivers) = (from.members(self.classes[0]), to.members(self.classes[1]));
        let mut ends = SeededRng::stream(seed, Purpose::EdgeEnds, index);
        let mut weights = SeededRng::stream(seed, Purpose::EdgeWeights, index);
        let (weight, bound) = (self.drawn_weight(), to.weight_bound());
        let mut corrections = Corrections::default();
        for (position, delay) in self.delays(setting).enumerate() {
            let synapse = match &self.ends {
                Ends::Listed(synapses) => synapses[position],
                Ends::Random(_) => Synapse::new(
                    senders.start + ends.below(senders.len()),
                    receivers.start + ends.below(receivers.len()),
                    0.0,
                )
                .with_signed_weight(weight.draw(
                    bound,
                    &mut weights,
                    &mut corrections,
                )),
            };
            receive(synapse.delay(delay));
        }
        corrections
    }

    pub(super) fn check(&self, modules: &[Module]) -> Checked {
        parameter::index("sending module", self.from.index(), modules.len())?;
        parameter::index("receiving module", self.to.index(), modules.len())?;
        let (from, to) = (&modules[self.from.index()], &modules[self.to.index()]);
        self.length.check()?;
        match &self.ends {
            Ends::Listed(_) if self.weight.is_some() => Err(super::weight_beside_list()),
            Ends::Listed(synapses) => Limits {
                senders: from.size,
                receivers: to.size,
                max_weight: to.weight_bound(),
                max_delay: LARGEST,
            }
            .check(synapses),
            Ends::Random(count) => {
                let ends = [("sending class", from), ("receiving class", to)];
                for ((name, module), class) in ends.into_iter().zip(self.classes) {
                    if *count > 0 && module.count(class) == 0 {
                        return Err(ParameterError::new(name, class, "one that has neurons there"));
                    }
                }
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
            Ends::Random(_) => synapse::digest(&[], digest),
            Ends::Listed(synapses) => synapse::digest(synapses, digest),
        }
    }
}
