//! Lists without a header, and the checks that none has been overlooked.

use super::{Order, TITLE_LINES, Top};
use crate::formats::FormatError;
use crate::formats::error::quoted;
use crate::formats::list::heading::Headings;
use crate::formats::list::{TimeUnit, title};
use crate::formats::table::number::is_number;
use crate::formats::table::{Line, Row};

impl Top<'_> {
    /// Where the rows start, in a file with no header that is understood.
    pub(in crate::formats::list) fn first_data_line(&self) -> usize {
        let width = self.width().unwrap_or(0);
        let is_data = |row: &Row<'_>| {
            row.numbers() > row.words()
                || row.numbers() > 0
                    && (row.cells.len() == width
                        || is_number(&row.cells[0]) && row.cells.len() < width)
        };
        self.table.rows().find(is_data).map_or(usize::MAX, |row| row.line)
    }

    /// The order of a file with no header, and its unit if its kind has one of its own.
    pub(in crate::formats::list) fn unnamed_order(
        &self,
    ) -> Result<(Order, Option<TimeUnit>), FormatError> {
        let text = self.table.text;
        if let Some((_, heading)) = self.format.headings.first() {
            return Err(
                text.error(None, format!("there is no header with the column {}", quoted(heading)))
            );
        }
        let first_line = self.first_data_line();
        let titles: Vec<_> = self
            .table
            .lines()
            .take_while(|line| line.number < first_line)
            .take(TITLE_LINES)
            .collect();
        titles.iter().rev().try_for_each(|&line| self.check_not_a_header(line))?;
        let layout = self.kind.layouts.iter().find(|layout| Some(layout.len()) == self.width());
        let (order, unit) =
            match ((self.kind.convention)(self.table, self.width())?, layout, self.width()) {
                (Some(convention), _, None) if titles.iter().all(|line| line.is_comment) => {
                    (convention.order.to_vec(), convention.unit)
                }
                (_, _, None) => {
                    let example = self.kind.names(self.kind.layouts[0].iter().copied()).join(",");
                    return Err(text.error(
                        None,
                        format!("there are no numbers, and no header such as `{example}`"),
                    ));
                }
                _ if first_line == usize::MAX => {
                    return Err(text.error(None, "no row holds numbers alone"));
                }
                (Some(convention), ..) => (convention.order.to_vec(), convention.unit),
                (None, Some(layout), _) => (layout.iter().copied().map(Some).collect(), None),
                (None, None, Some(width)) => {
                    return Err(text.error(
                        first_line,
                        format!("rows of {width} need a header; {}", self.kind.advice()),
                    ));
                }
            };
        self.check_titles_agree(&titles, &order)?;
        self.check_not_numbered(first_line)?;
        Ok((order, unit))
    }

    /// As many words as columns may be a header in other words, and so in another order.
    fn check_not_a_header(&self, line: Line<'_>) -> Result<(), FormatError> {
        let own = self.table.row(line.number, line.text).filter(|_| !line.is_comment);
        if let Some(row) = own.filter(|row| Some(row.cells.len()) == self.width()) {
            return Err(self.unknown(line, &row.cells[0]));
        }
        if title::announces_others(line.text, &self.vocabulary) {
            return Err(self.unknown(line, line.text.trim()));
        }
        let may_be_header = |reading: &&Headings| {
            Some(reading.all.len()) == self.width().filter(|&width| width > 1)
                && !reading.has_numbers()
                && !title::is_prose(line.text, reading)
        };
        match self.vocabulary.readings(self.table, line).iter().find(may_be_header) {
            Some(reading) => {
                Err(self.unknown(line, &reading.unknown().next().unwrap_or(&reading.all[0]).text))
            }
            None => Ok(()),
        }
    }

    /// Refuses a sentence, or a few numbered lines, that name the columns in another order.
    fn check_titles_agree(&self, titles: &[Line<'_>], order: &Order) -> Result<(), FormatError> {
        let mut numbered = Vec::new();
        for line in titles {
            let mut own = Vec::new();
            let places = if title::numbers_a_column(line.text) { &mut numbered } else { &mut own };
            for column in title::columns_in(line.text, &self.vocabulary) {
                let place = order.iter().position(|&at| at == Some(column));
                places.extend(place.filter(|place| !places.contains(place)));
            }
            if !places.is_sorted() {
                let usual = self.kind.names(order.iter().flatten().copied()).join(",");
                let cause = format!(
                    "this line seems to give the columns in another order than `{usual}`; {}",
                    self.kind.advice()
                );
                return Err(self.table.text.error(line.number, cause));
            }
        }
        Ok(())
    }

    /// pandas heads an array's columns with `0,1,2`, which shows only above rows with decimals.
    fn check_not_numbered(&self, first_line: usize) -> Result<(), FormatError> {
        let mut rows = self.table.rows().skip_while(|row| row.line < first_line).take(16);
        let counts = |row: Row<'_>| {
            row.cells.len() > 1
                && row.cells.iter().zip(0..).all(|(cell, place)| *cell == place.to_string())
        };
        let has_decimals = |row: Row<'_>| row.cells.iter().all(|cell| cell.contains('.'));
        if rows.next().is_some_and(counts)
            && rows.next().is_some_and(has_decimals)
            && rows.all(has_decimals)
        {
            let cause = format!(
                "this line seems to number the columns; in its place, {}",
                self.kind.advice()
            );
            return Err(self.table.text.error(first_line, cause));
        }
        Ok(())
    }
}
