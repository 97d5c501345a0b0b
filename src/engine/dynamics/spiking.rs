//! What follows from a neuron's own spikes: the rest of a burst, and the check for runaway activity.

use crate::{Module, Neuron};

/// A neuron's rate is judged over this many firings.
const FIRINGS_PER_CHECK: u32 = 100;

pub(in crate::engine) struct Spiking {
    /// For each neuron, its latest burst; empty if none has bursts.
    bursts: Vec<Tally>,
    /// For each neuron, its firings since its rate was judged; empty if none could fire too fast.
    firings: Vec<Tally>,
    /// In Hz.
    max_rate: f64,
}

/// A time, and how many spikes a neuron has had since.
type Tally = (f64, u32);

impl Spiking {
    /// For `len` neurons of a `module`.
    pub(in crate::engine) fn new(module: &Module, len: usize, max_rate: f64) -> Self {
        let tallies = |needed: &dyn Fn(&Neuron) -> bool| {
            vec![Tally::default(); if module.neurons.iter().any(needed) { len } else { 0 }]
        };
        Self {
            bursts: tallies(&|neuron| neuron.burst_spikes > 1),
            firings: tallies(&|neuron| {
                neuron.refractory * max_rate < 1e3 || module.has_individual_neurons()
            }),
            max_rate,
        }
    }

    /// Counts a firing, and says whether the neuron keeps to the maximum rate.
    #[inline]
    pub(in crate::engine) fn admits_firing(&mut self, neuron: usize, time: f64) -> bool {
        let Some((since, count)) = self.firings.get_mut(neuron) else { return true };
        if *count == FIRINGS_PER_CHECK {
            if (time - *since) * self.max_rate < f64::from(FIRINGS_PER_CHECK) * 1e3 {
                return false;
            }
            *count = 0;
        }
        if *count == 0 {
            *since = time;
        }
        *count += 1;
        true
    }

    /// Counts a spike, which `begins` a firing or not. Gives the time of the next in its burst.
    #[inline]
    pub(in crate::engine) fn next_in_burst(
        &mut self,
        neuron: usize,
        parameters: &Neuron,
        time: f64,
        begins: bool,
    ) -> Option<f64> {
        let burst = self.bursts.get_mut(neuron)?;
        let (onset, count) = if begins { (time, 1) } else { (burst.0, burst.1 + 1) };
        *burst = (onset, count);
        ((count as usize) < parameters.burst_spikes)
            .then(|| parameters.spike_time(onset, count as usize))
    }
}

#[cfg(feature = "snapshot")]
mod snapshot {
    use std::ops::Range;

    use crate::engine::state::{fill, saved};
    use crate::parameter::Checked;

    impl super::Spiking {
        /// Appends its neurons to those of the slices before.
        pub(in crate::engine) fn save(&self, module: &mut saved::Module) {
            module.bursts.extend(&self.bursts);
            module.firings.extend(&self.firings);
        }

        pub(in crate::engine) fn restore(
            &mut self,
            module: &saved::Module,
            neurons: &Range<usize>,
        ) -> Checked {
            fill("bursts", &mut self.bursts, &module.bursts, neurons)?;
            fill("counts of firings", &mut self.firings, &module.firings, neurons)
        }
    }
}
