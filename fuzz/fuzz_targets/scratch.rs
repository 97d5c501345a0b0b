//! What the targets share: files to read, and what must hold of any result.

use std::path::PathBuf;
use std::sync::LazyLock;

use lifl::Synapse;
use lifl::formats::{FormatError, Matrix};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

pub fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// The value, unless the file was refused, which must be by name.
pub fn checked<T>(result: Result<T, FormatError>) -> Option<T> {
    result
        .map_err(|error| assert!(error.path().is_some() && error.line() != Some(0), "{error}"))
        .ok()
}

pub fn check_matrix(result: Result<Matrix, FormatError>) {
    if let Some(matrix) = checked(result) {
        assert_eq!(
            matrix.values().iter().filter(|value| value.is_finite()).count(),
            matrix.size().pow(2)
        );
        assert!(matrix.names().is_none_or(|names| names.len() == matrix.size()));
    }
}

pub fn check_synapses(result: Result<Vec<Synapse>, FormatError>) {
    for synapse in checked(result).unwrap_or_default() {
        assert!(
            [synapse.weight, synapse.delay]
                .iter()
                .all(|value| (0.0..f64::INFINITY).contains(value))
        );
    }
}
