//! What can go wrong while building.

use super::Corrections;
use crate::ParameterError;

/// Why a [`Network`](crate::Network) or an [`Engine`](crate::Engine) could not be built.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A value is out of range.
    #[error("{place}: {error}")]
    #[non_exhaustive]
    Parameter {
        /// The module, edge or stimulus, such as `module 2 (V1)`.
        place: String,
        /// The parameter, its value and its range.
        error: ParameterError,
    },
    /// In [strict mode](crate::NetworkBuilder::strict), weights were drawn out of range.
    #[error("{place}: {corrections}, which strict mode forbids")]
    #[non_exhaustive]
    Corrected {
        /// The first module or edge with such weights.
        place: String,
        /// How many it has.
        corrections: Corrections,
    },
    /// The model would not fit in memory. Nothing large was allocated.
    #[error(
        "the model needs about {:.0} MB of memory, but the limit is {:.0} MB",
        *needed as f64 / 1e6,
        *limit as f64 / 1e6
    )]
    #[non_exhaustive]
    Memory {
        /// The estimate, in bytes.
        needed: u64,
        /// The machine's memory or the [limit](crate::NetworkBuilder::memory_limit), in bytes.
        limit: u64,
    },
}

crate::text::debug_as_message!(BuildError);

impl BuildError {
    /// For `map_err`: says where a parameter is wrong, spending nothing where none is.
    pub(crate) fn at<P: Into<String>>(
        place: impl FnOnce() -> P,
    ) -> impl FnOnce(ParameterError) -> Self {
        |error| Self::Parameter { place: place().into(), error }
    }
}
