//! Describing a connectome: its files, its direction, its regions and what is done to its weights.

use std::path::{Path, PathBuf};

use super::read::{Files, centres};
use super::selection::{Region, Selection};
use super::tracts::Tracts;
use super::transform::{Normalisation, Transform};
use super::{Connectome, Direction};
use crate::formats::matrix::Missing;
use crate::formats::unpack::read_file;
use crate::formats::{FormatError, Matrix, MatrixSource, Warning};

/// The description of a [`Connectome`], from [`Connectome::builder`].
///
/// In whatever order they are asked for, the steps are: choose the regions, mirror a triangle, take
/// the mean of the subjects, drop weak tracts, take the logarithm, take the power, normalise.
///
/// ```no_run
/// use lifl::formats::{Connectome, Direction};
///
/// let subjects = ["s01", "s02", "s03"].into_iter().fold(Connectome::builder(), |group, subject| {
///     group.weights(format!("{subject}/counts.csv")).lengths(format!("{subject}/lengths.mat"))
/// });
/// let connectome = subjects.direction(Direction::Undirected).regions(0..80).density(0.3).logarithm().build()?;
/// # Ok::<(), lifl::formats::FormatError>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ConnectomeBuilder {
    archives: Vec<PathBuf>,
    weights: Vec<MatrixSource>,
    lengths: Vec<MatrixSource>,
    stand_in: Option<StandIn>,
    centres: Option<PathBuf>,
    direction: Option<Direction>,
    selection: Selection,
    transform: Transform,
}

/// What takes the place of a matrix of lengths.
#[derive(Debug, Clone, Copy)]
enum StandIn {
    Length(f64),
    Distances,
}

impl ConnectomeBuilder {
    /// Adds a subject from an archive or a folder, as [`Connectome::read`] takes it.
    pub fn archive(mut self, path: impl AsRef<Path>) -> Self {
        self.archives.push(path.as_ref().to_owned());
        self
    }

    /// Adds the weights of a subject. Those of several are averaged.
    pub fn weights(mut self, weights: impl Into<MatrixSource>) -> Self {
        self.weights.push(weights.into());
        self
    }

    /// Adds the lengths of a subject, in mm. A tract gets the mean over the subjects that have it.
    pub fn lengths(mut self, lengths: impl Into<MatrixSource>) -> Self {
        self.lengths.push(lengths.into());
        self
    }

    /// Gives every tract this length in mm, whatever the files say.
    pub fn fixed_length(mut self, length: f64) -> Self {
        self.stand_in = Some(StandIn::Length(length));
        self
    }

    /// Gives every tract the straight distance between its centres, whatever the files say.
    pub fn lengths_from_centres(mut self) -> Self {
        self.stand_in = Some(StandIn::Distances);
        self
    }

    /// Reads a label and x, y and z in mm for each region. The labels name the regions.
    pub fn centres(mut self, path: impl AsRef<Path>) -> Self {
        self.centres = Some(path.as_ref().to_owned());
        self
    }

    /// Sets which way the matrices go. Without it they go from row to column, but for an archive
    /// of The Virtual Brain.
    pub fn direction(mut self, direction: Direction) -> Self {
        self.direction = Some(direction);
        self
    }

    /// Keeps only these regions, in this order. Each is a name, or a number from 0.
    pub fn regions(mut self, regions: impl IntoIterator<Item = impl Into<Region>>) -> Self {
        self.selection.kept.get_or_insert_default().extend(regions.into_iter().map(Into::into));
        self
    }

    /// Leaves these regions out. Numbers count the regions of the files.
    pub fn without_regions(mut self, regions: impl IntoIterator<Item = impl Into<Region>>) -> Self {
        self.selection.dropped.extend(regions.into_iter().map(Into::into));
        self
    }

    /// Drops the tracts whose weight is below this.
    pub fn threshold(mut self, weight: f64) -> Self {
        self.transform.threshold = Some(weight);
        self
    }

    /// Keeps the strongest tracts, for this share of all ordered pairs of regions. Those that tie
    /// with the weakest of them stay too.
    pub fn density(mut self, share: f64) -> Self {
        self.transform.density = Some(share);
        self
    }

    /// Replaces each weight `w` by `ln(1 + w)`, which leaves an absent tract absent.
    pub fn logarithm(mut self) -> Self {
        self.transform.logarithm = true;
        self
    }

