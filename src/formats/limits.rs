//! The sizes beyond which a file is refused.

/// The largest matrix, spike stream or synapse list, in bytes (4 GiB).
pub(super) const TABLE_BYTES: u64 = 4 << 30;

/// The largest `config.xml` or model file, in bytes (32 MiB).
#[cfg(any(feature = "config", feature = "fns"))]
pub(super) const SETTINGS_BYTES: u64 = 32 << 20;

/// The most that one file of a zip archive, a `.bz2` file or an array of a MAT-file may expand to,
/// in bytes (256 MiB).
#[cfg(feature = "connectome")]
pub(super) const EXPANDED_BYTES: u64 = 256 << 20;

#[cfg(feature = "connectome")]
pub(super) fn expands_too_far() -> String {
    format!("this expands to more than the limit of {} MiB", EXPANDED_BYTES >> 20)
}

/// The most that the structures and cell arrays of a MAT-file may expand to, in bytes (1 GiB).
#[cfg(feature = "connectome")]
pub(super) const MAT_SEARCHED_BYTES: u64 = 1 << 30;

/// The deepest nesting of a MAT-file's structures and cell arrays.
#[cfg(feature = "connectome")]
pub(super) const MAT_DEPTH: usize = 16;

/// The most fields and cells of a MAT-file.
#[cfg(feature = "connectome")]
pub(super) const VARIABLES: usize = 100_000;

/// The most matrices of a stack that are averaged.
#[cfg(feature = "connectome")]
pub(super) const LAYERS: usize = 10_000;

/// The most files in a zip archive.
#[cfg(feature = "connectome")]
pub(super) const ARCHIVE_FILES: usize = 10_000;

/// The most rows, and columns, of a matrix.
pub(super) const MATRIX_SIZE: usize = 10_000;

/// The deepest nesting of XML elements.
#[cfg(feature = "fns")]
pub(super) const XML_DEPTH: usize = 32;

/// The most stimuli of a model file, where a `[[stimulus]]` counts once for each of its modules.
#[cfg(feature = "config")]
pub(super) const STIMULI: usize = 1_000_000;

/// The most changes of a model file, where a key counts once for each time, module and edge.
#[cfg(feature = "config")]
pub(super) const CHANGES: usize = 1_000_000;
