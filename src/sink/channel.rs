//! Hands the output of a run to another thread.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use super::{Batch, Flow, Interest, Recorder, Sink, SinkError};

/// How many batches may wait before the run does, which keeps memory bounded.
const BACKLOG: usize = 16;

/// The sending end of a [`channel`].
#[derive(Clone, Debug)]
pub struct Channel {
    interest: Interest,
    sender: SyncSender<Recorder>,
}

/// A sink that sends each batch that holds anything to a receiver, as a [`Recorder`].
///
/// The run waits when the receiver falls behind, and stops when the receiver is dropped. The
/// receiver ends when the sink is dropped.
///
/// ```
/// use lifl::sink::{Interest, channel};
///
/// let (mut sink, batches) = channel(Interest::FIRINGS);
/// let counter = std::thread::spawn(move || {
///     batches.iter().map(|batch| batch.firings().len() as u64).sum::<u64>()
/// });
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// engine.run_until(200.0, &mut sink)?;
/// drop(sink);
/// assert_eq!(counter.join().unwrap(), engine.counts().spikes);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn channel(interest: impl Into<Interest>) -> (Channel, Receiver<Recorder>) {
    let (sender, receiver) = sync_channel(BACKLOG);
    (Channel { interest: interest.into(), sender }, receiver)
}

impl Sink for Channel {
    fn interest(&self) -> Interest {
        self.interest.clone()
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        let mut copy = Recorder::of(self.interest());
        copy.record(batch)?;
        let heard = copy.is_empty() || self.sender.send(copy).is_ok();
        Ok(if heard { Flow::Continue } else { Flow::Stop })
    }
}
