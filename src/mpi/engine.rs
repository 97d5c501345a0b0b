//! One rank's part in a distributed run.

use super::exchange::RankExchange;
use super::transport::Purpose;
use super::wire::Packed;
use super::{Cluster, ClusterError, Traffic};
use crate::sink::Sink;
use crate::{
    Counts, EdgeId, Engine, ModuleId, Network, Outcome, ParameterError, RunError, Synapse,
};

/// An [`Engine`] whose modules are spread over the ranks of a [`Cluster`]. It takes no snapshots.
pub struct ClusterEngine<'a> {
    engine: Engine,
    exchange: RankExchange<'a>,
    /// The rank of each group.
    owners: Vec<usize>,
}

impl<'a> ClusterEngine<'a> {
    pub(super) fn new(cluster: &'a Cluster, engine: Engine, owners: Vec<usize>) -> Self {
        let mut groups = vec![Vec::new(); cluster.ranks()];
        owners.iter().enumerate().for_each(|(group, &rank)| groups[rank].push(group));
        let members = &engine.network().outline().grouping.members;
        let own = groups[cluster.rank()].iter().flat_map(|&group| &members[group]);
        let mut own_modules: Vec<ModuleId> = own.copied().map(ModuleId::new).collect();
        own_modules.sort_unstable();
        let exchange = RankExchange { cluster, groups, own_modules, traffic: Traffic::default() };
        Self { engine, exchange, owners }
    }

    /// As [`Engine::run_until`]. Which sink gets what is set by [`Cluster::recording`], and any
    /// rank's sink can stop the run. *Collective.*
    ///
    /// # Errors
    /// Those of [`Engine::run_until`] on the first rank that has one, and [`RunError::Remote`] on
    /// the others.
    pub fn run_until<S: Sink + ?Sized>(
        &mut self,
        stop: f64,
        mut sink: &mut S,
    ) -> Result<Outcome, RunError> {
        self.engine.run(stop, &mut sink, &mut self.exchange)
    }

    /// As [`Engine::inject`]. Every rank makes the same calls.
    ///
    /// # Errors
    /// Those of [`Engine::inject`].
    pub fn inject(
        &mut self,
        time: f64,
        module: ModuleId,
        neuron: usize,
        amplitude: f64,
    ) -> Result<(), ParameterError> {
        self.engine.inject(time, module, neuron, amplitude)
    }

    /// The time reached, in ms.
    pub fn time(&self) -> f64 {
        self.engine.time()
    }

    /// This rank's share of the network.
    pub fn network(&self) -> &Network {
        self.engine.network()
    }

    /// This rank's part of the run, which knows only the states, weights and counts of its own
    /// modules.
    pub fn local(&self) -> &Engine {
        &self.engine
    }

    /// The modules of this rank, in ascending order.
    pub fn local_modules(&self) -> &[ModuleId] {
        &self.exchange.own_modules
    }

    /// What this rank has spent on exchanges.
    pub fn traffic(&self) -> Traffic {
        self.exchange.traffic
    }

    /// The totals of all ranks. *Collective.*
    ///
    /// # Errors
    /// If a rank has left.
    pub fn counts(&self) -> Result<Counts, ClusterError> {
        let Counts { spikes, pulses, pulses_sent, pulses_in_flight } = self.engine.counts();
        let [spikes, pulses, pulses_sent, pulses_in_flight] =
            self.exchange.cluster.transport.sum([spikes, pulses, pulses_sent, pulses_in_flight])?;
        Ok(Counts { spikes, pulses, pulses_sent, pulses_in_flight })
    }

    /// As [`Engine::states`], on every rank. *Collective.*
    ///
    /// # Errors
    /// If there is no such module, or a rank has left.
    pub fn states(&self, module: ModuleId) -> Result<Vec<f64>, ClusterError> {
        self.read_at(Some(module), || self.engine.states(module))
    }

    /// As [`Engine::module_synapses`], on every rank. *Collective.*
    ///
    /// # Errors
    /// If there is no such module, or a rank has left.
    pub fn module_synapses(&self, module: ModuleId) -> Result<Vec<Synapse>, ClusterError> {
        self.read_at(Some(module), || self.engine.module_synapses(module))
    }

    /// As [`Engine::edge_synapses`], on every rank. *Collective.*
    ///
    /// # Errors
    /// If there is no such edge, or a rank has left.
    pub fn edge_synapses(&self, edge: EdgeId) -> Result<Vec<Synapse>, ClusterError> {
        let outline = self.network().outline();
        let receiver =
            (edge.index() < outline.edges().len()).then(|| outline.edge_at(edge.index()).to);
        self.read_at(receiver, || self.engine.edge_synapses(edge))
    }

    /// Lets the rank that holds `module` read, and shares what it finds. Where there is no such
    /// module, rank 0 reads and finds the error.
    fn read_at<const N: usize, T: Packed<N>>(
        &self,
        module: Option<ModuleId>,
        read: impl FnOnce() -> Result<Vec<T>, ParameterError>,
    ) -> Result<Vec<T>, ClusterError> {
        let (cluster, seats) = (self.exchange.cluster, &self.network().outline().grouping.seats);
        let seat = module.and_then(|module| seats.get(module.index()));
        let holds = cluster.rank() == seat.map_or(0, |seat| self.owners[seat.group]);
        let found = cluster.agree(if holds { read() } else { Ok(Vec::new()) })?;
        let parcels =
            cluster.transport.all_to_all(Purpose::Share, |_, parcel| parcel.list(&found))?;
        Ok(parcels.iter().flat_map(|mut parcel| parcel.list()).collect())
    }
}

impl std::fmt::Debug for ClusterEngine<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("ClusterEngine")
            .field("cluster", self.exchange.cluster)
            .field("local", &self.engine)
            .finish_non_exhaustive()
    }
}
