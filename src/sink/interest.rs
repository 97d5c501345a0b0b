//! What a sink wants to receive.

use std::ops::BitOr;
use std::sync::Arc;

use super::Probe;
use super::probe::Tap;
use crate::{ModuleId, Outline, ParameterError};

/// The kinds of output that a sink wants, and from which modules. Join kinds, and
/// [probes](Probe), with `|`.
///
/// ```
/// use lifl::ModuleId;
/// use lifl::sink::Interest;
///
/// let interest = Interest::FIRINGS | Interest::BURNINGS.only([ModuleId::new(3)]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Interest {
    pub(crate) kinds: [Selection; 4],
    /// No two are equal. Each has the modules that it has been narrowed to.
    pub(crate) probes: Vec<(Probe, Selection)>,
}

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
    pub const NOTHING: Self = Self::of_kinds([No, No, No, No]);
    /// The spikes of neurons: [`Firing`](super::Firing).
    pub const FIRINGS: Self = Self::of_kinds([All, No, No, No]);
    /// Every pulse that arrives: [`Burning`](super::Burning). They far outnumber the firings.
    pub const BURNINGS: Self = Self::of_kinds([No, All, No, No]);
    /// The spikes of external sources: [`Input`](super::Input).
    pub const INPUTS: Self = Self::of_kinds([No, No, All, No]);
    /// The binned post-synaptic signal: [`SignalBin`](super::SignalBin).
    pub const SIGNAL: Self = Self::of_kinds([No, No, No, All]);

    const fn of_kinds(kinds: [Selection; 4]) -> Self {
        Self { kinds, probes: Vec::new() }
    }

    /// Narrows every kind and every probe to these modules, the *nodes of interest*. An edge counts
    /// to the module in which it ends.
    pub fn only(self, modules: impl IntoIterator<Item = ModuleId>) -> Self {
        self.within(&Selection::of(modules))
    }

    pub(crate) fn within(&self, modules: &Selection) -> Self {
        self.narrowed_by(|_| modules, |_| modules)
    }

    pub(crate) fn narrowed(&self, other: &Self) -> Self {
        let of_probe = |probe: &Probe| other.find(probe).map_or(&No, |(_, modules)| modules);
        self.narrowed_by(|kind| &other.kinds[kind], of_probe)
    }

    fn narrowed_by<'a>(
        &self,
        of_kind: impl Fn(usize) -> &'a Selection,
        of_probe: impl Fn(&Probe) -> &'a Selection,
    ) -> Self {
        let narrow = |(probe, modules): &(Probe, Selection)| {
            let left = modules.intersection(of_probe(probe));
            (left != No).then(|| (probe.clone(), left))
        };
        Self {
            kinds: std::array::from_fn(|kind| self.kinds[kind].intersection(of_kind(kind))),
            probes: self.probes.iter().filter_map(narrow).collect(),
        }
    }

    fn find(&self, probe: &Probe) -> Option<&(Probe, Selection)> {
        self.probes.iter().find(|(own, _)| own == probe)
    }

    /// Its copy of the probe of a `tap`, if it wants that tap.
    pub(crate) fn own_probe(&self, tap: &Tap) -> Option<&Probe> {
        let (probe, modules) = self.find(&tap.probe)?;
        modules.contains(tap.module).then_some(probe)
    }

    /// Those of all its probes, by module.
    pub(crate) fn taps(&self, outline: &Outline) -> Result<Vec<Tap>, ParameterError> {
        let mut taps = Vec::new();
        for (probe, modules) in &self.probes {
            taps.extend(
                probe.taps(outline)?.into_iter().filter(|tap| modules.contains(tap.module)),
            );
        }
        taps.sort_by_key(|tap| (tap.module, tap.site));
        Ok(taps)
    }

    #[inline]
    pub(crate) fn of(&self, kind: Kind) -> &Selection {
        &self.kinds[kind as usize]
    }

    /// The highest module that is named.
    pub(crate) fn last_named(&self) -> Option<ModuleId> {
        let last = |selection: &Selection| match selection {
            Selection::These(modules) => modules.last().copied(),
            _ => None,
        };
        let of_probes = self.probes.iter().map(|(_, modules)| modules);
        self.kinds.iter().chain(of_probes).filter_map(last).max()
    }
}

impl BitOr for Interest {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        let mut probes = self.probes;
        for (probe, modules) in other.probes {
            match probes.iter_mut().find(|(own, _)| *own == probe) {
                Some((_, own)) => *own = own.union(&modules),
                None => probes.push((probe, modules)),
            }
        }
        let kinds = std::array::from_fn(|kind| self.kinds[kind].union(&other.kinds[kind]));
        Self { kinds, probes }
    }
}

impl BitOr<Probe> for Interest {
    type Output = Self;

    fn bitor(self, probe: Probe) -> Self {
        self | Self::from(probe)
    }
}

impl From<Probe> for Interest {
    fn from(probe: Probe) -> Self {
        Self { probes: vec![(probe, All)], ..Self::NOTHING }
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
