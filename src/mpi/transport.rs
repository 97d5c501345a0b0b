//! How ranks talk: each hands each a parcel of words.
//!
//! Every call starts with the same collective, which carries what the rank means to do. So a rank
//! that leaves, or does something else than the others, is an error everywhere rather than a hang.

#[cfg(feature = "run-directory")]
mod bulk;

use std::cell::Cell;
use std::time::{Duration, Instant};

use mpi::Count;
use mpi::datatype::{Partition, PartitionMut};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

use super::wire::{Reader, Writer};
use crate::RunError;

/// A failure on some rank, as every rank learns of it.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("rank {rank}: {message}")]
pub struct ClusterError {
    pub(super) rank: usize,
    pub(super) message: String,
}

crate::text::debug_as_message!(ClusterError);

impl ClusterError {
    /// The first rank that failed.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// What it reported.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl From<ClusterError> for RunError {
    fn from(ClusterError { rank, message }: ClusterError) -> Self {
        Self::Remote { rank, message }
    }
}

/// What one rank has spent on the exchanges between windows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// The number of exchanges.
    pub exchanges: u64,
    /// The bytes sent to other ranks.
    pub bytes_sent: u64,
    /// The time spent waiting for the slowest rank.
    pub waiting: Duration,
    /// The time spent packing, moving and unpacking.
    pub transfer: Duration,
}

/// What a rank is calling for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Agree,
    Compare,
    Share,
    Trade,
    #[cfg(feature = "run-directory")]
    Broadcast,
    Overflow,
    Leave,
}

pub(crate) struct Transport {
    communicator: SimpleCommunicator,
    /// Once the ranks are out of step, no collective is safe.
    parted: std::cell::OnceCell<ClusterError>,
    /// The time spent in the opening collective of all calls so far.
    pub(super) waited: Cell<Duration>,
}

/// What each rank sent to this one.
pub(super) struct Parcels {
    words: Vec<u64>,
    counts: Vec<Count>,
}

impl Transport {
    pub(super) fn new(communicator: SimpleCommunicator) -> Self {
        Self { communicator, parted: Default::default(), waited: Cell::default() }
    }

    pub(super) fn rank(&self) -> usize {
        self.communicator.rank() as usize
    }

    pub(super) fn ranks(&self) -> usize {
        self.communicator.size() as usize
    }

    /// Sends each rank what `pack` writes for it.
    pub(super) fn all_to_all(
        &self,
        purpose: Purpose,
        mut pack: impl FnMut(usize, &mut Writer),
    ) -> Result<Parcels, ClusterError> {
        let (mut outgoing, mut lengths) = (Writer::default(), Vec::new());
        for rank in 0..self.ranks() {
            let start = outgoing.0.len();
            pack(rank, &mut outgoing);
            lengths.push(outgoing.0.len() - start);
        }
        // MPI counts in 32 bits, and this keeps the receivers' totals in range too.
        let fits = lengths.iter().all(|&length| length <= Count::MAX as usize / self.ranks());
        let sent: Vec<Count> = lengths.iter().map(|&length| length as Count).collect();
        let counts = self.announce(if fits { purpose } else { Purpose::Overflow }, &sent)?;
        let mut words = vec![0u64; counts.iter().sum::<Count>() as usize];
        self.communicator.all_to_all_varcount_into(
            &Partition::new(&outgoing.0[..], &sent[..], starts(&sent)),
            &mut PartitionMut::new(&mut words[..], &counts[..], starts(&counts)),
        );
        Ok(Parcels { words, counts })
    }

    /// Tells each rank the purpose and the length of its parcel, and learns theirs.
    fn announce(&self, purpose: Purpose, lengths: &[Count]) -> Result<Vec<Count>, ClusterError> {
        if let Some(error) = self.parted.get() {
            return Err(error.clone());
        }
        let ours: Vec<Count> =
            lengths.iter().flat_map(|&length| [purpose as Count, length]).collect();
        let mut theirs = vec![0; ours.len()];
        let began = Instant::now();
        self.communicator.all_to_all_into(&ours[..], &mut theirs[..]);
        self.waited.set(self.waited.get() + began.elapsed());

        let (headers, _) = theirs.as_chunks::<2>();
        let first =
            |found: &dyn Fn(Count) -> bool| headers.iter().position(|&[purpose, _]| found(purpose));
        let faults = [
            (first(&|purpose| purpose == Purpose::Leave as Count), "left the run early"),
            (
                first(&|purpose| purpose == Purpose::Overflow as Count),
                "has too much to send at once",
            ),
            (first(&|purpose| purpose != headers[0][0]), "made another call than rank 0"),
        ];
        match faults.into_iter().find_map(|(rank, message)| Some((rank?, message.into()))) {
            Some((rank, message)) => {
                Err(self.parted.get_or_init(|| ClusterError { rank, message }).clone())
            }
            None => Ok(headers.iter().map(|&[_, length]| length).collect()),
        }
    }

    /// Gives every rank the first `failure` of any.
    pub(super) fn first_failure(&self, failure: Option<String>) -> Result<(), ClusterError> {
        let parcels = self.all_to_all(Purpose::Agree, |_, parcel| {
            failure.iter().for_each(|message| parcel.text(message));
        })?;
        match parcels.iter().enumerate().find(|(_, parcel)| !parcel.is_empty()) {
            Some((rank, mut parcel)) => Err(ClusterError { rank, message: parcel.text() }),
            None => Ok(()),
        }
    }

    /// Fails unless every rank has rank 0's `value`, which is its `what`.
    pub(super) fn compare(&self, value: u64, what: &str) -> Result<(), ClusterError> {
        let parcels = self.all_to_all(Purpose::Compare, |_, parcel| parcel.word(value))?;
        match parcels.words.iter().position(|&theirs| theirs != parcels.words[0]) {
            Some(rank) => {
                Err(ClusterError { rank, message: format!("has another {what} than rank 0") })
            }
            None => Ok(()),
        }
    }

    /// Adds up each of `values` over the ranks.
    pub(super) fn sum<const N: usize>(&self, values: [u64; N]) -> Result<[u64; N], ClusterError> {
        let parcels = self.all_to_all(Purpose::Share, |_, parcel| parcel.0.extend(values))?;
        Ok(std::array::from_fn(|place| parcels.words.iter().skip(place).step_by(N).sum()))
    }
}

impl Drop for Transport {
    fn drop(&mut self) {
        // Finalizing MPI would wait for ranks that are waiting for this one.
        if std::thread::panicking() && self.ranks() > 1 {
            self.communicator.abort(101);
        }
        let _ = self.announce(Purpose::Leave, &vec![0; self.ranks()]);
    }
}

impl Parcels {
    /// In the order of the ranks.
    pub(super) fn iter(&self) -> impl Iterator<Item = Reader<'_>> {
        let bounds = starts(&self.counts).into_iter().zip(&self.counts);
        bounds.map(|(start, &count)| Reader(&self.words[start as usize..][..count as usize]))
    }
}

pub(super) fn starts(counts: &[Count]) -> Vec<Count> {
    counts.iter().scan(0, |next, &count| Some(std::mem::replace(next, *next + count))).collect()
}
