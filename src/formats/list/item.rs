//! The cells of one row of a list.

use super::layout::Layout;
use crate::formats::FormatError;
use crate::formats::table::{Row, Table, number};

/// Its columns are asked for by their place among the known ones, and an absent one holds 0.
pub(in crate::formats) struct Item<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) row: &'a Row<'a>,
    pub(super) layout: &'a Layout,
}

impl Item<'_> {
    #[inline(always)]
    pub(in crate::formats) fn text(&self, column: usize) -> Option<&str> {
        self.layout.places[column].map(|place| &*self.row.cells[place])
    }

    #[inline(always)]
    pub(in crate::formats) fn number(&self, column: usize) -> Result<Option<f64>, FormatError> {
        self.layout.places[column].map(|place| self.table.number(self.row, place)).transpose()
    }

    #[inline(always)]
    pub(in crate::formats) fn non_negative(
        &self,
        column: usize,
        what: &str,
    ) -> Result<f64, FormatError> {
        match self.number(column)?.unwrap_or(0.0) {
            value if value < 0.0 => {
                Err(self.error(format!("the {what} is {value}, but must be at least 0")))
            }
            value => Ok(value),
        }
    }

    /// A time in ms.
    #[inline(always)]
    pub(in crate::formats) fn time(&self, column: usize, what: &str) -> Result<f64, FormatError> {
        let value = self.non_negative(column, what)?;
        match (self.layout.unit.exponent(), self.text(column)) {
            (0, _) | (_, None) => Ok(value),
            (places, Some(cell)) => number::shifted(cell, places)
                .ok_or_else(|| self.error(format!("the {what} {value:e} is out of range"))),
        }
    }

    /// The number of one of `count` things, from 0 however the file counts.
    #[inline(always)]
    pub(in crate::formats) fn index(
        &self,
        column: usize,
        what: &str,
        count: usize,
    ) -> Result<usize, FormatError> {
        let (Some(written), first) = (self.whole(column, what)?, self.layout.first_index) else {
            return if count > 0 {
                Ok(0)
            } else {
                Err(self.error(format!("there is no {what} 0")))
            };
        };
        match written.checked_sub(first) {
            Some(index) if index < count => Ok(index),
            None => {
                Err(self.error(format!("the {what} is {written}, but counting starts at {first}")))
            }
            Some(_) => {
                let advice = if first == 0 { ", unless `first_index` says otherwise" } else { "" };
                Err(self.error(format!(
                    "the {what} is {written}, but must be below {}; counting starts at {first}{advice}",
                    first + count
                )))
            }
        }
    }

    #[inline(always)]
    pub(in crate::formats) fn whole(
        &self,
        column: usize,
        what: &str,
    ) -> Result<Option<usize>, FormatError> {
        if let Some(Ok(whole)) = self.text(column).map(str::parse::<u32>) {
            return Ok(Some(whole as usize));
        }
        let whole = self.number(column)?.map(number::whole).transpose();
        Ok(whole
            .map_err(|cause| self.error(format!("as the {what}, {cause}")))?
            .map(|whole| whole as usize))
    }

    #[inline(always)]
    pub(in crate::formats) fn flag(&self, column: usize) -> Result<bool, FormatError> {
        let flag = |place: usize| {
            number::flag(&self.row.cells[place])
                .map_err(|cause| self.table.cell_error(self.row, place, cause))
        };
        self.layout.places[column].map_or(Ok(false), flag)
    }

    #[cfg(feature = "connectome")]
    pub(in crate::formats) fn line(&self) -> usize {
        self.row.line
    }

    /// The text of a cell that names something.
    #[cfg(feature = "connectome")]
    pub(in crate::formats) fn name(&self, column: usize) -> Result<&str, FormatError> {
        self.table.check_quotes(self.row)?;
        match self.text(column).unwrap_or_default() {
            "" => Err(self.error("the cell of a name is empty".to_owned())),
            name => self.table.text.check_name(name).map(|()| name),
        }
    }

    #[cold]
    pub(in crate::formats) fn error(&self, cause: String) -> FormatError {
        self.table.text.error(self.row.line, cause)
    }
}