    /// Raises each weight to this power, above 0.
    pub fn power(mut self, exponent: f64) -> Self {
        self.transform.power = Some(exponent);
        self
    }

    /// Divides the weights, as the last step.
    #[doc(alias = "normalize")]
    pub fn normalise(mut self, normalisation: Normalisation) -> Self {
        self.transform.normalisation = Some(normalisation);
        self
    }

    /// Reads the files and makes the connectome.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, the files differ in their regions, a setting is out of range, or a
    /// value that is used is negative or not finite.
    pub fn build(&self) -> Result<Connectome, FormatError> {
        self.transform.check().map_err(FormatError::without_file)?;
        let mut files = self.read()?;
        let [weights, lengths] = files.take_matrices()?;
        let Files { centres, mut warnings, direction: usual_direction, .. } = files;
        let named = weights.iter().chain(&lengths).find_map(|file| file.matrix.names());
        let names = centres.as_ref().and_then(|centres| centres.labels.as_deref()).or(named);
        let chosen = self
            .selection
            .among(weights[0].matrix.size(), names)
            .map_err(FormatError::without_file)?;
        let positions = centres
            .as_ref()
            .map(|centres| chosen.iter().map(|&at| centres.positions[at]).collect::<Vec<_>>());

        let direction = self.direction.or(usual_direction).unwrap_or(Direction::RowToColumn);
        let tracts = Tracts { chosen: &chosen, direction };
        let mut matrix = tracts.mean_weights(&weights, self.transform.threshold.is_some())?;
        let is_guessed =
            self.direction.is_none() && usual_direction == Some(Direction::RowToColumn);
        warnings.extend(tracts.doubt_about_direction(&weights[0], &matrix, is_guessed));
        self.transform.apply(&mut matrix).map_err(|cause| weights[0].error(None, cause))?;

        let distances = |positions: &[[f64; 3]]| {
            let distance = |from: usize, to: usize| {
                (0..3)
                    .map(|axis| (positions[from][axis] - positions[to][axis]).powi(2))
                    .sum::<f64>()
                    .sqrt()
            };
            Matrix::from_fn(chosen.len(), distance)
        };
        let mean_lengths = match (self.stand_in, &positions) {
            (Some(StandIn::Length(length)), _) => Matrix::from_fn(chosen.len(), |from, to| if from == to { 0.0 } else { length }),
            (None, _) if !lengths.is_empty() => tracts.mean_lengths(&lengths, &matrix)?,
            (Some(StandIn::Distances), Some(positions)) => distances(positions),
            (None, Some(positions)) if !self.archives.is_empty() => distances(positions),
            (Some(StandIn::Distances), None) => return Err(weights[0].error(None, "the lengths are to come from the centres, and there are none")),
            (None, _) => return Err(weights[0].error(None, "these weights have no lengths; give `lengths` as a file, as one number of mm, or as \"centres\"")),
        };
        let mut connectome = Connectome::new(matrix, mean_lengths)?;
        if !matches!(self.stand_in, Some(StandIn::Length(_))) {
            let source = lengths.first().filter(|_| self.stand_in.is_none()).unwrap_or(&weights[0]);
            let instant = connectome.instant_tracts();
            let cause = format!(
                "tracts that have a weight but a length of 0 get no delay; there are {instant}"
            );
            warnings.splice(..0, (instant > 0).then(|| Warning::about(source.error(None, cause))));
        }
        connectome.names = names.map(|names| chosen.iter().map(|&at| names[at].clone()).collect());
        Ok(Connectome { centres: positions, warnings, ..connectome })
    }

    fn read(&self) -> Result<Files, FormatError> {
        if self.archives.is_empty() == self.weights.is_empty() {
            return Err(FormatError::without_file(
                "a connectome needs either weights or an archive",
            ));
        }
        let centres = self.centres.as_ref().map(|path| centres(read_file(path)?)).transpose()?;
        let mut files = Files { centres, ..Files::default() };
        for archive in &self.archives {
            files.add_archive(archive, self.lengths.is_empty() && self.stand_in.is_none())?;
        }
        for (sources, loaded) in
            [(&self.weights, &mut files.weights), (&self.lengths, &mut files.lengths)]
        {
            for source in sources {
                loaded.extend(source.load(Missing::Allowed)?);
            }
        }
        Ok(files)
    }
}
