//! Users' text and numbers, made fit to show.

/// At most `most` characters, with none that XML forbids or that reorders the text around it.
pub(super) fn printable(text: &str, most: usize) -> String {
    let replace = |character: char| match character {
        '\t' | '\n' | '\r' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ if character.is_control() => '\u{fffd}',
        _ => character,
    };
    let characters = text.chars().map(replace);
    if text.chars().nth(most).is_none() {
        return characters.collect();
    }
    characters.take(most - 1).chain(['…']).collect()
}

/// Printable text that HTML shows literally.
pub(super) fn escaped(text: &str, most: usize) -> String {
    let text = printable(text, most).replace('&', "&amp;");
    let text = text.replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;")
}

/// A count with commas between the thousands.
pub(super) fn grouped(count: impl Into<u128>) -> String {
    let mut digits = count.into().to_string();
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    digits
}

/// A duration in ms or s, to three decimals at most.
pub(super) fn duration(ms: f64) -> String {
    let (value, unit) = if ms < 1_000.0 { (ms, "ms") } else { (ms / 1_000.0, "s") };
    format!("{} {unit}", (value * 1e3).round() / 1e3)
}
