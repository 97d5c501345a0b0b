//! Saves a distributed run as one snapshot file, and restores one on any number of ranks.
//!
//! Only rank 0 touches the file, which passes through it a piece at a time.

use std::io::{self, Read, Write};

use super::transport::Purpose;
use super::{ClusterEngine, ClusterError};
use crate::SnapshotError;
use crate::engine::queue::Delivery;
use crate::engine::state::records::{Owner, Reader};
use crate::engine::state::saved::Run;
use crate::snapshot::stream::Framed;

impl ClusterEngine<'_> {
    /// Writes a snapshot with each rank's `attachment` to rank 0's `file`. *Collective*, but only
    /// rank 0 learns that a write has failed.
    pub(crate) fn save(&self, attachment: &[u8], file: impl Write) -> io::Result<()> {
        let cluster = self.exchange.cluster;
        let share = self.engine.whole(self.engine.capture_share());
        let share = cluster.agree(share).map_err(io::Error::other)?;
        let records = share.write(cluster.rank(), attachment, Vec::new());
        drop(share);
        let [total] = cluster.transport.sum([records.len() as u64]).map_err(io::Error::other)?;
        let mut file = Framed::begin(file, total);
        let funnelled = cluster.transport.funnel(&records, |piece| {
            if let Ok(Err(error)) = file.as_mut().map(|file| file.write_all(piece)) {
                file = Err(error);
            }
        });
        funnelled.map_err(io::Error::other)?;
        file?.finish()
    }

    /// Brings a new engine to the state in rank 0's `records`. Gives this rank's attachment, if a
    /// rank of its number wrote one. *Collective.*
    pub(crate) fn restore(&mut self, records: impl Read) -> Result<Option<Vec<u8>>, ClusterError> {
        let (run, attachment) = self.read_share(records)?;
        let restored = run
            .check_model(&self.engine)
            .and_then(|()| self.engine.restore_share(&run).map_err(SnapshotError::misfit));
        self.exchange.cluster.agree(restored)?;
        self.send_again(&run)?;
        Ok(attachment)
    }

    fn read_share(&self, records: impl Read) -> Result<(Run, Option<Vec<u8>>), ClusterError> {
        let (cluster, outline) = (self.exchange.cluster, self.network().outline());
        // What the model has no place for goes to rank 0, which refuses it.
        let holders = |module: Option<usize>| {
            let seat = module.and_then(|module| outline.grouping.seats.get(module));
            seat.map_or(&[0][..], |seat| self.exchange.deal.holders(seat.group))
        };
        let holds = |module| holders(module).contains(&cluster.rank());
        let mut reader = Reader::new(cluster.rank(), |owner| match owner {
            Owner::Module(index) => holds(Some(index)),
            Owner::Stimulus(index) => {
                holds(self.engine.stimulated_module(index).map(|module| module.index()))
            }
            Owner::Sender(neuron) => {
                let is_known = (neuron as usize) < outline.neuron_count();
                holders(is_known.then(|| outline.locate(neuron).0.index()))[0] == cluster.rank()
            }
        });
        // The start of a record whose end is yet to come; `None` after a malformed one.
        let mut unread = Some(Vec::new());
        cluster.transport.broadcast(records, |piece| {
            unread = unread.take().and_then(|mut bytes| {
                bytes.extend_from_slice(piece);
                let taken = bytes.len() - reader.read(&bytes)?.len();
                bytes.drain(..taken);
                Some(bytes)
            });
        })?;
        cluster.agree(unread.filter(Vec::is_empty).ok_or(SnapshotError::Altered))?;
        Ok(reader.finish())
    }

    /// Only the rank of a spike's sender knows its rows, and only those of a receiver its delays.
    fn send_again(&self, run: &Run) -> Result<(), ClusterError> {
        let (cluster, deal) = (self.exchange.cluster, &self.exchange.deal);
        let mut spikes = vec![Vec::new(); cluster.ranks()];
        let sent = self.engine.send_again(run, |group, spike| {
            deal.holders(group).iter().for_each(|&rank| spikes[rank].push(spike));
        });
        cluster.agree(sent.map_err(SnapshotError::misfit))?;
        let parcels = cluster
            .transport
            .all_to_all(Purpose::Share, |rank, parcel| parcel.list(&spikes[rank]))?;
        let outline = self.network().outline();
        for spike in parcels.iter().flat_map(|mut parcel| parcel.list::<_, Delivery>()) {
            let receiver = outline.edge_at(spike.edge as usize).to;
            self.engine.receive_again(outline.grouping.seats[receiver.index()].group, spike);
        }
        Ok(())
    }
}
