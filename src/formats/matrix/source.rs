//! Where a matrix comes from: a file of any format, or a part of one.

use std::path::{Path, PathBuf};

use super::edge_list::EdgeList;
use super::{Matrix, MatrixFile, Missing};
use crate::formats::arrays::{Array, ArrayFile, Variable};
use crate::formats::limits::LAYERS;
use crate::formats::text::{Pieces, Text};
use crate::formats::unpack::{Contents, read_file};
use crate::formats::{FormatError, ListFormat};

/// A matrix, or the file that holds it. A path or a [`Matrix`] converts to one.
///
/// The file is a table, a MATLAB literal, an edge list, Matrix Market, a MAT-file of version 5 to 7,
/// `.npy` or `.npz`. Its first bytes show which.
///
/// ```no_run
/// use lifl::formats::MatrixSource;
///
/// let counts = MatrixSource::from("study.mat").variable("subjects(3).sc").read()?;
/// # Ok::<(), lifl::formats::FormatError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct MatrixSource {
    origin: Origin,
    variable: Option<String>,
    layers: Layers,
    edge_list: Option<ListFormat>,
}

#[derive(Debug, Clone, PartialEq)]
enum Origin {
    File(PathBuf),
    Values(Matrix),
}

/// Which matrices of a stack are meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layers {
    Only,
    One(usize),
    All,
}

/// What a file has given. An edge list becomes a matrix once the regions are known.
#[derive(Debug)]
pub(in crate::formats) enum Loaded {
    Matrix(MatrixFile),
    Edges(EdgeList),
}

impl<P: AsRef<Path>> From<P> for MatrixSource {
    fn from(path: P) -> Self {
        Self::of(Origin::File(path.as_ref().to_owned()))
    }
}

impl From<Matrix> for MatrixSource {
    fn from(matrix: Matrix) -> Self {
        Self::of(Origin::Values(matrix))
    }
}

impl MatrixSource {
    fn of(origin: Origin) -> Self {
        Self { origin, variable: None, layers: Layers::Only, edge_list: None }
    }

    /// Names the matrix in a file that has several, such as `sc`, `study.sc` or `subjects{2}`.
    pub fn variable(mut self, name: impl Into<String>) -> Self {
        self.variable = Some(name.into());
        self
    }

    /// Takes one matrix, counted from 0, of an array of three dimensions.
    pub fn layer(mut self, index: usize) -> Self {
        self.layers = Layers::One(index);
        self
    }

    /// Takes the mean of the matrices in an array of three dimensions.
    pub fn mean_of_layers(mut self) -> Self {
        self.layers = Layers::All;
        self
    }

    /// Reads the file as rows of `from`, `to`, `weight` and `length`, with the regions by name or
    /// by number. A file whose header has these names needs no such call.
    pub fn edge_list(mut self, format: ListFormat) -> Self {
        self.edge_list = Some(format);
        self
    }

    /// Reads the matrix.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, holds no square matrix or several, or a cell is not finite.
    pub fn read(&self) -> Result<Matrix, FormatError> {
        let mut files = self.load(Missing::Refused)?.into_iter().map(|loaded| match loaded {
            Loaded::Matrix(file) => file.check_finite().map(|()| file.matrix),
            Loaded::Edges(list) => list.alone(),
        });
        let count = files.len() as f64;
        let mut sum =
            files.next().unwrap_or_else(|| Err(FormatError::without_file("there is no matrix")))?;
        for matrix in files {
            sum.values.iter_mut().zip(matrix?.values).for_each(|(sum, value)| *sum += value);
        }
        sum.values.iter_mut().for_each(|sum| *sum /= count);
        Ok(sum)
    }

    /// Reads an array of any height and width from a `.mat`, `.npy` or `.npz` file, such as time
    /// series with a row for each region. Any other source gives the rows of its square matrix.
    ///
    /// ```no_run
    /// use lifl::formats::MatrixSource;
    ///
    /// let series = MatrixSource::from("rest.mat").variable("tc").read_rows()?;
    /// println!("{} regions by {} volumes", series.len(), series[0].len());
    /// # Ok::<(), lifl::formats::FormatError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be read, holds no such array or several, or a cell is not finite.
    pub fn read_rows(&self) -> Result<Vec<Vec<f64>>, FormatError> {
        if let (Origin::File(path), Layers::Only, None) =
            (&self.origin, self.layers, &self.edge_list)
            && let Contents::Arrays(file) = read_file(path)?
        {
            return super::rectangle::rows(&file, self.variable.as_deref());
        }
        Ok(self.read()?.rows().map(Vec::from).collect())
    }

