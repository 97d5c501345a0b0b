//! What the words of a line would mean as the headings of columns.

use super::{Kind, TimeUnit};
use crate::formats::table::number::is_number;
use crate::formats::table::{Line, Separator, Table};

/// Columns that say nothing of use here: remarks, pandas's row numbers, and what NEST and FNS add.
/// Any other might be a misspelled one that counts.
const IGNORED: [&str; 14] = [
    "comment",
    "comments",
    "note",
    "notes",
    "remark",
    "remarks",
    "label",
    "unnamed0",
    "synapsemodel",
    "synapseid",
    "targetthread",
    "port",
    "receptor",
    FNS_NEURON_TYPE,
];
const FNS_NEURON_TYPE: &str = "neurontype";

/// The words with which a line announces the columns, as PyNN's `columns = [...]` does.
const DECLARATIONS: [&str; 6] = ["columns", "cols", "columnnames", "fields", "header", "names"];

/// As in `spike time in s`.
const MOST_WORDS_OF_A_HEADING: usize = 4;

/// A longer line is no header, and is not worth taking apart.
const LONGEST_HEADER: usize = 16 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Column(usize),
    Ignored,
    Unknown,
}

#[derive(Debug, Clone)]
pub(super) struct Heading {
    pub(super) text: String,
    pub(super) meaning: Meaning,
    pub(super) unit: Option<TimeUnit>,
}

/// One way to cut a line into headings.
#[derive(Debug, Clone)]
pub(super) struct Headings {
    pub(super) all: Vec<Heading>,
    pub(super) is_declared: bool,
}

impl Headings {
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.all.iter().filter_map(|heading| match heading.meaning {
            Meaning::Column(column) => Some(column),
            _ => None,
        })
    }

    pub(super) fn unknown(&self) -> impl Iterator<Item = &Heading> {
        self.all.iter().filter(|heading| heading.meaning == Meaning::Unknown)
    }

    pub(super) fn has_repeats(&self) -> bool {
        self.columns()
            .enumerate()
            .any(|(at, column)| self.columns().take(at).any(|earlier| earlier == column))
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.unknown().any(|heading| is_number(&heading.text))
    }

    /// Mends the two kinds of header that are not as wide as their rows.
    pub(super) fn fit(&mut self, width: usize, rows_start_quoted: bool) {
        if self.all.len() == width + 1 {
            // FNS's `-R` keeps the full header above shorter rows.
            self.all.retain(|heading| letters(&heading.text) != FNS_NEURON_TYPE);
        } else if self.all.len() + 1 == width && rows_start_quoted {
            // R's `write.table` has no heading for its row names.
            self.all
                .insert(0, Heading { text: String::new(), meaning: Meaning::Ignored, unit: None });
        }
    }
}

/// The names that columns go by in one file.
#[derive(Debug)]
pub(super) struct Vocabulary {
    /// As [`letters`]; the first that matches counts.
    names: Vec<(String, Meaning)>,
}

impl Vocabulary {
    /// The usual names, but for the columns that the user gave `own` headings.
    pub(super) fn new(kind: &Kind, own: &[(usize, &str)]) -> Self {
        let usual = kind.columns.iter().enumerate().flat_map(|(index, column)| {
            let is_replaced = own.iter().any(|&(column, _)| column == index);
            let meaning = if is_replaced { Meaning::Ignored } else { Meaning::Column(index) };
            column.names.iter().map(move |name| (letters(name), meaning))
        });
        let own =
            own.iter().map(|&(column, heading)| (without_unit(heading).0, Meaning::Column(column)));
        let ignored = IGNORED.map(|name| (name.to_owned(), Meaning::Ignored));
        Self { names: own.chain(usual).chain(ignored).collect() }
    }

