//! `[[edge]]`.

use super::distribution::distribution;
use super::draft::Draft;
use super::plasticity;
use super::section::Section;
use super::synapses::{self, class, weight};
use super::value::Value;
use crate::formats::FormatError;
use crate::{Class, Distribution, Edge, Length};

/// The keys that `[defaults.edge]` can have too.
pub(super) const SHARED_KEYS: &[&str] = &[
    "synapses",
    "in_degree",
    "out_degree",
    "probability",
    "one_to_one",
    "all_to_all",
    "self_connections",
    "repeats",
    "senders",
    "receivers",
    "weight",
    "length",
    "delay",
    "delay_step",
    "shortest_delay",
    "both_ways",
    "stdp",
    "short_term",
];

/// The keys of which an edge has one.
const RULES: [&str; 6] =
    ["synapses", "in_degree", "out_degree", "probability", "one_to_one", "all_to_all"];

/// The keys that only drawn synapses use.
const DRAWN_KEYS: &[&str] = &["senders", "receivers", "weight", "self_connections", "repeats"];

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
        let edge = section.apply(edge, "delay", delay, Edge::delay)?;
        let edge = section.apply(edge, "delay_step", Value::positive, Edge::delay_step)?;
        let edge =
            section.apply(edge, "shortest_delay", Value::non_negative, Edge::shortest_delay)?;
        let rule = rule(&section)?;
        let mut edge = if rule.key == "synapses" && synapses::is_list(rule) {
            own.refuse(DRAWN_KEYS, "on listed synapses")?;
            let sizes = [draft.size(from), draft.size(to)];
            synapses::listed(rule, sizes, |rows| edge.listed(rows))?
        } else {
            drawn(edge, rule, &section)?
        };
        edge.overrides = plasticity::read(&section)?;
        draft.edges.push((edge, table));
    }
    Ok(())
}

/// The one rule of the most specific table that has any.
fn rule<'a>(section: &Section<'a>) -> Result<Value<'a>, FormatError> {
    let mut rule = None;
    for layer in section.layers() {
        let is_given = |value: &Value<'_>| value.toml.as_bool() != Some(false) || !is_flag(value);
        let mut given = RULES.iter().filter_map(|key| layer.get(key)).filter(is_given);
        rule = match (given.next(), given.next()) {
            (Some(first), Some(second)) => {
                return Err(
                    second.error(format!("give `{}` or `{}`, not both", first.key, second.key))
                );
            }
            // `all_to_all = false` takes back the default of that name.
            (first, _) => first.or(rule.filter(|rule: &Value<'_>| layer.get(rule.key).is_none())),
        };
    }
    rule.ok_or_else(|| {
        section.error(
            "needs the key `synapses`, or another rule: `in_degree`, `out_degree`, `probability`, \
             `one_to_one = true` or `all_to_all = true`",
        )
    })
}

fn is_flag(rule: &Value<'_>) -> bool {
    matches!(rule.key, "one_to_one" | "all_to_all")
}

fn drawn(edge: Edge, rule: Value<'_>, section: &Section<'_>) -> Result<Edge, FormatError> {
    let edge = match rule.key {
        "synapses" => edge.synapses(rule.count()?),
        "in_degree" => edge.in_degree(rule.count()?),
        "out_degree" => edge.out_degree(rule.count()?),
        "probability" => edge.probability(rule.fraction()?),
        "one_to_one" => rule.flag().map(|_| edge.one_to_one())?,
        _ => rule.flag().map(|_| edge.all_to_all())?,
    };
    let [senders, receivers] =
        ["senders", "receivers"].map(|key| section.get_or(key, class, Class::All));
    let edge = edge.classes(senders?, receivers?);
    let edge = section.apply(edge, "self_connections", Value::flag, Edge::self_connections)?;
    let edge = section.apply(edge, "repeats", Value::flag, Edge::repeats)?;
    section.apply(edge, "weight", weight, Edge::weight)
}

/// A number or a distribution.
fn delay(value: Value<'_>) -> Result<Distribution, FormatError> {
    if value.toml.is_table() { distribution(value) } else { value.non_negative().map(Into::into) }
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
