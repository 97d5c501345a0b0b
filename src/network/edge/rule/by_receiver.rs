//! The fixed in-degree, which is drawn by receiver and stored by sender.
//!
//! The senders are drawn twice, to count them and then to fill their rows, so that no list of
//! pairs is held.

use std::ops::Range;

use super::sample::Sampler;
use super::{BLOCK, Connector};
use crate::network::indices::{Indices, IndicesMut};
use crate::network::rows::{Dealer, Span};
use crate::parallel;
use crate::random::Purpose;

/// A thread keeps a count and a slice for each sender, which is worth it from this many synapses on.
const FEWEST_A_SENDER: usize = 8;

impl Connector {
    pub(super) fn draw_by_receiver(
        &self,
        degree: usize,
        size: usize,
        threads: usize,
    ) -> (Indices, Vec<Span>) {
        let (senders, receivers) = (&self.pairs.senders, &self.pairs.receivers);
        let count = degree * receivers.len();
        let blocks =
            if count == 0 { 0 } else { receivers.len().div_ceil(receivers_a_block(degree)) };
        let mut targets = Indices::zeroed(count, size);
        let parts = threads.min(blocks).min(count / (FEWEST_A_SENDER * senders.len()).max(1));
        if parts == 0 {
            let mut drawn = Vec::with_capacity(count);
            self.visit(degree, 0..blocks, |sender, _| drawn.push(sender));
            let (mut dealer, mut open) =
                (Dealer::new(drawn.iter().copied(), senders.end), targets.open());
            for (at, sender) in drawn.into_iter().enumerate() {
                open.set(dealer.deal(sender), (receivers.start + at / degree) as u32);
            }
            return (targets, dealer.into_spans());
        }

        let parts: Vec<_> =
            (0..parts).map(|at| blocks * at / parts..blocks * (at + 1) / parts).collect();
        let counts = parallel::map(&parts, threads, |blocks| {
            let mut counts = vec![0u32; senders.len()];
            self.visit(degree, blocks.clone(), |sender, _| {
                counts[sender as usize - senders.start] += 1
            });
            counts
        });
        let (mut spans, mut start) = (Vec::new(), 0);
        for (row, sender) in senders.clone().enumerate() {
            let end = start + counts.iter().map(|counts| counts[row]).sum::<u32>();
            spans.extend((end > start).then_some(Span { sender: sender as u32, start, end }));
            start = end;
        }
        match targets.open() {
            IndicesMut::Narrow(all) => self.fill_rows(degree, &parts, &counts, all, |it| it as u16),
            IndicesMut::Wide(all) => self.fill_rows(degree, &parts, &counts, all, |it| it),
        }
        (targets, spans)
    }

    /// Each of the `parts` fills its own piece of every row, whose length is in its `counts`.
    fn fill_rows<T: Send>(
        &self,
        degree: usize,
        parts: &[Range<usize>],
        counts: &[Vec<u32>],
        mut targets: &mut [T],
        narrow: impl Fn(u32) -> T + Sync,
    ) {
        let senders = &self.pairs.senders;
        let mut pieces: Vec<_> = parts.iter().map(|_| Vec::with_capacity(senders.len())).collect();
        for row in 0..senders.len() {
            for (pieces, counts) in pieces.iter_mut().zip(counts) {
                let piece = targets.split_off_mut(..counts[row] as usize);
                pieces.push(piece.unwrap_or_default().iter_mut());
            }
        }
        parallel::map_owned(parts.iter().zip(pieces), parts.len(), |(blocks, mut pieces)| {
            self.visit(degree, blocks.clone(), |sender, receiver| {
                if let Some(target) = pieces[sender as usize - senders.start].next() {
                    *target = narrow(receiver);
                }
            });
        });
    }

    /// Calls `visit` with the sender and the receiver of each synapse of some `blocks`.
    #[inline]
    fn visit(&self, degree: usize, blocks: Range<usize>, mut visit: impl FnMut(u32, u32)) {
        let (mut sampler, size) = (Sampler::default(), receivers_a_block(degree));
        for block in blocks {
            let mut rng = self.stream(Purpose::RuleEnds, block);
            for receiver in self.pairs.receivers.clone().skip(block * size).take(size) {
                let partners = self.pairs.senders_of(receiver);
                for &choice in sampler.choose(degree, partners.len, self.repeats, &mut rng) {
                    visit(partners.get(choice), receiver as u32);
                }
            }
        }
    }
}

fn receivers_a_block(degree: usize) -> usize {
    (BLOCK / degree.max(1)).max(1)
}
