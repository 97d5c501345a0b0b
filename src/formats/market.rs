//! Matrix Market files, as SciPy's `mmwrite` and Auryn write them.

use super::FormatError;
use super::error::quoted;
use super::table::number;
use super::text::Text;

const BANNER: &str = "%%MatrixMarket matrix coordinate real general";

/// A cell of a matrix, counted from 0.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) value: f64,
}

/// A file that is being read, a piece at a time.
#[derive(Debug)]
pub(super) struct Market {
    pub(super) shape: [usize; 2],
    /// The line that gives the sizes.
    pub(super) size_line: usize,
    /// Where the next value belongs, in a file that has them all, column after column.
    next_cell: Option<[usize; 2]>,
    has_values: bool,
    /// The factor from a value to its mirror image, in a file that has one triangle.
    mirror: Option<f64>,
    is_lower_triangle: Option<bool>,
    declared: u64,
    seen: u64,
}

pub(super) fn has_banner(text: &Text) -> bool {
    banner(text).is_some()
}

/// The line of the banner, and its words after the first.
fn banner(text: &Text) -> Option<(usize, Vec<String>)> {
    let lines = text
        .lines()
        .map(|(number, line)| (number, line.trim()))
        .filter(|(_, line)| !line.is_empty());
    lines.take_while(|(_, line)| line.starts_with(['%', '#'])).find_map(|(number, line)| {
        let mut words = line.trim_start_matches('%').split_whitespace().map(str::to_lowercase);
        (words.next()? == "matrixmarket").then(|| (number, words.collect()))
    })
}

fn content(text: &Text) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().map(|(number, line)| (number, line.trim_start()));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with(['%', '#']))
}

impl Market {
    /// Reads the banner and the sizes, if `text` starts a Matrix Market file.
    pub(super) fn start(text: &Text) -> Result<Option<Self>, FormatError> {
        let Some((line, words)) = banner(text) else {
            if text.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mtx"))
            {
                return Err(text.error(
                    1,
                    format!("a Matrix Market file starts with a line such as `{BANNER}`"),
                ));
            }
            return Ok(None);
        };
        let choice = |place: usize, choices: &[&str]| {
            let word = words.get(place).map_or("", String::as_str);
            choices.iter().position(|&choice| choice == word).ok_or_else(|| {
                let cause = format!(
                    "this Matrix Market banner has {} where it needs one of {choices:?}",
                    quoted(word)
                );
                text.error(line, cause)
            })
        };
        choice(0, &["matrix"])?;
        let is_dense = choice(1, &["coordinate", "array"])? == 1;
        let fields = ["real", "double", "integer", "unsigned-integer", "pattern"];
        let has_values = fields[choice(2, &fields[..5 - usize::from(is_dense)])?] != "pattern";
        let mirror =
            [None, Some(1.0), Some(-1.0)][choice(3, &["general", "symmetric", "skew-symmetric"])?];

        let Some((size_line, sizes)) = content(text).next() else {
            return Err(text.error(line, "this Matrix Market file has no line of sizes"));
        };
        let sizes: Result<Vec<_>, _> = sizes
            .split_whitespace()
            .take(4)
            .map(|size| number::finite(size).and_then(number::whole).map(u64::from))
            .collect();
        let skips_diagonal = mirror == Some(-1.0);
        let (rows, columns, declared) =
            match (&sizes.map_err(|cause| text.error(size_line, cause))?[..], is_dense) {
                (&[rows, columns, ..], _) if mirror.is_some() && rows != columns => {
                    return Err(text.error(
                        size_line,
                        format!("a symmetric matrix cannot be {rows} by {columns}"),
                    ));
                }
                (&[rows, columns, entries], false) => (rows, columns, entries),
                (&[rows, columns], true) if mirror.is_none() => (rows, columns, rows * columns),
                (&[size, _], true) => {
                    (size, size, size * (size + 1) / 2 - size * u64::from(skips_diagonal))
                }
                _ => {
                    let last = if is_dense { " and columns" } else { ", columns and entries" };
                    return Err(text.error(
                        size_line,
                        format!("this line must give the numbers of rows{last}"),
                    ));
                }
            };
        Ok(Some(Self {
            shape: [rows as usize, columns as usize],
            size_line,
            next_cell: is_dense.then_some([usize::from(skips_diagonal), 0]),
            has_values,
            mirror,
            is_lower_triangle: None,
            declared,
            seen: 0,
        }))
    }

    /// Calls `visit` on each entry of a piece, and on its mirror image. A dense file's zeros are none.
    pub(super) fn read(
        &mut self,
        text: &Text,
        mut visit: impl FnMut(Entry) -> Result<(), String>,
    ) -> Result<(), FormatError> {
        let size_line = self.size_line;
        for (line, cells) in content(text).skip_while(|&(line, _)| line <= size_line) {
            let visited = self.entry(cells).and_then(|entry| {
                if self.next_cell.is_some() && entry.value == 0.0 {
                    return Ok(());
                }
                visit(entry)?;
                let Some(factor) = self.mirror.filter(|_| entry.row != entry.column) else {
                    return Ok(());
                };
                let is_lower = entry.row > entry.column;
                if *self.is_lower_triangle.get_or_insert(is_lower) != is_lower {
                    return Err(
                        "a symmetric file lists one triangle, and this entry lies in the other"
                            .to_owned(),
                    );
                }
                visit(Entry { row: entry.column, column: entry.row, value: factor * entry.value })
            });
            visited.map_err(|cause| text.error(line, cause))?;
        }
        Ok(())
    }

    /// Checks that the file, whose last piece is `text`, was not cut short.
    pub(super) fn finish(&self, text: &Text) -> Result<(), FormatError> {
        if self.seen == self.declared {
            return Ok(());
        }
        let cause = format!(
            "this line announces {} entries, and the file has {}",
            self.declared, self.seen
        );
        Err(text.error(self.size_line, cause))
    }

    fn entry(&mut self, line: &str) -> Result<Entry, String> {
        self.seen += 1;
        if self.seen > self.declared {
            return Err(format!(
                "this is one entry more than the {} that line {} announces",
                self.declared, self.size_line
            ));
        }
        let width = if self.next_cell.is_some() { 1 } else { 2 + usize::from(self.has_values) };
        let wrong_width = || format!("each entry of this Matrix Market file has {width} numbers");
        let mut cells = line.split_ascii_whitespace();
        let mut cell = || cells.next().ok_or_else(wrong_width);
        let [row, column] = match self.next_cell {
            Some([row, column]) => {
                let top = self.mirror.map_or(0, |factor| column + 1 + usize::from(factor < 0.0));
                self.next_cell = Some(if row + 1 < self.shape[0] {
                    [row + 1, column]
                } else {
                    [top, column + 1]
                });
                [row, column]
            }
            None => {
                [index(cell()?, "row", self.shape[0])?, index(cell()?, "column", self.shape[1])?]
            }
        };
        let value = if self.has_values { number::any(cell()?)? } else { 1.0 };
        cells.next().map_or(Ok(Entry { row, column, value }), |_| Err(wrong_width()))
    }
}

fn index(cell: &str, what: &str, count: usize) -> Result<usize, String> {
    match cell.parse().or_else(|_| number::finite(cell).and_then(number::whole))? as usize {
        index if (1..=count).contains(&index) => Ok(index - 1),
        index => Err(format!("the {what} is {index}, but must be from 1 to {count}")),
    }
}
