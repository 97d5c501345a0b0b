//! Tables whose rows are items and whose columns go by name: spike streams and synapse lists.

use super::FormatError;
use super::error::quoted;
use super::table::number::{self, is_number};
use super::table::{Row, Table};
use super::text::Text;

/// How many lines may stand above a header.
const TITLE_LINES: usize = 1_000;

/// The headings of columns that are passed over. Any other might be a misspelled one that counts.
const REMARKS: [&str; 7] = ["comment", "comments", "note", "notes", "remark", "remarks", "label"];

/// A column that a list can have.
#[derive(Debug)]
pub(super) struct Column {
    /// Its name, then others that mean the same.
    names: &'static [&'static str],
    required: bool,
}

impl Column {
    pub(super) const fn required(names: &'static [&'static str]) -> Self {
        Self { names, required: true }
    }

    pub(super) const fn optional(names: &'static [&'static str]) -> Self {
        Self { names, required: false }
    }
}

/// One row of a list. Its columns are asked for by their place among the known ones, and an
/// absent one holds 0.
pub(super) struct Item<'a> {
    table: &'a Table<'a>,
    row: Row<'a>,
    places: &'a [Option<usize>],
}

impl Item<'_> {
    pub(super) fn number(&self, column: usize) -> Result<Option<f64>, FormatError> {
        self.places[column].map(|place| self.table.number(&self.row, place)).transpose()
    }

    pub(super) fn non_negative(&self, column: usize, what: &str) -> Result<f64, FormatError> {
        match self.number(column)?.unwrap_or(0.0) {
            value if value < 0.0 => {
                Err(self.error(format!("the {what} is {value}, but must be at least 0")))
            }
            value => Ok(value),
        }
    }

    /// The number of one of `count` things.
    pub(super) fn index(
        &self,
        column: usize,
        what: &str,
        count: usize,
    ) -> Result<usize, FormatError> {
        let whole = number::whole(self.number(column)?.unwrap_or(0.0));
        match whole.map_err(|cause| self.error(format!("as the {what}, {cause}")))? as usize {
            index if index < count => Ok(index),
            index => Err(self.error(format!(
                "the {what} is {index}, but must be below {count}; counting starts at 0"
            ))),
        }
    }

    pub(super) fn flag(&self, column: usize) -> Result<bool, FormatError> {
        let flag = |place: usize| {
            number::flag(&self.row.cells[place])
                .map_err(|cause| self.table.cell_error(&self.row, place, cause))
        };
        self.places[column].map_or(Ok(false), flag)
    }

    pub(super) fn error(&self, cause: String) -> FormatError {
        self.table.text.error(self.row.line, cause)
    }
}

/// Calls `visit` on each row. Without a header, the columns are those of the one among `layouts`
/// that has as many.
pub(super) fn for_each(
    text: &Text,
    columns: &[Column],
    layouts: &[&[usize]],
    mut visit: impl FnMut(&Item<'_>) -> Result<(), FormatError>,
) -> Result<(), FormatError> {
    let table = Table::new(text);
    let header = find_header(&table, columns);
    let (first_line, order) = match (header, table.typical_row()) {
        (Some(header), _) => (header.line + 1, named_order(&table, &header, columns)?),
        (None, Some(typical)) => unnamed_order(&table, &typical, columns, layouts)?,
        (None, None) => {
            return Err(text.error(
                None,
                format!(
                    "there are no numbers, and no header such as `{}`",
                    example(columns, layouts[0])
                ),
            ));
        }
    };
    let places: Vec<_> =
        (0..columns.len()).map(|column| order.iter().position(|&at| at == Some(column))).collect();
    let widths = order.iter().rposition(Option::is_some).map_or(0, |last| last + 1)..=order.len();
    for row in table.rows().skip_while(|row| row.line < first_line) {
        if !widths.contains(&row.cells.len()) {
            let cause = format!(
                "the rows differ in length: this one has {} and the list has {}; is a cell empty or missing?",
                row.cells.len(),
                order.len()
            );
            return Err(text.error(row.line, cause));
        }
        visit(&Item { table: &table, row, places: &places })?;
    }
    Ok(())
}

/// The last line above the numbers that names a column. A comment counts if it does nothing else.
fn find_header<'a>(table: &Table<'a>, columns: &[Column]) -> Option<Row<'a>> {
    let known =
        |row: &Row<'_>| row.cells.iter().filter(|cell| identify(cell, columns).is_some()).count();
    let above: Vec<_> = table.rows().take(TITLE_LINES).take_while(|row| row.words() > 0).collect();
    let first_numbers = table.rows().nth(above.len());
    let width = table.typical_row().map(|row| row.cells.len());
    // `Spike time of each source` is a title: most of its words name nothing.
    let mut plain = above.into_iter().filter(|row| {
        row.numbers() == 0
            && known(row) > 0
            && (2 * known(row) > row.words() || Some(row.cells.len()) == width)
    });
    plain.next_back().or_else(|| {
        let end = first_numbers.map_or(usize::MAX, |row| row.line);
        let comments = table.comments().take(TITLE_LINES).take_while(|row| row.line < end);
        comments.filter(|row| known(row) == row.cells.len()).last()
    })
}

