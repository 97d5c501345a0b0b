//! A checked description, with all that follows from it before any synapse is drawn.

use std::sync::OnceLock;

use super::edge::Setting;
use super::grouping::{Grouping, Tie};
use super::projection::RunOrder;
use super::{
    BuildError, Edge, EdgeId, EdgeInfo, Module, ModuleId, ModuleInfo, NetworkBuilder, memory,
};
use crate::digest::Digest;
use crate::learning::Assignment;
use crate::parallel;
use crate::parameter::{self, Checked, ParameterError};

/// The most edge synapses that leave or reach one module; the order of events keeps 30 bits.
const MOST_AXONS: u64 = 1 << 30;

/// Fewer synapses than this are drawn sooner than threads start.
const WORTH_THREADS: u64 = 100_000;

/// The modules, edges and sizes of a network, without its synapses.
///
/// ```
/// let outline = lifl::Model::default_mode_network().network().outline()?;
/// assert_eq!(outline.neuron_count(), 1_400);
/// for module in outline.modules() {
///     println!("{module} has {} neurons", module.size());
/// }
/// # Ok::<(), lifl::BuildError>(())
/// ```
#[derive(Clone)]
pub struct Outline {
    /// With each module's maximum weight filled in.
    pub(super) description: NetworkBuilder,
    pub(super) memory_limit: u64,
    memory: u64,
    spare_memory: u64,
    /// The number in the whole network of each module's first neuron, then the total.
    first_neurons: Vec<u32>,
    /// For each edge; infinite if it has no synapses.
    shortest_delays: Vec<f64>,
    /// For each module, whether it or an edge that ends in it has a rule.
    plastic: Vec<bool>,
    pub(crate) grouping: Grouping,
    /// Worked out once, since it reads every listed synapse.
    digest: OnceLock<Digest>,
}

impl Outline {
    /// Checks a description that `processes` machines will hold between them.
    pub(crate) fn new(builder: &NetworkBuilder, processes: usize) -> Result<Self, BuildError> {
        let mut description = builder.clone();
        for module in &mut description.modules {
            module.max_weight = module.max_weight.or(builder.max_weight);
        }
        let mut outline = Self {
            memory_limit: builder.memory_limit.unwrap_or_else(crate::machine::memory),
            memory: 0,
            spare_memory: 0,
            description,
            first_neurons: vec![0],
            shortest_delays: Vec::new(),
            plastic: Vec::new(),
            grouping: Grouping::default(),
            digest: OnceLock::new(),
        };
        outline.check()?;
        outline.settle_edges();
        outline.check_index_ranges()?;
        outline.find_plastic_modules();
        outline.memory = memory::estimate(&outline.description, &outline.plastic);
        memory::check(outline.memory / processes as u64, outline.memory_limit)?;
        outline.spare_memory = outline.memory_limit - outline.memory / processes as u64;

        let NetworkBuilder { modules, edges, .. } = &outline.description;
        for (index, module) in modules.iter().enumerate() {
            module
                .check_draws(builder.seed, index)
                .map_err(BuildError::at(|| outline.module_place(index)))?;
        }
        outline.first_neurons.extend(modules.iter().scan(0, |total, module| {
            *total += module.size as u32;
            Some(*total)
        }));
        let spread = edges.iter().filter(|edge| edge.has_varied_delays()).map(Edge::synapse_count);
        let threads = builder.threads.unwrap_or_else(parallel::default_threads);
        let threads = if spread.sum::<usize>() < WORTH_THREADS as usize { 1 } else { threads };
        outline.shortest_delays = outline.map_edges(threads, Edge::find_shortest_delay);
        let between = edges.iter().zip(&outline.shortest_delays);
        let between = between
            .map(|(edge, &delay)| Tie { modules: [edge.from.index(), edge.to.index()], delay });
        let wired = (0..modules.len()).filter(|&module| modules[module].synapse_count() > 0);
        let ties = between.chain(wired.map(|module| Tie { modules: [module; 2], delay: 0.0 }));
        let sizes: Vec<usize> = modules.iter().map(|module| module.size).collect();
        outline.grouping = Grouping::new(&sizes, outline.synapse_count(), ties.collect());
        Ok(outline)
    }

    fn check(&self) -> Result<(), BuildError> {
        let NetworkBuilder { speed, max_weight, modules, edges, .. } = &self.description;
        let check_whole = || {
            parameter::within("conduction speed (m/s)", *speed, 1e-12..=parameter::LARGEST)?;
            max_weight.map_or(Ok(()), |max| parameter::positive("maximum weight", max))?;
            parameter::count("number of modules", modules.len(), 1..=u32::MAX as usize)?;
            parameter::count("number of edges", edges.len(), 0..=u32::MAX as usize)?;
            parallel::check_threads(self.description.threads)
        };
        check_whole().map_err(BuildError::at(|| "network"))?;
        for (index, module) in modules.iter().enumerate() {
            module.check().map_err(BuildError::at(|| self.module_place(index)))?;
        }
        for (index, edge) in edges.iter().enumerate() {
            edge.check(self.setting(index)).map_err(BuildError::at(|| self.edge_place(index)))?;
        }
        Ok(())
    }

