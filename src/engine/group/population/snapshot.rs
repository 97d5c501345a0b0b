//! Saves and restores a module.

use super::Population;
use crate::engine::queue::FiringQueue;
use crate::engine::record::{Sum, bin_of};
use crate::engine::state::{same_length, saved};
use crate::parameter::{self, Checked};

impl Population {
    /// Appends its neurons to those of the slices before.
    pub(in crate::engine) fn save(
        &self,
        now: f64,
        firings: &FiringQueue,
        module: &mut saved::Module,
    ) {
        self.membranes.save(now, firings, module);
        self.spiking.save(module);
        module.signal = module.signal.or(self.signal.map(|sum| sum.progress()));
        module.plasticity = self.plasticity.as_ref().map(|plasticity| plasticity.save());
    }

    pub(in crate::engine) fn restore(
        &mut self,
        module: &saved::Module,
        now: f64,
        signal_bin: f64,
        firings: &mut FiringQueue,
    ) -> Checked {
        same_length("neurons", &module.levels, self.size)?;
        let mut named = module.due.iter().chain(&module.recovering);
        named
            .try_for_each(|&(neuron, _)| parameter::index("neuron", neuron as usize, self.size))?;
        self.membranes.restore(module, &self.neurons, now, firings)?;
        self.spiking.restore(module, &self.neurons)?;
        if let Some((bin, sum)) = module.signal.filter(|_| self.leads) {
            parameter::count("signal bin", bin as usize, 0..=bin_of(now, signal_bin) as usize)?;
            self.signal = Some(Sum::new(self.module, 0, (bin, sum), signal_bin));
        }
        same_length("plastic parts", module.plasticity.as_slice(), self.plasticity.iter().len())?;
        let mut both = self.plasticity.iter_mut().zip(&module.plasticity);
        both.try_for_each(|(plasticity, saved)| plasticity.restore(saved))
    }
}
