//! Splitting a line into cells, and telling which separator a file uses.

use std::borrow::Cow;

use super::number::is_number;
use crate::formats::limits::MATRIX_SIZE;

/// A row is cut off here, so that one endless line cannot fill the memory. No reader takes so many.
const MOST_CELLS: usize = 2 * MATRIX_SIZE;

/// The bytes that numbers and simple words are made of.
const PLAIN: [bool; 256] = {
    let (mut plain, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        plain[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'+' | b'-' | b'_');
        byte += 1;
    }
    plain
};

pub(in crate::formats) type Cells<'a> = Vec<Cow<'a, str>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Separator {
    Semicolon,
    Tab,
    /// Runs of tabs, typed to line the columns up.
    Tabs,
    Comma,
    /// Runs of any white space.
    Spaces,
}

impl Separator {
    /// The separator that makes sense of `lines`, which are given from the last one up.
    pub(super) fn detect(lines: &[&str]) -> Self {
        // In this order, because a comma may be a decimal mark, and a space part of a name.
        let all = [Self::Semicolon, Self::Tab, Self::Comma, Self::Spaces];
        let last = lines.first().copied().unwrap_or_default();
        let suited = |separator: &Self| lines.iter().filter(|line| separator.suits(line)).count();
        let plain = all.into_iter().find(|separator| {
            separator.suits(last) && !lines.iter().any(|line| separator.leaves_numbers_joined(line))
        });
        // The rest is for a file with a fault to point at, and for a header alone.
        let best = plain
            .or_else(|| {
                all.into_iter().rev().filter(|separator| suited(separator) > 0).max_by_key(suited)
            })
            .or_else(|| all.into_iter().find(|separator| separator.split(last).len() > 1))
            .unwrap_or(Self::Spaces);
        if best == Self::Tab && tabs_line_up(lines) { Self::Tabs } else { best }
    }

    /// Whether this cuts a line into cells with a number among them.
    fn suits(self, line: &str) -> bool {
        let cells = self.split_all(line);
        cells.len() > 1
            && cells.iter().any(|cell| is_number(cell))
            && !self.leaves_numbers_joined(line)
    }

    fn leaves_numbers_joined(self, line: &str) -> bool {
        self.split_all(line).iter().any(|cell| {
            cell.contains([' ', '\t', ',', ';'])
                && cell.chars().all(|c| c.is_ascii_digit() || " \t,;.+-eE".contains(c))
                && !is_number(cell)
        })
    }

    /// The cells of a line, trimmed and unquoted, without the empty ones at its end.
    pub(in crate::formats) fn split(self, line: &str) -> Cells<'_> {
        let mut cells = self.split_all(line);
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        cells
    }

    /// As [`split`](Self::split), and several times as fast, for a line as programs write it: one
    /// with no quote, remark, empty cell or other oddity. Tells whether it is one.
    #[inline]
    pub(super) fn split_plain<'a>(self, line: &'a str, cells: &mut Cells<'a>) -> bool {
        let (separator, other_padding) = match self {
            Self::Semicolon => (b';', b' '),
            Self::Tab => (b'\t', b' '),
            Self::Comma => (b',', b' '),
            Self::Spaces => (b' ', b'\t'),
            Self::Tabs => return false,
        };
        let bytes = line.as_bytes();
        let past_padding = |mut at: usize| {
            while at < bytes.len() && (bytes[at] == b' ' || bytes[at] == other_padding) {
                at += 1;
            }
            at
        };
        cells.clear();
        let mut start = past_padding(0);
        while cells.len() < MOST_CELLS {
            let end = start + plain_length(&bytes[start..]);
            if end == start {
                return end == bytes.len() && !cells.is_empty();
            }
            cells.push(Cow::Borrowed(&line[start..end]));
            start = past_padding(end);
            match bytes.get(start) {
                None => return true,
                Some(&byte) if byte == separator => start = past_padding(start + 1),
                Some(_) if self == Self::Spaces => {}
                Some(_) => return false,
            }
        }
        false
    }

    /// The cells of a line, with the empty ones at its end.
    pub(super) fn split_all(self, line: &str) -> Cells<'_> {
        // MATLAB users end a row with a semicolon, whatever separates its cells.
        let mut rest = match self {
            Self::Semicolon => line,
            _ => line.trim_end().strip_suffix(';').unwrap_or(line),
        };
        let mut cells = Vec::with_capacity(8);
        while cells.len() < MOST_CELLS {
            rest = rest.trim_start_matches(|c| self.pads(c));
            let (cell, after) = self.quoted_cell(rest).unwrap_or_else(|| {
                let (cell, after) = rest.split_at(rest.find(|c| self.is(c)).unwrap_or(rest.len()));
                (Cow::Borrowed(cell.trim()), after)
            });
            cells.push(cell);
            let mut after = after.chars();
            if after.next().is_none() {
                break;
            }
            rest = after.as_str();
        }
        cells
    }

    /// The quoted cell that `text` starts with, and the rest from its separator on.
    fn quoted_cell(self, text: &str) -> Option<(Cow<'_, str>, &str)> {
        let inside = text.strip_prefix('"')?;
        let mut end = inside.find('"')?;
        while inside[end..].starts_with("\"\"") {
            end += 2 + inside[end + 2..].find('"')?;
        }
        let after =
            inside[end + 1..].trim_start_matches(|c: char| c.is_whitespace() && !self.is(c));
        let cell = inside[..end].trim().replace("\"\"", "\"");
        after.chars().next().is_none_or(|c| self.is(c)).then_some((Cow::Owned(cell), after))
    }

    fn is(self, c: char) -> bool {
        match self {
            Self::Semicolon => c == ';',
            Self::Tab | Self::Tabs => c == '\t',
            Self::Comma => c == ',',
            Self::Spaces => c.is_whitespace(),
        }
    }

    fn pads(self, c: char) -> bool {
        c.is_whitespace() && !(self == Self::Tab && c == '\t')
    }
}

/// A program writes as many tabs in every row, so two in a row are an empty cell. A person does not.
fn tabs_line_up(lines: &[&str]) -> bool {
    let rows = lines.iter().filter(|line| Separator::Tab.suits(line));
    let counts: Vec<_> = rows.map(|line| line.matches('\t').count()).collect();
    counts.windows(2).any(|pair| pair[0] != pair[1])
}

/// How many bytes at the start of `bytes` are plain.
#[inline(always)]
fn plain_length(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let mut length = 0;
    loop {
        // Digits and points are passed eight at a time, each answering in its top bit.
        while let Some(word) = bytes[length..].first_chunk().copied().map(u64::from_le_bytes) {
            let low = word & (0x7F * ONES);
            let at_least = |byte: u8| low + u64::from(0x80 - byte) * ONES;
            let numeric = at_least(b'.') & !at_least(b'/') | at_least(b'0') & !at_least(b'9' + 1);
            let others = (!numeric | word) & (0x80 * ONES);
            length += others.trailing_zeros() as usize / 8;
            if others != 0 {
                break;
            }
        }
        match bytes.get(length) {
            Some(&byte) if PLAIN[usize::from(byte)] => length += 1,
            _ => return length,
        }
    }
}
