//! What modules, edges and connectomes say about synapses: weights, classes and lists.

use std::collections::HashMap;

use super::draft::Draft;
use super::section::Section;
use super::value::Value;
use crate::formats::{FormatError, Warning, synapses};
use crate::{Class, Edge, ModuleId, Synapse, Weight};

/// A number, or `{ mean, deviation, inverted }`.
pub(super) fn weight(value: Value<'_>) -> Result<Weight, FormatError> {
    if !value.toml.is_table() {
        return value.non_negative().map(Weight::fixed);
    }
    let section = Section::new([value], &["mean", "deviation", "inverted"])?;
    let weight = Weight::gaussian(
        section.require("mean")?.non_negative()?,
        section.get_or("deviation", Value::non_negative, 0.0)?,
    );
    Ok(if section.get_or("inverted", Value::flag, false)? { weight.inverted() } else { weight })
}

pub(super) fn class(value: Value<'_>) -> Result<Class, FormatError> {
    value.choice(&[
        ("all", Class::All),
        ("excitatory", Class::Excitatory),
        ("inhibitory", Class::Inhibitory),
    ])
}

/// The synapses between modules of these `sizes`, from a file or from rows in place.
pub(super) fn listed(list: Value<'_>, sizes: [usize; 2]) -> Result<Vec<Synapse>, FormatError> {
    if list.toml.is_str() {
        return synapses::read(&list.path()?, sizes);
    }
    let synapse = |item: Value<'_>| {
        let row = item.row(&["from", "to", "weight", "delay", "inverted"], 3)?;
        let synapse =
            Synapse::new(row[0].index(sizes[0])?, row[1].index(sizes[1])?, row[2].non_negative()?)
                .delay(row.get(3).map_or(Ok(0.0), |delay| delay.non_negative())?);
        Ok(if row.get(4).map_or(Ok(false), |flag| flag.flag())? {
            synapse.inverted()
        } else {
            synapse
        })
    };
    list.items()
        .map_err(|_| list.must_be("the name of a file, or a list of [from, to, weight]"))?
        .into_iter()
        .map(synapse)
        .collect()
}

/// Puts the synapses of a file such as `weights.csv` in place of all others.
pub(super) fn rewire<'a>(draft: &mut Draft<'a>, list: Value<'a>) -> Result<(), FormatError> {
    let sizes: Vec<_> =
        (0..draft.modules.len()).map(|module| draft.size(ModuleId::new(module))).collect();
    let mut inside = vec![Vec::new(); sizes.len()];
    // One edge for each number and pair of modules, in the order of their first rows.
    let mut between: Vec<([usize; 2], Vec<Synapse>)> = Vec::new();
    let mut places = HashMap::new();
    synapses::read_network(&list.path()?, &sizes, |[from, to], edge, synapse| {
        let Some(edge) = edge else {
            return inside[from].push(synapse);
        };
        let place = *places.entry([from, to, edge]).or_insert(between.len());
        if place == between.len() {
            between.push(([from, to], Vec::new()));
        }
        between[place].1.push(synapse);
    })?;
    if between.len() < draft.edges.len() {
        let cause = format!(
            "the list replaces all synapses, so the number of edges goes from {} to {}",
            draft.edges.len(),
            between.len()
        );
        draft.warnings.push(Warning::about(list.error(cause)));
    }
    for ((module, _), synapses) in draft.modules.iter_mut().zip(inside) {
        *module = module.clone().listed(synapses);
    }
    let edge = |([from, to], synapses): ([_; 2], Vec<_>)| {
        (Edge::new(ModuleId::new(from), ModuleId::new(to)).listed(synapses), list)
    };
    draft.edges = between.into_iter().map(edge).collect();
    Ok(())
}
