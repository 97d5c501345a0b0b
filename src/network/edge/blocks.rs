//! Gives the synapses of a rule their delays and weights, block by block.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::rule::{BLOCK, Connector};
use super::{Edge, Setting};
use crate::cpu::zeroed;
use crate::network::Corrections;
use crate::network::projection::{Delays, Projection, Values};
use crate::network::rows::Span;
use crate::parallel;
use crate::random::{Purpose, SeededRng};

impl Edge {
    pub(super) fn draw_by_rule(
        &self,
        connector: &Connector,
        setting: Setting<'_>,
    ) -> (Projection, Vec<Span>, Corrections) {
        let [_, receivers] = self.sizes(setting.modules);
        let (targets, spans) = connector.draw(receivers, setting.threads);
        // The weights are independent of the rest, so they need not move when the rows are sorted.
        let (weights, corrections) = self.weights_in_blocks(setting);
        let delays = self.delays_in_blocks(setting);
        let mut projection = Projection { targets, weights, delays, ..Projection::default() };
        projection.sort_by_delay(&spans, setting.threads);
        (projection, spans, corrections)
    }

    fn weights_in_blocks(&self, setting: Setting<'_>) -> (Values, Corrections) {
        let (weight, count) = (self.drawn_weight(), self.synapse_count());
        let bound = setting.modules[self.to.index()].weight_bound();
        let stream =
            |block| SeededRng::block(setting.seed, Purpose::EdgeWeights, setting.index, block);
        let mut corrections = Corrections::default();
        if weight.is_fixed() {
            let same = weight.draw(bound, &mut stream(0), &mut corrections);
            corrections.above_max *= count as u64;
            return (Values::Same(same), corrections);
        }
        let (weights, corrected) = fill(count, setting.threads, |block, weights| {
            let (mut rng, mut corrections) = (stream(block), Corrections::default());
            weights.fill_with(|| weight.draw(bound, &mut rng, &mut corrections));
            corrections
        });
        corrected.into_iter().for_each(|more| corrections += more);
        (Values::Each(weights), corrections)
    }

    fn delays_of_block(&self, setting: Setting<'_>, block: usize) -> impl FnMut() -> f64 {
        let (adjust, mut travel) = (self.adjust(), self.travel(setting, block));
        move || adjust(travel())
    }

    fn delays_in_blocks(&self, setting: Setting<'_>) -> Delays {
        if !self.has_varied_delays() {
            return Delays::Same(self.delays_of_block(setting, 0)());
        }
        if let Some(step) = self.delay_step {
            let (counts, fit) = fill(self.synapse_count(), setting.threads, |block, counts| {
                let mut delay = self.delays_of_block(setting, block);
                counts.fill_with(|| (delay() / step + 0.5) as u16);
                !counts.contains(&u16::MAX)
            });
            if !fit.contains(&false) {
                return Delays::Steps { step, counts };
            }
        }
        let (own, _) = fill(self.synapse_count(), setting.threads, |block, delays| {
            delays.fill_with(self.delays_of_block(setting, block));
        });
        Delays::Each { travel: 0.0, own }
    }

    pub(super) fn shortest_delay_in_blocks(&self, setting: Setting<'_>) -> f64 {
        let (count, bound) = (self.synapse_count(), self.adjust()(self.least_travel(setting)));
        let blocks: Vec<_> = (0..count.div_ceil(BLOCK)).collect();
        let is_found = AtomicBool::new(false);
        let shortest = parallel::map(&blocks, setting.threads, |&block| {
            if is_found.load(Ordering::Relaxed) {
                return bound;
            }
            let delays = std::iter::repeat_with(self.delays_of_block(setting, block));
            let shortest =
                delays.take(BLOCK.min(count - block * BLOCK)).fold(f64::INFINITY, f64::min);
            is_found.fetch_or(shortest == bound, Ordering::Relaxed);
            shortest
        });
        shortest.into_iter().fold(f64::INFINITY, f64::min)
    }
}

/// An array of `len` items, whose numbered blocks `fill_block` writes. Gives its results too.
fn fill<T: Copy + Default + Send, R: Send>(
    len: usize,
    threads: usize,
    fill_block: impl Fn(usize, &mut [T]) -> R + Sync,
) -> (Arc<[T]>, Vec<R>) {
    let mut items = zeroed(len);
    let blocks = Arc::make_mut(&mut items).chunks_mut(BLOCK).enumerate();
    let results = parallel::map_owned(blocks, threads, |(block, items)| fill_block(block, items));
    (items, results)
}
