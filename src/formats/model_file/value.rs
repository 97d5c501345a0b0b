//! One value of the file, which knows its key and its line.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::DeValue;

use crate::formats::error::quoted;
use crate::formats::text::Text;
use crate::formats::{FormatError, Warning, lookup, spelling};

/// The model file, and the warnings about the files that its values name.
#[derive(Debug)]
pub(super) struct Source<'a> {
    text: &'a Text,
    pub(super) warnings: RefCell<Vec<Warning>>,
}

impl<'a> Source<'a> {
    pub(super) fn new(text: &'a Text) -> Self {
        Self { text, warnings: RefCell::default() }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Value<'a> {
    source: &'a Source<'a>,
    pub(super) key: &'a str,
    /// Where it starts in the text; `None` for the whole file.
    offset: Option<usize>,
    pub(super) toml: &'a DeValue<'a>,
}

impl<'a> Value<'a> {
    pub(super) fn root(source: &'a Source<'a>, toml: &'a DeValue<'a>) -> Self {
        Self { source, key: "", offset: None, toml }
    }

    pub(super) fn error(self, cause: impl Display) -> FormatError {
        match self.offset {
            Some(offset) => self.source.text.error_at(offset, cause),
            None => self.source.text.error(None, cause),
        }
    }

    /// Keeps the `warnings` that are new, since several tables may name one file.
    pub(super) fn warn(self, warnings: Vec<Warning>) {
        let mut all = self.source.warnings.borrow_mut();
        for warning in warnings {
            if !all.contains(&warning) {
                all.push(warning);
            }
        }
    }

    /// Says that the value is not what is `allowed`.
    pub(super) fn must_be(self, allowed: &str) -> FormatError {
        let value = match self.toml {
            DeValue::String(text) => format!("the text {}", quoted(text)),
            DeValue::Integer(number) => number.to_string(),
            DeValue::Float(number) => number.to_string(),
            DeValue::Boolean(flag) => flag.to_string(),
            DeValue::Datetime(_) => "a date".to_owned(),
            DeValue::Array(items) => format!("a list of {}", items.len()),
            DeValue::Table(_) => "a table".to_owned(),
        };
        self.error(format!("`{}` is {value}, but must be {allowed}", self.key))
    }

    /// The entries of a table, in the file's order.
    pub(super) fn entries(self) -> Result<Vec<Self>, FormatError> {
        let table = self.toml.as_table().ok_or_else(|| self.must_be("a table"))?;
        let mut entries: Vec<_> =
            table.iter().map(|(key, value)| self.child(key.get_ref(), value)).collect();
        entries.sort_by_key(|entry| entry.offset);
        Ok(entries)
    }

    pub(super) fn entry(self, key: &str) -> Option<Self> {
        let (key, value) = self.toml.as_table()?.get_key_value(key)?;
        Some(self.child(key.get_ref(), value))
    }

    pub(super) fn items(self) -> Result<Vec<Self>, FormatError> {
        let items = self.toml.as_array().ok_or_else(|| self.must_be("a list"))?;
        Ok(items.iter().map(|item| self.child(self.key, item)).collect())
    }

    /// The items of a list, or the value alone.
    pub(super) fn one_or_more(self) -> Vec<Self> {
        self.items().unwrap_or_else(|_| vec![self])
    }

