//! Finding files whatever the letter case of their names.

use std::fs;
use std::path::{Path, PathBuf};

use super::FormatError;

/// The existing path that equals `path` but for letter case. An exact match wins.
pub(super) fn find(path: &Path) -> Result<Option<PathBuf>, FormatError> {
    let Some(existing) = path.ancestors().find(|ancestor| or_here(ancestor).exists()) else {
        return Ok(None);
    };
    let mut found = existing.to_owned();
    for name in path.components().skip(existing.components().count()) {
        match find_in(&found, &name.as_os_str().to_string_lossy())? {
            Some(next) => found = next,
            None => return Ok(None),
        }
    }
    Ok(Some(found))
}

/// As [`find`], for a path that has to exist.
pub(super) fn require(path: &Path) -> Result<PathBuf, FormatError> {
    find(path)?.ok_or_else(|| FormatError::io(path, &std::io::ErrorKind::NotFound.into()))
}

/// The names of what a folder holds, sorted.
pub(super) fn names_in(folder: &Path) -> Result<Vec<String>, FormatError> {
    let mut names = fs::read_dir(or_here(folder))
        .and_then(|entries| {
            entries
                .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
                .collect::<Result<Vec<_>, _>>()
        })
        .map_err(|error| FormatError::io(folder, &error))?;
    names.sort();
    Ok(names)
}

fn find_in(folder: &Path, name: &str) -> Result<Option<PathBuf>, FormatError> {
    if folder.join(name).exists() {
        return Ok(Some(folder.join(name)));
    }
    if !or_here(folder).is_dir() {
        return Ok(None);
    }
    let wanted = name.to_lowercase();
    let mut names = names_in(folder)?;
    names.retain(|candidate| candidate.to_lowercase() == wanted);
    match names.as_slice() {
        [] => Ok(None),
        [only] => Ok(Some(folder.join(only))),
        [first, second, ..] => Err(FormatError::new(
            &folder.join(name),
            None,
            format!("this could be `{first}` or `{second}`; keep one of them"),
        )),
    }
}

/// The parent of a bare file name is the empty path, which the system does not take for `.`.
pub(super) fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
