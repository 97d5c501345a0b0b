//! Sorts the synapses that end in a module into bundles, one for each rule.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Kept, Piece, Plasticity, Seat};
use crate::learning::Assignment;
use crate::learning::bundle::{Control, Incoming, Inner, Layout, Shelf};
use crate::network::projection::Projection;
use crate::network::rows::sort_into_rows;
use crate::network::wiring::Wiring;
use crate::{Class, Network};

/// A bundle whose synapses are still being collected.
struct Draft<'a> {
    rules: Assignment,
    /// Of the module's rows.
    inside: Range<usize>,
    edges: Vec<(&'a Projection, Range<usize>)>,
    slots: usize,
}

impl Plasticity {
    /// For the module with this `index`, and all the `edges` that end in it, in ascending order.
    pub(in crate::engine) fn new<'a>(
        network: &Network,
        index: usize,
        wiring: &Wiring,
        edges: impl ExactSizeIterator<Item = (usize, &'a Projection)>,
    ) -> Self {
        let (outline, rows) = (network.outline(), &wiring.rows);
        let (module, edge_count) = (outline.module_at(index), edges.len());
        let mut drafts = Vec::new();
        let inside = module.has_rules().then(|| {
            let last_excitatory = module.count(Class::Excitatory).checked_sub(1);
            let boundary = || last_excitatory.map_or(0, |neuron| rows.range(neuron).end);
            let pieces = split(module.rules.clone(), module.synapse_count() as usize, boundary);
            let pieces = pieces.into_iter().map(|(rules, synapses)| {
                let bundle = draft_for(&mut drafts, rules);
                drafts[bundle].inside = synapses.clone();
                Piece { synapses, first: Seat { bundle, number: 0 } }
            });
            Kept::new(Shelf::Inside, pieces.collect(), Vec::new())
        });
        let edges = edges.filter_map(|(edge, projection)| {
            let boundary = || outline.excitatory_synapses(edge);
            let pieces = split(outline.edge_rules(edge)?, projection.len(), boundary);
            let pieces = pieces.into_iter().map(|(rules, synapses)| {
                let bundle = draft_for(&mut drafts, rules);
                let draft = &mut drafts[bundle];
                let first = Seat { bundle, number: draft.slots };
                draft.edges.push((projection, synapses.clone()));
                draft.slots += synapses.len();
                Piece { synapses, first }
            });
            Some((
                edge as u32,
                Kept::new(Shelf::Edges, pieces.collect(), network.places_in_edge(edge)),
            ))
        });
        let (edges, kept_edges): (Vec<_>, _) = edges.unzip();

        let weights = inside.as_ref().map(|_| wiring.signed_weights(module)).unwrap_or_default();
        let bundle = |draft: &Draft<'_>| {
            let own = rows.pairs(module.size).take(draft.inside.end).skip(draft.inside.start);
            let inner = own.zip(0..).map(|((sender, target), synapse)| {
                (target, Inner { synapse, sender: sender as u32 })
            });
            let targets = draft.edges.iter().flat_map(|(it, own)| it.targets(own.clone()).iter());
            let mut slots = Vec::with_capacity(draft.slots);
            for (projection, own) in &draft.edges {
                slots.extend(own.clone().map(|synapse| projection.weights().get(synapse)));
            }
            draft.rules.bundle(Layout {
                neurons: module.size,
                max_weight: module.weight_bound(),
                inside: weights[draft.inside.clone()].to_vec(),
                slots,
                incoming: incoming(module.size, inner),
                incoming_slots: incoming(module.size, targets.zip(0..)),
            })
        };
        Self {
            bundles: drafts.iter().map(bundle).collect(),
            names: drafts.iter().map(|draft| draft.rules.name()).collect(),
            is_uniform: drafts.len() == 1 && edges.len() == edge_count,
            can_fail: drafts.iter().any(|draft| draft.rules.nearest().is_none()),
            inside,
            edges,
            kept_edges,
        }
    }
}

impl Kept {
    fn new(shelf: Shelf, pieces: SmallVec<[Piece; 2]>, places: Vec<u32>) -> Self {
        Self { shelf, pieces, places, control: Control::default() }
    }
}

/// Cuts `count` synapses at the `boundary` between the classes of their senders, if their rules differ.
fn split(
    [excitatory, inhibitory]: [Assignment; 2],
    count: usize,
    boundary: impl FnOnce() -> usize,
) -> Vec<(Assignment, Range<usize>)> {
    if excitatory == inhibitory {
        return vec![(excitatory, 0..count)];
    }
    let boundary = boundary();
    vec![(excitatory, 0..boundary), (inhibitory, boundary..count)]
}

fn draft_for(drafts: &mut Vec<Draft<'_>>, rules: Assignment) -> usize {
    drafts.iter().position(|draft| draft.rules == rules).unwrap_or_else(|| {
        drafts.push(Draft { rules, inside: 0..0, edges: Vec::new(), slots: 0 });
        drafts.len() - 1
    })
}

fn incoming<T: Copy + Default>(
    neurons: usize,
    by_target: impl Iterator<Item = (usize, T)> + Clone,
) -> Incoming<T> {
    let (starts, synapses) = sort_into_rows(neurons, by_target);
    Incoming { starts, synapses }
}
