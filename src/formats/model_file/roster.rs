//! The stimuli of a model file so far, with the numbers that their names stand for.

use std::collections::BTreeMap;

use super::draft::Draft;
use super::section::Section;
use super::stimulus::{Recipe, Table, recipes};
use super::value::Value;
use crate::formats::error::quoted;
use crate::formats::{FormatError, spelling};
use crate::stimulus::StimulusId;

pub(super) struct Roster<'a> {
    defaults: Section<'a>,
    count: usize,
    named: BTreeMap<&'a str, (Table<'a>, Vec<StimulusId>)>,
}

impl<'a> Roster<'a> {
    pub(super) fn new(defaults: Section<'a>) -> Self {
        Self { defaults, count: 0, named: BTreeMap::new() }
    }

    /// Gives the stimuli of a `table`, which get the next numbers.
    pub(super) fn add(
        &mut self,
        table: Value<'a>,
        draft: &mut Draft<'_>,
    ) -> Result<Vec<Recipe>, FormatError> {
        let table = Table::new(table, &self.defaults, draft)?;
        let (recipes, first) = (recipes(&table, draft)?, self.count);
        self.count += recipes.len();
        if let Some(name) = table.name()
            && let ids = (first..self.count).map(StimulusId::new).collect()
            && self.named.insert(name.name()?, (table, ids)).is_some()
        {
            let advice = "to begin it again, use `replace_stimulus`";
            let cause = format!("a stimulus is already called {}; {advice}", quoted(name.name()?));
            return Err(name.error(cause));
        }
        Ok(recipes)
    }

    /// Gives the stimuli that take the place of those that a `table` names.
    pub(super) fn replace(
        &self,
        table: Value<'a>,
        draft: &mut Draft<'_>,
    ) -> Result<Vec<(StimulusId, Recipe)>, FormatError> {
        let name = table.entry("name").ok_or_else(|| {
            table.must_be("a table with the `name` of a stimulus, and the keys that change")
        })?;
        let (original, ids) = self.find(name)?;
        Ok(ids.iter().copied().zip(recipes(&original.replaced(table, draft)?, draft)?).collect())
    }

    pub(super) fn numbers(&self, name: Value<'_>) -> Result<&[StimulusId], FormatError> {
        Ok(&self.find(name)?.1)
    }

    fn find(&self, value: Value<'_>) -> Result<&(Table<'a>, Vec<StimulusId>), FormatError> {
        let name = value.toml.as_str().ok_or_else(|| value.must_be("the `name` of a stimulus"))?;
        self.named.get(name).ok_or_else(|| {
            let advice = match spelling::nearest(name, self.named.keys()) {
                Some(nearest) => format!("did you mean {}?", quoted(nearest)),
                None => "give its `[[stimulus]]` a `name`".to_owned(),
            };
            value.error(format!("no stimulus is called {} at this time; {advice}", quoted(name)))
        })
    }
}
