//! A table of the file, laid over the tables that hold its defaults.

use super::value::Value;
use crate::formats::error::quoted;
use crate::formats::{FormatError, spelling};

#[derive(Debug, Clone, Default)]
pub(super) struct Section<'a> {
    /// The most specific first.
    layers: Vec<Value<'a>>,
}

impl<'a> Section<'a> {
    /// Checks that each layer is a table with none but the `known` keys.
    pub(super) fn new(
        layers: impl IntoIterator<Item = Value<'a>>,
        known: &[&str],
    ) -> Result<Self, FormatError> {
        let layers: Vec<_> = layers.into_iter().collect();
        for layer in &layers {
            if let Some(entry) =
                layer.entries()?.into_iter().find(|entry| !known.contains(&entry.key))
            {
                return Err(unknown_key(*layer, entry, known));
            }
        }
        Ok(Self { layers })
    }

    /// This section, with what it does not set taken from `defaults`.
    pub(super) fn over(mut self, defaults: &Self) -> Self {
        self.layers.extend(&defaults.layers);
        self
    }

    /// Each layer alone, the defaults first.
    pub(super) fn layers(&self) -> impl Iterator<Item = Self> {
        self.layers.iter().rev().map(|&layer| Self { layers: vec![layer] })
    }

    /// The value of `key` in each layer that has one, the most specific first.
    pub(super) fn all(&self, key: &str) -> impl Iterator<Item = Value<'a>> {
        self.layers.iter().filter_map(move |layer| layer.entry(key))
    }

    pub(super) fn get(&self, key: &str) -> Option<Value<'a>> {
        self.all(key).next()
    }

    pub(super) fn require(&self, key: &str) -> Result<Value<'a>, FormatError> {
        self.get(key).ok_or_else(|| self.error(&format!("needs the key `{key}`")))
    }

    /// Whichever of two keys that exclude each other the most specific layer has.
    pub(super) fn either(&self, keys: [&str; 2]) -> Result<Option<Value<'a>>, FormatError> {
        for layer in &self.layers {
            match keys.map(|key| layer.entry(key)) {
                [Some(_), Some(second)] => {
                    return Err(
                        second.error(format!("give `{}` or `{}`, not both", keys[0], keys[1]))
                    );
                }
                [None, None] => {}
                [first, second] => return Ok(first.or(second)),
            }
        }
        Ok(None)
    }

    /// Refuses the `keys` that would have no effect, for this `reason`.
    pub(super) fn refuse(&self, keys: &[&str], reason: &str) -> Result<(), FormatError> {
        match keys.iter().find_map(|key| self.get(key)) {
            Some(value) => {
                Err(value.error(format!("`{}` has no effect {reason}; remove it", value.key)))
            }
            None => Ok(()),
        }
    }

    /// The value of `key` as `read` takes it, or else the `default`.
    pub(super) fn get_or<T>(
        &self,
        key: &str,
        read: impl FnOnce(Value<'a>) -> Result<T, FormatError>,
        default: T,
    ) -> Result<T, FormatError> {
        self.get(key).map_or(Ok(default), read)
    }

    /// Calls a builder's setter with the value of `key`, if there is one.
    pub(super) fn apply<B, T>(
        &self,
        builder: B,
        key: &str,
        read: impl FnOnce(Value<'a>) -> Result<T, FormatError>,
        set: impl FnOnce(B, T) -> B,
    ) -> Result<B, FormatError> {
        match self.get(key) {
            Some(value) => Ok(set(builder, read(value)?)),
            None => Ok(builder),
        }
    }

    /// The table under `key`, merged through the layers.
    pub(super) fn section(&self, key: &str, known: &[&str]) -> Result<Self, FormatError> {
        Self::new(self.all(key), known)
    }

    /// Each `[[key]]`, or the one `[key]`.
    pub(super) fn tables(&self, key: &str) -> Vec<Value<'a>> {
        self.get(key).map(Value::one_or_more).unwrap_or_default()
    }

    /// Says what the most specific table lacks.
    pub(super) fn error(&self, lack: &str) -> FormatError {
        match self.layers.first() {
            Some(table) => table.error(format!("this `{}` {lack}", table.key)),
            None => FormatError::without_file(format!("the model {lack}")),
        }
    }
}

fn unknown_key(table: Value<'_>, entry: Value<'_>, known: &[&str]) -> FormatError {
    let place = if table.key.is_empty() { String::new() } else { format!(" in `{}`", table.key) };
    // A key that is added at the end of the file lands in the last table.
    let advice = if super::SETTINGS.contains(&entry.key) {
        "it belongs at the top of the file, before any table".to_owned()
    } else {
        format!(
            "did you mean `{}`?",
            spelling::nearest(entry.key, known).copied().unwrap_or_default()
        )
    };
    entry.error(format!("the key {} is unknown{place}; {advice}", quoted(entry.key)))
}
