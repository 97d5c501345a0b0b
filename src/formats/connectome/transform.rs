//! What is done to a connectome's weights before they become synapses.

use crate::formats::Matrix;
use crate::formats::regions::off_diagonal;

/// What the weights of a connectome are divided by. The diagonal has no part in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalisation {
    /// The largest weight.
    Max,
    /// The sum of all weights.
    Sum,
    /// The sum of the weights into the same region, so that each receives 1.
    Incoming,
    /// The sum of the weights out of the same region, so that each sends 1.
    Outgoing,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Transform {
    pub(super) threshold: Option<f64>,
    pub(super) density: Option<f64>,
    pub(super) logarithm: bool,
    pub(super) power: Option<f64>,
    pub(super) normalisation: Option<Normalisation>,
}

impl Transform {
    pub(super) fn check(&self) -> Result<(), String> {
        let settings = [
            ("threshold", self.threshold, 0.0..=f64::MAX, "finite and at least 0"),
            ("density", self.density, 0.0..=1.0, "from 0 to 1"),
            ("power", self.power, f64::MIN_POSITIVE..=f64::MAX, "finite and above 0"),
        ];
        settings.into_iter().try_for_each(|(name, value, range, allowed)| match value {
            Some(value) if !range.contains(&value) => {
                Err(format!("the {name} is {value}, but must be {allowed}"))
            }
            _ => Ok(()),
        })
    }

    pub(super) fn apply(&self, weights: &mut Matrix) -> Result<(), String> {
        if *self == Self::default() {
            return Ok(());
        }
        let for_density = self.density.map_or(0.0, |share| weakest_of_strongest(weights, share));
        let weakest = self.threshold.unwrap_or(0.0).max(for_density);
        weights.update(|from, to, weight| {
            let weight = if from == to || weight < weakest { 0.0 } else { weight };
            let weight = if self.logarithm { crate::math::log1p(weight) } else { weight };
            self.power.map_or(weight, |exponent| crate::math::pow(weight, exponent))
        });
        if !weights.values().iter().sum::<f64>().is_finite() {
            return Err("the weights have grown beyond any number; take a lower power".to_owned());
        }
        if let Some(normalisation) = self.normalisation {
            normalise(weights, normalisation);
        }
        Ok(())
    }
}

fn weakest_of_strongest(weights: &Matrix, share: f64) -> f64 {
    let mut values: Vec<_> = off_diagonal(weights).map(|(_, _, weight)| weight).collect();
    match (share * values.len() as f64).round() as usize {
        0 => f64::INFINITY,
        kept => *values.select_nth_unstable_by(kept - 1, |a, b| b.total_cmp(a)).1,
    }
}

fn normalise(weights: &mut Matrix, normalisation: Normalisation) {
    let group = |from, to| match normalisation {
        Normalisation::Max | Normalisation::Sum => 0,
        Normalisation::Incoming => to,
        Normalisation::Outgoing => from,
    };
    let mut divisors = vec![0.0; weights.size()];
    for (from, to, weight) in off_diagonal(weights) {
        let divisor = &mut divisors[group(from, to)];
        *divisor = if normalisation == Normalisation::Max {
            weight.max(*divisor)
        } else {
            *divisor + weight
        };
    }
    weights.update(
        |from, to, weight| if weight > 0.0 { weight / divisors[group(from, to)] } else { 0.0 },
    );
}
