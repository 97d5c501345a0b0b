//! The distribution of axon lengths.

use crate::digest::Digest;
use crate::parameter::{self, Checked};
use crate::random::SeededRng;

/// The lengths of the axons of an edge, in mm. A plain number converts to a fixed length.
///
/// ```
/// use lifl::{Edge, Length, ModuleId};
///
/// let edge = Edge::new(ModuleId::new(0), ModuleId::new(1)).length(Length::gamma(50.0, 20.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Length {
    mean: f64,
    shape: Option<f64>,
}

impl Length {
    /// The same length for every axon, in mm.
    pub const fn fixed(length: f64) -> Self {
        Self { mean: length, shape: None }
    }

    /// Gamma-distributed lengths with this `mean` in mm. Their deviation is `mean/√shape`.
    pub const fn gamma(mean: f64, shape: f64) -> Self {
        Self { mean, shape: Some(shape) }
    }

    /// In mm, if all are the same.
    pub(super) fn single(&self) -> Option<f64> {
        self.shape.is_none().then_some(self.mean)
    }

    pub(super) fn draw(&self, rng: &mut SeededRng) -> f64 {
        self.shape.map_or(self.mean, |shape| self.mean * (rng.gamma(shape) / shape))
    }

    pub(super) fn check(&self) -> Checked {
        parameter::non_negative("length (mm)", self.mean)?;
        self.shape.map_or(Ok(()), |shape| parameter::within("gamma shape", shape, 1e-6..=1e12))
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        digest.numbers(&[self.mean, self.shape.unwrap_or(0.0)]);
    }
}

impl From<f64> for Length {
    fn from(length: f64) -> Self {
        Self::fixed(length)
    }
}
