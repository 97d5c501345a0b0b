//! Reading a connectome from its files.

use std::path::Path;

use super::archive::{Archive, read_file};
use super::{Connectome, Direction};
use crate::formats::matrix::MatrixFile;
use crate::formats::regions::{Centres, off_diagonal};
use crate::formats::{FormatError, Warning};

impl Connectome {
    /// Reads a zip archive of The Virtual Brain, or a folder.
    ///
    /// It holds `weights`, `tract_lengths` and perhaps `centres` (or `centers`), as `.txt`, `.csv`
    /// or `.tsv`, each perhaps compressed to `.bz2`. These go [from column to
    /// row](Direction::ColumnToRow). With `lengths` in place of `tract_lengths` they are plain
    /// matrices, from row to column.
    ///
    /// # Errors
    ///
    /// If a file is missing, ambiguous, wrong or far too large.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        let mut archive = Archive::open(path.as_ref())?;
        let path = archive.path.clone();
        let missing = |name| {
            FormatError::new(
                &path,
                None,
                format!("there is no `{name}.txt` here; a connectome needs weights and lengths"),
            )
        };
        let weights =
            MatrixFile::parse(&archive.read(&["weights"])?.ok_or_else(|| missing("weights"))?)?;
        let (lengths, direction) = match archive.read(&["tract_lengths"])? {
            Some(lengths) => (lengths, Direction::ColumnToRow),
            None => (
                archive.read(&["lengths"])?.ok_or_else(|| missing("tract_lengths"))?,
                Direction::RowToColumn,
            ),
        };
        let centres = archive
            .read(&["centres", "centers"])?
            .map(|text| Centres::parse(&text, &weights))
            .transpose()?;
        let mut connectome = Self::from_files(weights, MatrixFile::parse(&lengths)?, direction)?;
        if let Some(Centres { labels, positions }) = centres {
            connectome.names = labels.or(connectome.names);
            connectome.centres = Some(positions);
        }
        let weights = &connectome.weights;
        if direction == Direction::RowToColumn
            && off_diagonal(weights).any(|(from, to, weight)| weights[(to, from)] != weight)
        {
            let cause = "the weights are not symmetric, and are read from row to column; a model file can set the other direction";
            connectome.warnings.push(Warning::about(FormatError::new(&path, None, cause)));
        }
        Ok(connectome)
    }

    /// Reads a matrix of weights and one of lengths in mm. Region names come from their header
    /// row or first column.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, the matrices differ in size or order, or a value is negative.
    pub fn read_matrices(
        weights: impl AsRef<Path>,
        lengths: impl AsRef<Path>,
        direction: Direction,
    ) -> Result<Self, FormatError> {
        let read = |path| MatrixFile::parse(&read_file(path)?);
        Self::from_files(read(weights.as_ref())?, read(lengths.as_ref())?, direction)
    }

    fn from_files(
        weights: MatrixFile,
        lengths: MatrixFile,
        direction: Direction,
    ) -> Result<Self, FormatError> {
        lengths.check_like(&weights)?;
        for (file, what) in [(&weights, "weight"), (&lengths, "length")] {
            file.check_values(what, "at least 0", |value| value >= 0.0)?;
        }
        let has_no_length =
            |&(row, column, weight): &_| weight > 0.0 && lengths.matrix[(row, column)] == 0.0;
        let instant = off_diagonal(&weights.matrix).filter(has_no_length).count();
        let warning = (instant > 0).then(|| {
            let cause = format!(
                "tracts that have a weight but a length of 0 get no delay; there are {instant}"
            );
            Warning::about(FormatError::new(&lengths.path, None, cause))
        });
        let [weights, lengths] = [weights, lengths].map(|file| match direction {
            Direction::RowToColumn => file.matrix,
            Direction::ColumnToRow => file.matrix.transposed(),
        });
        Ok(Self { warnings: warning.into_iter().collect(), ..Self::new(weights, lengths)? })
    }
}
