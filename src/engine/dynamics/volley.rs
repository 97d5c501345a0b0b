//! The pulses that one spike brings to one module at one instant: one, a run, or a whole row.

use std::ops::Range;

use crate::network::indices::Row;

#[derive(Clone, Copy)]
pub(in crate::engine) struct Volley<'a> {
    /// Numbered in the whole module.
    pub(in crate::engine) targets: Row<'a>,
    /// Whether it is known that no neuron is hit twice.
    pub(in crate::engine) distinct: bool,
    /// Whether a neuron that sums simultaneous pulses counts these in.
    pub(in crate::engine) summable: bool,
    pub(in crate::engine) amplitude: f64,
    pub(in crate::engine) weights: VolleyWeights<'a>,
}

/// With a minus sign where the synapse is inverted.
#[derive(Clone, Copy)]
pub(in crate::engine) enum VolleyWeights<'a> {
    Same(f64),
    /// Onto the first so many neurons, which are the excitatory ones, and onto the others.
    ByClass(usize, [f64; 2]),
    Each(&'a [f64]),
}

impl<'a> Volley<'a> {
    /// Pulses from outside, which have a weight of 1.
    #[inline(always)]
    pub(in crate::engine) fn external(targets: Row<'a>, distinct: bool, amplitude: f64) -> Self {
        Self { targets, distinct, summable: true, amplitude, weights: VolleyWeights::Same(1.0) }
    }

    #[inline(always)]
    pub(in crate::engine) fn len(&self) -> usize {
        self.targets.len()
    }

    #[inline(always)]
    pub(in crate::engine) fn weight(&self, position: usize) -> f64 {
        match self.weights {
            VolleyWeights::Same(weight) => weight,
            VolleyWeights::ByClass(excitatory, weights) => {
                weights[usize::from(self.targets.get(position) >= excitatory)]
            }
            VolleyWeights::Each(weights) => weights[position],
        }
    }

    /// What the pulse at this position adds to the state of its target.
    #[inline(always)]
    pub(in crate::engine) fn step(&self, position: usize) -> f64 {
        self.amplitude * self.weight(position)
    }

    #[inline(always)]
    pub(in crate::engine) fn part(&self, positions: Range<usize>) -> Self {
        let weights = match self.weights {
            VolleyWeights::Each(weights) => VolleyWeights::Each(&weights[positions.clone()]),
            weights => weights,
        };
        Self { targets: self.targets.part(positions), weights, ..*self }
    }

    /// Whether a neuron that sums its pulses would take each as it is, given that they are sorted
    /// by target. A sum of 0 does not act at all.
    #[inline]
    pub(in crate::engine) fn needs_no_sums(&self) -> bool {
        let mut last = usize::MAX;
        (0..self.len()).fold(true, |is_plain, position| {
            let (target, step) = (self.targets.get(position), self.step(position));
            is_plain & (std::mem::replace(&mut last, target) != target) & (step != 0.0)
        })
    }

    /// The sum of its pulses, as the signal counts one that nothing can interrupt.
    #[inline]
    pub(in crate::engine) fn total(&self) -> f64 {
        let len = self.len();
        let weight = match self.weights {
            VolleyWeights::Same(weight) => weight * len as f64,
            VolleyWeights::Each(weights) => {
                // Four sums at a time, as one would wait for each addition in turn.
                let (fours, rest) = weights.as_chunks::<4>();
                let add =
                    |sums: [f64; 4], four: &[f64; 4]| std::array::from_fn(|i| sums[i] + four[i]);
                fours.iter().fold([0.0; 4], add).iter().chain(rest).sum()
            }
            VolleyWeights::ByClass(excitatory, weights) => {
                let onto_excitatory = self.targets.count_below(excitatory);
                weights[0] * onto_excitatory as f64 + weights[1] * (len - onto_excitatory) as f64
            }
        };
        self.amplitude * weight
    }
}
