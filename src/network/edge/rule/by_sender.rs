//! The rules that draw their synapses in the order of the rows.

use std::ops::Range;

use super::sample::Sampler;
use super::{BLOCK, Connector, Rule};
use crate::network::indices::{Indices, IndicesMut};
use crate::network::rows::Span;
use crate::parallel;
use crate::random::Purpose;

pub(super) struct Block {
    /// Its pairs; or its senders, for a rule that gives each the same number of synapses.
    range: Range<u64>,
    pub(super) count: usize,
}

/// Cuts the numbers below `len` into ranges of `size`.
fn cut(len: u64, size: u64) -> impl Iterator<Item = Range<u64>> {
    (0..len.div_ceil(size)).map(move |at| at * size..(at * size).saturating_add(size).min(len))
}

impl Connector {
    pub(super) fn blocks(&self) -> Vec<Block> {
        let pairs = self.pairs.len();
        let of_senders = |degree: usize| {
            let block = |range: Range<u64>| Block {
                count: (range.end - range.start) as usize * degree,
                range,
            };
            cut(self.pairs.senders.len() as u64, (BLOCK / degree).max(1) as u64)
                .map(block)
                .collect()
        };
        let by_chance = |probability: f64| {
            let mut rng = self.stream(Purpose::RuleCounts, 0);
            let block = |range: Range<u64>| Block {
                count: rng.binomial(range.end - range.start, probability) as usize,
                range,
            };
            cut(pairs, (BLOCK as f64 / probability) as u64).map(block).collect()
        };
        match self.rule {
            _ if self.rule.asks_for_none() => Vec::new(),
            Rule::InDegree(_) => Vec::new(),
            Rule::Total(count) => self.share_out(count as u64),
            Rule::OutDegree(degree) => of_senders(degree),
            Rule::OneToOne => of_senders(1),
            Rule::Probability(probability) => by_chance(probability),
            Rule::AllToAll => by_chance(1.0),
        }
    }

    /// Gives each of `count` synapses to the block of a random pair.
    fn share_out(&self, count: u64) -> Vec<Block> {
        let pairs = self.pairs.len();
        let size = pairs.div_ceil(count.div_ceil(BLOCK as u64));
        let mut blocks: Vec<_> = cut(pairs, size).map(|range| Block { range, count: 0 }).collect();
        let counts_gaps = !self.repeats && count > pairs / 2;
        let mut left = if counts_gaps { pairs - count } else { count };
        let mut rng = self.stream(Purpose::RuleCounts, 0);
        while left > 0 {
            let pair = rng.below_u64(pairs);
            let block = &mut blocks[(pair / size) as usize];
            // Which of a block's pairs are taken does not matter yet, so let them be the first.
            if self.repeats || pair % size >= block.count as u64 {
                block.count += 1;
                left -= 1;
            }
        }
        for block in blocks.iter_mut().filter(|_| counts_gaps) {
            block.count = (block.range.end - block.range.start) as usize - block.count;
        }
        blocks
    }

    pub(super) fn draw_by_sender(&self, size: usize, threads: usize) -> (Indices, Vec<Span>) {
        let blocks = self.blocks();
        let mut targets = Indices::zeroed(blocks.iter().map(|block| block.count).sum(), size);
        let mut rest = targets.open();
        let jobs = blocks.iter().enumerate().map(|(index, it)| (index, it, rest.take(it.count)));
        let rows = parallel::map_owned(jobs, threads, |(index, block, targets)| {
            self.draw_block(index, block, targets)
        });
        let mut spans: Vec<Span> = Vec::new();
        for (sender, len) in rows.into_iter().flatten() {
            let start = spans.last().map_or(0, |last| last.end);
            match spans.last_mut() {
                Some(last) if last.sender == sender => last.end += len,
                _ => spans.push(Span { sender, start, end: start + len }),
            }
        }
        (targets, spans)
    }

    /// Gives each sender that has synapses in the block, with their number.
    fn draw_block(
        &self,
        index: usize,
        block: &Block,
        mut targets: IndicesMut<'_>,
    ) -> Vec<(u32, u32)> {
        let (mut rng, mut sampler) = (self.stream(Purpose::RuleEnds, index), Sampler::default());
        let (pairs, Range { start, end }) = (&self.pairs, block.range.clone());
        let senders = (start..end).map(|row| pairs.senders.start + row as usize);
        let mut rows = Vec::new();
        match self.rule {
            Rule::OneToOne => {
                targets.fill((start..end).map(|row| (pairs.receivers.start as u64 + row) as u32));
                rows.extend(senders.map(|sender| (sender as u32, 1)));
            }
            Rule::OutDegree(degree) => {
                for sender in senders {
                    let partners = pairs.receivers_of(sender);
                    let chosen =
                        sampler.choose_sorted(degree, partners.len, self.repeats, &mut rng);
                    targets.take(degree).fill(chosen.iter().map(|&choice| partners.get(choice)));
                    rows.push((sender as u32, degree as u32));
                }
            }
            _ => {
                let mut rest =
                    sampler.choose_sorted(block.count, end - start, self.repeats, &mut rng);
                while let Some(&pair) = rest.first() {
                    let (sender, first) = pairs.locate(start + pair);
                    let partners = pairs.receivers_of(sender);
                    let choices = rest.iter().map(|&pair| start + pair - first);
                    let len = choices.clone().take_while(|&choice| choice < partners.len).count();
                    targets.take(len).fill(choices.map(|choice| partners.get(choice)));
                    rows.push((sender as u32, len as u32));
                    rest = &rest[len..];
                }
            }
        }
        rows
    }
}
