//! `[connectome]`.

use super::draft::Draft;
use super::section::Section;
use super::synapses::{class, weight};
use super::value::Value;
use super::{list_file, plasticity};
use crate::formats::limits::MATRIX_SIZE;
use crate::formats::{
    Connectome, ConnectomeBuilder, Coupling, Direction, FormatError, MatrixSource, Normalisation,
    Region,
};
use crate::learning::Overrides;

const KEYS: &[&str] = &[
    "path",
    "weights",
    "edges",
    "lengths",
    "centres",
    "direction",
    "regions",
    "without_regions",
    "threshold",
    "density",
    "logarithm",
    "power",
    "normalise",
    "scale",
    "synapses_per_region",
    "senders",
    "receivers",
    "weight",
    "length_shape",
    "stdp",
    "short_term",
];

pub(super) struct Regions<'a> {
    pub(super) connectome: Connectome,
    coupling: Coupling,
    rules: [Overrides; 2],
    pub(super) table: Value<'a>,
}

pub(super) fn read(table: Value<'_>) -> Result<Regions<'_>, FormatError> {
    let section = Section::new([table], KEYS)?;
    let builder = steps(files(&section)?, &section)?;
    let connectome = builder.build().map_err(|error| match error.path() {
        Some(_) => error,
        None => table.error(error.message()),
    })?;
    Ok(Regions {
        connectome,
        coupling: coupling(&section)?,
        rules: plasticity::read(&section)?,
        table,
    })
}

fn files(section: &Section<'_>) -> Result<ConnectomeBuilder, FormatError> {
    section.either(["path", "edges"])?;
    section.either(["weights", "edges"])?;
    let Some(subjects) = section.either(["path", "weights"])?.or(section.get("edges")) else {
        return Err(section.error("needs the key `path`, `edges`, or `weights` and `lengths`"));
    };
    let mut builder = Connectome::builder();
    for file in files_of(subjects)? {
        builder = match subjects.key {
            "path" => builder.archive(file.path()?),
            "weights" => builder.weights(matrix(file)?),
            _ => builder.weights(edge_list(file)?),
        };
    }
    builder = section.apply(builder, "centres", Value::path, ConnectomeBuilder::centres)?;
    let Some(lengths) = section.get("lengths") else {
        return Ok(builder);
    };
    match lengths.toml.as_str().map(str::to_lowercase).as_deref() {
        Some("centres" | "centers") => Ok(builder.lengths_from_centres()),
        None if !lengths.toml.is_array() && !lengths.toml.is_table() => {
            Ok(builder.fixed_length(lengths.non_negative()?))
        }
        _ => files_of(lengths)?
            .into_iter()
            .try_fold(builder, |builder, file| Ok(builder.lengths(matrix(file)?))),
    }
}

/// One file, or one for each subject.
fn files_of(value: Value<'_>) -> Result<Vec<Value<'_>>, FormatError> {
    Some(value.one_or_more())
        .filter(|files| !files.is_empty())
        .ok_or_else(|| value.must_be("a file, or a list of some"))
}

/// A path, or `{ file, variable, layer }`, or the table of an edge list.
fn matrix(file: Value<'_>) -> Result<MatrixSource, FormatError> {
    if !file.toml.is_table() {
        return file.path().map(MatrixSource::from);
    }
    if file.entry("columns").or(file.entry("first_index")).is_some() {
        return edge_list(file);
    }
    let section = Section::new([file], &["file", "variable", "layer"])?;
    let source = MatrixSource::from(section.require("file")?.path()?);
    let source = section.apply(source, "variable", Value::text, MatrixSource::variable)?;
    Ok(match section.get("layer") {
        Some(word) if word.toml.is_str() => {
            word.choice(&[("mean", ())]).map(|()| source.mean_of_layers())?
        }
        Some(index) => source.layer(index.count()?),
        None => source,
    })
}

fn edge_list(file: Value<'_>) -> Result<MatrixSource, FormatError> {
    list_file::describe(file, &[]).map(|(path, format)| MatrixSource::from(path).edge_list(format))
}

fn steps(
    mut builder: ConnectomeBuilder,
    section: &Section<'_>,
) -> Result<ConnectomeBuilder, FormatError> {
    let directions = [
        ("row_to_column", Direction::RowToColumn),
        ("column_to_row", Direction::ColumnToRow),
        ("undirected", Direction::Undirected),
        ("symmetrised", Direction::Symmetrised),
    ];
    let normalisations = [
        ("max", Normalisation::Max),
        ("sum", Normalisation::Sum),
        ("incoming", Normalisation::Incoming),
        ("outgoing", Normalisation::Outgoing),
    ];
    builder = section.apply(
        builder,
        "direction",
        |word| word.choice(&directions),
        ConnectomeBuilder::direction,
    )?;
    builder = section.apply(builder, "regions", regions, ConnectomeBuilder::regions)?;
    builder =
        section.apply(builder, "without_regions", regions, ConnectomeBuilder::without_regions)?;
    builder =
        section.apply(builder, "threshold", Value::non_negative, ConnectomeBuilder::threshold)?;
    builder = section.apply(builder, "density", Value::fraction, ConnectomeBuilder::density)?;
    if section.get_or("logarithm", Value::flag, false)? {
        builder = builder.logarithm();
    }
    builder = section.apply(builder, "power", Value::positive, ConnectomeBuilder::power)?;
    section.apply(
        builder,
        "normalise",
        |word| word.choice(&normalisations),
        ConnectomeBuilder::normalise,
    )
}

/// Names, numbers, and ranges `{ first, last }`.
fn regions(list: Value<'_>) -> Result<Vec<Region>, FormatError> {
    let mut regions = Vec::new();
    for item in list.one_or_more() {
        if item.toml.is_table() {
            let range = Section::new([item], &["first", "last"])?;
            let (first, last) = (range.require("first")?.count()?, range.require("last")?);
            let numbers = first..=last.index(MATRIX_SIZE)?;
            if numbers.is_empty() {
                return Err(last.must_be(&format!("at least the first, {first}")));
            }
            regions.extend(numbers.map(Region::from));
        } else {
            regions.push(
                item.toml
                    .as_str()
                    .map_or_else(|| item.count().map(Region::from), |name| Ok(name.into()))?,
            );
        }
        if regions.len() > MATRIX_SIZE {
            return Err(list.error("this names more regions than any connectome may have"));
        }
    }
    Ok(regions)
}

fn coupling(section: &Section<'_>) -> Result<Coupling, FormatError> {
    let mut coupling = match section.either(["scale", "synapses_per_region"])? {
        Some(scale) if scale.key == "scale" => Coupling::scale(scale.non_negative()?),
        Some(synapses) => Coupling::per_region(synapses.non_negative()?),
        None => Coupling::default(),
    };
    let [senders, receivers] = coupling.classes;
    coupling = coupling.classes(
        section.get_or("senders", class, senders)?,
        section.get_or("receivers", class, receivers)?,
    );
    coupling = section.apply(coupling, "weight", weight, Coupling::weight)?;
    section.apply(coupling, "length_shape", Value::positive, Coupling::length_shape)
}

impl<'a> Regions<'a> {
    pub(super) fn add_edges(&self, draft: &mut Draft<'a>) {
        for mut edge in self.connectome.edges(self.coupling) {
            edge.overrides = self.rules.clone();
            draft.edges.push((edge, self.table));
        }
        draft.warnings.extend_from_slice(self.connectome.warnings());
        draft.warnings.extend(self.connectome.losses(self.coupling));
    }
}
