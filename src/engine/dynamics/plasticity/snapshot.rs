//! Saves and restores plastic weights.

use super::{Plasticity, Slot};
use crate::engine::state::{same_length, saved};
use crate::parameter::Checked;

impl Plasticity {
    pub(in crate::engine) fn save(&self) -> saved::Plasticity {
        let mut edge_synapses = vec![(0.0, 0.0); self.slots.len()];
        for (slot, &place) in self.slots.iter().zip(&self.places) {
            edge_synapses[place as usize] = (slot.weight, slot.arrival);
        }
        saved::Plasticity {
            origin: self.origin,
            weights: self.weights.clone(),
            last_spikes: self.traces.iter().map(|trace| trace.spike).collect(),
            edge_synapses,
        }
    }

    pub(in crate::engine) fn restore(&mut self, saved: &saved::Plasticity) -> Checked {
        same_length("weights", &saved.weights, self.weights.len())?;
        same_length("edge weights", &saved.edge_synapses, self.slots.len())?;
        same_length("last spikes", &saved.last_spikes, self.traces.len())?;
        self.weights.copy_from_slice(&saved.weights);
        for (slot, &place) in self.slots.iter_mut().zip(&self.places) {
            let (weight, arrival) = saved.edge_synapses[place as usize];
            *slot = Slot { weight, arrival };
        }
        for (trace, &spike) in self.traces.iter_mut().zip(&saved.last_spikes) {
            trace.spike = spike;
        }
        self.move_origin(saved.origin);
        Ok(())
    }
}
