//! Rows of cells from a text file, however it was saved. Matrices and lists are both read from these.

pub(super) mod number;
mod separator;

use std::cell::OnceCell;
use std::fmt::Display;

use self::number::is_number;
use self::separator::Cells;
pub(super) use self::separator::Separator;
use super::FormatError;
use super::error::quoted;
use super::text::Text;

/// How many lines at the end of a file, which are data rather than titles, show its form.
const SAMPLE_LINES: usize = 16;

/// Cells that look like the start of a comment, and are a spreadsheet's failed formulas.
const SPREADSHEET_ERRORS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];

#[derive(Debug, Clone)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    /// Never empty.
    pub(super) cells: Cells<'a>,
}

impl Row<'_> {
    pub(super) fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    pub(super) fn words(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count() - self.numbers()
    }
}

/// How a file sets its cells apart, which holds for every piece of it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Form {
    pub(super) separator: Separator,
    /// Empty columns at the left, as from a sheet whose table does not start in column A.
    margin: usize,
    /// Whether an earlier piece has shown that commas in numbers are decimal marks.
    has_decimal_commas: bool,
}

/// A line that is not blank.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: usize,
    /// Without the mark of a comment, and without a remark after the numbers.
    pub(super) text: &'a str,
    pub(super) is_comment: bool,
}

impl<'a> Line<'a> {
    pub(super) fn new(number: usize, line: &'a str) -> Option<Self> {
        let comment = comment(line);
        Some(Self {
            number,
            text: comment.or_else(|| content(line))?,
            is_comment: comment.is_some(),
        })
    }
}

#[derive(Debug)]
pub(super) struct Table<'a> {
    pub(super) text: &'a Text,
    form: Form,
    /// Whether commas in numbers can be trusted, worked out when the first one is met.
    commas: OnceCell<Result<(), FormatError>>,
}

impl<'a> Table<'a> {
    pub(super) fn new(text: &'a Text) -> Self {
        let sample = sample(text);
        let separator = Separator::detect(&sample);
        let margins = sample.iter().filter_map(|line| {
            let cells = separator.split(line);
            cells
                .iter()
                .position(|cell| !cell.is_empty())
                .filter(|_| cells.iter().any(|cell| is_number(cell)))
        });
        let margin = margins.min().unwrap_or(0);
        Self::of_form(text, Form { separator, margin, has_decimal_commas: false })
    }

    pub(super) fn of_form(text: &'a Text, form: Form) -> Self {
        Self { text, form, commas: OnceCell::new() }
    }

    /// The form, with what the cells read so far have shown.
    pub(super) fn form(&self) -> Form {
        let has_decimal_commas = self.form.has_decimal_commas || self.commas.get().is_some();
        Form { has_decimal_commas, ..self.form }
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = Line<'a>> + use<'a> {
        self.text.lines().filter_map(|(number, line)| Line::new(number, line))
    }

    /// Every row but blank lines and comments.
    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'a>> + '_ {
        self.text.lines().filter_map(|(number, line)| self.row(number, content(line)?))
    }

    /// As [`rows`](Self::rows), with the empty cells at both ends of each.
    pub(super) fn whole_rows(&self) -> impl Iterator<Item = Row<'a>> + '_ {
        let lines = self.lines().filter(|line| !line.is_comment);
        lines.map(|line| Row { line: line.number, cells: self.form.separator.split_all(line.text) })
    }

    /// Puts the cells of `line` in `row` without allocating, if the line is a plain one.
    #[inline]
    pub(super) fn refill(&self, row: &mut Row<'a>, number: usize, line: &'a str) -> bool {
        row.line = number;
        self.form.separator.split_plain(line, &mut row.cells)
    }

    /// A row that is surely data: of the last few, the one with most numbers.
    pub(super) fn typical_row(&self) -> Option<Row<'a>> {
        let rows = sample(self.text).into_iter().rev().filter_map(|line| self.row(0, line));
        rows.max_by_key(Row::numbers).filter(|row| row.numbers() > 0)
    }

    /// Whether a name of several words arrives as several cells.
    pub(super) fn splits_words(&self) -> bool {
        self.form.separator == Separator::Spaces
    }

