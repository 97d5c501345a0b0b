//! A matrix laid out as a table, perhaps with a title, a header row and a column of names.

use std::borrow::Cow;

use super::gaps::{Gaps, has_marks};
use super::{MatrixFile, Missing, Rows, check_order};
use crate::formats::FormatError;
use crate::formats::limits::MATRIX_SIZE;
use crate::formats::table::number::{self, is_number};
use crate::formats::table::{Row, Table};
use crate::formats::text::Text;

pub(super) fn parse(text: &Text, missing: Missing) -> Result<MatrixFile, FormatError> {
    let table = Table::new(text);
    let filled = |are_empty| {
        let gaps = Gaps::new(&table, are_empty);
        let last = gaps.rows(&table).take(2 * MATRIX_SIZE).last().filter(|row| row.numbers() > 0);
        parse_rows(&table, last, || gaps.rows(&table), missing)
    };
    let plain = || parse_rows(&table, table.typical_row(), || table.rows(), missing);
    match missing {
        Missing::Refused => plain(),
        Missing::Allowed => if has_marks(&table) { filled(false) } else { plain() }
            .or_else(|error| filled(true).or(Err(error))),
    }
}

fn parse_rows<'a, I: Iterator<Item = Row<'a>>>(
    table: &Table<'a>,
    typical: Option<Row<'a>>,
    all_rows: impl Fn() -> I,
    missing: Missing,
) -> Result<MatrixFile, FormatError> {
    let text = table.text;
    let mut numbers = Rows::default();
    let Some(typical) = typical else {
        return numbers.into_square(text);
    };
    let mut rows = all_rows().peekable();
    let mut header = None;
    while let Some(row) = rows.next_if(|row| !is_data(row, &typical)) {
        table.check_quotes(&row)?;
        header = Some(row);
    }
    let data = || all_rows().skip_while(|row| !is_data(row, &typical));
    let labels: Vec<_> =
        data().take(MATRIX_SIZE + 2).map(|mut row| row.cells.swap_remove(0)).collect();

    if let (Some(row), 1) = (rows.peek(), labels.len())
        && let Some(value) = lone_decimal_comma(text, row)
    {
        numbers.push(text, row.line, &[value])?;
        return numbers.into_square(text);
    }

    // Regions that go by numbers, as from pandas, show by the header repeating the first column.
    let numbered = rows.peek().is_some_and(|top| {
        let has_corner = !is_number(&top.cells[0]) || top.cells.len() < typical.cells.len();
        has_corner
            && labels.len() == typical.cells.len()
            && labels.len() > 1 + usize::from(top.cells.len() == 1)
            && top.cells.len() <= labels.len()
            && top.cells.ends_with(&labels[1..])
    });
    if numbered {
        header = rows.next();
    }
    let counted =
        !numbered && header.as_ref().is_some_and(|top| counts_rows(top, &labels, &typical));
    let named = 2 * labels.iter().filter(|label| !is_number(label)).count() > labels.len();

    let mut names = Vec::new();
    for row in rows {
        let name_cells = match (named, numbered || counted) {
            (true, _) if table.splits_words() => {
                row.cells.iter().take_while(|cell| !is_number(cell)).count().max(1)
            }
            (false, false) => 0,
            _ => 1,
        };
        let values = (name_cells..row.cells.len()).map(|column| match missing {
            Missing::Refused => table.number(&row, column),
            Missing::Allowed => table.any_number(&row, column),
        });
        numbers.push(text, row.line, &values.collect::<Result<Vec<_>, _>>()?)?;
        names.push(row.cells[..name_cells].join(" "));
    }
    let mut file = numbers.into_square(text)?;
    let header = header.filter(|row| !(table.splits_words() && is_sentence(row)));
    let header = header.and_then(|row| {
        column_names(&row, names.len(), named || counted).map(|names| (row.line, names))
    });
    file.matrix.names = match (named, header) {
        (true, Some((line, columns))) => {
            check_order(&columns, &names, "the first column")
                .map_err(|cause| text.error(line, cause))?;
            Some(names)
        }
        (true, None) => Some(names),
        (false, Some((_, columns))) if counted && are_defaults_of_r(&columns, &names) => None,
        (false, header) => header.map(|(_, columns)| columns).filter(|_| !numbered),
    };
    file.matrix.names.iter().flatten().try_for_each(|name| text.check_name(name))?;
    Ok(file)
}

/// Whether the first column only counts the rows, under a header of names, as from R and pandas.
fn counts_rows(header: &Row<'_>, labels: &[Cow<'_, str>], typical: &Row<'_>) -> bool {
    let size = labels.len();
    let counts_from =
        |first: usize| (first..).zip(labels).all(|(number, label)| *label == number.to_string());
    let has_empty_corner = header.cells.len() == size + 1 && header.cells[0].is_empty();
    typical.cells.len() == size + 1
        && labels.iter().all(|label| is_number(label))
        && (has_empty_corner
            || (size..=size + 1).contains(&header.cells.len())
                && (counts_from(0) || counts_from(1)))
}

/// R heads the columns of a matrix without names `V1` or `X1`, and so on, and counts its rows from 1.
fn are_defaults_of_r(columns: &[String], rows: &[String]) -> bool {
    rows[0] == "1"
        && columns
            .iter()
            .zip(rows)
            .all(|(column, row)| column.strip_prefix(['V', 'X']) == Some(row))
}

/// Tells the first row of data from a title or a header. A wrong guess leaves no square, so it
/// cannot pass unnoticed.
fn is_data(row: &Row<'_>, typical: &Row<'_>) -> bool {
    let (numbers, as_wide) = (row.numbers(), row.cells.len() == typical.cells.len());
    if is_number(&typical.cells[0]) {
        numbers > row.words() || as_wide && is_number(&row.cells[0])
    } else {
        // Above rows with names, an empty corner marks a header, even one of numbers.
        let enough = if as_wide { typical.numbers().div_ceil(2) } else { typical.numbers() };
        !row.cells[0].is_empty() && (numbers > row.words() || numbers >= enough)
    }
}

/// A matrix of one cell has no separator to show that `0,5` is one number.
fn lone_decimal_comma(text: &Text, row: &Row<'_>) -> Option<f64> {
    let cell = text.content.lines().nth(row.line - 1)?.trim();
    number::finite(cell)
        .ok()
        .filter(|_| row.cells.len() == 2 && number::doubt_about_comma(cell).is_none())
}

/// `Mean tract lengths (mm)` is a title, even above a matrix of four regions.
fn is_sentence(row: &Row<'_>) -> bool {
    let is_plain = |word: &str| word.chars().all(|c| c.is_lowercase() || "()[],.:".contains(c));
    let first = row.cells[0].strip_prefix(char::is_uppercase);
    first.is_some_and(|rest| !rest.is_empty() && is_plain(rest))
        && row.cells[1..].iter().all(|word| is_plain(word))
}

/// The names in the row above the data, unless their number shows that it is a title.
fn column_names(row: &Row<'_>, size: usize, has_corner: bool) -> Option<Vec<String>> {
    let corner =
        row.cells.len().checked_sub(size).filter(|&extra| extra <= usize::from(has_corner))?;
    let names = &row.cells[corner..];
    (size > 1 && names.iter().all(|name| !name.is_empty()))
        .then(|| names.iter().map(|name| name.to_string()).collect())
}
