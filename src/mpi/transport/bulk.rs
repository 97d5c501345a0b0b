//! Moves many bytes to or from rank 0, a piece at a time.

use std::io::Read;

use mpi::Count;
use mpi::traits::{Communicator, Destination, Root, Source};

use super::{ClusterError, Purpose, Transport};

/// In bytes: enough to hide the latency of any network.
const PIECE: usize = 1 << 20;

impl Transport {
    /// Hands every rank all that rank 0 reads from its `source`, in pieces.
    pub(crate) fn broadcast(
        &self,
        mut source: impl Read,
        mut take: impl FnMut(&[u8]),
    ) -> Result<(), ClusterError> {
        let (mut piece, mut failure) = (Vec::new(), None);
        loop {
            piece.clear();
            if self.rank() == 0 && failure.is_none() {
                failure = source.by_ref().take(PIECE as u64).read_to_end(&mut piece).err();
            }
            let lengths = vec![piece.len() as Count; self.ranks()];
            piece.resize(self.announce(Purpose::Broadcast, &lengths)?[0] as usize, 0);
            if piece.is_empty() {
                return self.first_failure(failure.map(|error| error.to_string()));
            }
            self.communicator.process_at_rank(0).broadcast_into(&mut piece[..]);
            take(&piece);
        }
    }

    /// Hands rank 0 the `bytes` of every rank, in pieces and in the order of the ranks.
    pub(crate) fn funnel(
        &self,
        bytes: &[u8],
        mut take: impl FnMut(&[u8]),
    ) -> Result<(), ClusterError> {
        let lengths =
            self.all_to_all(Purpose::Share, |_, parcel| parcel.word(bytes.len() as u64))?;
        if self.rank() > 0 {
            // A plain send might pile up at rank 0 before its turn.
            let first = self.communicator.process_at_rank(0);
            bytes.chunks(PIECE).for_each(|piece| first.synchronous_send(piece));
            return Ok(());
        }
        take(bytes);
        for (rank, &length) in (0..).zip(&lengths.words).skip(1) {
            for _ in 0..length.div_ceil(PIECE as u64) {
                take(&self.communicator.process_at_rank(rank).receive_vec::<u8>().0);
            }
        }
        Ok(())
    }
}
