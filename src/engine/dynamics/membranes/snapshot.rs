//! Saves and restores the states.

use std::ops::Range;

use super::Membranes;
use crate::engine::queue::FiringQueue;
use crate::engine::state::{fill, not_before, saved};
use crate::parameter::Checked;

impl Membranes {
    /// Appends its neurons to those of the slices before.
    pub(in crate::engine) fn save(
        &self,
        now: f64,
        firings: &FiringQueue,
        module: &mut saved::Module,
    ) {
        if self.len == 0 {
            return;
        }
        let current = self.recovered_by(now);
        let (levels, clocks) = match &current.individuals {
            Some(individuals) => individuals.levels_and_clocks(),
            None => (current.levels, current.clocks),
        };
        let number = |neuron: usize| (self.first + neuron) as u32;
        let due = (0..self.len).map(|neuron| (number(neuron), firings.due(self.base + neuron)));
        let recovering = current.recovering.iter().flatten();
        module.origin = self.origin;
        module.levels.extend(levels);
        module.clocks.extend(clocks);
        module.due.extend(due.filter(|(_, time)| time.is_finite()));
        module.recovering.extend(recovering.map(|&(end, neuron)| (number(neuron as usize), end)));
        let apart = current.individuals.iter().flat_map(|it| it.recoveries(now));
        module.recovering.extend(apart.map(|(end, neuron)| (number(neuron), end)));
        module.recovering.sort_by_key(|&(neuron, end)| (end.to_bits(), neuron));
    }

    /// Takes up its `neurons` of a saved `module`, in an empty queue of `firings`.
    pub(in crate::engine) fn restore(
        &mut self,
        module: &saved::Module,
        neurons: &Range<usize>,
        now: f64,
        firings: &mut FiringQueue,
    ) -> Checked {
        self.origin = module.origin;
        self.individuals.iter_mut().for_each(|individuals| individuals.restart(self.origin));
        let mut apart = self.individuals.as_ref().map(|it| it.levels_and_clocks());
        let (levels, clocks) = match &mut apart {
            Some((states, clocks)) => (states, clocks),
            None => (&mut self.levels, &mut self.clocks),
        };
        fill("neurons", levels, &module.levels, neurons)?;
        fill("clocks", clocks, &module.clocks, neurons)?;
        let own = |&(neuron, time): &(u32, f64)| {
            neurons.contains(&(neuron as usize)).then(|| (neuron as usize - neurons.start, time))
        };
        for (neuron, end) in module.recovering.iter().filter_map(own) {
            match &mut self.individuals {
                Some(individuals) => individuals.restore_recovery(neuron, end),
                None => self.silence(neuron, end),
            }
        }
        for (neuron, time) in module.due.iter().filter_map(own) {
            not_before(time, now)?;
            firings.schedule(self.base + neuron, time);
        }
        if let Some((individuals, (levels, clocks))) = self.individuals.as_mut().zip(apart) {
            individuals.restore((&levels, &clocks), firings);
            self.next_recovery = individuals.next_recovery();
        }
        Ok(())
    }
}