    /// One matrix, or one for each layer.
    pub(in crate::formats) fn load(&self, missing: Missing) -> Result<Vec<Loaded>, FormatError> {
        match &self.origin {
            Origin::File(path) => self.load_from(read_file(path)?, missing),
            Origin::Values(matrix) => {
                Ok(vec![Loaded::Matrix(MatrixFile::without_lines(matrix.clone(), None))])
            }
        }
    }

    pub(in crate::formats) fn load_from(
        &self,
        contents: Contents,
        missing: Missing,
    ) -> Result<Vec<Loaded>, FormatError> {
        match contents {
            Contents::Arrays(file) => self.arrays(&file),
            Contents::Text(text) => self.text(text, missing).map(|only| vec![only]),
        }
    }

    fn text(&self, text: Text, missing: Missing) -> Result<Loaded, FormatError> {
        if self.layers != Layers::Only {
            return Err(text.error(None, "this is text, and has no layers"));
        }
        if let Some(name) = &self.variable {
            return super::literal::named(&text, name, missing).map(Loaded::Matrix);
        }
        if self.edge_list.is_none() && !EdgeList::has_header(&text) {
            return MatrixFile::parse(&text, missing).map(Loaded::Matrix);
        }
        EdgeList::read(Pieces::whole(text), &self.edge_list.clone().unwrap_or_default())
            .map(Loaded::Edges)
    }

    fn arrays(&self, file: &ArrayFile) -> Result<Vec<Loaded>, FormatError> {
        if self.edge_list.is_some() {
            return Err(
                file.error("an edge list must be text; save it as CSV, or save a sparse matrix")
            );
        }
        // A cube of numbers is only looked at if there is no plain matrix, or layers are asked for.
        let variables = file.variables()?;
        let is_plain = |it: &Variable| is_square(it) && it.shape.len() == 2;
        let prefers_plain =
            self.variable.is_none() && variables.iter().any(|it| is_plain(it) && it.shape[0] > 1);
        let suits = |it: &Variable| match self.layers {
            Layers::Only => is_plain(it) || is_square(it) && !prefers_plain,
            _ => is_square(it) && !is_plain(it),
        };
        // The size is checked before any value is inflated.
        let is_meant = |it: &&Variable| {
            suits(it) && self.variable.as_ref().is_none_or(|name| *name == it.name)
        };
        if let [only] = variables.iter().filter(is_meant).collect::<Vec<_>>()[..] {
            MatrixFile::zeros(&file.path, [only.shape[1]; 2]).map_err(|cause| file.error(cause))?;
        }
        let wanted =
            if self.layers == Layers::Only { "square matrix" } else { "stack of square matrices" };
        let array = file.choose(self.variable.as_deref(), wanted, suits)?;
        let count = array.layers();
        let layers = match self.layers {
            Layers::One(index) if index < count => index..index + 1,
            Layers::One(index) => {
                return Err(file.error(format!(
                    "the layer is {index}, but must be below {count}; counting starts at 0"
                )));
            }
            Layers::Only if count > 1 => {
                return Err(file.error(format!("this is a stack of {count} matrices; choose one with `{{ file = \"…\", layer = 0 }}`, or take `layer = \"mean\"`")));
            }
            _ if count > LAYERS => {
                return Err(file.error(format!(
                    "the stack has {count} matrices, and the limit is {}",
                    LAYERS
                )));
            }
            _ => 0..count,
        };
        let layer = |index| {
            let mut matrix = MatrixFile::zeros(&file.path, [array.shape[1]; 2])
                .map_err(|cause| file.error(cause))?;
            array.entries(index).for_each(|entry| matrix.add(entry));
            Ok(Loaded::Matrix(matrix))
        };
        layers.map(layer).collect()
    }
}

/// Whether a variable is a square matrix or a stack of them.
pub(in crate::formats) fn is_square(variable: &Variable) -> bool {
    let shape = &variable.shape[..];
    !shape.contains(&0)
        && (matches!(shape, [rows, columns] if rows == columns)
            || Array::stack_axis(shape, true).is_some())
}
