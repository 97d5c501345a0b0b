//! From the cells of the files to the tracts between the chosen regions. Only cells that are used
//! are checked, since others often hold NaN.

use super::Direction;
use crate::formats::matrix::MatrixFile;
use crate::formats::regions::off_diagonal;
use crate::formats::{FormatError, Matrix, Warning};

/// How far the two halves of a symmetric matrix may differ, as after rounding to single precision.
const ROUNDING: f64 = 1e-6;

pub(super) struct Tracts<'a> {
    /// The place in the files of each region.
    pub(super) chosen: &'a [usize],
    pub(super) direction: Direction,
}

impl Tracts<'_> {
    /// The row and column of `file` that hold the tract between two chosen regions.
    fn cell(&self, file: &MatrixFile, from: usize, to: usize) -> (usize, usize) {
        let (own, mirrored) =
            ((self.chosen[from], self.chosen[to]), (self.chosen[to], self.chosen[from]));
        let [value, other] = [own, mirrored].map(|cell| file.matrix[cell]);
        match self.direction {
            Direction::RowToColumn => own,
            Direction::Undirected if is_set(value) || !is_set(other) && value == 0.0 => own,
            _ => mirrored,
        }
    }

    /// The ends of the tracts whose mean stands for the one between these regions.
    fn ways(&self, from: usize, to: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        let count = if self.direction == Direction::Symmetrised { 2 } else { 1 };
        // In one order for both ways, so that their sums round alike.
        let (from, to) = if count == 2 { (from.min(to), from.max(to)) } else { (from, to) };
        [(from, to), (to, from)].into_iter().take(count)
    }

    /// Negative weights are let through if a threshold is to drop them.
    pub(super) fn mean_weights(
        &self,
        files: &[MatrixFile],
        has_threshold: bool,
    ) -> Result<Matrix, FormatError> {
        let weight = |file: &MatrixFile, from, to| {
            let (row, column) = self.cell(file, from, to);
            let (value, other) = (file.matrix[(row, column)], file.matrix[(column, row)]);
            if from == to {
                return Ok(if value.is_finite() { value } else { 0.0 });
            }
            if !value.is_finite() || value < 0.0 && !has_threshold {
                let allowed = if value.is_finite() {
                    "at least 0"
                } else {
                    "a finite number, and 0 where there is no tract"
                };
                return Err(file.refuse_cell("weight", (row, column), allowed));
            }
            if self.direction == Direction::Undirected && is_set(other) && !are_alike(value, other)
            {
                let allowed = format!(
                    "0 or {other}, as in the opposite cell: an undirected matrix is triangular or symmetric; \
                     the direction `symmetrised` takes the mean of the two"
                );
                return Err(file.refuse_cell("weight", (row, column), &allowed));
            }
            Ok(value)
        };
        Matrix::try_from_fn(self.chosen.len(), |from, to| {
            let ways = self.ways(from, to);
            let count = files.len() * ways.clone().count();
            let weights = files
                .iter()
                .flat_map(|file| ways.clone().map(move |(from, to)| weight(file, from, to)));
            Ok(weights.sum::<Result<f64, _>>()? / count as f64)
        })
        .map(|mean| mean.named_as(&files[0].matrix, self.chosen))
    }

    /// A subject that lacks a tract has 0 or NaN for its length, which must not shorten the mean.
    pub(super) fn mean_lengths(
        &self,
        files: &[MatrixFile],
        weights: &Matrix,
    ) -> Result<Matrix, FormatError> {
        Matrix::try_from_fn(self.chosen.len(), |from, to| {
            let cells = || {
                files.iter().flat_map(|file| {
                    self.ways(from, to).map(move |(from, to)| (file, self.cell(file, from, to)))
                })
            };
            let known = cells()
                .map(|(file, cell)| file.matrix[cell])
                .filter(|&length| is_set(length) && length > 0.0);
            let (sum, count) =
                known.fold((0.0, 0.0), |(sum, count), length| (sum + length, count + 1.0));
            let is_wrong = |length: f64| length < 0.0 || !length.is_finite() && count == 0.0;
            match cells().find(|(file, cell)| is_wrong(file.matrix[*cell])) {
                Some((file, cell)) if from != to && weights[(from, to)] > 0.0 => Err(file
                    .refuse_cell(
                        "length",
                        cell,
                        "finite and at least 0, since this tract has a weight",
                    )),
                _ => Ok(if count > 0.0 { sum / count } else { 0.0 }),
            }
        })
        .map(|mean| mean.named_as(&files[0].matrix, self.chosen))
    }

    /// A warning if `file` is triangular, or if the `weights` depend on a direction that `is_guessed`.
    pub(super) fn doubt_about_direction(
        &self,
        file: &MatrixFile,
        weights: &Matrix,
        is_guessed: bool,
    ) -> Option<Warning> {
        let has_tracts = |is_upper| {
            off_diagonal(&file.matrix)
                .any(|(row, column, weight)| (row < column) == is_upper && is_set(weight))
        };
        let tracts = || off_diagonal(weights).filter(|&(_, _, weight)| weight > 0.0);
        let cause = if matches!(self.direction, Direction::Undirected | Direction::Symmetrised) {
            return None;
        } else if has_tracts(true) != has_tracts(false) {
            "the weights are triangular, so each tract goes one way and the network has no loop; for an undirected connectome, set `direction = \"undirected\"` in a model file's `[connectome]`"
        } else if file.lists_pairs && tracts().all(|(from, to, _)| weights[(to, from)] == 0.0) {
            "no tract is listed both ways, so each goes one way; for an undirected connectome, set `direction = \"undirected\"` in a model file's `[connectome]`"
        } else if is_guessed && tracts().any(|(from, to, weight)| weights[(to, from)] != weight) {
            "the weights are not symmetric, and are read from row to column; a model file can set the other direction"
        } else {
            return None;
        };
        Some(Warning::about(file.error(None, cause)))
    }
}

fn is_set(value: f64) -> bool {
    value != 0.0 && value.is_finite()
}

fn are_alike(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.abs().max(b.abs())
}
