//! A run directory that the ranks of a cluster write together.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::checkpoint::{self, Bookmark};
use super::error::{DirectoryError, ErrorKind};
use super::manifest::{Exchange, Manifest, Work};
use super::plan::{self, Plan};
use super::simulator::Simulator;
use super::{Ending, RunDirectory};
use crate::mpi::{Cluster, ClusterEngine, Recording};
use crate::sink::Sink;
use crate::snapshot::stream;
use crate::{Counts, Engine, EngineBuilder, ModuleId, Outcome, RunError};

/// A run on a cluster that is ready to begin, from [`RunDirectory::prepare_on`].
#[derive(Debug)]
#[must_use]
pub struct ClusterRun<'a, 'c> {
    plan: Plan<'a>,
    rank: Rank<'c>,
}

#[derive(Debug)]
struct Rank<'c> {
    cluster: &'c Cluster,
    engine: ClusterEngine<'c>,
}

impl<'a> RunDirectory<'a> {
    /// As [`reopen`](Self::reopen), for a run that goes on on a cluster. *Collective.*
    ///
    /// If the manifest [is per rank](Manifest::is_per_rank), give the cluster
    /// [`Recording::PerRank`] before it builds the network.
    ///
    /// # Errors
    /// Those of [`reopen`](Self::reopen), and if the run records per rank and had another number of
    /// ranks.
    pub fn reopen_on(
        cluster: &Cluster,
        path: impl Into<PathBuf>,
    ) -> Result<(Self, Manifest), DirectoryError> {
        let mut directory = Self::new(path);
        let manifest = directory.share_earlier(cluster)?;
        agree(cluster, directory.check_unfinished(&manifest))?;
        directory.check_ranks(&manifest, manifest.per_rank.then_some(cluster.ranks()))?;
        Ok((directory.with_settings_of(&manifest), manifest))
    }

    /// As [`check`](Self::check), for a run on a cluster. *Collective.*
    ///
    /// # Errors
    /// Those of [`check`](Self::check) on any rank.
    pub fn check_on(&self, cluster: &Cluster) -> Result<(), DirectoryError> {
        agree(cluster, self.check_settings())?;
        agree(cluster, if cluster.rank() == 0 { self.check_free() } else { Ok(()) })
    }

    /// As [`prepare`](Self::prepare), for this rank's share of the engine. *Collective.*
    ///
    /// Rank 0 writes the directory, and only its [sinks](Self::sink) get events. If the cluster has
    /// [`Recording::PerRank`], each rank writes the tables and feeds the sinks of its own modules,
    /// in the folder `rank_N`.
    ///
    /// A run can be resumed on any number of ranks, whether it began on a cluster or in one
    /// process. Only one that records per rank needs the same number again.
    ///
    /// # Errors
    /// Those of [`prepare`](Self::prepare) and [`Cluster::engine`], and if the ranks differ in the
    /// stop time or in what they record.
    pub fn prepare_on<'c>(
        mut self,
        cluster: &'c Cluster,
        builder: EngineBuilder,
        stop: f64,
    ) -> Result<ClusterRun<'a, 'c>, DirectoryError> {
        self.check_on(cluster)?;
        agree(cluster, self.fit(builder.network().outline(), stop))?;
        self.check_alike(cluster, stop)?;
        let builder = self.with_trial(builder);
        let engine = cluster.engine(builder).map_err(|error| ErrorKind::Model.because(error))?;
        agree(cluster, self.check_rules(engine.local()))?;
        let mut rank = Rank { cluster, engine };
        let per_rank = cluster.recording == Recording::PerRank;
        let (mut manifest, bookmark) = if rank.any(rank.rank() == 0 && self.meets_earlier()) {
            let earlier = self.share_earlier(cluster)?;
            self.check_same(&earlier, rank.local(), stop)?;
            agree(cluster, self.check_unfinished(&earlier))?;
            self.check_ranks(&earlier, per_rank.then_some(cluster.ranks()))?;
            let bookmark = rank.restore(&self.path, &earlier)?;
            (earlier, bookmark)
        } else {
            (Manifest::new(Work::new(rank.local(), stop), self.contents.clone()), None)
        };
        (manifest.ranks, manifest.per_rank) = (Some(cluster.ranks()), per_rank);
        Ok(ClusterRun { plan: Plan::new(self, manifest, &rank, bookmark), rank })
    }

    /// Lets rank 0 lock the directory, and gives its manifest to all.
    fn share_earlier(&mut self, cluster: &Cluster) -> Result<Manifest, DirectoryError> {
        let found = (cluster.rank() == 0).then(|| self.lock_earlier()).transpose();
        let own = agree(cluster, found)?.map(|manifest| manifest.to_json()).unwrap_or_default();
        let mut json = Vec::new();
        let sent = cluster.transport.broadcast(own.as_bytes(), |piece| json.extend(piece));
        sent.map_err(|error| ErrorKind::Simulation.because(error))?;
        serde_json::from_slice(&json).map_err(|error| ErrorKind::Unreadable.because(error))
    }

    /// The cluster compares the models; this compares what is to be done with them.
    fn check_alike(&self, cluster: &Cluster, stop: f64) -> Result<(), DirectoryError> {
        let own = format!("{:?}", (stop, &self.contents, self.checkpoint_every));
        // The first rank's error is the one that all get, which makes this a broadcast.
        let first = cluster.agree(Err::<(), _>(&own)).err();
        let alike = first.is_some_and(|first| first.message() == own);
        let problem = "its stop time, tables, nodes, format or checkpoints are not those of rank 0";
        agree(cluster, if alike { Ok(()) } else { Err(ErrorKind::Model.because(problem)) })
    }
}

