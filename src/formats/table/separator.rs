//! Splitting a line into cells, and telling which separator a file uses.

use std::borrow::Cow;

use super::number::is_number;
use crate::formats::limits::MATRIX_SIZE;

/// A row is cut off here, so that one endless line cannot fill the memory. No reader takes so many.
const MOST_CELLS: usize = 2 * MATRIX_SIZE;

pub(in crate::formats) type Cells<'a> = Vec<Cow<'a, str>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Semicolon,
    Tab,
    /// Runs of tabs, typed to line the columns up.
    Tabs,
    Comma,
    /// Runs of any white space.
    Spaces,
}

impl Separator {
    /// The separator that makes sense of most of `lines`, which are given from the last one up.
    pub(super) fn detect(lines: &[&str]) -> Self {
        // The last of equals wins: a comma may be a decimal mark, and a space part of a name.
        let best = [Self::Spaces, Self::Comma, Self::Tab, Self::Semicolon]
            .into_iter()
            .filter(|separator| lines.iter().any(|line| separator.suits(line)))
            .max_by_key(|separator| {
                let suited = lines.iter().filter(|line| separator.suits(line)).count();
                (suited, separator.suits(lines[0]))
            });
        match best {
            Some(Self::Tab) if tabs_line_up(lines) => Self::Tabs,
            Some(separator) => separator,
            None => Self::Spaces,
        }
    }

    /// Whether this cuts a line into cells, with a number among them and none left run together.
    fn suits(self, line: &str) -> bool {
        let run_together = |cell: &str| {
            cell.contains([' ', '\t', ',', ';'])
                && cell.chars().all(|c| c.is_ascii_digit() || " \t,;.+-eE".contains(c))
                && !is_number(cell)
        };
        let cells = self.split_all(line);
        cells.len() > 1
            && cells.iter().any(|cell| is_number(cell))
            && !cells.iter().any(|cell| run_together(cell))
    }

    /// The cells of a line, trimmed and unquoted, without the empty ones at its end.
    pub(super) fn split(self, line: &str) -> Cells<'_> {
        let mut cells = self.split_all(line);
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        cells
    }

    fn split_all(self, line: &str) -> Cells<'_> {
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
