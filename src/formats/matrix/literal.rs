//! Matrices in brackets: MATLAB's `name = [1 2; 3 4];`, and Python's `[[1, 2], [3, 4]]`.

use super::{MatrixFile, Missing, Rows};
use crate::formats::FormatError;
use crate::formats::error::quoted;
use crate::formats::limits::MATRIX_SIZE;
use crate::formats::table::number;
use crate::formats::text::Text;

/// Every literal in the text, with its name, which is empty if it has none.
pub(super) fn parse(
    text: &Text,
    missing: Missing,
) -> Result<Vec<(String, MatrixFile)>, FormatError> {
    let mut literals = Vec::new();
    let mut open: Option<Literal> = None;
    let mut stray_numbers = None;
    for (line, content) in (1..).zip(text.content.lines()) {
        let code = content.split(['%', '#']).next().unwrap_or_default().trim();
        if code.is_empty() {
            continue;
        }
        let (mut code, continued) =
            code.strip_suffix("...").map_or((code, false), |code| (code, true));
        while !code.is_empty() {
            let Some(mut literal) = open.take().or_else(|| Literal::start(&mut code, line)) else {
                if code.split([' ', '\t', ',', ';']).next().is_some_and(number::is_number) {
                    stray_numbers.get_or_insert(line);
                }
                break;
            };
            code = literal.take(text, line, code, missing)?;
            if literal.depth == 0 {
                literals.push((literal.name, literal.rows.into_square(text)?));
                code = code.trim_start_matches([';', ',', ' ', '\t']);
            } else {
                open = Some(literal);
            }
        }
        // Python wraps long rows inside their own brackets.
        if let Some(literal) = open.as_mut().filter(|literal| literal.depth == 1 && !continued) {
            literal.end_row(text, line)?;
        }
    }
    match (open, stray_numbers) {
        (Some(literal), _) => Err(text.error(literal.line, "the `[` on this line is never closed")),
        (None, Some(line)) if !literals.is_empty() => {
            Err(text.error(line, "these numbers are outside the brackets"))
        }
        _ => Ok(literals),
    }
}

/// The literal of this `name`.
#[cfg(feature = "connectome")]
pub(super) fn named(text: &Text, name: &str, missing: Missing) -> Result<MatrixFile, FormatError> {
    let mut literals = parse(text, missing)?;
    // A later assignment replaces an earlier one.
    match literals.iter().rposition(|(own, _)| own == name) {
        Some(place) => Ok(literals.swap_remove(place).1),
        None => {
            let names: Vec<_> = literals.iter().take(12).map(|(name, _)| name).collect();
            Err(text.error(
                None,
                format!("there is no variable {}; those here are {names:?}", quoted(name)),
            ))
        }
    }
}

#[derive(Debug, Default)]
struct Literal {
    name: String,
    line: usize,
    depth: usize,
    rows: Rows,
    row: Vec<f64>,
    after_comma: bool,
}

impl Literal {
    /// Starts a literal if `code` does, and moves `code` past its first bracket.
    fn start(code: &mut &str, line: usize) -> Option<Self> {
        let (before, after) = code.split_once('[')?;
        let name = match before.trim() {
            "" => "",
            assignment => assignment.strip_suffix('=')?.trim(),
        };
        // A title such as `[mm]` is none.
        let first = after.trim_start().split([' ', '\t', ',', ';', '[', ']']).next()?;
        let is_name = name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.'));
        (is_name && (!name.is_empty() || first.is_empty() || number::is_number(first))).then(|| {
            *code = after;
            Self { name: name.to_owned(), line, depth: 1, ..Self::default() }
        })
    }

    /// Takes in `code` up to the closing bracket, and returns what follows that.
    fn take<'a>(
        &mut self,
        text: &Text,
        line: usize,
        mut code: &'a str,
        missing: Missing,
    ) -> Result<&'a str, FormatError> {
        while !code.is_empty() && self.depth > 0 {
            let end =
                code.find(|c: char| c.is_whitespace() || ",;[]".contains(c)).unwrap_or(code.len());
            let (cell, rest) = code.split_at(end);
            if !cell.is_empty() {
                let number = if missing == Missing::Allowed { number::any } else { number::finite };
                self.row.push(number(cell).map_err(|cause| text.error(line, cause))?);
                self.after_comma = false;
            }
            let mut rest = rest.chars();
            match rest.next() {
                Some(',') if self.after_comma => {
                    return Err(text.error(line, "the cell between two commas is empty"));
                }
                Some(',') => self.after_comma = true,
                Some('[') => self.depth += 1,
                Some(';') => self.end_row(text, line)?,
                Some(']') => {
                    self.depth -= 1;
                    self.end_row(text, line)?;
                }
                _ => {}
            }
            if self.row.len() > MATRIX_SIZE {
                self.end_row(text, line)?;
            }
            code = rest.as_str();
        }
        // `]'` or `] * 2` would change the matrix.
        if !code.trim_start().chars().next().is_none_or(|c| matches!(c, ';' | ',')) {
            return Err(text.error(
                line,
                format!("{} follows the matrix, and only plain numbers are read", quoted(code)),
            ));
        }
        Ok(code)
    }

    fn end_row(&mut self, text: &Text, line: usize) -> Result<(), FormatError> {
        if !self.row.is_empty() {
            self.rows.push(text, line, &self.row)?;
            self.row.clear();
        }
        self.after_comma = false;
        Ok(())
    }
}