    fn settle_edges(&mut self) {
        let mut edges = std::mem::take(&mut self.description.edges);
        edges.iter_mut().enumerate().for_each(|(index, edge)| edge.settle(self.setting(index)));
        self.description.edges = edges;
    }

    fn find_plastic_modules(&mut self) {
        let NetworkBuilder { modules, edges, .. } = &self.description;
        self.plastic = modules.iter().map(Module::has_rules).collect();
        edges.iter().for_each(|edge| self.plastic[edge.to.index()] |= edge.has_rules(modules));
    }

    fn check_index_ranges(&self) -> Result<(), BuildError> {
        fn at_most(what: &str, count: u64, most: u64) -> Checked {
            let error = || ParameterError::new(what, count, format!("at most {most}"));
            if count <= most { Ok(()) } else { Err(error()) }
        }
        let NetworkBuilder { modules, edges, .. } = &self.description;
        let neurons = modules.iter().map(|module| module.size as u64).sum();
        at_most("number of neurons", neurons, u32::MAX.into())
            .map_err(BuildError::at(|| "network"))?;
        let mut axons = vec![[0u64; 2]; modules.len()];
        for edge in edges {
            for (side, module) in [edge.from, edge.to].into_iter().enumerate() {
                let total = &mut axons[module.index()][side];
                *total = total.saturating_add(edge.synapse_count() as u64);
            }
        }
        for (index, (module, [leaving, arriving])) in modules.iter().zip(axons).enumerate() {
            at_most("number of synapses", module.synapse_count(), u32::MAX.into())
                .and(at_most("number of outgoing edge synapses", leaving, MOST_AXONS))
                .and(at_most("number of incoming edge synapses", arriving, MOST_AXONS))
                .map_err(BuildError::at(|| self.module_place(index)))?;
        }
        Ok(())
    }

    /// The seed of every draw.
    pub fn seed(&self) -> u64 {
        self.description.seed
    }

