//! What can be read of the modules and edges of a network.

use super::{Class, EdgeId, Module, ModuleId};

/// A module of a network. It displays as its name, or as `module_3` if it has none.
#[derive(Clone, Copy, Debug)]
pub struct ModuleInfo<'a> {
    pub(super) id: ModuleId,
    pub(super) module: &'a Module,
}

impl<'a> ModuleInfo<'a> {
    /// Its id.
    pub fn id(&self) -> ModuleId {
        self.id
    }

    /// The name that it was given.
    pub fn name(&self) -> Option<&'a str> {
        self.module.name.as_deref()
    }

    /// The number of neurons.
    pub fn size(&self) -> usize {
        self.module.size
    }

    /// The number of excitatory neurons, which are the first ones.
    pub fn excitatory(&self) -> usize {
        self.module.count(Class::Excitatory)
    }

    /// The number of synapses inside it.
    pub fn synapse_count(&self) -> u64 {
        self.module.synapse_count()
    }
}

impl std::fmt::Display for ModuleInfo<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.name() {
            Some(name) => formatter.pad(name),
            None => formatter.pad(&format!("module_{}", self.id)),
        }
    }
}

/// An edge of a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EdgeInfo {
    /// Its id.
    pub id: EdgeId,
    /// The sending module.
    pub from: ModuleId,
    /// The receiving module.
    pub to: ModuleId,
    /// The number of synapses.
    pub synapse_count: usize,
}
