//! A long file as a series of texts, so that it is never in memory as a whole.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::{Text, encoding, regular_file};
use crate::formats::FormatError;
use crate::formats::limits::TABLE_BYTES;

/// Small enough to stay in the processor's cache.
const PIECE_BYTES: usize = 256 << 10;

#[derive(Debug)]
pub(in crate::formats) struct Pieces {
    current: Text,
    /// `None` once its end is reached.
    file: Option<File>,
    encoding: Option<&'static Encoding>,
    /// What has been read beyond the current piece.
    ahead: Vec<u8>,
}

/// About how many lines a file has, or 0 if it cannot be read.
pub(in crate::formats) fn count_lines(path: &Path) -> usize {
    let Some(mut file) =
        regular_file(path, TABLE_BYTES).ok().and_then(|path| File::open(path).ok())
    else {
        return 0;
    };
    let (mut buffer, mut lines) = (vec![0; PIECE_BYTES], 1);
    while let Ok(length @ 1..) = file.read(&mut buffer) {
        lines += line_feeds(&buffer[..length]);
    }
    lines
}

fn line_feeds(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

impl Pieces {
    /// Opens a file, at its first piece.
    pub(in crate::formats) fn open(path: &Path) -> Result<Self, FormatError> {
        let path = regular_file(path, TABLE_BYTES)?;
        let file = File::open(&path).map_err(|error| FormatError::io(&path, &error))?;
        let mut pieces = Self { file: Some(file), ..Self::whole(Text::decode(path, Vec::new())?) };
        pieces.read_ahead(PIECE_BYTES)?;
        pieces.encoding =
            encoding(&pieces.ahead).map_err(|cause| pieces.current.error(None, cause))?;
        pieces.advance()?;
        Ok(pieces)
    }

    pub(in crate::formats) fn whole(text: Text) -> Self {
        Self { current: text, file: None, encoding: None, ahead: Vec::new() }
    }

    pub(in crate::formats) fn current(&self) -> &Text {
        &self.current
    }

    /// Moves on to the next piece, and tells whether there is one.
    pub(in crate::formats) fn advance(&mut self) -> Result<bool, FormatError> {
        Ok(self.next_text(PIECE_BYTES)?.map(|text| self.current = text).is_some())
    }

    /// Makes the current piece about twice as long, and tells whether there was more to add.
    pub(in crate::formats) fn lengthen(&mut self) -> Result<bool, FormatError> {
        let Some(more) = self.next_text(self.current.content.len().max(PIECE_BYTES))? else {
            return Ok(false);
        };
        self.current.content += &more.content;
        self.current.is_guessed |= more.is_guessed;
        self.current.line_ends.take();
        Ok(true)
    }

    fn next_text(&mut self, bytes: usize) -> Result<Option<Text>, FormatError> {
        self.read_ahead(bytes.saturating_sub(self.ahead.len()))?;
        let end = loop {
            match self.end_of_last_line() {
                _ if self.file.is_none() => break self.ahead.len(),
                Some(end) => break end,
                None => self.read_ahead(self.ahead.len())?,
            }
        };
        if end == 0 {
            return Ok(None);
        }
        let rest = self.ahead.split_off(end);
        let lines = std::mem::replace(&mut self.ahead, rest);
        let Text { path, content, lines_before, .. } = &self.current;
        let lines_before = lines_before + line_feeds(content.as_bytes());
        Text::decode_lines(path.clone(), lines, self.encoding, lines_before).map(Some)
    }

    fn read_ahead(&mut self, bytes: usize) -> Result<(), FormatError> {
        if let Some(file) = &self.file {
            self.ahead.reserve_exact(bytes);
            let read = file.take(bytes as u64).read_to_end(&mut self.ahead);
            if read.map_err(|error| FormatError::io(&self.current.path, &error))? < bytes {
                self.file = None;
            }
        }
        Ok(())
    }

    /// The offset after the last line ending that is surely whole: a CR may yet get its LF.
    fn end_of_last_line(&self) -> Option<usize> {
        let [lf, cr]: [&[u8]; 2] = match self.encoding {
            Some(encoding) if encoding == UTF_16LE => [b"\n\0", b"\r\0"],
            Some(encoding) if encoding == UTF_16BE => [b"\0\n", b"\0\r"],
            _ => [b"\n", b"\r"],
        };
        let units = self.ahead.chunks_exact(lf.len());
        let count = units.len();
        let mut ends = units.enumerate().map(|(index, unit)| (index + 1, unit)).rev();
        let (end, _) = ends.find(|&(end, unit)| unit == lf || unit == cr && end < count)?;
        Some(end * lf.len())
    }
}
