//! The rules of an edge's synapses, which hold over those of its receiving module.

use super::{Edge, Setting};
use crate::digest::Digest;
use crate::learning::{AnyRule, Assignment, Overrides, Rule, ShortTerm};
use crate::parameter::Checked;
use crate::{Class, Module, Stdp};

impl Edge {
    /// Makes its synapses plastic by this rule, in place of that of the receiving module. That module
    /// needs a maximum weight.
    ///
    /// ```
    /// use lifl::learning::{Bounds, ShortTerm};
    /// use lifl::{Edge, Module, Network, Stdp};
    ///
    /// let mut builder = Network::builder().max_weight(1.0);
    /// let thalamus = builder.add_module(Module::new(50));
    /// let cortex = builder.add_module(Module::new(50).stdp(Stdp::new()));
    /// let tract = Edge::new(thalamus, cortex).synapses(200).weight(0.1).delay(2.0);
    /// builder.add_edge(tract.clone().stdp(Stdp::new().bounds(Bounds::Hard)));
    /// builder.add_edge(tract.without_learning().short_term(ShortTerm::new()));
    /// builder.build()?;
    /// # Ok::<(), lifl::BuildError>(())
    /// ```
    pub fn stdp(self, stdp: Stdp) -> Self {
        self.learning(stdp)
    }

    /// As [`stdp`](Self::stdp), with any rule. A synapse has one, so this replaces an earlier one.
    pub fn learning(self, rule: impl Rule) -> Self {
        self.learning_from(Class::All, rule)
    }

    /// Gives a rule to its synapses from one class of `senders`. The others keep the rule they have.
    pub fn learning_from(mut self, senders: Class, rule: impl Rule) -> Self {
        let rule = Some(Some(AnyRule::new(rule)));
        self.overrides[senders.places()].iter_mut().for_each(|it| it.learning = rule.clone());
        self
    }

    /// Keeps its weights fixed, whatever rule the receiving module has.
    pub fn without_learning(mut self) -> Self {
        self.overrides.iter_mut().for_each(|it| it.learning = Some(None));
        self
    }

    /// Lets its synapses depress or facilitate, beside any learning rule, and in place of the
    /// short-term dynamics of the receiving module.
    pub fn short_term(self, dynamics: ShortTerm) -> Self {
        self.short_term_from(Class::All, dynamics)
    }

    /// As [`short_term`](Self::short_term), for its synapses from one class of `senders`.
    pub fn short_term_from(mut self, senders: Class, dynamics: ShortTerm) -> Self {
        let own = &mut self.overrides[senders.places()];
        own.iter_mut().for_each(|it| it.short_term = Some(Some(dynamics)));
        self
    }

    /// Keeps the short-term dynamics of the receiving module off its synapses.
    pub fn without_short_term(mut self) -> Self {
        self.overrides.iter_mut().for_each(|it| it.short_term = Some(None));
        self
    }

    /// For its excitatory and its inhibitory senders. If it can have only one of these classes, both
    /// are that one's.
    pub(in crate::network) fn rules(&self, modules: &[Module]) -> [Assignment; 2] {
        let (from, to) = (&modules[self.from.index()], &modules[self.to.index()]);
        let senders =
            from.members(if self.listing().is_some() { Class::All } else { self.classes[0] });
        let class = |neuron: usize| usize::from(neuron >= from.count(Class::Excitatory));
        [senders.start, senders.end.saturating_sub(1)]
            .map(|neuron| to.rules[class(neuron)].under(&self.overrides[class(neuron)]))
    }

    /// Whether any rule reaches it.
    pub(in crate::network) fn has_rules(&self, modules: &[Module]) -> bool {
        !self.rules(modules).iter().all(Assignment::is_fixed)
    }

    /// How many of its synapses have excitatory senders. A projection stores these first.
    pub(in crate::network) fn excitatory_synapses(&self, setting: Setting<'_>) -> usize {
        let excitatory = setting.modules[self.from.index()].count(Class::Excitatory);
        let first_inhibitory =
            self.spans(setting).into_iter().find(|span| span.sender as usize >= excitatory);
        first_inhibitory.map_or(self.synapse_count(), |span| span.start as usize)
    }

    pub(super) fn check_rules(&self, receiver: &Module) -> Checked {
        let check = |own| Assignment::default().under(own).check(receiver.max_weight);
        self.overrides.iter().try_for_each(check)
    }

    pub(super) fn digest_rules(&self, digest: &mut Digest) {
        for own in self.overrides.iter().filter(|_| self.overrides != <[Overrides; 2]>::default()) {
            digest.counts(&[own.learning.is_some().into(), own.short_term.is_some().into()]);
            Assignment::default().under(own).digest(digest);
        }
    }
}