impl<'c> ClusterRun<'_, 'c> {
    /// The engine, whose time is that from which the run will go on.
    pub fn engine(&self) -> &ClusterEngine<'c> {
        &self.rank.engine
    }

    /// As [`Run::run`](super::Run::run). Any rank's `observer` can stop the run. *Collective.*
    ///
    /// # Errors
    /// That of the first rank that has one.
    pub fn run(
        mut self,
        observer: &mut impl Sink,
    ) -> Result<Ending<ClusterEngine<'c>>, DirectoryError> {
        let manifest = self.plan.carry_out(&mut self.rank, observer)?;
        Ok(Ending { engine: self.rank.engine, manifest })
    }
}

impl Rank<'_> {
    /// Brings the engine to the checkpoint of the `earlier` run, if it made one. *Collective.*
    fn restore(
        &mut self,
        directory: &Path,
        earlier: &Manifest,
    ) -> Result<Option<Bookmark>, DirectoryError> {
        let leads = self.rank() == 0;
        let found = if leads { checkpoint::find(directory, stream::open) } else { Ok(None) };
        let records = self.agree(found)?;
        if !self.any(records.is_some()) {
            return Ok(None);
        }
        let attachment = self.engine.restore(records.unwrap_or_else(|| Box::new(io::empty())));
        let attachment = attachment.map_err(|error| checkpoint::unusable(directory, error))?;
        let (time, attachment) = (self.engine.time(), attachment.unwrap_or_default());
        let read = |manifest| checkpoint::bookmark(directory, manifest, time, &attachment);
        let bookmark = if earlier.per_rank {
            let share = plan::share(earlier, self);
            check_folder(directory, &share).and_then(|()| read(&share))
        } else if leads {
            read(earlier)
        } else {
            Ok(Bookmark::default())
        };
        self.agree(bookmark).map(Some)
    }
}

/// Refuses a rank's folder that has other modules than its `share`, as it may if another release
/// dealt them.
fn check_folder(directory: &Path, share: &Manifest) -> Result<(), DirectoryError> {
    let folder = directory.join(share.subfolder());
    let found = Manifest::read(&folder).map_err(|error| checkpoint::unusable(directory, error))?;
    if found.work == share.work && found.contents == share.contents {
        return Ok(());
    }
    let problem = format!("{} records other modules than this rank runs", folder.display());
    Err(checkpoint::unusable(directory, problem))
}

/// Makes the first rank's error that of all, with its kind.
fn agree<T>(cluster: &Cluster, result: Result<T, DirectoryError>) -> Result<T, DirectoryError> {
    let packed = result.map_err(|error| serde_json::json!(error));
    cluster.agree(packed).map_err(|shared| {
        match serde_json::from_str::<DirectoryError>(shared.message()) {
            Ok(error) if shared.rank() == 0 => error,
            Ok(error) => error.kind().because(format!("rank {}: {error}", shared.rank())),
            Err(_) => ErrorKind::Simulation.because(shared),
        }
    })
}

impl Simulator for Rank<'_> {
    fn local(&self) -> &Engine {
        self.engine.local()
    }

    fn rank(&self) -> usize {
        self.cluster.rank()
    }

    fn holds(&self, module: ModuleId) -> bool {
        self.engine.local_modules().binary_search(&module).is_ok()
    }

    fn exchange(&self) -> Option<Exchange> {
        let traffic = self.engine.traffic();
        Some(Exchange {
            rank: self.rank(),
            exchanges: traffic.exchanges,
            bytes_sent: traffic.bytes_sent,
            waiting_s: traffic.waiting.as_secs_f64(),
            transfer_s: traffic.transfer.as_secs_f64(),
        })
    }

    fn agree<T>(&self, result: Result<T, DirectoryError>) -> Result<T, DirectoryError> {
        agree(self.cluster, result)
    }

    fn any(&self, flag: bool) -> bool {
        self.cluster.agree(if flag { Err("set") } else { Ok(()) }).is_err()
    }

    fn run_until(&mut self, stop: f64, sink: &mut dyn Sink) -> Result<Outcome, RunError> {
        self.engine.run_until(stop, sink)
    }

    fn counts(&self) -> Counts {
        self.engine.counts().unwrap_or_default()
    }

    fn write_snapshot(&self, attachment: &[u8], writer: impl Write) -> io::Result<()> {
        self.engine.save(attachment, writer)
    }

    fn write_weights(&self, writer: impl Write) -> io::Result<()> {
        crate::formats::write_cluster_weights(&self.engine, writer)
    }
}
