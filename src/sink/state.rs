//! The bytes in which built-in sinks save their state.

use super::SinkError;

/// Builds the state of a built-in sink from words of 64 bits.
#[derive(Default)]
pub(crate) struct StateWriter(pub(crate) Vec<u8>);

impl StateWriter {
    pub(crate) fn word(&mut self, word: u64) {
        self.0.extend(word.to_le_bytes());
    }

    /// With their number in front.
    pub(crate) fn words(&mut self, words: impl ExactSizeIterator<Item = u64>) {
        self.word(words.len() as u64);
        words.for_each(|word| self.word(word));
    }

    pub(crate) fn floats(&mut self, values: &[f64]) {
        self.words(values.iter().map(|value| value.to_bits()));
    }
}

/// Reads what a [`StateWriter`] built, and holds the rest.
pub(crate) struct StateReader<'a>(pub(crate) &'a [u8]);

pub(crate) const MISFIT: &str = "the saved state is that of another kind of sink";

impl<'a> StateReader<'a> {
    pub(crate) fn word(&mut self) -> Result<u64, SinkError> {
        let (word, rest) = self.0.split_first_chunk().ok_or(MISFIT)?;
        self.0 = rest;
        Ok(u64::from_le_bytes(*word))
    }

    pub(crate) fn words(&mut self) -> Result<impl Iterator<Item = u64> + use<'a>, SinkError> {
        let bytes = usize::try_from(self.word()?).ok().and_then(|count| count.checked_mul(8));
        let (words, rest) = bytes.and_then(|bytes| self.0.split_at_checked(bytes)).ok_or(MISFIT)?;
        self.0 = rest;
        Ok(words.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)))
    }

    pub(crate) fn floats(&mut self) -> Result<Vec<f64>, SinkError> {
        Ok(self.words()?.map(f64::from_bits).collect())
    }
}
