//! The ranks that build and run a network together.

use std::fmt::Display;

use mpi::traits::Communicator;

use super::allowance::Allowance;
use super::deal::Deal;
use super::transport::Transport;
use super::{ClusterEngine, ClusterError};
use crate::digest::Digest;
use crate::{Corrections, EngineBuilder, Network, NetworkBuilder, Outline, machine};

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
    pub(crate) transport: Transport,
    pub(crate) recording: Recording,
    shares_modules: bool,
    allowance: Allowance,
}

impl Cluster {
    /// Joins the ranks of `communicator`, on a copy of it. *Collective.*
    pub fn new(communicator: &impl Communicator) -> Self {
        Self {
            transport: Transport::new(communicator.duplicate()),
            recording: Recording::default(),
            shares_modules: false,
            allowance: Allowance::new(communicator),
        }
    }

    /// Sets whose sinks get the output. It bears on how the groups are dealt, so set it first.
    #[must_use]
    pub fn recording(mut self, recording: Recording) -> Self {
        self.recording = recording;
        self
    }

    /// Sets whether a large module with no zero-delay synapses may be shared among several ranks.
    /// Set it first. It is off by default, and has no effect with [`Recording::PerRank`].
    ///
    /// Such a module is among the [`local_modules`](ClusterEngine::local_modules) of no rank, so
    /// read it through the collective methods. Each of its ranks holds all the synapses into it.
    #[must_use]
    pub fn share_modules(mut self, share: bool) -> Self {
        self.shares_modules = share;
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

    /// Builds this rank's share of a network: the synapses that end in its modules. *Collective.*
    ///
    /// Unless the builder names a memory limit, the ranks of a machine or of a control group divide
    /// its memory among them.
    ///
    /// # Errors
    /// Those of [`NetworkBuilder::build`], and if the ranks have different networks or seeds.
    pub fn network(&self, builder: &NetworkBuilder) -> Result<Network, ClusterError> {
        let Allowance { cores, memory, threaded } = self.allowance;
        let builder = if threaded { builder } else { &builder.clone().threads(1) };
        let outline = machine::with_share(memory, || Outline::new(builder, self.ranks()));
        let outline = self.agree(outline)?;
        let deal = self.deal(&outline)?;
        let rank = self.rank();
        let network = self.agree(Network::draw(outline, cores, |group| deal.share(group, rank)))?;
        let own = network.corrections();
        let [negative, above_max] = self.transport.sum([own.negative, own.above_max])?;
        Ok(network.with_corrections(Corrections { negative, above_max }))
    }

    /// Builds this rank's share of an engine. Every rank attaches all the stimuli, and runs those
    /// of its own modules. *Collective.*
    ///
    /// Unless the builder names a number of threads, the rank uses the cores that it is bound to,
    /// and divides those that other ranks may run on too. If MPI has granted only
    /// [`Threading::Single`](mpi::Threading::Single), it uses one thread whatever the builder says.
    ///
    /// # Errors
    /// Those of [`EngineBuilder::build`], and if the ranks have different models or seeds.
    pub fn engine(&self, builder: EngineBuilder) -> Result<ClusterEngine<'_>, ClusterError> {
        let deal = self.deal(builder.network().outline())?;
        let rank = self.rank();
        let Allowance { cores, threaded, .. } = self.allowance;
        let builder = if threaded { builder } else { builder.threads(1) };
        let engine = self.agree(builder.build_share(cores, |group| deal.share(group, rank)))?;
        self.transport.compare(engine.fingerprint(), "stimulus, trial or engine setting")?;
        Ok(ClusterEngine::new(self, engine, deal))
    }

    /// The ranks of each group, once all ranks are known to work it out alike.
    fn deal(&self, outline: &Outline) -> Result<Deal, ClusterError> {
        let mut release = Digest::default();
        release.text(env!("CARGO_PKG_VERSION"));
        self.transport.compare(release.finish(), "release of lifl")?;
        self.transport.compare(outline.seed(), "seed")?;
        self.transport.compare(outline.digest().finish(), "network")?;
        self.transport.compare(self.recording as u64, "way of recording")?;
        self.transport.compare(self.shares_modules.into(), "choice of sharing modules")?;
        Ok(Deal::new(outline, self.ranks(), self.recording, self.shares_modules))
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