/// Which column a heading means, whatever its case, its punctuation and a unit of ms.
fn identify(heading: &str, columns: &[Column]) -> Option<usize> {
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    // `time (s)` is in seconds, and not `times`.
    if heading.to_lowercase().split(|c: char| !c.is_alphanumeric()).any(|word| word == "s") {
        return None;
    }
    let heading = letters(heading);
    let heading = heading.strip_suffix("ms").unwrap_or(&heading);
    columns.iter().position(|column| column.names.iter().any(|name| letters(name) == heading))
}

/// The column at each place of the header; `None` for remarks and for pandas's row numbers.
fn named_order(
    table: &Table<'_>,
    header: &Row<'_>,
    columns: &[Column],
) -> Result<Vec<Option<usize>>, FormatError> {
    let mut order = Vec::new();
    for (place, heading) in header.cells.iter().enumerate() {
        if table.splits_words() && matches!(heading.as_ref(), "(ms)" | "[ms]") {
            continue;
        }
        let column = identify(heading, columns);
        let is_remark = REMARKS.iter().any(|remark| heading.eq_ignore_ascii_case(remark));
        if column.is_none() && !is_remark && !(place == 0 && heading.is_empty()) {
            return Err(unknown_heading(table, header, heading, columns));
        }
        if column.is_some() && order.contains(&column) {
            return Err(table
                .text
                .error(header.line, format!("the column {} is there twice", quoted(heading))));
        }
        order.push(column);
    }
    match columns
        .iter()
        .enumerate()
        .find(|(index, column)| column.required && !order.contains(&Some(*index)))
    {
        Some((_, missing)) => Err(table
            .text
            .error(header.line, format!("the column `{}` is missing", missing.names[0]))),
        None => Ok(order),
    }
}

/// The first line of data and its columns, in a file with no header.
fn unnamed_order(
    table: &Table<'_>,
    typical: &Row<'_>,
    columns: &[Column],
    layouts: &[&[usize]],
) -> Result<(usize, Vec<Option<usize>>), FormatError> {
    let width = typical.cells.len();
    let is_data = |row: &Row<'_>| {
        row.numbers() > row.words()
            || row.numbers() > 0
                && (row.cells.len() == width || is_number(&row.cells[0]) && row.cells.len() < width)
    };
    let mut title = None;
    let mut rows = table.rows().peekable();
    while let Some(row) = rows.next_if(|row| !is_data(row)) {
        title = Some(row);
    }
    // As many words as columns may be a header in another language, and so in another order.
    if let Some(header) = title.filter(|row| row.cells.len() == width) {
        return Err(unknown_heading(table, &header, &header.cells[0], columns));
    }
    let Some(first) = rows.next() else {
        return Err(table.text.error(None, "no row holds numbers alone"));
    };
    match layouts.iter().find(|layout| layout.len() == width) {
        Some(layout) => Ok((first.line, layout.iter().copied().map(Some).collect())),
        None => Err(table.text.error(
            first.line,
            format!(
                "rows of {width} need a header that names the columns, such as `{}`",
                example(columns, layouts[0])
            ),
        )),
    }
}

fn unknown_heading(
    table: &Table<'_>,
    header: &Row<'_>,
    heading: &str,
    columns: &[Column],
) -> FormatError {
    let all: Vec<_> = (0..columns.len()).collect();
    let cause = format!(
        "the column {} is unknown; the columns are `{}`, with times in ms. If this line is a title, start it with `#`",
        quoted(heading),
        example(columns, &all)
    );
    table.text.error(header.line, cause)
}

fn example(columns: &[Column], layout: &[usize]) -> String {
    layout.iter().map(|&column| columns[column].names[0]).collect::<Vec<_>>().join(",")
}
