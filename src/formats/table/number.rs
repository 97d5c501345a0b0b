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

/// As [`parse`] for a cell with no comma, and faster for the forms that fill long lists.
#[inline]
pub(in crate::formats) fn plain(cell: &str) -> Option<f64> {
    const POWERS: [f64; 15] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    if !(1..=POWERS.len()).contains(&cell.len()) || cell == "." {
        return cell.parse().ok();
    }
    let (mut digits, mut decimals) = (0u64, None);
    for (at, byte) in cell.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + u64::from(byte - b'0'),
            b'.' if decimals.is_none() => decimals = Some(cell.len() - 1 - at),
            _ => return cell.parse().ok(),
        }
    }
    // Both numbers are exact, so the quotient is rounded once.
    Some(digits as i64 as f64 / POWERS[decimals.unwrap_or(0)])
}

pub(in crate::formats) fn is_number(cell: &str) -> bool {
    parse(cell).is_some()
}

/// The value of a cell, which may be NaN or infinite, or why it has none.
pub(in crate::formats) fn any(cell: &str) -> Result<f64, String> {
    plain(cell).or_else(|| parse(cell)).ok_or_else(|| match cell {
        "" => "the cell is empty; write 0 if that is meant".to_owned(),
        _ => format!("{} is not a number", quoted(cell)),
    })
}

/// The finite value of a cell, or why it has none.
pub(in crate::formats) fn finite(cell: &str) -> Result<f64, String> {
    Some(any(cell)?)
        .filter(|value| value.is_finite())
        .ok_or_else(|| format!("{} is not a finite number", quoted(cell)))
}

/// The value of a cell with its decimal mark moved `places` to the right. A product would round
/// twice, and 0.0041 s would not be the 4.1 ms that is written elsewhere.
pub(in crate::formats) fn shifted(cell: &str, places: i32) -> Option<f64> {
    let (digits, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let exponent = exponent.replace('−', "-").parse::<i32>().ok()?.checked_add(places)?;
    parse(&format!("{digits}e{exponent}")).filter(|value| value.is_finite())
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
    if let "0" | "1" = cell {
        return Ok(cell == "1");
    }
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
