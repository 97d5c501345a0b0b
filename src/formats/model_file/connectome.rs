//! `[connectome]`.

use super::draft::Draft;
use super::section::Section;
use super::synapses::{class, weight};
use super::value::Value;
use crate::formats::{Connectome, Coupling, Direction, FormatError};

const KEYS: &[&str] = &[
    "path",
    "weights",
    "lengths",
    "direction",
    "scale",
    "synapses_per_region",
    "senders",
    "receivers",
    "weight",
    "length_shape",
];

pub(super) struct Regions<'a> {
    pub(super) connectome: Connectome,
    coupling: Coupling,
    pub(super) table: Value<'a>,
}

pub(super) fn read(table: Value<'_>) -> Result<Regions<'_>, FormatError> {
    let section = Section::new([table], KEYS)?;
    let connectome = match section.either(["path", "weights"])? {
        Some(path) if path.key == "path" => {
            section
                .refuse(&["lengths", "direction"], "beside `path`, but only beside `weights`")?;
            Connectome::read(path.path()?)?
        }
        Some(weights) => {
            let directions = [
                ("row_to_column", Direction::RowToColumn),
                ("column_to_row", Direction::ColumnToRow),
            ];
            let direction = section.get_or(
                "direction",
                |value| value.choice(&directions),
                Direction::RowToColumn,
            )?;
            Connectome::read_matrices(
                weights.path()?,
                section.require("lengths")?.path()?,
                direction,
            )?
        }
        None => return Err(section.error("needs the key `path`, or `weights` and `lengths`")),
    };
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
    coupling = section.apply(coupling, "length_shape", Value::positive, Coupling::length_shape)?;
    Ok(Regions { connectome, coupling, table })
}

impl<'a> Regions<'a> {
    pub(super) fn add_edges(&self, draft: &mut Draft<'a>) {
        draft.edges.extend(self.connectome.edges(self.coupling).map(|edge| (edge, self.table)));
        draft.warnings.extend_from_slice(self.connectome.warnings());
    }
}
