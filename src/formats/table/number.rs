//! Numbers as people and programs write them.

use crate::formats::error::quoted;

/// The value of a cell, with a decimal point or a decimal comma. It may be NaN or infinite.
pub(in crate::formats) fn parse(cell: &str) -> Option<f64> {
    if let Ok(value) = cell.parse() {
        return Some(value);
    }
    // A comma at either end is a separator.
    let respell = cell.contains([',', '−']) && !cell.starts_with(',') && !cell.ends_with(',');
    respell.then(|| cell.replace(',', ".").replace('−', "-").parse().ok())?
}

pub(in crate::formats) fn is_number(cell: &str) -> bool {
    parse(cell).is_some()
}

/// The finite value of a cell, or why it has none.
pub(in crate::formats) fn finite(cell: &str) -> Result<f64, String> {
    match parse(cell) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(format!("{} is not a finite number", quoted(cell))),
        None if cell.is_empty() => Err("the cell is empty; write 0 if that is meant".to_owned()),
        None => Err(format!("{} is not a number", quoted(cell))),
    }
}

/// A count or an index, which MATLAB and NumPy write as `4.0000000e+00`.
pub(in crate::formats) fn whole(value: f64) -> Result<u32, String> {
    let whole = value as u32;
    if f64::from(whole) == value {
        Ok(whole)
    } else {
        Err(format!("{value} is not a whole number from 0 to {}", u32::MAX))
    }
}

/// `true` or `false` in any letter case, or 1 or 0.
pub(in crate::formats) fn flag(cell: &str) -> Result<bool, String> {
    let is = |word: &str, value: f64| cell.eq_ignore_ascii_case(word) || parse(cell) == Some(value);
    match (is("true", 1.0), is("false", 0.0)) {
        (false, false) => Err(format!("{} is neither true nor false", quoted(cell))),
        (flag, _) => Ok(flag),
    }
}

/// Why a number such as `1,250` cannot be read alone, if it is one.
pub(in crate::formats) fn doubt_about_comma(cell: &str) -> Option<String> {
    let (high, low) = cell.trim_start_matches(['-', '+']).split_once(',')?;
    let digits = high.bytes().chain(low.bytes()).all(|byte| byte.is_ascii_digit());
    (digits && (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3).then(|| {
        format!("the comma in `{cell}` could mark decimals or thousands; write {high}.{low} or {high}{low}")
    })
}
