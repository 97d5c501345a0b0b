//! Why a snapshot is refused.

use std::io;
use std::path::{Path, PathBuf};

use crate::BuildError;

/// Why a [`Snapshot`](super::Snapshot) could not be taken, stored, read or resumed.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// The file could not be read or written.
    #[error("{}: {error}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        error: io::Error,
    },
    /// The bytes are something else.
    #[error("this is not a lifl snapshot")]
    NotASnapshot,
    /// The end of the file is missing.
    #[error("the snapshot is truncated: it ends after {found} bytes")]
    #[non_exhaustive]
    Truncated {
        /// The bytes that are there.
        found: u64,
    },
    /// The checksum does not match.
    #[error("the snapshot has been altered or damaged: its checksum does not match")]
    Altered,
    /// A later release wrote it.
    #[error(
        "the snapshot has format version {version}, but this lifl reads up to {supported}; use a newer lifl"
    )]
    #[non_exhaustive]
    Newer {
        /// The version of the file.
        version: u32,
        /// The latest that this release reads.
        supported: u32,
    },
    /// It was taken with another seed.
    #[error("the snapshot was taken with seed {saved}, but the model has seed {given}")]
    #[non_exhaustive]
    OtherSeed {
        /// The snapshot's.
        saved: u64,
        /// The model's.
        given: u64,
    },
    /// It was taken of another model.
    #[error(
        "the snapshot was taken of another model: the network, a stimulus or a setting differs"
    )]
    OtherModel,
    /// The fingerprints agree but some state does not fit, as when a custom generator has changed.
    #[error("the snapshot does not fit the model: {reason}")]
    #[non_exhaustive]
    Misfit {
        /// What does not.
        reason: String,
    },
    /// The engine has no whole state to save.
    #[error("no snapshot can be taken of a failed run, or of one rank of a distributed run")]
    Unavailable,
    /// A custom learning rule has a state that does not implement
    /// [`State::save`](crate::learning::State::save). The engine can run on.
    #[error(
        "no snapshot can be taken, since the learning rule {rule} in {place} cannot save its state; \
         implement `save` and `restore` of `lifl::learning::State` for its `Synapse` and `Neuron` types"
    )]
    #[non_exhaustive]
    UnsavedRule {
        /// The [name](crate::learning::Rule::name) of the rule.
        rule: String,
        /// The module that its synapses end in.
        place: String,
    },
    /// The engine could not be built.
    #[error(transparent)]
    Build(#[from] BuildError),
}

crate::text::debug_as_message!(SnapshotError);

impl SnapshotError {
    pub(crate) fn misfit(cause: BuildError) -> Self {
        Self::Misfit { reason: cause.to_string() }
    }

    pub(super) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |error| Self::Io { path: path.into(), error }
    }
}
