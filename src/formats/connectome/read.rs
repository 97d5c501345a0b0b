//! Reading a connectome's files into matrices of the same regions.

use std::path::Path;

use super::archive::{Archive, Role};
use super::{Connectome, Direction};
use crate::formats::arrays::Variable;
use crate::formats::centres::Centres;
use crate::formats::limits::MATRIX_SIZE;
use crate::formats::matrix::{Loaded, MatrixFile, Regions};
use crate::formats::unpack::Contents;
use crate::formats::{FormatError, Warning};

impl Connectome {
    /// Reads a zip archive of The Virtual Brain, a folder, or a `.mat` or `.npz` file.
    ///
    /// It holds `weights`, `tract_lengths` and perhaps `centres` (or `centers`), in any
    /// [format](crate::formats::MatrixSource), each perhaps compressed to `.bz2`. These go [from
    /// column to row](Direction::ColumnToRow). With `lengths` in place of `tract_lengths` they are
    /// plain matrices, from row to column. Names such as `sub01_weights` and `DTI_LEN` are found too.
    ///
    /// # Errors
    ///
    /// If a file is missing, ambiguous, wrong or far too large.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        Self::builder().archive(path).build()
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
        Self::builder().weights(weights).lengths(lengths).direction(direction).build()
    }
}

/// What the files of a connectome hold, for one subject or several.
#[derive(Debug, Default)]
pub(super) struct Files {
    pub(super) weights: Vec<Loaded>,
    pub(super) lengths: Vec<Loaded>,
    pub(super) centres: Option<Centres>,
    /// The direction that the names in an archive show, if they do.
    pub(super) direction: Option<Direction>,
    pub(super) warnings: Vec<Warning>,
}

impl Files {
    /// Adds the subject in an archive. Its lengths are left out if they come from elsewhere.
    pub(super) fn add_archive(
        &mut self,
        path: &Path,
        needs_lengths: bool,
    ) -> Result<(), FormatError> {
        let mut archive = Archive::open(path)?;
        let (index, _) = archive.find(&[Role::Weights])?.ok_or_else(|| archive.lacks("weights"))?;
        let weights = archive.matrices(index)?;
        if weights.is_empty() {
            return Err(archive.error("the file of the weights is empty"));
        }
        if self.centres.is_none() {
            self.centres = archive
                .find(&[Role::Centres])?
                .map(|(index, _)| centres(archive.contents(index)?))
                .transpose()?;
        }
        let found = archive.find(&[Role::Tracts, Role::Lengths])?;
        let is_of_tvb = found.map_or(self.centres.is_some(), |(_, role)| role == Role::Tracts);
        let direction = if is_of_tvb { Direction::ColumnToRow } else { Direction::RowToColumn };
        if *self.direction.get_or_insert(direction) != direction {
            return Err(archive.error(
                "its files are named as those of another direction than the first subject's",
            ));
        }
        if needs_lengths {
            let lengths = found.map_or(Ok(Vec::new()), |(index, _)| archive.matrices(index))?;
            let lists_them = matches!(&weights[0], Loaded::Edges(list) if list.has_lengths());
            if lengths.is_empty() && !lists_them {
                self.centres.as_ref().ok_or_else(|| archive.lacks("tract_lengths"))?;
                let cause = "there are no tract lengths, so the straight distances between the centres stand in for them";
                self.warnings.push(Warning::about(archive.error(cause)));
            }
            self.lengths.extend(lengths);
        }
        self.weights.extend(weights);
        Ok(())
    }

    /// The matrices of weights and of lengths, which agree in their regions. Without files of
    /// lengths, those in the edge lists of the weights serve.
    pub(super) fn take_matrices(&mut self) -> Result<[Vec<MatrixFile>; 2], FormatError> {
        let regions = self.regions();
        let (mut weights, mut lengths) = (Vec::new(), Vec::new());
        for loaded in std::mem::take(&mut self.weights) {
            weights.push(match loaded {
                Loaded::Matrix(file) => file,
                Loaded::Edges(list) => {
                    self.warnings
                        .extend(list.doubt_about_numbers(&regions).or(list.doubt_about_names()));
                    if list.has_lengths() && self.lengths.is_empty() {
                        lengths.push(list.lengths(&regions)?);
                    }
                    list.weights(&regions)?
                }
            });
        }
        for loaded in std::mem::take(&mut self.lengths) {
            lengths.push(match loaded {
                Loaded::Matrix(file) => file,
                Loaded::Edges(list) => list.lengths(&regions)?,
            });
        }
        let all = || weights.iter().chain(&lengths);
        all().try_for_each(|file| file.check_like(&weights[0]))?;
        let leader = all().find(|file| file.matrix.names().is_some()).unwrap_or(&weights[0]);
        all().try_for_each(|file| file.check_like(leader))?;
        self.centres.iter().try_for_each(|centres| centres.check_like(leader))?;
        Ok([weights, lengths])
    }

    /// The regions for edge lists: those of the centres or of a matrix, or else the lists' own.
    fn regions(&self) -> Regions {
        let (mut lists, mut known) = (Vec::new(), Vec::new());
        known.extend(
            self.centres
                .iter()
                .map(|it| Regions { size: it.positions.len(), names: it.labels.clone() }),
        );
        for loaded in self.weights.iter().chain(&self.lengths) {
            match loaded {
                Loaded::Edges(list) => lists.push(list),
                Loaded::Matrix(MatrixFile { matrix, .. }) => {
                    known.push(Regions {
                        size: matrix.size(),
                        names: matrix.names().map(<[String]>::to_vec),
                    });
                }
            }
        }
        let named_first =
            known.into_iter().filter(|it| it.size > 0).min_by_key(|it| it.names.is_none());
        named_first.unwrap_or_else(|| Regions::of(&lists))
    }
}

/// The centres in a table, or in an array of three columns.
pub(super) fn centres(contents: Contents) -> Result<Centres, FormatError> {
    let file = match contents {
        Contents::Text(text) => return Centres::parse(&text),
        Contents::Arrays(file) => file,
    };
    let suits = |it: &Variable| matches!(it.shape[..], [1..=MATRIX_SIZE, 3]);
    let array = file.choose(None, "array with a row of x, y and z for each region", suits)?;
    let mut positions = vec![[0.0; 3]; array.shape[0]];
    array.entries(0).for_each(|entry| positions[entry.row][entry.column] = entry.value);
    if let Some(row) =
        positions.iter().position(|position| position.iter().any(|value| !value.is_finite()))
    {
        return Err(file.error(format!("the position in row {} is not finite", row + 1)));
    }
    Ok(Centres { labels: None, positions, path: file.path, lines: Vec::new() })
}
