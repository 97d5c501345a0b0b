//! One column of a Parquet table, with the values that wait for the next row group.

use parquet::basic::{Repetition, Type as Physical};
use parquet::data_type::{BoolType, DoubleType, Int64Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::writer::SerializedColumnWriter;
use parquet::schema::types::{ColumnDescriptor, Type};

use crate::sink::SinkError;
use crate::sink::state::{MISFIT, StateReader, StateWriter};

#[derive(Clone, Copy)]
pub(super) enum Cell {
    Float(f64),
    Index(Option<usize>),
    Integer(i64),
    Flag(bool),
}

pub(super) struct Column {
    name: String,
    values: Values,
}

enum Values {
    Floats(Vec<f64>),
    Indices(Vec<i64>),
    /// The values that are there, and for each row 1 if it has one and 0 if not.
    OptionalIndices(Vec<i64>, Vec<i16>),
    Flags(Vec<bool>),
}

impl Column {
    pub(super) fn float(name: &str) -> Self {
        Self { name: name.into(), values: Values::Floats(Vec::new()) }
    }

    pub(super) fn index(name: &str) -> Self {
        Self { name: name.into(), values: Values::Indices(Vec::new()) }
    }

    pub(super) fn optional_index(name: &str) -> Self {
        Self { name: name.into(), values: Values::OptionalIndices(Vec::new(), Vec::new()) }
    }

    pub(super) fn flag(name: &str) -> Self {
        Self { name: name.into(), values: Values::Flags(Vec::new()) }
    }

    pub(super) fn field(&self) -> Result<Type> {
        let (physical, repetition) = match self.values {
            Values::Floats(_) => (Physical::DOUBLE, Repetition::REQUIRED),
            Values::Indices(_) => (Physical::INT64, Repetition::REQUIRED),
            Values::OptionalIndices(..) => (Physical::INT64, Repetition::OPTIONAL),
            Values::Flags(_) => (Physical::BOOLEAN, Repetition::REQUIRED),
        };
        Type::primitive_type_builder(&self.name, physical).with_repetition(repetition).build()
    }

    #[inline]
    pub(super) fn push(&mut self, cell: Cell) -> Result<()> {
        match (&mut self.values, cell) {
            (Values::Floats(values), Cell::Float(value)) => values.push(value),
            (Values::Indices(values), Cell::Index(Some(index))) => values.push(index as i64),
            (Values::Indices(values), Cell::Integer(value)) => values.push(value),
            (Values::OptionalIndices(values, present), Cell::Index(index)) => {
                values.extend(index.map(|index| index as i64));
                present.push(index.is_some().into());
            }
            (Values::Flags(values), Cell::Flag(flag)) => values.push(flag),
            _ => return Err(ParquetError::General(format!("{} has another type", self.name))),
        }
        Ok(())
    }

    pub(super) fn save(&self, state: &mut StateWriter) {
        match &self.values {
            Values::Floats(values) => state.floats(values),
            Values::Indices(values) => state.words(values.iter().map(|&index| index as u64)),
            Values::OptionalIndices(values, present) => {
                state.words(values.iter().map(|&index| index as u64));
                state.words(present.iter().map(|&level| level as u64));
            }
            Values::Flags(values) => state.words(values.iter().map(|&flag| flag.into())),
        }
    }

    pub(super) fn restore(
        field: &ColumnDescriptor,
        state: &mut StateReader<'_>,
    ) -> std::result::Result<Self, SinkError> {
        let words = state.words()?;
        let values = match (field.physical_type(), field.max_def_level()) {
            (Physical::DOUBLE, 0) => Values::Floats(words.map(f64::from_bits).collect()),
            (Physical::INT64, 0) => Values::Indices(words.map(|word| word as i64).collect()),
            (Physical::INT64, 1) => Values::OptionalIndices(
                words.map(|word| word as i64).collect(),
                state.words()?.map(|word| word as i16).collect(),
            ),
            (Physical::BOOLEAN, 0) => Values::Flags(words.map(|word| word != 0).collect()),
            _ => return Err(MISFIT.into()),
        };
        Ok(Self { name: field.name().into(), values })
    }

    /// Writes the waiting values, and forgets them.
    pub(super) fn drain_into(&mut self, mut writer: SerializedColumnWriter<'_>) -> Result<()> {
        match &mut self.values {
            Values::Floats(values) => {
                writer.typed::<DoubleType>().write_batch(values.drain(..).as_slice(), None, None)
            }
            Values::Indices(values) => {
                writer.typed::<Int64Type>().write_batch(values.drain(..).as_slice(), None, None)
            }
            Values::OptionalIndices(values, present) => writer.typed::<Int64Type>().write_batch(
                values.drain(..).as_slice(),
                Some(present.drain(..).as_slice()),
                None,
            ),
            Values::Flags(values) => {
                writer.typed::<BoolType>().write_batch(values.drain(..).as_slice(), None, None)
            }
        }?;
        writer.close()
    }
}
