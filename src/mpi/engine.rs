//! One rank's part in a distributed run.

use super::deal::Deal;
use super::exchange::RankExchange;
use super::transport::Purpose;
use super::wire::Packed;
use super::{Cluster, ClusterError, Traffic};
use crate::sink::Sink;
use crate::{
    Change, Counts, EdgeId, Engine, ModuleId, Network, Outcome, ParameterError, RunError, Synapse,
};

/// An [`Engine`] whose modules are spread over the ranks of a [`Cluster`].
///
/// It gives no snapshots. For checkpoints, run it in a run directory.
pub struct ClusterEngine<'a> {
    pub(super) engine: Engine,
    pub(super) exchange: RankExchange<'a>,
}

impl<'a> ClusterEngine<'a> {
    pub(super) fn new(cluster: &'a Cluster, engine: Engine, deal: Deal) -> Self {
        let outline = engine.network().outline();
        let is_own = |module: &ModuleId| {
            deal.holders(outline.grouping.seats[module.index()].group) == [cluster.rank()]
        };
        let own_modules = outline.modules().map(|module| module.id()).filter(is_own).collect();
        let exchange = RankExchange { cluster, deal, own_modules, traffic: Traffic::default() };
        Self { engine, exchange }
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

    /// As [`Engine::apply`]. Every rank applies the same change. *Collective.*
    ///
    /// # Errors
    /// Those of [`Engine::apply`] on any rank, and if the ranks differ. Nothing has changed then.
    pub fn apply(&mut self, change: Change) -> Result<(), ClusterError> {
        let (cluster, mut digest) = (self.exchange.cluster, crate::digest::Digest::default());
        let action = cluster.agree(self.engine.prepare(change))?;
        action.digest(&mut digest);
        cluster.transport.compare(digest.finish(), "change")?;
        self.engine.carry_out(action);
        Ok(())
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

    /// The modules that this rank alone runs, in ascending order.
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
        let known = self.network().outline().module(module).map(|_| self.engine.own_states(module));
        self.gather(self.exchange.cluster.agree(known)?)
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
        let holds =
            cluster.rank() == seat.map_or(0, |seat| self.exchange.deal.holders(seat.group)[0]);
        self.gather(cluster.agree(if holds { read() } else { Ok(Vec::new()) })?)
    }

    /// Joins what each rank has `found`, in the order of the ranks.
    fn gather<const N: usize, T: Packed<N>>(&self, found: Vec<T>) -> Result<Vec<T>, ClusterError> {
        let transport = &self.exchange.cluster.transport;
        let parcels = transport.all_to_all(Purpose::Share, |_, parcel| parcel.list(&found))?;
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