    /// The finite number in a cell that `row` has.
    #[inline(always)]
    pub(super) fn number(&self, row: &Row<'_>, column: usize) -> Result<f64, FormatError> {
        match number::plain(&row.cells[column]) {
            Some(value) if value.is_finite() => Ok(value),
            _ => self.unusual_number(row, column),
        }
    }

    #[inline(never)]
    fn unusual_number(&self, row: &Row<'_>, column: usize) -> Result<f64, FormatError> {
        self.any_number(row, column)?;
        number::finite(&row.cells[column]).map_err(|cause| self.cell_error(row, column, cause))
    }

    /// As [`number`](Self::number), but it may be NaN or infinite.
    #[inline]
    pub(super) fn any_number(&self, row: &Row<'_>, column: usize) -> Result<f64, FormatError> {
        let cell = &row.cells[column];
        let value = number::any(cell).map_err(|cause| self.cell_error(row, column, cause))?;
        if cell.contains(',') {
            self.commas.get_or_init(|| self.check_commas(row, column)).clone()?;
        }
        Ok(value)
    }

    /// The first half of a name with a line break must not pass for a title.
    pub(super) fn check_quotes(&self, row: &Row<'_>) -> Result<(), FormatError> {
        if row.cells.iter().any(|cell| cell.starts_with('"') && cell.matches('"').count() == 1) {
            let cause = "a quote is not closed on its line; a name cannot hold a line break";
            return Err(self.text.error(row.line, cause));
        }
        Ok(())
    }

    pub(super) fn cell_error(
        &self,
        row: &Row<'_>,
        column: usize,
        cause: impl Display,
    ) -> FormatError {
        self.text.error(row.line, format!("in column {}, {cause}", self.form.margin + column + 1))
    }

    pub(super) fn row(&self, line: usize, content: &'a str) -> Option<Row<'a>> {
        let mut cells = self.form.separator.split(content);
        let margin = cells.iter().take(self.form.margin).take_while(|cell| cell.is_empty()).count();
        cells.drain(..margin);
        (!cells.is_empty()).then_some(Row { line, cells })
    }

    /// Commas are decimal marks if no number has a point, and they cannot all mark thousands.
    fn check_commas(&self, first: &Row<'_>, column: usize) -> Result<(), FormatError> {
        let example = &first.cells[column];
        let is_settled =
            self.form.has_decimal_commas || self.form.separator == Separator::Semicolon;
        let mut doubt = number::doubt_about_comma(example).filter(|_| !is_settled);
        for row in self.rows().filter(|row| row.line >= first.line || row.numbers() > row.words()) {
            for cell in row.cells.iter().filter(|cell| is_number(cell)) {
                if cell.contains('.') {
                    let cause = format!(
                        "{} has a comma, but {} on line {} has a point; use one decimal mark, and none for thousands",
                        quoted(example),
                        quoted(cell),
                        row.line
                    );
                    return Err(self.cell_error(first, column, cause));
                }
                if cell.contains(',') && number::doubt_about_comma(cell).is_none() {
                    doubt = None;
                }
            }
        }
        doubt.map_or(Ok(()), |cause| Err(self.cell_error(first, column, cause)))
    }
}

fn sample(text: &Text) -> Vec<&str> {
    text.content.lines().rev().filter_map(content).take(SAMPLE_LINES).collect()
}

/// The text of a comment line.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let text = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//"))?;
    (!SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))).then_some(text)
}

/// A line without the remark that may follow its last number, unless nothing is left.
fn content(line: &str) -> Option<&str> {
    let blank = line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
    if blank || comment(line).is_some() {
        return None;
    }
    let remark = line.match_indices(['#', '%']).map(|(at, _)| at).find(|&at| {
        let (before, after) = (&line[..at], &line[at + 1..]);
        // `5 %` is a percentage and `Area 1 #2` a name.
        before.ends_with([' ', '\t'])
            && before.trim_end().ends_with(|c: char| c.is_ascii_digit() || c == ';')
            && after.trim_start_matches(' ').starts_with(char::is_alphabetic)
            && comment(&line[at..]).is_some()
    });
    Some(remark.map_or(line, |at| line[..at].trim_end()))
}
