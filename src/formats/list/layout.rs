//! Which column of a list is which: from the user's word, from a header, or from the rows' width.

use std::ops::RangeInclusive;

use super::heading::{Heading, Meaning, Vocabulary};
use super::top::Top;
use super::{Kind, ListFormat, TimeUnit};
use crate::formats::table::{Line, Row, Table};
use crate::formats::{FormatError, Warning};

#[derive(Debug)]
pub(super) struct Layout {
    pub(super) first_line: usize,
    /// The place of each of the kind's columns.
    pub(super) places: Vec<Option<usize>>,
    pub(super) unit: TimeUnit,
    pub(super) first_index: usize,
    widths: RangeInclusive<usize>,
    /// The header's line, which files that were joined have several times.
    header: Option<String>,
    vocabulary: Vocabulary,
}

impl Layout {
    pub(super) fn of(
        table: &Table<'_>,
        kind: &'static Kind,
        format: &ListFormat,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, FormatError> {
        let top = Top::new(table, kind, format)?;
        let header = top.header();
        let mut stated_unit = format.time_unit;
        let (first_line, order) = match (&format.columns, &header) {
            (Some(names), _) => {
                let first_line = header
                    .as_ref()
                    .map_or_else(|| top.first_data_line(), |(line, _)| line.number + 1);
                (first_line, top.given_order(names, header.as_ref())?)
            }
            (None, Some((line, headings))) => (line.number + 1, top.named_order(*line, headings)?),
            (None, None) => {
                let (order, usual_unit) = top.unnamed_order()?;
                stated_unit = stated_unit.or(usual_unit);
                (top.first_data_line(), order)
            }
        };
        let time = order
            .iter()
            .position(|column| column.is_some_and(|column| kind.columns[column].is_time));
        let unit = match time {
            Some(place) => top.unit(place, header.as_ref(), first_line, stated_unit, warnings)?,
            None => TimeUnit::Milliseconds,
        };
        let needed = order.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let widths = match (&format.columns, top.width()) {
            // Between spaces, a missing cell would move the others into its place.
            (Some(_), Some(width)) if table.splits_words() => width.max(needed)..=width.max(needed),
            (Some(_), _) => needed..=usize::MAX,
            (None, _) => needed..=order.len(),
        };
        Ok(Self {
            first_line,
            places: (0..kind.columns.len())
                .map(|column| order.iter().position(|&at| at == Some(column)))
                .collect(),
            unit,
            first_index: format.first_index,
            widths,
            header: header
                .filter(|(line, _)| !line.is_comment)
                .map(|(line, _)| line.text.to_owned()),
            vocabulary: top.vocabulary,
        })
    }

    #[inline]
    pub(super) fn is_header(&self, line: &str) -> bool {
        self.header.as_deref() == Some(line)
    }

    #[inline]
    pub(super) fn check_width(&self, table: &Table<'_>, row: &Row<'_>) -> Result<(), FormatError> {
        if self.widths.contains(&row.cells.len()) {
            return Ok(());
        }
        let (&least, &most) = (self.widths.start(), self.widths.end());
        let cause = format!(
            "the rows differ in length: this one has {} and the list has {}; is a cell empty or missing?",
            row.cells.len(),
            if most == usize::MAX { least } else { most }
        );
        Err(table.text.error(row.line, cause))
    }

    /// Refuses a header among the rows that is not the one in force, as where two files were joined.
    pub(super) fn check_later_comment(
        &self,
        table: &Table<'_>,
        line: Line<'_>,
    ) -> Result<(), FormatError> {
        let differs = |(place, heading): (usize, &Heading)| {
            matches!(heading.meaning, Meaning::Column(column) if self.places[column].is_some_and(|at| at != place))
                || heading.unit.is_some_and(|unit| unit != self.unit)
        };
        let readings = self.vocabulary.readings(table, line);
        let mut headers =
            readings.iter().filter(|it| it.unknown().count() == 0 && it.columns().count() > 1);
        match headers.find(|it| self.widths.contains(&it.all.len())) {
            Some(header) if header.all.iter().enumerate().any(differs) => Err(table.text.error(
                line.number,
                "this header does not agree with how the rows above it were read; a list has one header, at its top",
            )),
            _ => Ok(()),
        }
    }
}
