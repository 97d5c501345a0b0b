//! The files of a connectome, in a zip archive or a folder, or its variables in one binary file.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use crate::formats::arrays::ArrayFile;
use crate::formats::limits::{ARCHIVE_FILES, EXPANDED_BYTES, TABLE_BYTES, expands_too_far};
use crate::formats::matrix::{Loaded, MatrixSource, Missing, is_square};
use crate::formats::text::regular_file;
use crate::formats::unpack::{Contents, expand, read_file};
use crate::formats::{FormatError, lookup};

const TEXT_EXTENSIONS: [&str; 3] = ["txt", "csv", "tsv"];
const OTHER_EXTENSIONS: [&str; 5] = ["dat", "mtx", "mat", "npy", "npz"];

/// What a file or a variable holds, by its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Role {
    Weights,
    /// Lengths under the name that The Virtual Brain gives them.
    Tracts,
    Lengths,
    Centres,
}

impl Role {
    /// The role that a name shows, and how well: 0 for the usual name, more for a looser one.
    fn of(stem: &str) -> Option<(Self, u8)> {
        let has_word = |words: &[&str]| {
            stem.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
        };
        Some(match stem {
            "weights" => (Self::Weights, 0),
            "tract_lengths" => (Self::Tracts, 0),
            "lengths" => (Self::Lengths, 0),
            "centres" | "centers" => (Self::Centres, 0),
            // The importer of The Virtual Brain looks for these parts of a name.
            _ if stem.contains("weight") => (Self::Weights, 2),
            _ if stem.contains("centres") || stem.contains("centers") => (Self::Centres, 2),
            _ if stem.contains("tract") => {
                (Self::Tracts, if stem.contains("length") { 2 } else { 4 })
            }
            _ if stem.contains("length") || has_word(&["len"]) => (Self::Lengths, 4),
            _ if has_word(&["strength", "counts", "cm", "sc"]) => (Self::Weights, 4),
            _ => return None,
        })
    }

    /// As [`of`](Self::of), for a file with the extension of a matrix. macOS's shadow files have none.
    pub(in crate::formats) fn of_file(name: &str) -> Option<(Self, u8)> {
        let name = name.to_lowercase();
        let file = name
            .rsplit(['/', '\\'])
            .next()
            .filter(|file| !file.starts_with('.') && !name.contains("__macosx"))?;
        let (stem, extension) = file.strip_suffix(".bz2").unwrap_or(file).rsplit_once('.')?;
        let (role, looseness) = Self::of(stem)?;
        let is_text = TEXT_EXTENSIONS.contains(&extension);
        (is_text || OTHER_EXTENSIONS.contains(&extension))
            .then_some((role, looseness + u8::from(!is_text)))
    }
}

enum Store {
    Folder,
    Zip(ZipArchive<BufReader<File>>),
    Variables,
}

pub(super) struct Archive {
    pub(super) path: PathBuf,
    names: Vec<String>,
    store: Store,
}

impl Archive {
    pub(super) fn open(path: &Path) -> Result<Self, FormatError> {
        let path = lookup::require(path)?;
        if path.is_dir() {
            return Ok(Self { names: lookup::names_in(&path)?, path, store: Store::Folder });
        }
        let is_zip =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
        if let Some(file) = if is_zip { None } else { ArrayFile::open(&path)? } {
            let matrices =
                file.variables()?.into_iter().filter(|it| is_square(it) && it.shape[1] > 1);
            return Ok(Self {
                names: matrices.map(|it| it.name).collect(),
                path,
                store: Store::Variables,
            });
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
        Ok(Self { path, names, store: Store::Zip(zip) })
    }

    /// The one file whose name shows best that it has one of these `roles`, wherever it lies. Of
    /// two roles that are shown equally well, the first wins.
    pub(super) fn find(&self, roles: &[Role]) -> Result<Option<(usize, Role)>, FormatError> {
        let ranked = |(index, name): (usize, &String)| {
            let (role, looseness) = match self.store {
                Store::Variables => Role::of(&name.to_lowercase()),
                _ => Role::of_file(name),
            }?;
            Some(((looseness, roles.iter().position(|&wanted| wanted == role)?), index))
        };
        let mut found: Vec<_> = self.names.iter().enumerate().filter_map(ranked).collect();
        found.sort();
        match found[..] {
            [(best, first), (next, second), ..] if best == next => Err(self.error(format!(
                "both {:?} and {:?} are here; keep one of them, or name the files in a model file",
                self.names[first], self.names[second]
            ))),
            [((_, role), index), ..] => Ok(Some((index, roles[role]))),
            [] => Ok(None),
        }
    }

    /// The matrix of a file or a variable, unless the file is empty.
    pub(super) fn matrices(&mut self, index: usize) -> Result<Vec<Loaded>, FormatError> {
        let source = MatrixSource::from(&self.path);
        if let Store::Variables = self.store {
            return source.variable(&self.names[index]).load(Missing::Allowed);
        }
        match self.contents(index)? {
            Contents::Text(text) if text.content.trim().is_empty() => Ok(Vec::new()),
            contents => source.load_from(contents, Missing::Allowed),
        }
    }

    pub(super) fn contents(&mut self, index: usize) -> Result<Contents, FormatError> {
        let path = self.path.join(self.names[index].trim_start_matches('/'));
        let zip = match &mut self.store {
            Store::Folder => return read_file(&path),
            Store::Variables => return read_file(&self.path),
            Store::Zip(zip) => zip,
        };
        let entry = zip.by_index(index).map_err(|error| {
            FormatError::new(&path, None, format!("this cannot be unpacked: {error}"))
        })?;
        if entry.size() > EXPANDED_BYTES {
            return Err(FormatError::new(&path, None, expands_too_far()));
        }
        let bytes = expand(entry, &path)?;
        Contents::new(path, bytes)
    }

    /// Says that nothing here is called as the weights or the lengths are.
    pub(super) fn lacks(&self, usual_name: &str) -> FormatError {
        let advice = "a connectome needs weights and lengths, which a model file's `[connectome]` can name one by one";
        match self.store {
            Store::Variables => self.error(format!(
                "no matrix here is called `{usual_name}` or the like, among {:?}; {advice}",
                &self.names[..self.names.len().min(12)]
            )),
            _ => self.error(format!("there is no `{usual_name}.txt` here; {advice}")),
        }
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> FormatError {
        FormatError::new(&self.path, None, cause)
    }
}
