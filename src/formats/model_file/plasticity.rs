//! `stdp` and `short_term`, in a module, an edge or the connectome.

use std::collections::HashMap;

use super::draft::Draft;
use super::section::Section;
use super::synapses::class;
use super::value::Value;
use crate::formats::FormatError;
use crate::learning::{AnyRule, Bounds, Overrides, Pairing, ShortTerm};
use crate::{Class, Stdp};

const STDP_KEYS: &[&str] =
    &["eta_plus", "eta_minus", "tau_plus", "tau_minus", "timeout", "bounds", "pairing", "senders"];
const SHORT_TERM_KEYS: &[&str] = &["utilisation", "tau_recovery", "tau_facilitation", "senders"];

/// What a section says of the synapses from excitatory and from inhibitory senders.
pub(super) fn read(section: &Section<'_>) -> Result<[Overrides; 2], FormatError> {
    let learning = by_class(section, "stdp", STDP_KEYS, stdp)?;
    let short_term = by_class(section, "short_term", SHORT_TERM_KEYS, short_term)?;
    Ok([0, 1].map(|class| Overrides {
        learning: learning[class].map(|rule| rule.map(AnyRule::new)),
        short_term: short_term[class],
    }))
}

/// Reads `false`, `true`, a table, or a list of tables. Gives `None` for a class that is not spoken
/// of.
fn by_class<T: Copy>(
    section: &Section<'_>,
    key: &str,
    keys: &[&str],
    rule: fn(&Section<'_>) -> Result<T, FormatError>,
) -> Result<[Option<Option<T>>; 2], FormatError> {
    let Some(value) = section.get(key) else { return Ok([None; 2]) };
    if !(value.toml.is_bool() || value.toml.is_table() || value.toml.is_array()) {
        return Err(value.must_be("true, false, a table, or a list of tables"));
    }
    let tables = if value.toml.is_array() {
        value
            .items()?
            .into_iter()
            .map(|item| Section::new([item], keys))
            .collect::<Result<_, _>>()?
    } else {
        let layers = section.all(key).filter(|it| !it.toml.is_bool() && !it.toml.is_array());
        vec![Section::new(layers, keys)?]
    };
    let mut rules = [None; 2];
    for table in &tables {
        let (rule, senders) = (rule(table)?, table.get_or("senders", class, Class::All)?);
        for (own, class) in rules.iter_mut().zip(Class::BOTH) {
            if [class, Class::All].contains(&senders) && own.replace(Some(rule)).is_some() {
                let lack = "covers the same senders as an earlier one; give each its own `senders`";
                return Err(table.error(lack));
            }
        }
    }
    Ok(if value.toml.as_bool() == Some(false) { [Some(None); 2] } else { rules })
}

fn stdp(section: &Section<'_>) -> Result<Stdp, FormatError> {
    let bounds = |word: Value<'_>| word.choice(&[("soft", Bounds::Soft), ("hard", Bounds::Hard)]);
    let pairing =
        |word: Value<'_>| word.choice(&[("nearest", Pairing::Nearest), ("all", Pairing::All)]);
    let pairing = section.get_or("pairing", pairing, Pairing::Nearest)?;
    if let Some(own) = section.layers().last().filter(|_| pairing == Pairing::All) {
        own.refuse(&["timeout"], "with `pairing = \"all\"`")?;
    }
    let rule = Stdp::new()
        .learning_rates(
            section.get_or("eta_plus", Value::fraction, 0.01)?,
            section.get_or("eta_minus", Value::fraction, 0.05)?,
        )
        .time_constants(
            section.get_or("tau_plus", Value::positive, 15.0)?,
            section.get_or("tau_minus", Value::positive, 30.0)?,
        );
    let rule = section.apply(rule.pairing(pairing), "bounds", bounds, Stdp::bounds)?;
    section.apply(rule, "timeout", Value::non_negative, Stdp::timeout)
}

fn short_term(section: &Section<'_>) -> Result<ShortTerm, FormatError> {
    let rule = ShortTerm::new();
    let rule = section.apply(rule, "utilisation", Value::fraction, ShortTerm::utilisation)?;
    let rule = section.apply(rule, "tau_recovery", Value::non_negative, ShortTerm::tau_recovery)?;
    section.apply(rule, "tau_facilitation", Value::non_negative, ShortTerm::tau_facilitation)
}

/// Hands the rules of the file's edges on to those that `replace` reads from a `list`.
///
/// The edges between two modules are matched in their order, which `weights.csv` keeps.
pub(super) fn keeping_rules<'a>(
    draft: &mut Draft<'a>,
    list: Value<'a>,
    replace: fn(&mut Draft<'a>, Value<'a>) -> Result<(), FormatError>,
) -> Result<(), FormatError> {
    let mut earlier = HashMap::<_, Vec<_>>::new();
    for (edge, _) in &draft.edges {
        earlier.entry([edge.from, edge.to]).or_default().push(edge.overrides.clone());
    }
    replace(draft, list)?;
    let mut counts = HashMap::<_, usize>::new();
    draft.edges.iter().for_each(|(it, _)| *counts.entry([it.from, it.to]).or_default() += 1);
    for (edge, _) in &mut draft.edges {
        let ends = [edge.from, edge.to];
        let Some(rules) = earlier.get_mut(&ends) else { continue };
        let count = counts.entry(ends).or_default();
        if rules.iter().all(|own| *own == rules[0]) {
            edge.overrides = rules[0].clone();
        } else if rules.len() == *count {
            (edge.overrides, *count) = (rules.remove(0), *count - 1);
        } else {
            return Err(list.error(format!(
                "the {} edges from module {} to module {} differ in `stdp` or `short_term`, and the \
                 list has {count} there; keep one `[[edge]]` for each edge of the list",
                rules.len(),
                edge.from,
                edge.to,
            )));
        }
    }
    Ok(())
}
