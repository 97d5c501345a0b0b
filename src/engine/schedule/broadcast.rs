//! Draws a generator's spikes a window ahead, for all the slices of its module.

use std::collections::VecDeque;
use std::sync::Arc;

use super::mailbox::Mailboxes;
use crate::RunError;
use crate::engine::group::Attached;
use crate::engine::queue::{Rank, Stamp};
use crate::stimulus::spikes::Spikes;
use crate::stimulus::train::Train;

/// The spikes of one stretch: few enough to be still in the cache when the slices read them.
const MOST: usize = 1 << 15;

pub(in crate::engine) struct Broadcast {
    stimulus: Attached,
    group: usize,
    train: Train,
    /// The last few stretches, whose room is used again once the slices have read them.
    sent: VecDeque<Arc<Spikes>>,
}

impl Broadcast {
    pub(super) fn new(stimulus: Attached, group: usize, train: Train) -> Self {
        Self { stimulus, group, train, sent: VecDeque::new() }
    }

    pub(in crate::engine) fn parts(&mut self) -> (&Attached, &mut Train) {
        (&self.stimulus, &mut self.train)
    }

    /// The slices have all the spikes before this.
    pub(super) fn next_time(&self) -> f64 {
        self.train.next().time
    }

    /// The times of the first and the last spike of the last stretch.
    pub(super) fn last_stretch(&self) -> Option<(f64, f64)> {
        let times = self.sent.back()?.times();
        Some((times[0], times[times.len() - 1]))
    }

    /// Sends some of the spikes before `until`, unless the slices, which run up to `end` meanwhile,
    /// have not begun on the last ones. Gives their number.
    pub(super) fn run(
        &mut self,
        end: f64,
        until: f64,
        mailboxes: &Mailboxes,
    ) -> Result<usize, (Stamp, RunError)> {
        if self.next_time() >= until || self.last_stretch().is_some_and(|(first, _)| first >= end) {
            return Ok(0);
        }
        let read = self.sent.pop_front_if(|oldest| Arc::strong_count(oldest) == 1);
        let mut spikes = read.and_then(Arc::into_inner).unwrap_or_default();
        spikes.clear();
        self.train.draw(until, MOST, &mut spikes).map_err(|error| {
            let stamp = Rank::stimulus(self.stimulus.id.index(), 0).at(self.next_time());
            (stamp, self.stimulus.fault(error))
        })?;
        let (count, spikes) = (spikes.len(), Arc::new(spikes));
        mailboxes.relay(self.group, self.stimulus.id, &spikes);
        self.sent.push_back(spikes);
        Ok(count)
    }
}
