//! `[[edge]]`.

use super::draft::Draft;
use super::section::Section;
use super::synapses::{self, class, weight};
use super::value::Value;
use crate::formats::FormatError;
use crate::{Class, Edge, Length};

/// The keys that `[defaults.edge]` can have too.
pub(super) const SHARED_KEYS: &[&str] =
    &["synapses", "senders", "receivers", "weight", "length", "both_ways"];

pub(super) fn add<'a>(
    draft: &mut Draft<'a>,
    table: Value<'a>,
    defaults: &Section<'a>,
) -> Result<(), FormatError> {
    let own = Section::new([table], &[SHARED_KEYS, &["from", "to"]].concat())?;
    let section = own.clone().over(defaults);
    let (from, to) = (draft.find(own.require("from")?)?, draft.find(own.require("to")?)?);
    let back = section.get_or("both_ways", Value::flag, false)? && from != to;
    for (from, to) in [(from, to)].into_iter().chain(back.then_some((to, from))) {
        let edge = section.apply(Edge::new(from, to), "length", length, Edge::length)?;
        let synapses = section.require("synapses")?;
        let edge = if synapses.toml.is_str() || synapses.toml.is_array() {
            own.refuse(&["senders", "receivers", "weight"], "on listed synapses")?;
            edge.listed(synapses::listed(synapses, [draft.size(from), draft.size(to)])?)
        } else {
            let [senders, receivers] =
                ["senders", "receivers"].map(|key| section.get_or(key, class, Class::All));
            section.apply(
                edge.synapses(synapses.count()?).classes(senders?, receivers?),
                "weight",
                weight,
                Edge::weight,
            )?
        };
        draft.edges.push((edge, table));
    }
    Ok(())
}

/// A number, or `{ mean, shape }`.
fn length(value: Value<'_>) -> Result<Length, FormatError> {
    if !value.toml.is_table() {
        return value.non_negative().map(Length::fixed);
    }
    let section = Section::new([value], &["mean", "shape"])?;
    Ok(Length::gamma(
        section.require("mean")?.non_negative()?,
        section.require("shape")?.positive()?,
    ))
}
