//! From a file's bytes to its text. Every reader starts here.

mod pieces;

use std::cell::OnceCell;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr_iter};

pub(super) use self::pieces::{Pieces, count_lines};
use super::error::quoted;
use super::{FormatError, lookup};

/// The first bytes of files that users mistake for text, and what to do about each.
const BINARY_FORMATS: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or an Excel workbook; save the sheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"),
    (b"MATLAB 5.0 MAT", "a MAT-file; save it with `writematrix`"),
    (b"MATLAB 7.3 MAT", "a MAT-file; save it with `writematrix`"),
    (b"\x93NUMPY", "a NumPy array; save it with `numpy.savetxt`"),
    (b"\x89HDF\r\n", "an HDF5 file; save the data set as CSV"),
    (b"\x1F\x8B", "compressed with gzip; unpack it"),
    (b"{\\rtf", "rich text; save it as plain text"),
];

/// A decoded file, or some whole lines of one, with `\n` as its only line ending.
#[derive(Debug)]
pub(super) struct Text {
    pub(super) path: PathBuf,
    pub(super) content: String,
    lines_before: usize,
    /// Whether Windows-1252 was assumed for any of it.
    is_guessed: bool,
    /// The offset of each line ending, found when first needed.
    line_ends: OnceCell<Vec<usize>>,
}

impl Text {
    pub(super) fn read(path: &Path, max_bytes: u64) -> Result<Self, FormatError> {
        let path = regular_file(path, max_bytes)?;
        let bytes = fs::read(&path).map_err(|error| FormatError::io(&path, &error))?;
        Self::decode(path, bytes)
    }

    pub(super) fn decode(path: PathBuf, bytes: Vec<u8>) -> Result<Self, FormatError> {
        let encoding = encoding(&bytes).map_err(|cause| FormatError::new(&path, None, cause))?;
        Self::decode_lines(path, bytes, encoding, 0)
    }

    fn decode_lines(
        path: PathBuf,
        bytes: Vec<u8>,
        encoding: Option<&'static Encoding>,
        lines_before: usize,
    ) -> Result<Self, FormatError> {
        let (mut content, is_guessed) =
            decode(bytes, encoding).map_err(|cause| FormatError::new(&path, None, cause))?;
        if memchr(b'\r', content.as_bytes()).is_some() {
            content = with_line_feeds(&content);
        }
        // Files that were joined have a byte-order mark at each seam.
        if !content.is_ascii() && content.contains('\u{FEFF}') {
            content = content.replace('\u{FEFF}', "");
        }
        // The end-of-file mark of DOS, which `copy` still appends.
        content.truncate(content.trim_end_matches('\x1A').len());
        let text = Self { path, content, lines_before, is_guessed, line_ends: OnceCell::new() };
        match memchr(0, text.content.as_bytes()) {
            Some(offset) => Err(text.error_at(
                offset,
                "this is not text in UTF-8, UTF-16 or Windows-1252: it holds a zero byte",
            )),
            None => Ok(text),
        }
    }

    /// Each line with its number in the file.
    pub(super) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        let text = &self.content;
        let unended = (!text.is_empty() && !text.ends_with('\n')).then_some(text.len());
        let mut start = 0;
        let line = move |end: usize| &text[std::mem::replace(&mut start, end + 1)..end];
        (self.lines_before + 1..).zip(memchr_iter(b'\n', text.as_bytes()).chain(unended).map(line))
    }

    pub(super) fn error(&self, line: impl Into<Option<usize>>, cause: impl Display) -> FormatError {
        FormatError::new(&self.path, line.into(), cause)
    }

    /// Refuses a name that is mostly accents and signs because the file has another code page.
    pub(super) fn check_name(&self, name: &str) -> Result<(), FormatError> {
        let odd = name.chars().filter(|c| matches!(c, '\u{80}'..='ÿ' | 'ƒ')).count();
        if !self.is_guessed || odd < 4 || 5 * odd < 2 * name.chars().count() {
            return Ok(());
        }
        let cause = format!(
            "the name {} seems to be in a code page other than Windows-1252; save the file as UTF-8",
            quoted(name)
        );
        Err(match self.content.find(name) {
            Some(offset) => self.error_at(offset, cause),
            None => self.error(None, cause),
        })
    }

    /// An error on the line that holds the byte at `offset`.
    pub(super) fn error_at(&self, offset: usize, cause: impl Display) -> FormatError {
        let find_ends = || self.content.match_indices('\n').map(|(end, _)| end).collect();
        let ends = self.line_ends.get_or_init(find_ends);
        self.error(self.lines_before + 1 + ends.partition_point(|&end| end < offset), cause)
    }
}

