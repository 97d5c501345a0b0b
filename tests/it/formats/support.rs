//! Scratch files, and the ways in which users save them.

use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};

use lifl::formats::FormatError;
use tempfile::TempDir;

/// A folder that is removed when dropped.
pub(super) struct Folder(TempDir);

impl Folder {
    pub(super) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(super) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(super) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }
}

/// A file or folder of `tests/data/formats`.
#[cfg(feature = "connectome")]
pub(super) fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/formats").join(name)
}

/// The same text in every encoding and with every line ending.
pub(super) fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let mut forms: Vec<Vec<u8>> = vec![
        text.into(),
        marked.clone().into(),
        text.trim_end_matches('\n').into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("\n \n{}", text.replace('\n', "\n\t\n\n")).into(),
        // Windows-1252 agrees with Unicode on the accented letters.
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    for text in [text, &marked] {
        forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    forms
}

/// Checks the file, the line and part of the cause of an error.
#[track_caller]
pub(super) fn assert_refused(
    result: Result<impl Debug, FormatError>,
    file: &str,
    line: impl Into<Option<usize>>,
    cause: &str,
) {
    let error = result.expect_err(cause);
    assert!(error.path().unwrap().ends_with(file), "{error} is not about {file}");
    assert!(error.message().contains(cause), "{error} does not say {cause}");
    assert_eq!(error.line(), line.into(), "{error}");
}

/// A hash of the network, the stimuli and the settings.
#[cfg(any(feature = "config", feature = "fns"))]
pub(super) fn fingerprint(model: &lifl::Model) -> u64 {
    model.engine().unwrap().build().unwrap().fingerprint()
}

#[cfg(feature = "connectome")]
pub(super) fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    use std::io::{Cursor, Write};

    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// An experiment of three modules without edges, with these elements in its root from line 2 on.
#[cfg(feature = "fns")]
pub(super) fn experiment(elements: &str) -> Folder {
    let folder = Folder::new();
    folder.write("config.xml", format!("<fns_config>\n{elements}\n</fns_config>\n"));
    folder.write("connectivity/Ne_xn_ratio.txt", "0 0 0\n".repeat(3));
    folder.write("connectivity/mu_lambda.txt", "51 51 51\n".repeat(3));
    folder
}
