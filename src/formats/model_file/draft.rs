//! The network as it is read, with the table that each part came from.

use std::collections::HashMap;

use super::value::Value;
use crate::formats::error::quoted;
use crate::formats::{FormatError, Warning, spelling};
use crate::{BuildError, Class, Edge, Module, ModuleId, NetworkBuilder};

pub(super) struct Draft<'a> {
    /// With the settings of the whole network, and no parts.
    empty: NetworkBuilder,
    pub(super) modules: Vec<(Module, Value<'a>)>,
    pub(super) edges: Vec<(Edge, Value<'a>)>,
    /// `None` for a name that several regions of a connectome share.
    names: HashMap<String, Option<ModuleId>>,
    pub(super) stimuli: usize,
    pub(super) warnings: Vec<Warning>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(empty: NetworkBuilder) -> Self {
        Self {
            empty,
            modules: Vec::new(),
            edges: Vec::new(),
            names: HashMap::new(),
            stimuli: 0,
            warnings: Vec::new(),
        }
    }

    pub(super) fn add_module(&mut self, mut module: Module, name: Option<&str>, table: Value<'a>) {
        if let Some(name) = name {
            let id = ModuleId::new(self.modules.len());
            self.names
                .entry(name.to_owned())
                .and_modify(|shared| *shared = None)
                .or_insert(Some(id));
            module = module.name(name);
        }
        self.modules.push((module, table));
    }

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    /// The module that a value names, or numbers.
    pub(super) fn find(&self, value: Value<'_>) -> Result<ModuleId, FormatError> {
        let Some(name) = value.toml.as_str() else {
            return value.index(self.modules.len()).map(ModuleId::new);
        };
        match self.names.get(name) {
            Some(&Some(id)) => Ok(id),
            Some(None) => Err(value.error(format!(
                "several modules are called {}; give the number of one",
                quoted(name)
            ))),
            None => {
                let mut names: Vec<_> = self.names.keys().collect();
                names.sort();
                let advice = match spelling::nearest(name, names) {
                    Some(nearest) => format!("did you mean {}?", quoted(nearest)),
                    None => "none has a name, so give a number".to_owned(),
                };
                Err(value.error(format!("no module is called {}; {advice}", quoted(name))))
            }
        }
    }

    /// The modules of a value that is one or a list.
    pub(super) fn find_each(&self, value: Value<'_>) -> Result<Vec<ModuleId>, FormatError> {
        value.one_or_more().into_iter().map(|module| self.find(module)).collect()
    }

    pub(super) fn size(&self, module: ModuleId) -> usize {
        self.modules[module.index()].0.count(Class::All)
    }

    /// The network, unless the builder refuses a parameter. Then the error is put on the line of
    /// the first table that it cannot take.
    pub(super) fn checked_network(
        &self,
        document: Value<'_>,
    ) -> Result<NetworkBuilder, FormatError> {
        if self.modules.is_empty() {
            return Err(document.error("a model needs a `[[module]]` or a `[connectome]`"));
        }
        let tables = self.modules.iter().map(|&(_, table)| table);
        let tables: Vec<_> = tables.chain(self.edges.iter().map(|&(_, table)| table)).collect();
        let network = self.first_parts(tables.len());
        let Some(error) = refusal(&network) else {
            return Ok(network);
        };
        let counts: Vec<_> = (1..tables.len()).collect();
        let culprit = counts.partition_point(|&count| refusal(&self.first_parts(count)).is_none());
        Err(tables[culprit].error(refusal(&self.first_parts(culprit + 1)).unwrap_or(error)))
    }

    /// The network of the first `count` parts, modules before edges.
    fn first_parts(&self, count: usize) -> NetworkBuilder {
        let mut network = self.empty.clone();
        for (module, _) in self.modules.iter().take(count) {
            network.add_module(module.clone());
        }
        for (edge, _) in self.edges.iter().take(count.saturating_sub(self.modules.len())) {
            network.add_edge(edge.clone());
        }
        network
    }
}

/// Whether the model fits in memory depends on where it runs, so the build decides that.
fn refusal(network: &NetworkBuilder) -> Option<BuildError> {
    network.outline().err().filter(|error| matches!(error, BuildError::Parameter { .. }))
}
