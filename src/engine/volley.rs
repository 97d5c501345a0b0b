//! The pulses that one spike sends into one module at one instant.

use crate::network::rows::Row;

#[derive(Clone, Copy)]
pub(super) struct Volley<'a> {
    pub(super) row: Row<'a>,
    /// Whether no neuron is hit twice.
    pub(super) distinct: bool,
    pub(super) weights: RowWeights<'a>,
    pub(super) amplitude: f64,
}

/// The signed weights along a row.
#[derive(Clone, Copy)]
pub(super) enum RowWeights<'a> {
    Same(f64),
    /// For the targets below `excitatory`, and for the rest.
    ByClass {
        weights: [f64; 2],
        excitatory: usize,
    },
    Each(&'a [f64]),
}

impl RowWeights<'_> {
    #[inline]
    pub(super) fn at(self, position: usize, target: usize) -> f64 {
        match self {
            Self::Same(weight) => weight,
            Self::ByClass { weights, excitatory } => weights[usize::from(target >= excitatory)],
            Self::Each(weights) => weights[position],
        }
    }
}

impl Volley<'_> {
    /// What the volley adds to the post-synaptic signal.
    #[inline]
    pub(super) fn total(&self) -> f64 {
        let len = self.row.len();
        let weight = match self.weights {
            RowWeights::Same(weight) => weight * len as f64,
            RowWeights::ByClass { weights, excitatory } => {
                let onto_excitatory = self.row.count_below(excitatory);
                weights[0] * onto_excitatory as f64 + weights[1] * (len - onto_excitatory) as f64
            }
            RowWeights::Each(weights) => {
                // Four sums at a time, as one would wait for each addition in turn.
                let (fours, rest) = weights.as_chunks::<4>();
                let add =
                    |sums: [f64; 4], four: &[f64; 4]| std::array::from_fn(|i| sums[i] + four[i]);
                fours.iter().fold([0.0; 4], add).iter().chain(rest).sum()
            }
        };
        self.amplitude * weight
    }
}