    /// What a heading means, whatever its case, its punctuation and its unit.
    pub(super) fn heading(&self, text: &str) -> Heading {
        let find = |name: &str| {
            self.names.iter().find(|(known, _)| known == name).map(|&(_, meaning)| meaning)
        };
        let (name, unit) = without_unit(text);
        let (meaning, unit) = match (find(&name), name.strip_suffix("ms").and_then(find)) {
            (None, Some(meaning)) => (meaning, unit.or(Some(TimeUnit::Milliseconds))),
            (meaning, _) => (meaning.unwrap_or(Meaning::Unknown), unit),
        };
        Heading { text: text.to_owned(), meaning, unit }
    }

    /// The ways to cut a line into headings, with the rows' separator first. A header that was
    /// typed by hand may have another.
    pub(super) fn readings(&self, table: &Table<'_>, line: Line<'_>) -> Vec<Headings> {
        if line.text.len() > LONGEST_HEADER {
            return Vec::new();
        }
        let text = line.text.trim_start_matches(['#', '%']);
        let after_key = text.split_once([':', '=']).map(|(key, rest)| (letters(key), rest));
        let own = table.form().separator;
        let others = [Separator::Comma, Separator::Semicolon, Separator::Tabs, Separator::Spaces];
        let mut readings = Vec::new();
        for separator in [own].into_iter().chain(others.into_iter().filter(|&other| other != own)) {
            let read = |cells: &[_], is_declared| Headings {
                all: self.headings(cells, separator),
                is_declared,
            };
            if let Some((key, rest)) = &after_key {
                let reading =
                    read(&separator.split(unbracketed(rest)), DECLARATIONS.contains(&&**key));
                let is_list =
                    reading.is_declared || key == "format" || reading.columns().count() > 1;
                readings.extend(is_list.then_some(reading));
            }
            let row = table.row(line.number, text).filter(|_| separator == own);
            readings.push(read(
                &row.map_or_else(|| separator.split(unbracketed(text)), |row| row.cells),
                false,
            ));
        }
        readings
    }

    fn headings(
        &self,
        mut cells: &[std::borrow::Cow<'_, str>],
        separator: Separator,
    ) -> Vec<Heading> {
        let mut headings = Vec::new();
        while let Some(first) = cells.first() {
            let mut length = 1;
            // Spaces also stand between the words of a heading, and before its unit.
            if separator == Separator::Spaces {
                let is_known = |&words: &usize| {
                    self.heading(&cells[..words].join(" ")).meaning != Meaning::Unknown
                };
                let words = cells
                    .iter()
                    .take(MOST_WORDS_OF_A_HEADING)
                    .take_while(|cell| !letters(cell).is_empty());
                let has_unit = cells.get(1).is_some_and(|next| next.starts_with(['(', '[']));
                length =
                    (2..=words.count()).rev().find(is_known).unwrap_or(1 + usize::from(has_unit));
            }
            let mut heading = self.heading(cells[..length].join(" ").trim_matches('\''));
            // The row numbers of pandas and R.
            if first.is_empty() && headings.is_empty() {
                heading.meaning = Meaning::Ignored;
            }
            headings.push(heading);
            cells = &cells[length..];
        }
        headings
    }
}

/// The runs of letters and digits, in lower case.
pub(super) fn words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

fn letters(text: &str) -> String {
    words(text).concat()
}

/// The letters of a heading such as `Time (s)`, `t_us` or `delay in ms`, and its unit.
fn without_unit(heading: &str) -> (String, Option<TimeUnit>) {
    let words = words(heading);
    match words.split_last().and_then(|(last, name)| Some((name, TimeUnit::called(last)?))) {
        None | Some(([], _)) => (words.concat(), None),
        Some(([name @ .., last], unit)) if last == "in" && !name.is_empty() => {
            (name.concat(), Some(unit))
        }
        Some((name, unit)) => (name.concat(), Some(unit)),
    }
}

/// The inside of a list or a tuple of Python.
fn unbracketed(text: &str) -> &str {
    let inside = |[open, close]: [char; 2]| text.trim().strip_prefix(open)?.strip_suffix(close);
    [['[', ']'], ['(', ')'], ['{', '}']].into_iter().find_map(inside).unwrap_or(text)
}
