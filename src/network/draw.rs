//! Draws the share of a network that one process holds.

use std::cmp::Reverse;
use std::sync::Arc;

use super::axons::{Axons, Tract};
use super::edge::Setting;
use super::projection::Projection;
use super::rows::Span;
use super::wiring::Wiring;
use super::{BuildError, Corrections, Drawn, Edge, ModuleId, Network, Outline, Part};
use crate::parallel;

/// The synapses for each thread from which threads share one edge.
const WORTH_SHARING: usize = 50_000;

/// A process's share of a group: it is number `index` of the `count` that hold it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Share {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Share {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };

    /// Among how many of the `workers` to share a group that has this `fraction` of all the work.
    pub(crate) fn needed(fraction: f64, workers: usize) -> usize {
        // A little over one worker's share is evened out by the other groups.
        ((fraction * workers as f64 - 0.25).ceil() as usize).max(1)
    }
}

/// What a process needs of an edge: the rows if it holds the sender, and the synapses too if it
/// holds the receiver.
#[derive(Default)]
struct DrawnEdge {
    spans: Vec<Span>,
    projection: Option<Projection>,
    corrections: Corrections,
}

impl Network {
    /// Draws what the groups need of which this process has a `share`, by default on all its `cores`.
    pub(crate) fn draw(
        outline: Outline,
        cores: usize,
        share: impl Fn(usize) -> Option<Share> + Sync,
    ) -> Result<Self, BuildError> {
        let description = &outline.description;
        let threads = outline.threads_for_building(description.threads.unwrap_or(cores));
        let share = |module: ModuleId| share(outline.grouping.seats[module.index()].group);
        let edges = draw_edges(&outline, threads, |module| share(module).is_some());

        let mut leaving: Vec<_> = outline.modules().map(|it| (it.id(), Vec::new())).collect();
        let (mut projections, mut corrected) = (Vec::with_capacity(edges.len()), Vec::new());
        for ((index, edge), drawn) in description.edges.iter().enumerate().zip(edges) {
            let tract = Tract {
                edge: index as u32,
                group: outline.grouping.seats[edge.to.index()].group as u32,
                delay: outline.shortest_delay(index),
            };
            leaving[edge.from.index()].1.push((tract, drawn.spans));
            projections.push(drawn.projection);
            // Of the processes that share a module, the first counts for all.
            if share(edge.to).is_some_and(|share| share.index == 0) {
                corrected.push((edge.from, Some(index), drawn.corrections));
            }
        }
        let drawn = parallel::map(&leaving, threads, |(id, leaving)| {
            let module = share(*id).map(|_| outline.module_at(id.index()))?;
            let (wiring, corrections) = Wiring::draw(module, outline.seed(), id.index());
            Some((Arc::new(Part { wiring, axons: Axons::new(module.size, leaving) }), corrections))
        });
        let inside = drawn.iter().zip(&leaving);
        corrected.extend(inside.filter_map(|(drawn, it)| Some((it.0, None, drawn.as_ref()?.1))));
        let corrections = add_up(&outline, corrected)?;
        let parts = drawn.into_iter().map(|drawn| drawn.map(|(part, _)| part)).collect();
        Ok(Self(Arc::new(Drawn { outline, parts, projections, corrections })))
    }
}

fn draw_edges(
    outline: &Outline,
    threads: usize,
    holds: impl Fn(ModuleId) -> bool + Sync,
) -> Vec<DrawnEdge> {
    outline.map_edges(threads, |edge, setting| {
        let mut drawn = DrawnEdge::default();
        if holds(edge.to) {
            let (projection, spans, corrections) =
                Projection::draw(edge, setting, outline.run_order(edge));
            drawn = DrawnEdge { spans, projection: Some(projection), corrections };
        } else if holds(edge.from) {
            drawn.spans = edge.spans(setting);
        }
        drawn
    })
}

impl Outline {
    /// Calls `job` on each edge, and gives the results in order. The `threads` share each large edge
    /// that can be shared, and then take the others side by side.
    pub(super) fn map_edges<R: Send>(
        &self,
        threads: usize,
        job: impl Fn(&Edge, Setting<'_>) -> R + Sync,
    ) -> Vec<R> {
        // The largest first, so that the threads end together.
        let mut turns: Vec<usize> = (0..self.edges().len()).collect();
        turns.sort_by_key(|&edge| Reverse(self.edge_at(edge).synapse_count()));
        let (shared, whole): (Vec<_>, Vec<_>) = turns.into_iter().partition(|&edge| {
            let edge = self.edge_at(edge);
            edge.is_drawn_in_blocks() && edge.synapse_count() >= WORTH_SHARING * threads
        });
        let run = |index, threads| {
            (index, job(self.edge_at(index), Setting { threads, ..self.setting(index) }))
        };
        let mut results: Vec<_> = shared.into_iter().map(|index| run(index, threads)).collect();
        results.extend(parallel::map(&whole, threads, |&index| run(index, 1)));
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

/// Adds up the corrections of modules and of the edges that leave them, or in strict mode refuses
/// the first.
fn add_up(
    outline: &Outline,
    mut corrected: Vec<(ModuleId, Option<usize>, Corrections)>,
) -> Result<Corrections, BuildError> {
    corrected.retain(|(.., corrections)| !corrections.is_empty());
    corrected.sort_by_key(|&(module, edge, _)| (module, edge));
    let mut total = Corrections::default();
    for (module, edge, corrections) in corrected {
        if outline.description.strict {
            let module = || outline.module_place(module.index());
            let place = edge.map_or_else(module, |edge| outline.edge_place(edge));
            return Err(BuildError::Corrected { place, corrections });
        }
        total += corrections;
    }
    Ok(total)
}
