//! The sizes beyond which a file is refused.

/// The largest matrix, spike stream or synapse list, in bytes (4 GiB).
pub const TABLE_BYTES: u64 = 4 << 30;

/// The largest `config.xml` or model file, in bytes (32 MiB).
pub const SETTINGS_BYTES: u64 = 32 << 20;

/// The most that one file of a zip archive, or a `.bz2` file, may expand to, in bytes (256 MiB).
pub const EXPANDED_BYTES: u64 = 256 << 20;

/// The most files in a zip archive.
pub const ARCHIVE_FILES: usize = 10_000;

/// The most rows, and columns, of a matrix.
pub const MATRIX_SIZE: usize = 10_000;

/// The deepest nesting of XML elements.
pub const XML_DEPTH: usize = 32;

/// The most stimuli of a model file, where a `[[stimulus]]` counts once for each of its modules.
pub const STIMULI: usize = 1_000_000;
