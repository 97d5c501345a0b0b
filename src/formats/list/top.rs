//! The top of a list: finding its header, and the order of the columns that it or the user gives.

mod unit;
mod unnamed;

use std::cmp::Reverse;

use super::heading::{Heading, Headings, Meaning, Vocabulary};
use super::{Kind, ListFormat, title};
use crate::formats::FormatError;
use crate::formats::error::quoted;
use crate::formats::table::number::is_number;
use crate::formats::table::{Line, Row, Table};

/// How many lines above the rows are searched for a header.
const TITLE_LINES: usize = 1_000;

/// The column at each place of a row; `None` for one that is ignored.
pub(super) type Order = Vec<Option<usize>>;

/// Whether a line above the rows names the columns that `kind` needs.
#[cfg(feature = "connectome")]
pub(super) fn has_header(table: &Table<'_>, kind: &'static Kind) -> bool {
    let format = ListFormat::new();
    let Ok(top) = Top::new(table, kind, &format) else {
        return false;
    };
    top.header().is_some_and(|(line, headings)| {
        // A comment such as `source by target` may describe a matrix.
        let is_sure = !line.is_comment
            || top.named_order(line, &headings).is_ok() && Some(headings.all.len()) == top.width();
        is_sure && missing(kind, &headings.columns().map(Some).collect()).is_none()
    })
}

fn missing(kind: &Kind, order: &Order) -> Option<&'static str> {
    let mut columns = kind.columns.iter().enumerate();
    let missing = columns.find(|(index, column)| column.required && !order.contains(&Some(*index)));
    missing.map(|(_, column)| column.names[0])
}

pub(super) type Header<'a> = (Line<'a>, Headings);

/// The top of a file, where a header may stand.
pub(super) struct Top<'a> {
    table: &'a Table<'a>,
    kind: &'static Kind,
    format: &'a ListFormat,
    pub(super) vocabulary: Vocabulary,
    typical: Option<Row<'a>>,
}

impl<'a> Top<'a> {
    pub(super) fn new(
        table: &'a Table<'a>,
        kind: &'static Kind,
        format: &'a ListFormat,
    ) -> Result<Self, FormatError> {
        let vocabulary = Vocabulary::new(kind, &[]);
        let top = Self { table, kind, format, vocabulary, typical: table.typical_row() };
        if format.columns.is_some() && !format.headings.is_empty() {
            return Err(table
                .text
                .error(None, "give the columns by their places or by their headings, not both"));
        }
        let own =
            format.headings.iter().map(|(name, heading)| Ok((top.column(name)?, heading.as_str())));
        let own = own.collect::<Result<Vec<_>, FormatError>>()?;
        Ok(Self { vocabulary: Vocabulary::new(kind, &own), ..top })
    }

    pub(super) fn width(&self) -> Option<usize> {
        self.typical.as_ref().map(|row| row.cells.len())
    }

    /// The column that the user means by `name`.
    fn column(&self, name: &str) -> Result<usize, FormatError> {
        match self.vocabulary.heading(name) {
            Heading { meaning: Meaning::Column(column), unit: None, .. } => Ok(column),
            _ => Err(self.table.text.error(
                None,
                format!(
                    "{} is given as a column, but those of this list are `{}`",
                    quoted(name),
                    self.all_names()
                ),
            )),
        }
    }

    fn all_names(&self) -> String {
        self.kind.names(0..self.kind.columns.len()).join(",")
    }

