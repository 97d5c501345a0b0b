//! Saves and restores plastic synapses.

use super::Plasticity;
use crate::engine::state::{same_length, saved};
use crate::learning::bundle::Control;
use crate::parameter::{self, Checked, ParameterError};

impl Plasticity {
    pub(in crate::engine) fn save(&self) -> saved::Plasticity {
        let mut saved = saved::Plasticity::default();
        for ((bundle, order), name) in self.bundles.iter().zip(self.orders()).zip(&self.names) {
            match bundle.save(&order) {
                Some(numbers) => saved.rules.push(numbers),
                None => saved.unsaved_rule = Some(name.clone()),
            }
        }
        let edges = self.edges.iter().map(|&edge| Some(edge as usize)).zip(&self.kept_edges);
        let all = self.inside.iter().map(|inside| (None, inside)).chain(edges);
        let steered = all.filter(|(_, kept)| kept.control != Control::default());
        saved.controls = steered
            .map(|(edge, kept)| (edge, kept.control.learns, kept.control.modulator))
            .collect();
        saved
    }

    pub(in crate::engine) fn restore(&mut self, saved: &saved::Plasticity) -> Checked {
        same_length("learning rules", &saved.rules, self.bundles.len())?;
        for (index, order) in self.orders().into_iter().enumerate() {
            let mut numbers = &saved.rules[index][..];
            if self.bundles[index].restore(&order, &mut numbers).is_none() || !numbers.is_empty() {
                let what = format!("state of the learning rule {}", self.names[index]);
                let size = format_args!("{} numbers", saved.rules[index].len());
                return Err(ParameterError::new(&what, size, "what its `State::restore` takes"));
            }
        }
        for &(edge, learns, modulator) in &saved.controls {
            parameter::signed("modulator", modulator)?;
            if !self.steer(edge, |_| Control { learns, modulator }) {
                return Err(ParameterError::new("steered edge", edge, "a plastic one"));
            }
        }
        Ok(())
    }

    /// For each bundle, its slots in the order of the edges, which does not depend on their storage.
    fn orders(&self) -> Vec<Vec<u32>> {
        let mut orders = vec![Vec::new(); self.bundles.len()];
        for kept in &self.kept_edges {
            let mut by_place = vec![(0, 0); kept.len()];
            for (place, seat) in kept.seats() {
                by_place[place] = (seat.bundle as u32, seat.number as u32);
            }
            by_place.into_iter().for_each(|(bundle, slot)| orders[bundle as usize].push(slot));
        }
        orders
    }
}
