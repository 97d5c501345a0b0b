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
    #[cfg(feature = "fast-csv")]
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
    #[cfg(not(feature = "fast-csv"))]
    let _ = write!(out, "{value}");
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
