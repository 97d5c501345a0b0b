//! Tables whose rows are items and whose columns go by name: spikes, synapses and tracts.

mod format;
mod heading;
mod item;
mod layout;
mod title;
mod top;

pub use self::format::{ListFormat, TimeUnit};
pub(super) use self::item::Item;
use self::layout::Layout;
use super::table::{Form, Line, Row, Table};
use super::text::Pieces;
use super::{FormatError, Warning};

/// What a list holds.
#[derive(Debug)]
pub(super) struct Kind {
    pub(super) columns: &'static [Column],
    /// The orders that a file without a header can have, one for each width.
    pub(super) layouts: &'static [&'static [usize]],
    /// Recognises a file without a header, whose rows have this width, as another program's.
    pub(super) convention: fn(&Table<'_>, Option<usize>) -> Result<Option<Convention>, FormatError>,
}

/// How another program lays out its files.
#[derive(Debug)]
pub(super) struct Convention {
    /// The column at each place, or `None` for one that is passed over.
    pub(super) order: &'static [Option<usize>],
    pub(super) unit: Option<TimeUnit>,
}

/// A column that a list can have.
#[derive(Debug)]
pub(super) struct Column {
    /// Its name, then others that mean the same.
    names: &'static [&'static str],
    required: bool,
    is_time: bool,
}

impl Column {
    pub(super) const fn required(names: &'static [&'static str]) -> Self {
        Self { names, required: true, is_time: false }
    }

    pub(super) const fn optional(names: &'static [&'static str]) -> Self {
        Self { names, required: false, is_time: false }
    }

    pub(super) const fn of_time(self) -> Self {
        Self { is_time: true, ..self }
    }
}

impl Kind {
    /// The names of some columns, or of all.
    fn names(&self, columns: impl IntoIterator<Item = usize>) -> Vec<&'static str> {
        columns.into_iter().map(|column| self.columns[column].names[0]).collect()
    }

    /// How to say which column is which.
    fn advice(&self) -> String {
        let names = self.names(self.layouts[0].iter().copied());
        format!(
            "name the columns in the order of the rows, in a header such as `{}`, or in the model file with `{{ file = \"…\", columns = {names:?} }}`",
            names.join(",")
        )
    }
}

/// A list that is being read, a piece at a time.
#[derive(Debug)]
pub(super) struct List {
    pieces: Pieces,
    form: Form,
    layout: Layout,
}

impl List {
    pub(super) fn new(
        mut pieces: Pieces,
        kind: &'static Kind,
        format: &ListFormat,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, FormatError> {
        while Table::new(pieces.current()).typical_row().is_none() && pieces.lengthen()? {}
        let table = Table::new(pieces.current());
        let (form, layout) = (table.form(), Layout::of(&table, kind, format, warnings)?);
        Ok(Self { pieces, form, layout })
    }

    /// Whether a header names all the columns that a list of this `kind` needs.
    #[cfg(feature = "connectome")]
    pub(super) fn has_header(table: &Table<'_>, kind: &'static Kind) -> bool {
        top::has_header(table, kind)
    }

    pub(super) fn for_each(
        mut self,
        mut visit: impl FnMut(&Item<'_>) -> Result<(), FormatError>,
    ) -> Result<(), FormatError> {
        while self.read_piece(&mut visit)? {}
        Ok(())
    }

    /// Calls `visit` on the next few thousand rows, and tells whether more follow.
    pub(super) fn read_piece(
        &mut self,
        mut visit: impl FnMut(&Item<'_>) -> Result<(), FormatError>,
    ) -> Result<bool, FormatError> {
        let (table, layout) = (Table::of_form(self.pieces.current(), self.form), &self.layout);
        let mut row = Row { line: 0, cells: Vec::new() };
        for (number, text) in table.text.lines().skip_while(|&(line, _)| line < layout.first_line) {
            if layout.is_header(text) {
                continue;
            }
            if !table.refill(&mut row, number, text) {
                let Some(line) = Line::new(number, text) else { continue };
                if line.is_comment {
                    layout.check_later_comment(&table, line)?;
                    continue;
                }
                let Some(cells) = table.row(number, line.text) else { continue };
                row = cells;
            }
            layout.check_width(&table, &row)?;
            visit(&Item { table: &table, row: &row, layout })?;
        }
        self.form = table.form();
        self.pieces.advance()
    }
}
