//! The rules of the synapses that end in a module.

use super::Module;
use crate::digest::Digest;
use crate::learning::{AnyRule, Assignment, Rule, ShortTerm};
use crate::network::indices::Packed;
use crate::parameter::{self, Checked};
use crate::{Class, Stdp};

impl Module {
    /// Makes every synapse that ends here plastic, those of edges too unless they
    /// [have their own rule](crate::Edge::stdp). It needs a maximum weight.
    pub fn stdp(self, stdp: Stdp) -> Self {
        self.learning(stdp)
    }

    /// As [`stdp`](Self::stdp), with any rule. A synapse has one, so this replaces an earlier one.
    pub fn learning(self, rule: impl Rule) -> Self {
        self.learning_from(Class::All, rule)
    }

    /// Gives a rule only to the synapses from one class of `senders`, in whichever module those are.
    ///
    /// ```
    /// use lifl::{Class, Module, Stdp};
    ///
    /// let cortex = Module::new(100).small_world(20, 0.5).max_weight(0.1);
    /// let with_fixed_inhibition = cortex.learning_from(Class::Excitatory, Stdp::new());
    /// ```
    pub fn learning_from(mut self, senders: Class, rule: impl Rule) -> Self {
        let rule = Some(AnyRule::new(rule));
        self.rules[senders.places()].iter_mut().for_each(|it| it.learning = rule.clone());
        self
    }

    /// Lets every synapse that ends here depress or facilitate, beside any learning rule. Those of
    /// edges do too, unless they [have their own](crate::Edge::short_term).
    pub fn short_term(self, dynamics: ShortTerm) -> Self {
        self.short_term_from(Class::All, dynamics)
    }

    /// As [`short_term`](Self::short_term), for the synapses from one class of `senders`.
    pub fn short_term_from(mut self, senders: Class, dynamics: ShortTerm) -> Self {
        self.rules[senders.places()].iter_mut().for_each(|it| it.short_term = Some(dynamics));
        self
    }

    pub(crate) fn has_rules(&self) -> bool {
        !self.rules.iter().all(Assignment::is_fixed)
    }

    /// Whether the targets that it draws take three bytes each. The loops of rules read whole words.
    pub(crate) fn packs_targets(&self) -> bool {
        Packed::serves(self.size) && !self.has_rules()
    }

    /// The paper's rule, if it holds alone and for both classes: all that the first release had.
    pub(super) fn plain_stdp(&self) -> Option<Stdp> {
        self.rules[0].nearest().filter(|_| self.rules[0] == self.rules[1])
    }

    pub(super) fn check_plasticity(&self) -> Checked {
        self.rules.iter().try_for_each(|rules| rules.check(self.max_weight))?;
        self.max_weight.map_or(Ok(()), |bound| parameter::positive("maximum weight", bound))
    }

    pub(super) fn digest_rules(&self, digest: &mut Digest) {
        match self.plain_stdp() {
            Some(stdp) => stdp.digest(digest),
            None if self.has_rules() => self.rules.iter().for_each(|rules| rules.digest(digest)),
            None => {}
        }
    }
}
