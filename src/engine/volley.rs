//! The pulses that one spike sends into one module at one instant.

use crate::network::rows::Row;

pub(super) struct Volley<'a> {
    pub(super) row: Row<'a>,
    /// Whether no neuron is hit twice.
    pub(super) distinct: bool,
    pub(super) amplitude: f64,
    /// The signed weights along the row; if there are none, `by_class` has them.
    pub(super) weights: Option<&'a [f64]>,
    /// The signed weights onto excitatory and onto inhibitory targets.
    pub(super) by_class: [f64; 2],
}

impl Volley<'_> {
    /// The weight of all the pulses, if they have the same.
    #[inline]
    pub(super) fn common_weight(&self) -> Option<f64> {
        let [weight, other] = self.by_class;
        (self.weights.is_none() && weight.to_bits() == other.to_bits()).then_some(weight)
    }

    /// Each target with its weight, in a module that has so many `excitatory` neurons.
    #[inline]
    pub(super) fn pulses(&self, excitatory: usize) -> impl Iterator<Item = (usize, f64)> {
        self.row.iter().enumerate().map(move |(position, target)| match self.weights {
            Some(weights) => (target, weights[position]),
            None => (target, self.by_class[usize::from(target >= excitatory)]),
        })
    }

    /// What the volley adds to the post-synaptic signal.
    #[inline]
    pub(super) fn total(&self, excitatory: usize) -> f64 {
        let len = self.row.len();
        let weight = if let Some(weight) = self.common_weight() {
            weight * len as f64
        } else if let Some(weights) = self.weights {
            // Four sums at a time, as one would wait for each addition in turn.
            let (fours, rest) = weights.as_chunks::<4>();
            let add = |sums: [f64; 4], four: &[f64; 4]| std::array::from_fn(|i| sums[i] + four[i]);
            fours.iter().fold([0.0; 4], add).iter().chain(rest).sum()
        } else {
            let onto_excitatory = self.row.count_below(excitatory);
            self.by_class[0] * onto_excitatory as f64
                + self.by_class[1] * (len - onto_excitatory) as f64
        };
        self.amplitude * weight
    }
}
