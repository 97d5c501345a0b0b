//! The classes of neurons in a module.

/// Some of the neurons of a module, by the sign of what they send.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// Both kinds.
    #[default]
    All,
    /// The first neurons of the module, which raise the state of their targets.
    Excitatory,
    /// The rest, which lower it.
    Inhibitory,
}

impl Class {
    /// In the order of their places.
    pub(crate) const BOTH: [Self; 2] = [Self::Excitatory, Self::Inhibitory];

    /// Its places in a pair of values for the excitatory and the inhibitory neurons.
    pub(super) fn places(self) -> std::ops::Range<usize> {
        match self {
            Self::All => 0..2,
            Self::Excitatory => 0..1,
            Self::Inhibitory => 1..2,
        }
    }
}
