//! The pairs of neurons that an edge may join, numbered by sender and then by receiver.

use std::ops::Range;

pub(in crate::network::edge) struct Pairs {
    pub(super) senders: Range<usize>,
    pub(super) receivers: Range<usize>,
    /// The neurons that are among both, and must not reach themselves.
    loopless: Range<usize>,
}

impl Pairs {
    pub(in crate::network::edge) fn new(
        senders: Range<usize>,
        receivers: Range<usize>,
        forbids_loops: bool,
    ) -> Self {
        let both = senders.start.max(receivers.start)..senders.end.min(receivers.end);
        let loopless =
            if forbids_loops && !both.is_empty() { both } else { senders.end..senders.end };
        Self { senders, receivers, loopless }
    }

    pub(super) fn len(&self) -> u64 {
        self.senders.len() as u64 * self.receivers.len() as u64 - self.loopless.len() as u64
    }

    pub(super) fn leaves_out_any(&self) -> bool {
        !self.loopless.is_empty()
    }

    pub(super) fn receivers_of(&self, sender: usize) -> Partners {
        self.partners(&self.receivers, sender)
    }

    pub(super) fn senders_of(&self, receiver: usize) -> Partners {
        self.partners(&self.senders, receiver)
    }

    fn partners(&self, all: &Range<usize>, neuron: usize) -> Partners {
        let skips = self.loopless.contains(&neuron);
        Partners {
            first: all.start as u64,
            len: (all.len() - usize::from(skips)) as u64,
            skipped: if skips { neuron as u64 } else { u64::MAX },
        }
    }

    /// The sender of a pair, and the number of that sender's first pair.
    pub(super) fn locate(&self, pair: u64) -> (usize, u64) {
        let width = self.receivers.len() as u64;
        let before = (self.loopless.start - self.senders.start) as u64 * width;
        let after = before + self.loopless.len() as u64 * (width - 1);
        let (sender, start, width) = match pair {
            _ if pair < before => (self.senders.start, 0, width),
            _ if pair < after => (self.loopless.start, before, width - 1),
            _ => (self.loopless.end, after, width),
        };
        let rows = (pair - start) / width;
        (sender + rows as usize, start + rows * width)
    }
}

/// The neurons that one neuron may be joined to.
#[derive(Clone, Copy)]
pub(super) struct Partners {
    first: u64,
    pub(super) len: u64,
    skipped: u64,
}

impl Partners {
    #[inline]
    pub(super) fn get(self, choice: u64) -> u32 {
        let neuron = self.first + choice;
        (neuron + u64::from(neuron >= self.skipped)) as u32
    }
}
