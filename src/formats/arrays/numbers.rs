//! Numbers of any binary type, kept as the file has them.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Type {
    kind: Kind,
    pub(super) bytes: usize,
    is_big_endian: bool,
}

impl Type {
    pub(super) fn new(kind: Kind, bytes: usize, is_big_endian: bool) -> Option<Self> {
        let exists = matches!(bytes, 2 | 4 | 8) || bytes == 1 && kind != Kind::Float;
        exists.then_some(Self { kind, bytes, is_big_endian })
    }
}

#[derive(Debug)]
pub(super) struct Numbers {
    pub(super) of: Type,
    pub(super) bytes: Vec<u8>,
}

impl Numbers {
    pub(super) fn len(&self) -> usize {
        self.bytes.len() / self.of.bytes
    }

    pub(super) fn get(&self, index: usize) -> f64 {
        let Type { kind, bytes, is_big_endian } = self.of;
        let own = self.bytes[index * bytes..][..bytes].iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if is_big_endian { own.fold(0, append) } else { own.rev().fold(0, append) };
        let unused = 64 - 8 * bytes;
        match (kind, bytes) {
            (Kind::Unsigned, _) => bits as f64,
            (Kind::Signed, _) => ((bits << unused) as i64 >> unused) as f64,
            (Kind::Float, 2) => half(bits),
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits),
        }
    }

    /// The numbers as sizes or places, unless one is negative, fractional or too large.
    pub(super) fn indices(&self) -> Option<Vec<u32>> {
        let index = |at| Some(self.get(at)).filter(|&value| f64::from(value as u32) == value);
        let mut indices = Vec::with_capacity(self.len());
        (0..self.len()).try_for_each(|at| index(at).map(|value| indices.push(value as u32)))?;
        Some(indices)
    }
}

/// The value of IEEE 754's 16-bit float.
fn half(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 0x1F) as i32, (bits & 0x3FF) as f64);
    let magnitude = match exponent {
        0 => libm::ldexp(fraction, -24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => libm::ldexp(1_024.0 + fraction, exponent - 25),
    };
    if bits & 0x8000 == 0 { magnitude } else { -magnitude }
}
