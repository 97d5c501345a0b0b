//! How the tracts of a connectome become edges.

use crate::formats::regions::off_diagonal;
use crate::formats::{FormatError, Matrix};
use crate::{Class, Edge, Length, Weight};

/// How the tracts of a [`Connectome`](super::Connectome) become edges. A plain number converts to
/// a [`scale`](Self::scale).
///
/// A tract's strength sets its number of synapses, rounded to the nearest. Unless set otherwise,
/// they join excitatory neurons, weigh 0.08 and all have the tract's length.
///
/// ```
/// use lifl::Class;
/// use lifl::formats::Coupling;
///
/// let coupling = Coupling::per_region(300.0).classes(Class::Excitatory, Class::All).length_shape(20.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Coupling {
    amount: f64,
    is_per_region: bool,
    pub(in crate::formats) classes: [Class; 2],
    weight: Weight,
    length_shape: Option<f64>,
}

impl Coupling {
    /// Gives a tract this many synapses for each unit of its strength.
    pub fn scale(synapses: f64) -> Self {
        Self {
            amount: synapses,
            is_per_region: false,
            classes: [Class::Excitatory; 2],
            weight: Weight::fixed(0.08),
            length_shape: None,
        }
    }

    /// Takes the scale at which a region receives this many synapses on average, before rounding.
    /// It suits a connectome in any unit.
    pub fn per_region(synapses: f64) -> Self {
        Self { is_per_region: true, ..Self::scale(synapses) }
    }

    /// Sets the classes from which the senders and the receivers are drawn.
    pub fn classes(mut self, senders: Class, receivers: Class) -> Self {
        self.classes = [senders, receivers];
        self
    }

    /// Sets the weights of the synapses.
    pub fn weight(mut self, weight: impl Into<Weight>) -> Self {
        self.weight = weight.into();
        self
    }

    /// Draws the lengths from a gamma distribution of this shape, around the tract's length.
    pub fn length_shape(mut self, shape: f64) -> Self {
        self.length_shape = Some(shape);
        self
    }

    pub(super) fn check(&self) -> Result<(), FormatError> {
        if (0.0..f64::INFINITY).contains(&self.amount) {
            return Ok(());
        }
        Err(FormatError::without_file(format!(
            "the coupling's number of synapses is {}, but must be finite and at least 0",
            self.amount
        )))
    }

    pub(super) fn scale_for(&self, weights: &Matrix) -> f64 {
        let total: f64 = off_diagonal(weights).map(|(_, _, weight)| weight).sum();
        if self.is_per_region && total > 0.0 {
            self.amount * weights.size() as f64 / total
        } else {
            self.amount
        }
    }

    /// Gives the edge of a tract of this `length` all but its number of synapses.
    pub(super) fn shape(&self, edge: Edge, length: f64) -> Edge {
        let length =
            self.length_shape.map_or(Length::fixed(length), |shape| Length::gamma(length, shape));
        edge.classes(self.classes[0], self.classes[1]).weight(self.weight).length(length)
    }
}

impl Default for Coupling {
    /// 175 synapses [for each region](Self::per_region), as in the FNS paper's brain model.
    fn default() -> Self {
        Self::per_region(175.0)
    }
}

impl From<f64> for Coupling {
    fn from(scale: f64) -> Self {
        Self::scale(scale)
    }
}
