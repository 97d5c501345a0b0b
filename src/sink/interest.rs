//! What a sink wants to receive.

use std::ops::BitOr;
use std::sync::Arc;

use crate::ModuleId;

/// The kinds of output that a sink wants, and from which modules. Join kinds with `|`.
///
/// ```
/// use lifl::ModuleId;
/// use lifl::sink::Interest;
///
/// let interest = Interest::FIRINGS | Interest::BURNINGS.only([ModuleId::new(3)]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Interest(pub(crate) [Selection; 4]);

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Firings,
    Burnings,
    Inputs,
    Signal,
}

/// Some of the modules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    None,
    All,
    /// In ascending order.
    These(Arc<[ModuleId]>),
}

use Selection::{All, None as No};

impl Interest {
    /// No output; the sink still sees time pass.
    pub const NOTHING: Self = Self([No, No, No, No]);
    /// The spikes of neurons: [`Firing`](super::Firing).
    pub const FIRINGS: Self = Self([All, No, No, No]);
    /// Every pulse that arrives: [`Burning`](super::Burning). They far outnumber the firings.
    pub const BURNINGS: Self = Self([No, All, No, No]);
    /// The spikes of external sources: [`Input`](super::Input).
    pub const INPUTS: Self = Self([No, No, All, No]);
    /// The binned post-synaptic signal: [`SignalBin`](super::SignalBin).
    pub const SIGNAL: Self = Self([No, No, No, All]);

    /// Narrows every kind to these modules, the *nodes of interest*.
    pub fn only(self, modules: impl IntoIterator<Item = ModuleId>) -> Self {
        self.narrowed(&Self::all_from(modules))
    }

    pub(crate) fn all_from(modules: impl IntoIterator<Item = ModuleId>) -> Self {
        let selection = Selection::of(modules);
        Self(std::array::from_fn(|_| selection.clone()))
    }

    pub(crate) fn narrowed(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind].intersection(&other.0[kind])))
    }

    #[inline]
    pub(crate) fn of(&self, kind: Kind) -> &Selection {
        &self.0[kind as usize]
    }

    /// The highest module that is named.
    pub(crate) fn last_named(&self) -> Option<ModuleId> {
        let last = |selection: &Selection| match selection {
            Selection::These(modules) => modules.last().copied(),
            _ => None,
        };
        self.0.iter().filter_map(last).max()
    }
}

impl BitOr for Interest {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind].union(&other.0[kind])))
    }
}

impl Selection {
    pub(crate) fn of(modules: impl IntoIterator<Item = ModuleId>) -> Self {
        let mut modules: Vec<ModuleId> = modules.into_iter().collect();
        modules.sort_unstable();
        modules.dedup();
        if modules.is_empty() { No } else { Self::These(modules.into()) }
    }

    #[inline]
    pub(crate) fn contains(&self, module: ModuleId) -> bool {
        match self {
            No => false,
            All => true,
            Self::These(modules) => modules.binary_search(&module).is_ok(),
        }
    }

    fn union(&self, other: &Self) -> Self {
        match (self, other) {
            (All, _) | (_, All) => All,
            (No, either) | (either, No) => either.clone(),
            (Self::These(a), Self::These(b)) if a == b => self.clone(),
            (Self::These(a), Self::These(b)) => Self::of(a.iter().chain(b.iter()).copied()),
        }
    }

    fn intersection(&self, other: &Self) -> Self {
        match (self, other) {
            (No, _) | (_, No) => No,
            (All, either) | (either, All) => either.clone(),
            (Self::These(a), Self::These(b)) if a == b => self.clone(),
            (Self::These(a), _) => Self::of(a.iter().copied().filter(|&id| other.contains(id))),
        }
    }
}