fn with_line_feeds(text: &str) -> String {
    let (mut joined, mut start) = (String::with_capacity(text.len()), 0);
    for at in memchr_iter(b'\r', text.as_bytes()) {
        joined += &text[start..at];
        start = at + 1;
        if !text[start..].starts_with('\n') {
            joined.push('\n');
        }
    }
    joined + &text[start..]
}

/// Finds a file and checks its size. A pipe or a device is refused, as it might never end.
pub(super) fn regular_file(path: &Path, max_bytes: u64) -> Result<PathBuf, FormatError> {
    let path = lookup::require(path)?;
    let metadata = fs::metadata(&path).map_err(|error| FormatError::io(&path, &error))?;
    let cause = if metadata.is_dir() {
        "this is a folder, and a file is needed".to_owned()
    } else if !metadata.is_file() {
        "this is not an ordinary file".to_owned()
    } else if metadata.len() > max_bytes {
        let (size, limit) = (metadata.len().div_ceil(1 << 20), max_bytes >> 20);
        format!("the file has {size} MiB, and the limit is {limit} MiB")
    } else {
        return Ok(path);
    };
    Err(FormatError::new(&path, None, cause))
}

/// The encoding that the start of a file shows, unless the file is not text.
fn encoding(bytes: &[u8]) -> Result<Option<&'static Encoding>, String> {
    let refusal = |advice| Err(format!("this is not plain text but {advice}"));
    if is_numpy_archive(bytes) {
        return refusal("a NumPy archive; save the array with `numpy.savetxt`");
    }
    if let Some((_, advice)) = BINARY_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return refusal(advice);
    }
    // Its rows would pass for a matrix, or for a list that is counted from 0.
    let is_sparse = || bytes.windows(14).any(|line| line == b"# type: sparse");
    if bytes.starts_with(b"# Created by Octave") && is_sparse() {
        return Err("this is a sparse matrix in Octave's own format; use `save -v7`".to_owned());
    }
    Ok(Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes)))
}

/// Whether this is a zip archive whose first file is an array.
pub(super) fn is_numpy_archive(bytes: &[u8]) -> bool {
    let first_name = || {
        let length = u16::from_le_bytes(*bytes.get(26..)?.first_chunk()?);
        bytes.get(30..30 + usize::from(length))
    };
    bytes.starts_with(b"PK\x03\x04") && first_name().is_some_and(|name| name.ends_with(b".npy"))
}

/// Gives the text, and whether its encoding is a guess.
fn decode(bytes: Vec<u8>, encoding: Option<&'static Encoding>) -> Result<(String, bool), String> {
    if let Some(encoding) = encoding {
        return encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .map(|text| (text.into(), false))
            .ok_or_else(|| format!("the file starts as {} but is damaged", encoding.name()));
    }
    // Piece by piece, so that one pasted byte does not garble a file that is otherwise UTF-8.
    Ok(String::from_utf8(bytes).map(|text| (text, false)).unwrap_or_else(|not_utf8| {
        let pieces = not_utf8.as_bytes().utf8_chunks().flat_map(|piece| {
            [piece.valid().into(), WINDOWS_1252.decode_without_bom_handling(piece.invalid()).0]
        });
        (pieces.collect(), true)
    }))
}

/// These files are mostly ASCII, so in UTF-16 every second byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(256);
    let mostly_zero =
        |side: usize| 2 * pairs().filter(|pair| pair[side] == 0).count() > pairs().len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}