    /// The modules, in the order in which they were added.
    pub fn modules(&self) -> impl ExactSizeIterator<Item = ModuleInfo<'_>> + Clone {
        let modules = self.description.modules.iter().enumerate();
        modules.map(|(index, module)| ModuleInfo { id: ModuleId::new(index), module })
    }

    /// One module.
    ///
    /// # Errors
    /// If there is no such module.
    pub fn module(&self, id: ModuleId) -> Result<ModuleInfo<'_>, ParameterError> {
        parameter::index("module", id.index(), self.description.modules.len())?;
        Ok(ModuleInfo { id, module: &self.description.modules[id.index()] })
    }

    /// The edges, in the order in which they were added.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = EdgeInfo> + Clone {
        self.description.edges.iter().enumerate().map(|(index, edge)| EdgeInfo {
            id: EdgeId::new(index),
            from: edge.from,
            to: edge.to,
            synapse_count: edge.synapse_count(),
        })
    }

    /// The number of neurons.
    pub fn neuron_count(&self) -> usize {
        self.first_neuron(self.description.modules.len()) as usize
    }

    /// The number of synapses, inside modules and on edges.
    pub fn synapse_count(&self) -> u64 {
        let inside: u64 = self.description.modules.iter().map(Module::synapse_count).sum();
        inside + self.edge_synapse_count()
    }

    /// The number of synapses on edges.
    pub fn edge_synapse_count(&self) -> u64 {
        self.edges().map(|edge| edge.synapse_count as u64).sum()
    }

    /// The number of groups: the sets of modules that are joined by zero or very short delays, and
    /// so must run on one thread. A module with no such synapses can be shared among threads.
    pub fn group_count(&self) -> usize {
        self.grouping.members.len()
    }

    /// The bounded opaque period in ms: the shortest delay between two groups, if any are joined.
    pub fn opaque_period(&self) -> Option<f64> {
        Some(self.grouping.opaque_period).filter(|period| period.is_finite())
    }

    /// An estimate of the bytes that the network and one engine hold, with the spikes that a
    /// lively run has in flight.
    pub fn memory(&self) -> u64 {
        self.memory.saturating_add(super::in_flight::estimate(self))
    }

    /// Whether a group can be cut into slices that run side by side: its neurons are independent
    /// within a window, and it has no weights that slices would have to share.
    pub(crate) fn is_divisible(&self, group: usize) -> bool {
        self.grouping.independence(group).is_some()
            && !self.plastic[self.grouping.members[group][0]]
    }

    /// Whether a module, or an edge that ends in it, has a rule.
    pub(crate) fn is_plastic(&self, module: usize) -> bool {
        self.plastic[module]
    }

    /// Whether a learning rule reaches an `edge`, or else the synapses inside a `module`.
    pub(crate) fn learns(&self, module: usize, edge: Option<usize>) -> bool {
        let inside = || Some(self.module_at(module).rules.clone());
        let rules = edge.map_or_else(inside, |edge| self.edge_rules(edge));
        rules.iter().flatten().any(|rules| rules.learning.is_some())
    }

    /// For the excitatory and the inhibitory senders of an edge, unless all its synapses are fixed.
    pub(crate) fn edge_rules(&self, edge: usize) -> Option<[Assignment; 2]> {
        let (edge, modules) = (self.edge_at(edge), &self.description.modules);
        edge.has_rules(modules).then(|| edge.rules(modules))
    }

    /// How many synapses of an edge have excitatory senders. This draws their ends again.
    pub(crate) fn excitatory_synapses(&self, edge: usize) -> usize {
        self.edge_at(edge).excitatory_synapses(self.setting(edge))
    }

    pub(super) fn run_order(&self, edge: &Edge) -> RunOrder {
        let group = self.grouping.seats[edge.to.index()].group;
        if self.is_divisible(group) { RunOrder::Target } else { RunOrder::Place }
    }

    /// About how many runs an edge has: sets of synapses that share a sender and a delay.
    pub(crate) fn likely_runs(&self, edge: usize) -> u64 {
        /// The delays of an edge with a step.
        const STEPS: usize = 30;
        let edge = self.edge_at(edge);
        let delays = match edge.step() {
            _ if !edge.has_varied_delays() => 1,
            Some(_) => STEPS,
            None => usize::MAX,
        };
        edge.synapse_count().min(self.module_at(edge.from.index()).size.saturating_mul(delays))
            as u64
    }

    pub(super) fn shortest_delay(&self, edge: usize) -> f64 {
        self.shortest_delays[edge]
    }

    /// How many of the `available` threads are worth starting to build this network.
    pub(crate) fn threads_for_building(&self, available: usize) -> usize {
        if self.synapse_count() < WORTH_THREADS { 1 } else { available }
    }

    /// In bytes.
    pub(crate) fn memory_limit(&self) -> u64 {
        self.memory_limit
    }

    /// The bytes that this process has left for spikes in flight.
    pub(crate) fn spare_memory(&self) -> u64 {
        self.spare_memory
    }

    /// The module of the neuron with this number in the whole network, and its number there.
    #[cfg(feature = "snapshot")]
    pub(crate) fn locate(&self, neuron: u32) -> (ModuleId, usize) {
        let module = self.first_neurons.partition_point(|&first| first <= neuron) - 1;
        (ModuleId::new(module), (neuron - self.first_neurons[module]) as usize)
    }

    pub(crate) fn module_at(&self, index: usize) -> &Module {
        &self.description.modules[index]
    }

    pub(crate) fn edge_at(&self, index: usize) -> &Edge {
        &self.description.edges[index]
    }

    pub(crate) fn first_neuron(&self, module: usize) -> u32 {
        self.first_neurons[module]
    }

    pub(super) fn setting(&self, edge: usize) -> Setting<'_> {
        let NetworkBuilder { seed, speed, modules, .. } = &self.description;
        Setting { seed: *seed, index: edge, speed: *speed, modules, threads: 1 }
    }

    pub(crate) fn module_place(&self, index: usize) -> String {
        match self.description.modules.get(index).and_then(|module| module.name.as_ref()) {
            Some(name) => format!("module {index} ({name})"),
            None => format!("module {index}"),
        }
    }

    pub(super) fn edge_place(&self, index: usize) -> String {
        let edge = self.edge_at(index);
        let [from, to] = [edge.from, edge.to].map(|id| self.module_place(id.index()));
        format!("edge {index}, from {from} to {to}")
    }

    /// The hash of the network, to which more can be added.
    pub(crate) fn digest(&self) -> Digest {
        let NetworkBuilder { seed, speed, modules, edges, .. } = &self.description;
        let work_out = || {
            let mut digest = Digest::default();
            digest.word(*seed).numbers(&[*speed]).counts(&[modules.len(), edges.len()]);
            modules.iter().for_each(|module| module.digest(&mut digest));
            edges.iter().for_each(|edge| edge.digest(&mut digest));
            digest
        };
        self.digest.get_or_init(work_out).clone()
    }
}

impl std::fmt::Debug for Outline {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Outline")
            .field("seed", &self.seed())
            .field("modules", &self.modules().len())
            .field("edges", &self.edges().len())
            .field("neurons", &self.neuron_count())
            .field("synapses", &self.synapse_count())
            .finish_non_exhaustive()
    }
}
