//! Which rules hold for which synapses.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::bundle::{Bundle, General, Layout, Nearest, Sizes};
use super::{Rule, ShortTerm, Stdp};
use crate::digest::Digest;
use crate::parameter::Checked;

/// A rule of any type. A clone is the same rule.
#[derive(Clone)]
pub(crate) struct AnyRule(Arc<dyn Erased>);

// A rule holds only parameters, so modules and edges stay as unwind-safe as they were without one.
impl UnwindSafe for AnyRule {}
impl RefUnwindSafe for AnyRule {}

trait Erased: Any + Send + Sync {
    fn check_with(&self, max_weight: Option<f64>) -> Checked;
    /// Its name and its signature.
    fn identity(&self) -> [String; 2];
    fn bundle(&self, short_term: Option<ShortTerm>, layout: Layout) -> Box<dyn Bundle>;
    fn sizes(&self, has_short_term: bool) -> Sizes;
}

impl<R: Rule> Erased for R {
    fn check_with(&self, max_weight: Option<f64>) -> Checked {
        self.check(max_weight)
    }

    fn identity(&self) -> [String; 2] {
        [self.name(), self.signature()]
    }

    fn bundle(&self, short_term: Option<ShortTerm>, layout: Layout) -> Box<dyn Bundle> {
        match short_term {
            Some(short_term) => Box::new(General::new((self.clone(), short_term), layout)),
            None => Box::new(General::new(self.clone(), layout)),
        }
    }

    fn sizes(&self, has_short_term: bool) -> Sizes {
        if has_short_term { General::<(R, ShortTerm)>::SIZES } else { General::<R>::SIZES }
    }
}

impl AnyRule {
    pub(crate) fn new(rule: impl Rule) -> Self {
        Self(Arc::new(rule))
    }

    fn stdp(&self) -> Option<Stdp> {
        (&*self.0 as &dyn Any).downcast_ref().copied()
    }
}

impl PartialEq for AnyRule {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.stdp().is_some_and(|it| Some(it) == other.stdp())
    }
}

impl std::fmt::Debug for AnyRule {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.stdp() {
            Some(stdp) => stdp.fmt(formatter),
            None => formatter.write_str(self.0.identity().join(" ").trim_end()),
        }
    }
}

/// The rules of the synapses from one class of senders.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Assignment {
    pub(crate) learning: Option<AnyRule>,
    pub(crate) short_term: Option<ShortTerm>,
}

/// What an edge has in place of its receiver's [`Assignment`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Overrides {
    pub(crate) learning: Option<Option<AnyRule>>,
    pub(crate) short_term: Option<Option<ShortTerm>>,
}

impl Assignment {
    pub(crate) fn is_fixed(&self) -> bool {
        self.learning.is_none() && self.short_term.is_none()
    }

    pub(crate) fn under(&self, own: &Overrides) -> Self {
        Self {
            learning: own.learning.as_ref().unwrap_or(&self.learning).clone(),
            short_term: own.short_term.unwrap_or(self.short_term),
        }
    }

    /// The paper's rule, if that is all.
    pub(crate) fn nearest(&self) -> Option<Stdp> {
        let stdp = self.learning.as_ref()?.stdp()?;
        (stdp.is_the_papers() && self.short_term.is_none()).then_some(stdp)
    }

    pub(crate) fn check(&self, max_weight: Option<f64>) -> Checked {
        self.learning.iter().try_for_each(|rule| rule.0.check_with(max_weight))?;
        self.short_term.iter().try_for_each(|rule| rule.check(max_weight))
    }

    pub(crate) fn digest(&self, digest: &mut Digest) {
        digest.text("rules");
        if let Some(rule) = &self.learning {
            rule.0.identity().iter().for_each(|text| _ = digest.text(text));
        }
        self.short_term.iter().for_each(|rule| _ = digest.text(&rule.signature()));
    }

    /// What errors call it.
    pub(crate) fn name(&self) -> String {
        let [name, _] = self.rule().identity();
        name
    }

    pub(crate) fn bundle(&self, layout: Layout) -> Box<dyn Bundle> {
        match self.nearest() {
            Some(stdp) => Box::new(Nearest::new(stdp, layout)),
            None => self.rule().bundle(self.short_term, layout),
        }
    }

    pub(crate) fn sizes(&self) -> Sizes {
        match self.nearest() {
            Some(_) => Nearest::SIZES,
            None => self.rule().sizes(self.short_term.is_some()),
        }
    }

    fn rule(&self) -> &dyn Erased {
        self.learning.as_ref().map_or(&(), |rule| &*rule.0)
    }
}
