//! The unit of a list's times.

use super::{Header, TITLE_LINES, Top};
use crate::formats::list::heading::Headings;
use crate::formats::list::{TimeUnit, title};
use crate::formats::table::Line;
use crate::formats::{FormatError, Warning};

impl Top<'_> {
    /// The unit of the times at `place`.
    pub(in crate::formats::list) fn unit(
        &self,
        place: usize,
        header: Option<&Header<'_>>,
        first_line: usize,
        stated: Option<TimeUnit>,
        warnings: &mut Vec<Warning>,
    ) -> Result<TimeUnit, FormatError> {
        let text = self.table.text;
        let headed =
            header.and_then(|(line, headings)| Some((line.number, headings.all.get(place)?.unit?)));
        match (headed, stated) {
            (Some((line, unit)), Some(stated)) if unit != stated => {
                let cause = format!(
                    "the header gives times in {}, and `time_unit` in {}",
                    unit.symbol(),
                    stated.symbol()
                );
                return Err(text.error(line, cause));
            }
            (Some((_, unit)), _) | (_, Some(unit)) => return Ok(unit),
            (None, None) => {}
        }
        let name = self
            .kind
            .columns
            .iter()
            .find(|column| column.is_time)
            .map_or("", |column| column.names[0]);
        let advice = |unit: TimeUnit| {
            let unit = unit.symbol();
            format!(
                "head the column `{name} ({unit})`, or say `{{ file = \"…\", time_unit = \"{unit}\" }}` in the model file"
            )
        };
        let is_above = |line: &Line<'_>| line.is_comment || line.number < first_line;
        for line in self.table.lines().take(TITLE_LINES).take_while(is_above) {
            let is_understood = header.is_some_and(|(own, headings)| {
                own.number == line.number && headings.unknown().count() == 0
            });
            if let Some(unit) = title::other_unit(line.text).filter(|_| !is_understood) {
                let cause = format!(
                    "this line seems to give times in {}; {}. For times in ms, say `ms` there",
                    unit.symbol(),
                    advice(unit)
                );
                return Err(text.error(line.number, cause));
            }
        }
        // PyNN, which declares its columns, has the same names and writes ms.
        let is_of_brian = |headings: &Headings| {
            !headings.is_declared && headings.all.iter().any(|heading| heading.text == "i")
        };
        if let Some((line, _)) = header.filter(|(_, headings)| is_of_brian(headings)) {
            let cause = format!(
                "the times are read as ms, but Brian 2, which calls a neuron `i`, writes seconds unless they are divided by `ms`; for seconds, {}",
                advice(TimeUnit::Seconds)
            );
            warnings.push(Warning::about(text.error(line.number, cause)));
        }
        Ok(TimeUnit::Milliseconds)
    }
}
