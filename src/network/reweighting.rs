//! Gives synapses other weights than those that they were built with.

use std::sync::Arc;

use super::projection::{Projection, Values};
use super::wiring::{Weights, Wiring};
use super::{Module, Network};
use crate::parameter::LARGEST;

/// Snapshots depend on its variants and their order.
#[derive(Clone)]
#[cfg_attr(feature = "snapshot", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Reweighting {
    Same(f64),
    /// In the order in which users read the synapses.
    Each(Vec<f64>),
    Scale(f64),
}

impl Reweighting {
    /// The new weight of the synapse at this `place`, which ends in the module `receiver`. Both
    /// weights have a minus sign if it is inverted.
    pub(crate) fn apply(&self, place: usize, weight: f64, receiver: &Module) -> f64 {
        match self {
            Self::Same(new) => *new,
            Self::Each(new) => new[place],
            Self::Scale(factor) => {
                (weight.abs() * factor).min(receiver.weight_bound()).min(LARGEST)
            }
        }
        .copysign(weight)
    }

    fn is_uniform(&self) -> bool {
        !matches!(self, Self::Each(_))
    }

    /// Of the synapses inside a `module`.
    pub(crate) fn of_wiring(&self, wiring: &Wiring, module: &Module) -> Weights {
        match wiring.weights {
            Weights::ByClass(table) if self.is_uniform() => {
                Weights::ByClass(table.map(|row| row.map(|weight| self.apply(0, weight, module))))
            }
            _ => {
                let old = wiring.signed_weights(module);
                let new = old.iter().enumerate().map(|(place, &it)| self.apply(place, it, module));
                Weights::Each(new.collect())
            }
        }
    }

    /// Of the `projection` of this `edge` of a `network`.
    pub(crate) fn of_projection(
        &self,
        projection: &Projection,
        edge: usize,
        network: &Network,
    ) -> Projection {
        let receiver = network.outline().module_at(network.outline().edge_at(edge).to.index());
        let weights = match &projection.weights {
            &Values::Same(weight) if self.is_uniform() => {
                Values::Same(self.apply(0, weight, receiver))
            }
            old => {
                let places = if self.is_uniform() { vec![] } else { network.places_in_edge(edge) };
                let new = (0..projection.len()).map(|synapse| {
                    let place = places.get(synapse).map_or(0, |&place| place as usize);
                    self.apply(place, old.get(synapse), receiver)
                });
                Values::Each(new.collect::<Arc<_>>())
            }
        };
        Projection { weights, ..projection.clone() }
    }
}
