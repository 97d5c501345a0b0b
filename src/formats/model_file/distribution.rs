//! A table that describes a distribution, such as `{ distribution = "normal", mean = 1, deviation = 0.2 }`.

use super::section::Section;
use super::value::Value;
use crate::Distribution;
use crate::distribution::{Shape, UNBOUNDED};
use crate::formats::FormatError;

const PARAMETERS: &[&str] = &["mean", "deviation", "shape", "low", "high"];

#[derive(Clone, Copy)]
enum Kind {
    Normal,
    Lognormal,
    Uniform,
    Gamma,
}

pub(super) fn distribution(table: Value<'_>) -> Result<Distribution, FormatError> {
    let (shape, bounds) = shape_and_bounds(table, &[])?;
    Ok(Distribution::built_in(shape, bounds))
}

/// Reads a table that may have some `other_keys` too.
pub(super) fn shape_and_bounds(
    table: Value<'_>,
    other_keys: &[&str],
) -> Result<(Shape, [f64; 2]), FormatError> {
    let known = [PARAMETERS, &["distribution", "min", "max"], other_keys].concat();
    let section = Section::new([table], &known)?;
    let implied = match section.get("low").or(section.get("high")) {
        Some(_) => Kind::Uniform,
        None if section.get("shape").is_some() => Kind::Gamma,
        None => Kind::Normal,
    };
    let kinds = [
        ("normal", Kind::Normal),
        ("lognormal", Kind::Lognormal),
        ("uniform", Kind::Uniform),
        ("gamma", Kind::Gamma),
    ];
    let kind = section.get_or("distribution", |name| name.choice(&kinds), implied)?;
    let keys = match kind {
        Kind::Normal | Kind::Lognormal => ["mean", "deviation"],
        Kind::Uniform => ["low", "high"],
        Kind::Gamma => ["mean", "shape"],
    };
    let unused: Vec<_> = PARAMETERS.iter().copied().filter(|key| !keys.contains(key)).collect();
    let name = kinds[kind as usize].0;
    section.refuse(
        &unused,
        &format!("on a {name} distribution, which takes `{}` and `{}`", keys[0], keys[1]),
    )?;

    let [first, second] = keys.map(|key| section.require(key));
    let shape = match kind {
        Kind::Normal => Shape::Normal {
            mean: first?.number()?,
            deviation: section.get_or("deviation", Value::non_negative, 0.0)?,
        },
        Kind::Lognormal => Shape::lognormal(first?.positive()?, second?.non_negative()?),
        Kind::Uniform => Shape::Uniform { low: first?.number()?, high: second?.number()? },
        Kind::Gamma => Shape::Gamma { mean: first?.non_negative()?, shape: second?.positive()? },
    };
    let min = section.get_or("min", Value::number, UNBOUNDED[0])?;
    Ok((shape, [min, section.get_or("max", Value::number, UNBOUNDED[1])?]))
}
