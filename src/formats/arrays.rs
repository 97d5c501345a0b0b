//! Binary files of named arrays: MATLAB's `.mat`, and NumPy's `.npy` and `.npz`.

mod array;
mod mat;
mod numbers;
mod numpy;

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

pub(super) use self::array::Array;
use super::FormatError;
use super::error::quoted;
use super::limits::TABLE_BYTES;
use super::text::{is_numpy_archive, regular_file};

/// How many variables an error names.
const MOST_LISTED: usize = 12;

/// An array of numbers in a file, as its header describes it.
#[derive(Debug, Clone)]
pub(super) struct Variable {
    /// As MATLAB writes it, such as `subjects(2).sc`.
    pub(super) name: String,
    pub(super) shape: Vec<usize>,
    pub(super) is_sparse: bool,
}

#[derive(Debug, Clone, Copy)]
enum Format {
    Mat,
    Npy,
    Npz,
}

impl Format {
    fn of(path: &Path, start: &[u8]) -> Option<Self> {
        let is_mat =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mat"));
        if start.starts_with(numpy::MAGIC) {
            Some(Self::Npy)
        } else if is_numpy_archive(start) {
            Some(Self::Npz)
        } else {
            (mat::has_header(start) || is_mat && mat::is_of_other_version(start))
                .then_some(Self::Mat)
        }
    }
}

#[derive(Debug)]
pub(super) struct ArrayFile {
    pub(super) path: PathBuf,
    bytes: Vec<u8>,
    format: Format,
}

impl ArrayFile {
    /// Reads the file at `path`, if its first bytes show that it is of this kind.
    pub(super) fn open(path: &Path) -> Result<Option<Self>, FormatError> {
        let path = regular_file(path, TABLE_BYTES)?;
        let failed = |error| FormatError::io(&path, &error);
        let mut start = Vec::new();
        File::open(&path)
            .and_then(|file| file.take(1_024).read_to_end(&mut start))
            .map_err(failed)?;
        let Some(format) = Format::of(&path, &start) else {
            return Ok(None);
        };
        Ok(Some(Self { bytes: fs::read(&path).map_err(failed)?, path, format }))
    }

    /// Gives the `bytes` back if they are not of this kind.
    pub(super) fn new(path: &Path, bytes: Vec<u8>) -> Result<Self, Vec<u8>> {
        match Format::of(path, &bytes) {
            Some(format) => Ok(Self { path: path.to_owned(), bytes, format }),
            None => Err(bytes),
        }
    }

    pub(super) fn variables(&self) -> Result<Vec<Variable>, FormatError> {
        let variables = match self.format {
            Format::Mat => mat::variables(&self.bytes),
            Format::Npy => numpy::lone_variable(&self.bytes).map(|only| vec![only]),
            Format::Npz => numpy::variables(&self.bytes),
        };
        variables.map_err(|cause| self.error(cause))
    }

    /// Reads the variable of this `name`, or else the only one that `suits`. `wanted` describes it.
    pub(super) fn choose(
        &self,
        name: Option<&str>,
        wanted: &str,
        suits: impl Fn(&Variable) -> bool,
    ) -> Result<Array, FormatError> {
        let all = self.variables()?;
        let mut fit: Vec<_> =
            all.iter().filter(|it| name.is_none_or(|name| it.name == name) && suits(it)).collect();
        // MATLAB stores a lone number as a matrix, and so do scripts their settings.
        if fit.iter().any(|it| it.shape != [1, 1]) {
            fit.retain(|it| it.shape != [1, 1]);
        }
        let cause = match (&fit[..], name) {
            ([only], _) | ([only, ..], Some(_)) => return self.read(&only.name),
            ([], Some(name)) => format!(
                "there is no {wanted} called {}; the file holds {}",
                quoted(name),
                listing(&all)
            ),
            ([], None) => format!("there is no {wanted} here; the file holds {}", listing(&all)),
            ([first, ..], None) => format!(
                "the file holds {}; name the one that is meant, as in `{{ file = \"…\", variable = {:?} }}`",
                listing(fit.iter().copied()),
                first.name
            ),
        };
        Err(self.error(cause))
    }

    fn read(&self, name: &str) -> Result<Array, FormatError> {
        let array = match self.format {
            Format::Mat => mat::read(&self.bytes, name),
            Format::Npy => numpy::read_lone(&self.bytes),
            Format::Npz => numpy::read(&self.bytes, name),
        };
        array.map_err(|cause| self.error(cause))
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> FormatError {
        FormatError::new(&self.path, None, cause)
    }
}

/// Such as `` `sc` (94 by 94), `bold` (94 by 1200) ``.
pub(super) fn listing<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> String {
    let describe = |variable: &Variable| {
        let shape: Vec<_> = variable.shape.iter().map(usize::to_string).collect();
        let name =
            if variable.name.is_empty() { "an array".to_owned() } else { quoted(&variable.name) };
        format!("{name} ({})", if shape.is_empty() { "1".to_owned() } else { shape.join(" by ") })
    };
    let mut variables = variables.into_iter();
    let listed: Vec<_> = variables.by_ref().take(MOST_LISTED).map(describe).collect();
    match variables.count() {
        _ if listed.is_empty() => "no array of real numbers".to_owned(),
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}
