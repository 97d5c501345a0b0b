//! From a file that may be compressed with bzip2 to its text or its arrays.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use bzip2::read::MultiBzDecoder;

use super::FormatError;
use super::arrays::ArrayFile;
use super::limits::{EXPANDED_BYTES, TABLE_BYTES, expands_too_far};
use super::text::{Text, regular_file};

#[derive(Debug)]
pub(super) enum Contents {
    Text(Text),
    Arrays(ArrayFile),
}

impl Contents {
    /// The contents of a file that is called `path` and holds these `bytes`.
    pub(super) fn new(path: PathBuf, bytes: Vec<u8>) -> Result<Self, FormatError> {
        let bytes =
            if is_bzip2(&path) { expand(MultiBzDecoder::new(&bytes[..]), &path)? } else { bytes };
        ArrayFile::new(&path, bytes)
            .map(Self::Arrays)
            .or_else(|bytes| Text::decode(path, bytes).map(Self::Text))
    }
}

pub(super) fn read_file(path: &Path) -> Result<Contents, FormatError> {
    let path = regular_file(path, if is_bzip2(path) { EXPANDED_BYTES } else { TABLE_BYTES })?;
    let mut bytes = Vec::new();
    File::open(&path)
        .and_then(|mut file| file.read_to_end(&mut bytes))
        .map_err(|error| FormatError::io(&path, &error))?;
    Contents::new(path, bytes)
}

fn is_bzip2(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("bz2"))
}

/// Counts the bytes as they come, since an archive may lie about its sizes.
pub(super) fn expand(packed: impl Read, path: &Path) -> Result<Vec<u8>, FormatError> {
    let mut bytes = Vec::new();
    let cause = match packed.take(EXPANDED_BYTES + 1).read_to_end(&mut bytes) {
        Ok(size) if size as u64 > EXPANDED_BYTES => expands_too_far(),
        Ok(_) => return Ok(bytes),
        Err(error) => format!("the compressed data is damaged: {error}"),
    };
    Err(FormatError::new(path, None, cause))
}
