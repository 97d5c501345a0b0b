//! The synapses inside one module.

use std::sync::Arc;

use super::module::Topology;
use super::projection::Values;
use super::rows::Rows;
use super::{Class, Corrections, Module, Synapse, small_world};
use crate::cpu::zeroed;
use crate::random::{Purpose, SeededRng};

#[derive(Clone)]
pub(crate) struct Wiring {
    pub(crate) rows: Rows,
    pub(crate) weights: Weights,
}

/// Weights, with a minus sign where the synapse is inverted.
#[derive(Clone)]
pub(crate) enum Weights {
    /// By the sender's class, then the receiver's.
    ByClass([[f64; 2]; 2]),
    /// In the order of the rows.
    Each(Arc<[f64]>),
}

impl Wiring {
    pub(super) fn draw(module: &Module, seed: u64, index: usize) -> (Self, Corrections) {
        match &module.topology {
            &Topology::SmallWorld { degree, rewiring } => {
                let mut rng = SeededRng::stream(seed, Purpose::Topology, index);
                let rows = small_world::draw(
                    (module.size, module.packs_targets()),
                    degree,
                    rewiring,
                    &mut rng,
                );
                let mut rng = SeededRng::stream(seed, Purpose::ModuleWeights, index);
                let (weights, corrections) = draw_weights(module, &rows, &mut rng);
                (Self { rows, weights }, corrections)
            }
            Topology::Listed(synapses) => {
                let mut starts = Vec::with_capacity(module.size + 1);
                for span in synapses.spans() {
                    starts.resize(span.sender as usize + 1, span.start);
                }
                starts.resize(module.size + 1, synapses.len() as u32);
                let rows = Rows::listed(starts, synapses.rows().targets.clone(), module.size);
                let weights = match synapses.rows().weights() {
                    Values::Same(weight) => std::iter::repeat_n(*weight, synapses.len()).collect(),
                    Values::Each(weights) => Arc::clone(weights),
                };
                (Self { rows, weights: Weights::Each(weights) }, Corrections::default())
            }
        }
    }

    /// The signed weight of every synapse, in the order of the rows.
    pub(crate) fn signed_weights(&self, module: &Module) -> Arc<[f64]> {
        match &self.weights {
            Weights::Each(weights) => Arc::clone(weights),
            Weights::ByClass(table) => {
                for_each_synapse(module, &self.rows, |from, to| table[from][to])
            }
        }
    }

    pub(super) fn synapses(&self, module: &Module) -> Vec<Synapse> {
        let weights = self.signed_weights(module);
        let pairs = self.rows.pairs(module.size).zip(weights.iter());
        pairs
            .map(|((from, to), &weight)| Synapse::new(from, to, 0.0).with_signed_weight(weight))
            .collect()
    }
}

fn draw_weights(module: &Module, rows: &Rows, rng: &mut SeededRng) -> (Weights, Corrections) {
    let (table, bound) = (module.weights(), module.weight_bound());
    if !module.has_varied_weights() {
        let mut corrections = Corrections::default();
        let fixed =
            table.clone().map(|row| row.map(|weight| weight.draw(bound, rng, &mut corrections)));
        // Otherwise the corrections are counted synapse by synapse below.
        if corrections.is_empty() {
            return (Weights::ByClass(fixed), corrections);
        }
    }
    let mut corrections = Corrections::default();
    let weights = for_each_synapse(module, rows, |from, to| {
        table[from][to].draw(bound, rng, &mut corrections)
    });
    (Weights::Each(weights), corrections)
}

/// Calls `weight` with the classes of both ends of each synapse.
fn for_each_synapse(
    module: &Module,
    rows: &Rows,
    mut weight: impl FnMut(usize, usize) -> f64,
) -> Arc<[f64]> {
    let excitatory = module.count(Class::Excitatory);
    let class = |neuron| usize::from(neuron >= excitatory);
    let mut weights = zeroed(module.synapse_count() as usize);
    let open = Arc::make_mut(&mut weights);
    rows.pairs(module.size).enumerate().for_each(|(index, (from, to))| {
        open[index] = weight(class(from), class(to));
    });
    weights
}
