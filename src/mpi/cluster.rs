//! The ranks that build and run a network together.

use std::fmt::Display;

use mpi::traits::Communicator;

use super::deal::deal;
use super::transport::Transport;
use super::{ClusterEngine, ClusterError};
use crate::digest::Digest;
use crate::{Corrections, EngineBuilder, Network, NetworkBuilder, Outline, parallel};

/// Whose sinks get the output of a distributed run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recording {
    /// Rank 0's sink gets all of it, in order. The others only see time pass, and can stop the run.
    #[default]
    Gathered,
    /// Each rank's sink gets that of the rank's own modules, so no rank bears the whole.
    PerRank,
}

/// The ranks of a communicator, as one simulator. See the [module](super) for an example.
///
/// Drop it before MPI is finalized. Dropping it while other ranks still run gives them an error,
/// and a panic that unwinds through it aborts them all.
pub struct Cluster {
    pub(super) transport: Transport,
    pub(super) recording: Recording,
    /// This rank's share of its machine's cores.
    cores: usize,
}

impl Cluster {
    /// Joins the ranks of `communicator`, on a copy of it. *Collective.*
    pub fn new(communicator: &impl Communicator) -> Self {
        let neighbours = communicator.split_shared(0).size() as usize;
        Self {
            transport: Transport::new(communicator.duplicate()),
            recording: Recording::default(),
            cores: (parallel::default_threads() / neighbours).max(1),
        }
    }

    /// Sets whose sinks get the output. It bears on how the groups are dealt, so set it first.
    #[must_use]
    pub fn recording(mut self, recording: Recording) -> Self {
        self.recording = recording;
        self
    }

    /// The number of this rank, from 0.
    pub fn rank(&self) -> usize {
        self.transport.rank()
    }

    /// The number of ranks.
    pub fn ranks(&self) -> usize {
        self.transport.ranks()
    }

    /// Makes a failure on any rank one on all, for steps of your own such as opening a file.
    /// *Collective.*
    ///
    /// # Errors
    /// That of the first rank whose `result` is one.
    pub fn agree<T>(&self, result: Result<T, impl Display>) -> Result<T, ClusterError> {
        let result =
            result.map_err(|error| ClusterError { rank: self.rank(), message: error.to_string() });
        self.transport.first_failure(result.as_ref().err().map(|error| error.message.clone()))?;
        result
    }

    /// Builds this rank's share of a network: the synapses that start in its modules. *Collective.*
    ///
    /// # Errors
    /// Those of [`NetworkBuilder::build`], and if the ranks have different networks or seeds.
    pub fn network(&self, builder: &NetworkBuilder) -> Result<Network, ClusterError> {
        let outline = self.agree(Outline::new(builder, self.ranks()))?;
        let owners = self.deal(&outline)?;
        let rank = self.rank();
        let network =
            self.agree(Network::draw(outline, self.cores, |group| owners[group] == rank))?;
        let own = network.corrections();
        let [negative, above_max] = self.transport.sum([own.negative, own.above_max])?;
        Ok(network.with_corrections(Corrections { negative, above_max }))
    }

    /// Builds this rank's share of an engine. Every rank attaches all the stimuli, and runs those
    /// of its own modules. *Collective.*
    ///
    /// Unless the builder names a number of threads, the rank uses the cores that it may run on,
    /// divided by the ranks on its machine.
    ///
    /// # Errors
    /// Those of [`EngineBuilder::build`], and if the ranks have different models or seeds.
    pub fn engine(&self, builder: EngineBuilder) -> Result<ClusterEngine<'_>, ClusterError> {
        let owners = self.deal(builder.network().outline())?;
        let rank = self.rank();
        let engine = self.agree(builder.build_share(self.cores, |group| owners[group] == rank))?;
        self.transport.compare(engine.fingerprint(), "stimulus or engine setting")?;
        Ok(ClusterEngine::new(self, engine, owners))
    }

    /// The rank of each group, once all ranks are known to work it out alike.
    fn deal(&self, outline: &Outline) -> Result<Vec<usize>, ClusterError> {
        let (mut release, mut network) = (Digest::default(), Digest::default());
        release.text(env!("CARGO_PKG_VERSION"));
        outline.digest(&mut network);
        self.transport.compare(release.finish(), "release of lifl")?;
        self.transport.compare(outline.seed(), "seed")?;
        self.transport.compare(network.finish(), "network")?;
        self.transport.compare(self.recording as u64, "way of recording")?;
        Ok(deal(outline, self.ranks(), self.recording))
    }
}

impl std::fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Cluster")
            .field("rank", &self.rank())
            .field("ranks", &self.ranks())
            .field("recording", &self.recording)
            .finish_non_exhaustive()
    }
}
