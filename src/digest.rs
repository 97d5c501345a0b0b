//! A hash that never changes, for the fingerprints that snapshots store.

/// The increment of SplitMix64.
pub(crate) const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The mixing step of SplitMix64.
#[inline(always)]
pub(crate) fn mix(mut word: u64) -> u64 {
    word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

/// Tells models apart by accident, not against an adversary.
#[derive(Clone, Default)]
pub(crate) struct Digest(u64);

impl Digest {
    pub(crate) fn word(&mut self, word: u64) -> &mut Self {
        self.0 = mix((self.0 ^ word).wrapping_add(GOLDEN));
        self
    }

    pub(crate) fn counts(&mut self, counts: &[usize]) -> &mut Self {
        let start = self.word(counts.len() as u64);
        counts.iter().fold(start, |digest, &count| digest.word(count as u64))
    }

    pub(crate) fn numbers(&mut self, numbers: &[f64]) -> &mut Self {
        let start = self.word(numbers.len() as u64);
        numbers.iter().fold(start, |digest, number| digest.word(number.to_bits()))
    }

    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        let start = self.word(text.len() as u64);
        text.bytes().fold(start, |digest, byte| digest.word(byte.into()))
    }

    /// A setting that the first release did not have. Unset, it leaves the hash as it was then.
    pub(crate) fn option(&mut self, name: &str, value: Option<f64>) -> &mut Self {
        match value {
            Some(value) => self.text(name).numbers(&[value]),
            None => self,
        }
    }

    pub(crate) fn finish(&self) -> u64 {
        self.0
    }
}
