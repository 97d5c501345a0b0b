//! What modules, edges and connectomes say about synapses: weights, classes and lists.

use super::distribution::shape_and_bounds;
use super::list_file;
use super::value::Value;
use crate::formats::FormatError;
use crate::network::weight::NEGATIVE_WEIGHT_REMEDY;
use crate::{Class, Synapse, Weight};

/// A number, or a distribution that may be `inverted`.
pub(super) fn weight(value: Value<'_>) -> Result<Weight, FormatError> {
    if !value.toml.is_table() {
        return magnitude(value).map(Weight::fixed);
    }
    value.entry("mean").map(magnitude).transpose()?;
    let (shape, bounds) = shape_and_bounds(value, &["inverted"])?;
    let weight = Weight::built_in(shape, bounds);
    Ok(if value.entry("inverted").map_or(Ok(false), Value::flag)? {
        weight.inverted()
    } else {
        weight
    })
}

fn magnitude(weight: Value<'_>) -> Result<f64, FormatError> {
    match weight.number()? {
        ..0.0 => Err(weight.must_be(&format!("at least 0; {NEGATIVE_WEIGHT_REMEDY}"))),
        magnitude => Ok(magnitude),
    }
}

pub(super) fn class(value: Value<'_>) -> Result<Class, FormatError> {
    value.choice(&[
        ("all", Class::All),
        ("excitatory", Class::Excitatory),
        ("inhibitory", Class::Inhibitory),
    ])
}

/// Whether the value of `synapses` lists them, in place or in a file.
pub(super) fn is_list(value: Value<'_>) -> bool {
    value.toml.is_str() || value.toml.is_array() || value.entry("file").is_some()
}

/// Lets `collect` take the synapses between modules of these `sizes`, from a file or from rows in
/// place.
pub(super) fn listed<T>(
    list: Value<'_>,
    sizes: [usize; 2],
    collect: impl FnOnce(&mut dyn Iterator<Item = Synapse>) -> T,
) -> Result<T, FormatError> {
    if !list.toml.is_array() && is_list(list) {
        return list_file::synapses(list, sizes, collect);
    }
    let synapse = |item: Value<'_>| {
        let row = item.row(&["from", "to", "weight", "delay", "inverted"], 3)?;
        let synapse =
            Synapse::new(row[0].index(sizes[0])?, row[1].index(sizes[1])?, magnitude(row[2])?)
                .delay(row.get(3).map_or(Ok(0.0), |delay| delay.non_negative())?);
        Ok(if row.get(4).map_or(Ok(false), |flag| flag.flag())? {
            synapse.inverted()
        } else {
            synapse
        })
    };
    let items = list
        .items()
        .map_err(|_| list.must_be("the name of a file, or a list of [from, to, weight]"))?;
    let rows = items.into_iter().map(synapse).collect::<Result<Vec<_>, FormatError>>()?;
    Ok(collect(&mut rows.into_iter()))
}
