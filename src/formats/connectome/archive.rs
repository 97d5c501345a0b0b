//! The files of a connectome, in a zip archive or a folder, and perhaps compressed with bzip2.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use bzip2::read::MultiBzDecoder;
use zip::ZipArchive;

use crate::formats::limits::{ARCHIVE_FILES, EXPANDED_BYTES, TABLE_BYTES};
use crate::formats::text::{Text, regular_file};
use crate::formats::{FormatError, lookup};

const EXTENSIONS: [&str; 3] = ["txt", "csv", "tsv"];

pub(super) struct Archive {
    pub(super) path: PathBuf,
    names: Vec<String>,
    /// `None` for a folder.
    zip: Option<ZipArchive<BufReader<File>>>,
}

impl Archive {
    pub(super) fn open(path: &Path) -> Result<Self, FormatError> {
        let path = lookup::require(path)?;
        if path.is_dir() {
            return Ok(Self { names: lookup::names_in(&path)?, path, zip: None });
        }
        let file = File::open(regular_file(&path, TABLE_BYTES)?)
            .map_err(|error| FormatError::io(&path, &error))?;
        let damaged = |error| {
            FormatError::new(
                &path,
                None,
                format!("this is not a zip archive, or it is damaged: {error}"),
            )
        };
        let zip = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
        if zip.len() > ARCHIVE_FILES {
            return Err(FormatError::new(
                &path,
                None,
                format!("the archive has {} files, and the limit is {ARCHIVE_FILES}", zip.len()),
            ));
        }
        let names = zip
            .file_names()
            .map(|name| name.map(String::from))
            .collect::<Result<_, _>>()
            .map_err(damaged)?;
        Ok(Self { path, names, zip: Some(zip) })
    }

    /// The one file that is called by one of `stems`, wherever it lies.
    pub(super) fn read(&mut self, stems: &[&str]) -> Result<Option<Text>, FormatError> {
        let mut matches = self.names.iter().enumerate().filter(|(_, name)| is_called(name, stems));
        let (index, name) = match (matches.next(), matches.next()) {
            (None, _) => return Ok(None),
            (Some(only), None) => only,
            (Some((_, first)), Some((_, second))) => {
                return Err(FormatError::new(
                    &self.path,
                    None,
                    format!("both {first:?} and {second:?} are here; keep one of them"),
                ));
            }
        };
        let path = self.path.join(name.trim_start_matches('/'));
        let Some(zip) = &mut self.zip else {
            return read_file(&path).map(Some);
        };
        let entry = zip.by_index(index).map_err(|error| {
            FormatError::new(&path, None, format!("this cannot be unpacked: {error}"))
        })?;
        if entry.size() > EXPANDED_BYTES {
            return Err(too_large(&path));
        }
        let bytes = expand(entry, &path)?;
        let bytes =
            if is_bzip2(&path) { expand(MultiBzDecoder::new(&bytes[..]), &path)? } else { bytes };
        Text::decode(path, bytes).map(Some)
    }
}

/// Reads a table that is plain or compressed with bzip2.
pub(super) fn read_file(path: &Path) -> Result<Text, FormatError> {
    if !is_bzip2(path) {
        return Text::read(path, TABLE_BYTES);
    }
    let path = regular_file(path, EXPANDED_BYTES)?;
    let file = File::open(&path).map_err(|error| FormatError::io(&path, &error))?;
    let bytes = expand(MultiBzDecoder::new(file), &path)?;
    Text::decode(path, bytes)
}

/// Whether `name` is a stem with a table's extension, and not one of macOS's shadow files.
pub(in crate::formats) fn is_called(name: &str, stems: &[&str]) -> bool {
    let name = name.to_lowercase();
    let file = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let parts = file.strip_suffix(".bz2").unwrap_or(file).rsplit_once('.');
    parts.is_some_and(|(stem, extension)| stems.contains(&stem) && EXTENSIONS.contains(&extension))
        && !name.contains("__macosx")
}

fn is_bzip2(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("bz2"))
}

/// Counts the bytes as they come, since an archive may lie about its sizes.
fn expand(packed: impl Read, path: &Path) -> Result<Vec<u8>, FormatError> {
    let mut bytes = Vec::new();
    match packed.take(EXPANDED_BYTES + 1).read_to_end(&mut bytes) {
        Ok(size) if size as u64 > EXPANDED_BYTES => Err(too_large(path)),
        Ok(_) => Ok(bytes),
        Err(error) => {
            Err(FormatError::new(path, None, format!("the compressed data is damaged: {error}")))
        }
    }
}

fn too_large(path: &Path) -> FormatError {
    FormatError::new(
        path,
        None,
        format!("this expands to more than the limit of {} MiB", EXPANDED_BYTES >> 20),
    )
}
