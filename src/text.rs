//! Numbers and names as the cells of a CSV file.

use std::io::Write;

/// Appends the shortest decimal that reads back as `value`, in the form of `{:?}`.
#[inline]
pub(crate) fn push_float(out: &mut Vec<u8>, value: f64) {
    // Outside this range the two spell exponents differently.
    #[cfg(feature = "fast-csv")]
    if (1e-4..1e15).contains(&value.abs()) || value == 0.0 {
        out.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes());
        return;
    }
    // Writing to a `Vec` cannot fail.
    let _ = write!(out, "{value:?}");
}

#[inline]
pub(crate) fn push_integer(out: &mut Vec<u8>, value: usize) {
    if value >= 100_000_000 {
        let _ = write!(out, "{value}");
        return;
    }
    // All eight digits at once, a byte each. General formatters branch on the length, which no
    // processor can guess in a column of neurons.
    let fours = (value as u64 / 10_000) | (value as u64 % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = tens | (twos - 10 * tens) << 8;
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    let end = out.len() + 8 - zeros as usize;
    out.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
    out.truncate(end);
}

/// Appends a user's text so that it stays one cell, and no spreadsheet runs it as a formula.
pub(crate) fn push_name(out: &mut Vec<u8>, name: &str) {
    let formula =
        name.trim_start().starts_with(['=', '+', '-', '@']) || name.starts_with(['\t', '\r']);
    // An apostrophe of the user's is doubled, so that readers can always drop the first one.
    let guard = if formula || name.starts_with('\'') { "'" } else { "" };
    let plain = !name.contains([',', ';', '"', '\t', '\r', '\n']) && name.trim() == name;
    let cell = if plain {
        format!("{guard}{name}")
    } else {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    };
    out.extend_from_slice(cell.as_bytes());
}

/// Remembers the text of the last number, for a column in which values repeat.
#[derive(Debug, Default)]
pub(crate) struct RepeatingFloat {
    bits: u64,
    text: Vec<u8>,
}

impl RepeatingFloat {
    #[inline]
    pub(crate) fn push(&mut self, out: &mut Vec<u8>, value: f64) {
        if value.to_bits() != self.bits || self.text.is_empty() {
            self.bits = value.to_bits();
            self.text.clear();
            push_float(&mut self.text, value);
        }
        out.extend_from_slice(&self.text);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn integers_are_written_as_the_standard_library_writes_them() {
        // Every value of each half of the eight digits, and then some that have more.
        let halves = (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]);
        for value in halves.chain([100_000_000, usize::MAX]) {
            let mut text = b"x".to_vec();
            super::push_integer(&mut text, value);
            assert_eq!(text, format!("x{value}").as_bytes());
        }
    }
}