    /// The last line above the rows that names columns. A comment counts if no other line does.
    pub(super) fn header(&self) -> Option<Header<'a>> {
        let kinds =
            |row: &Row<'_>| row.cells.iter().map(|cell| is_number(cell)).collect::<Vec<_>>();
        let is_row = |line: &Line<'a>| {
            let row = self.table.row(line.number, line.text).filter(|_| !line.is_comment);
            row.is_some_and(|row| {
                row.words() == 0 || Some(kinds(&row)) == self.typical.as_ref().map(kinds)
            })
        };
        let above = self.table.lines().take(TITLE_LINES).take_while(|line| !is_row(line));
        let headers = above.filter_map(|line| Some((line, self.headings(line)?)));
        let (line, mut headings) = headers.max_by_key(|(line, headings)| {
            (!line.is_comment, line.is_comment && self.named_order(*line, headings).is_ok())
        })?;
        if let Some(width) = self.width() {
            let first = self.table.lines().find(|row| row.number > line.number && !row.is_comment);
            headings.fit(width, first.is_some_and(|row| row.text.starts_with('"')));
        }
        Some((line, headings))
    }

    /// The headings of a line, if it is a header: enough of its words name columns.
    fn headings(&self, line: Line<'_>) -> Option<Headings> {
        let own_cells = self.table.row(line.number, line.text).map_or(0, |row| row.cells.len());
        let fits = |reading: &Headings| Some(reading.all.len()) == self.width();
        let is_header = |reading: &Headings| {
            let (known, unknown) = (reading.columns().count(), reading.unknown().count());
            let is_exact = unknown == 0
                && (fits(reading) || reading.all.len() == own_cells && !reading.has_repeats());
            // Beside columns that the user has placed, a header in any words may give the unit.
            let is_likely = fits(reading) && (known > 0 || self.format.columns.is_some())
                || known > unknown.max(1);
            !reading.has_numbers()
                && (reading.is_declared
                    || known > 0 && is_exact
                    || is_likely && !title::is_prose(line.text, reading))
        };
        let readings = self.vocabulary.readings(self.table, line).into_iter().filter(is_header);
        readings.min_by_key(|it| Reverse((it.is_declared, it.columns().count(), fits(it))))
    }

    pub(super) fn named_order(
        &self,
        line: Line<'_>,
        headings: &Headings,
    ) -> Result<Order, FormatError> {
        let error = |cause: String| Err(self.table.text.error(line.number, cause));
        let mut order = Order::new();
        for heading in &headings.all {
            order.push(match heading.meaning {
                Meaning::Column(column) if order.contains(&Some(column)) => {
                    return error(format!(
                        "the column {} is there twice; {}",
                        quoted(&heading.text),
                        self.kind.advice()
                    ));
                }
                Meaning::Column(column) => Some(column),
                Meaning::Unknown if self.format.headings.is_empty() => {
                    return Err(self.unknown(line, &heading.text));
                }
                _ => None,
            });
        }
        for (_, own) in &self.format.headings {
            let meaning = self.vocabulary.heading(own).meaning;
            if headings.all.iter().all(|heading| heading.meaning != meaning) {
                return error(format!("this header has no column {}", quoted(own)));
            }
        }
        match missing(self.kind, &order) {
            Some(name) => error(format!("the column `{name}` is missing")),
            None => Ok(order),
        }
    }

    pub(super) fn given_order(
        &self,
        names: &[String],
        header: Option<&Header<'_>>,
    ) -> Result<Order, FormatError> {
        let mut order = Order::new();
        for name in names {
            let is_ignored = matches!(name.trim(), "" | "-" | "_")
                || self.vocabulary.heading(name).meaning == Meaning::Ignored;
            let column = (!is_ignored).then(|| self.column(name)).transpose()?;
            if column.is_some() && order.contains(&column) {
                return Err(self
                    .table
                    .text
                    .error(None, format!("{} is given twice as a column", quoted(name))));
            }
            order.push(column);
        }
        if let Some(name) = missing(self.kind, &order) {
            return Err(self
                .table
                .text
                .error(None, format!("`{name}` is missing from the given columns")));
        }
        // The user may have meant to pick columns by name, and would get others.
        let is_elsewhere = |(place, heading): &(usize, &Heading)| {
            matches!(heading.meaning, Meaning::Column(column)
                if order.contains(&Some(column)) && order.get(*place) != Some(&Some(column)))
        };
        if let Some((line, headings)) = header
            && let Some((place, heading)) = headings.all.iter().enumerate().find(is_elsewhere)
        {
            let cause = format!(
                "{} is column {} here, and the given columns have it elsewhere; put \"-\" for a column to ignore, or give headings, as in `columns = {{ {} = \"…\" }}`",
                quoted(&heading.text),
                place + 1,
                self.kind.columns[0].names[0]
            );
            return Err(self.table.text.error(line.number, cause));
        }
        Ok(order)
    }

    fn unknown(&self, line: Line<'_>, heading: &str) -> FormatError {
        let cause = format!(
            "the column {} is unknown; the columns are `{}`. If this line is a title, delete it; otherwise {}",
            quoted(heading),
            self.all_names(),
            self.kind.advice()
        );
        self.table.text.error(line.number, cause)
    }
}