    /// The items of a list such as `[time, source]`, each with its name as its key. At least
    /// `required` of them are there.
    pub(super) fn row(self, names: &[&'a str], required: usize) -> Result<Vec<Self>, FormatError> {
        match self.items() {
            Ok(items) if (required..=names.len()).contains(&items.len()) => {
                Ok(items.into_iter().zip(names).map(|(item, key)| Self { key, ..item }).collect())
            }
            _ => Err(self.error(format!(
                "each item of `{}` must be [{}], with at least the first {required}",
                self.key,
                names.join(", ")
            ))),
        }
    }

    pub(super) fn number(self) -> Result<f64, FormatError> {
        let number = match self.toml {
            DeValue::Float(number) => number.as_str().parse().ok(),
            _ => self.integer().map(|number| number as f64),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| self.must_be("a finite number"))
    }

    pub(super) fn non_negative(self) -> Result<f64, FormatError> {
        self.number_that("at least 0", |number| number >= 0.0)
    }

    pub(super) fn positive(self) -> Result<f64, FormatError> {
        self.number_that("above 0", |number| number > 0.0)
    }

    pub(super) fn fraction(self) -> Result<f64, FormatError> {
        self.number_that("from 0 to 1", |number| (0.0..=1.0).contains(&number))
    }

    /// A whole number, which may be written as `1e3`.
    pub(super) fn whole(self) -> Result<u64, FormatError> {
        let exact = |number: &f64| number.fract() == 0.0 && number.abs() < 1e15;
        let integer = self
            .integer()
            .or_else(|| self.number().ok().filter(exact).map(|number| number as i128));
        integer
            .and_then(|integer| integer.try_into().ok())
            .ok_or_else(|| self.must_be("a whole number, at least 0"))
    }

    pub(super) fn count(self) -> Result<usize, FormatError> {
        Ok(self.whole()?.try_into().unwrap_or(usize::MAX))
    }

    /// The number of one of `count` things.
    pub(super) fn index(self, count: usize) -> Result<usize, FormatError> {
        match self.count()? {
            index if index < count => Ok(index),
            _ => Err(self.must_be(&format!("below {count}; counting starts at 0"))),
        }
    }

    pub(super) fn flag(self) -> Result<bool, FormatError> {
        self.toml.as_bool().ok_or_else(|| self.must_be("true or false"))
    }

    pub(super) fn text(self) -> Result<&'a str, FormatError> {
        self.toml.as_str().ok_or_else(|| self.must_be("text in quotes"))
    }

    pub(super) fn name(self) -> Result<&'a str, FormatError> {
        let name = self.text()?;
        self.source.text.check_name(name).map(|()| name)
    }

    /// A name, or a whole number as its digits.
    pub(super) fn name_or_number(self) -> Result<String, FormatError> {
        let number =
            || self.whole().map_err(|_| self.must_be("a name in quotes, or a whole number"));
        self.toml.as_str().map_or_else(|| Ok(number()?.to_string()), |name| Ok(name.to_owned()))
    }

    /// What goes with the word that this is, in any letter case.
    pub(super) fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, FormatError> {
        let word = self.toml.as_str().unwrap_or_default().trim();
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
            let nearest = spelling::nearest(word, &names).copied().unwrap_or_default();
            self.must_be(&format!("one of {names:?}; did you mean \"{nearest}\"?"))
        })
    }

    /// The existing file that this names, from the model file's folder and with either slash.
    pub(super) fn path(self) -> Result<PathBuf, FormatError> {
        let name = self.text()?;
        if name.contains(char::is_control) {
            return Err(
                self.error("a backslash in double quotes is an escape; write the path with `/`")
            );
        }
        let path =
            self.source.text.path.parent().unwrap_or(Path::new("")).join(name.replace('\\', "/"));
        lookup::find(&path)?.ok_or_else(|| {
            self.error(format!("there is no such file or folder as `{}`", path.display()))
        })
    }

    fn integer(self) -> Option<i128> {
        self.toml
            .as_integer()
            .and_then(|integer| i128::from_str_radix(integer.as_str(), integer.radix()).ok())
    }

    fn number_that(self, allowed: &str, is_allowed: fn(f64) -> bool) -> Result<f64, FormatError> {
        Some(self.number()?)
            .filter(|&number| is_allowed(number))
            .ok_or_else(|| self.must_be(allowed))
    }

    fn child(self, key: &'a str, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { source: self.source, key, offset: Some(value.span().start), toml: value.get_ref() }
    }
}
