//! Numbers and names as the cells of a CSV file, and errors as their messages.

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

#[inline(always)]
pub(crate) fn push_integer(out: &mut Vec<u8>, value: usize) {
    if value >= 10_000 {
        return push_long_integer(out, value);
    }
    // A general formatter branches on the length, which no processor can guess in a column of
    // neurons.
    let digits = four_digits(value);
    let zeros = (digits | 1 << 24).trailing_zeros() / 8;
    push_start(out, ((digits | ZEROS) >> (8 * zeros)).to_le_bytes(), 4 - zeros as usize);
}

#[inline(never)]
fn push_long_integer(out: &mut Vec<u8>, value: usize) {
    push_integer(out, value / 10_000);
    out.extend_from_slice(&(four_digits(value % 10_000) | ZEROS).to_le_bytes());
}

const ZEROS: u32 = u32::from_le_bytes(*b"0000");

/// The digits of a `value` below 10,000, a byte each from the lowest.
#[inline(always)]
fn four_digits(value: usize) -> u32 {
    let pairs = (value as u32 / 100) | (value as u32 % 100) << 16;
    // Divides both pairs by 10 at once.
    let tens = ((pairs * 103) >> 10) & 0x000f_000f;
    tens | (pairs - 10 * tens) << 8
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
    /// Room for the longest number. Copying all of it is quicker than copying a part.
    text: [u8; 24],
    len: usize,
}

impl RepeatingFloat {
    #[inline(always)]
    pub(crate) fn push(&mut self, out: &mut Vec<u8>, value: f64) {
        if value.to_bits() == self.bits && self.len > 0 {
            push_start(out, self.text, self.len);
        } else {
            self.push_new(out, value);
        }
    }

    fn push_new(&mut self, out: &mut Vec<u8>, value: f64) {
        let start = out.len();
        push_float(out, value);
        (self.bits, self.len) = (value.to_bits(), out.len() - start);
        self.text[..self.len].copy_from_slice(&out[start..]);
    }
}

/// Appends the first `len` of these `bytes`, with a copy of fixed size.
#[inline(always)]
fn push_start<const N: usize>(out: &mut Vec<u8>, bytes: [u8; N], len: usize) {
    let end = out.len() + len;
    out.extend_from_slice(&bytes);
    out.truncate(end);
}

/// What errors call a type: its name without its path or its parameters.
pub(crate) fn short_type_name<T: ?Sized>() -> &'static str {
    let path = std::any::type_name::<T>().split('<').next().unwrap_or_default();
    path.rsplit("::").next().unwrap_or(path)
}

/// An error that leaves `main`, or meets `unwrap`, is shown through `Debug`. So that is its message too.
macro_rules! debug_as_message {
    ($error:ty) => {
        impl std::fmt::Debug for $error {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, formatter)
            }
        }
    };
}
pub(crate) use debug_as_message;

#[cfg(test)]
mod tests {
    #[test]
    fn the_longest_numbers_repeat() {
        let (mut column, mut text) = (super::RepeatingFloat::default(), Vec::new());
        let values =
            [0.0, 0.0, -f64::MIN_POSITIVE, -f64::MIN_POSITIVE, -0.000_123_456_789_012_345_67, -0.0];
        values.iter().for_each(|&value| column.push(&mut text, value));
        assert_eq!(text, values.map(|value| format!("{value:?}")).concat().as_bytes());
    }

    #[test]
    fn integers_are_written_as_the_standard_library_writes_them() {
        let halves = (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]);
        for value in halves.chain([100_000_000, usize::MAX]) {
            let mut text = b"x".to_vec();
            super::push_integer(&mut text, value);
            assert_eq!(text, format!("x{value}").as_bytes());
        }
    }
}
