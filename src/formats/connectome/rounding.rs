//! What is lost when tracts are rounded to whole synapses.

use super::{Connectome, Coupling};
use crate::formats::error::quoted;
use crate::formats::{FormatError, Warning};

/// How many regions a warning names.
const MOST_NAMED: usize = 8;

impl Connectome {
    /// How many tracts this `coupling` rounds to no synapse, and which regions that leaves cut off.
    /// It is empty if nothing is lost.
    ///
    /// ```
    /// use lifl::formats::{Connectome, Matrix};
    ///
    /// let weights = Matrix::from_rows([[0.0, 9.0], [0.1, 0.0]])?;
    /// let connectome = Connectome::builder().weights(weights).fixed_length(50.0).build()?;
    /// assert!(connectome.losses(1.0)[0].message().starts_with("1 of 2 tracts"));
    /// assert!(connectome.losses(10.0).is_empty());
    /// # Ok::<(), lifl::formats::FormatError>(())
    /// ```
    pub fn losses(&self, coupling: impl Into<Coupling>) -> Vec<Warning> {
        let (mut tracts, mut lost, mut strength, mut lost_strength) = (0u64, 0u64, 0.0, 0.0);
        // For each region, whether it sends and whether it receives.
        let mut by_tracts = vec![[false; 2]; self.size()];
        let mut by_synapses = by_tracts.clone();
        for (from, to, synapses) in self.synapse_counts(coupling.into()) {
            let weight = self.weights[(from, to)];
            (tracts, strength) = (tracts + 1, strength + weight);
            (by_tracts[from][0], by_tracts[to][1]) = (true, true);
            if synapses > 0 {
                (by_synapses[from][0], by_synapses[to][1]) = (true, true);
            } else {
                (lost, lost_strength) = (lost + 1, lost_strength + weight);
            }
        }
        let mut causes = Vec::new();
        if lost > 0 {
            causes.push(format!(
                "{lost} of {tracts} tracts ({}) round to no synapse, with {} of the total weight; more synapses, or a `power` below 1, would keep more",
                percentage(lost as f64 / tracts as f64),
                percentage(lost_strength / strength)
            ));
        }
        let is_cut_off = |region: usize| by_synapses[region] == [false; 2] && self.size() > 1;
        let has_lost = |side: usize, region: usize| {
            by_tracts[region][side] && !by_synapses[region][side] && !is_cut_off(region)
        };
        causes.extend(self.naming(is_cut_off, "left without any synapse to or from another"));
        causes.extend(
            self.naming(|region| has_lost(1, region), "left without any synapse from another"),
        );
        causes.extend(
            self.naming(|region| has_lost(0, region), "left without any synapse to another"),
        );
        causes.into_iter().map(|cause| Warning::about(FormatError::without_file(cause))).collect()
    }

    /// Says that the regions which are `concerned` are in this `state`, if any is.
    fn naming(&self, concerned: impl Fn(usize) -> bool, state: &str) -> Option<String> {
        let regions: Vec<_> = (0..self.size()).filter(|&region| concerned(region)).collect();
        let name = |&region: &usize| self.name(region).map_or(region.to_string(), quoted);
        let names = regions.iter().take(MOST_NAMED).map(name).collect::<Vec<_>>().join(", ");
        match regions.len() {
            0 => None,
            1 => Some(format!("region {names} is {state}")),
            count => Some(format!(
                "{count} regions are {state}: {names}{}",
                if count > MOST_NAMED { ", …" } else { "" }
            )),
        }
    }
}

fn percentage(share: f64) -> String {
    if share < 0.001 { "under 0.1%".to_owned() } else { format!("{:.1}%", 100.0 * share) }
}
