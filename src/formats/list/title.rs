//! Telling a title, which can be passed over, from a line that says how to read the rows.

use super::TimeUnit;
use super::heading::{Headings, Meaning, Vocabulary, words};
use crate::formats::table::number::is_number;

/// Words of sentences, which no column is called.
const SENTENCE_WORDS: [&str; 18] = [
    "the", "an", "of", "for", "by", "with", "and", "on", "at", "is", "are", "was", "this", "my",
    "our", "each", "into", "not",
];

/// Words that say what a file is.
const TITLE_WORDS: [&str; 16] = [
    "spikes",
    "synapses",
    "connections",
    "connectivity",
    "edges",
    "tracts",
    "stimulus",
    "input",
    "data",
    "file",
    "list",
    "test",
    "example",
    "generated",
    "created",
    "recorded",
];

/// Names of columns that a sentence may hold by chance.
const COMMON_WORDS: [&str; 7] = ["from", "to", "i", "j", "t", "w", "id"];

/// Whether a line reads as a sentence or a setting, even if it has a word for each column.
pub(super) fn is_prose(line: &str, reading: &Headings) -> bool {
    let unknown: Vec<_> = reading.unknown().map(|heading| heading.text.to_lowercase()).collect();
    let has = |list: &[&str]| {
        let mut words = unknown.iter().flat_map(|text| text.split_whitespace());
        words.any(|word| list.contains(&word.trim_matches(['.', ',', '!'])))
    };
    if reading.columns().next().is_some() {
        return reading.has_repeats() || has(&SENTENCE_WORDS);
    }
    let is_setting = unknown.iter().any(|text| text.contains([':', '=']));
    words(line).is_empty() || is_setting || has(&SENTENCE_WORDS) || has(&TITLE_WORDS)
}

/// Whether a line says that it gives the columns, and names none that is known.
pub(super) fn announces_others(line: &str, vocabulary: &Vocabulary) -> bool {
    let words = words(line);
    words.iter().take(2).any(|word| word == "columns")
        && !words.iter().any(|word| is_number(word))
        && columns_in(line, vocabulary).is_empty()
}

/// The columns that a line names among other words, in its order.
pub(super) fn columns_in(line: &str, vocabulary: &Vocabulary) -> Vec<usize> {
    let column = |word: &str| match vocabulary.heading(word).meaning {
        Meaning::Column(column) => Some(column),
        _ => None,
    };
    let words = words(line);
    // `weights from V1` starts a sentence, while a header may have a remark after it.
    let words = &words[usize::from(
        matches!(&words[..], [first, second, ..] if first != "to" && second == "from"),
    )..];
    let leading = words.iter().take_while(|word| column(word).is_some()).count();
    let is_list = leading > 1 || numbers_a_column(line) && words.len() <= 4;
    let words = words.iter().filter(|word| is_list || !COMMON_WORDS.contains(&word.as_str()));
    words.filter_map(|word| column(word)).collect()
}

/// As `column 1: sender` does, in a header of several lines.
pub(super) fn numbers_a_column(line: &str) -> bool {
    words(line)
        .iter()
        .take(2)
        .any(|word| is_number(word) || matches!(&**word, "col" | "column" | "columns"))
}

/// A unit other than ms that a line gives for times, as in `times in seconds`, but not in `10 s`.
pub(super) fn other_unit(line: &str) -> Option<TimeUnit> {
    const BEFORE_A_UNIT: [&str; 9] =
        ["in", "are", "unit", "units", "time", "times", "t", "delay", "delays"];
    let line = line.to_lowercase();
    let (mut previous, mut mark) = ("", ' ');
    for piece in line.split_inclusive(|c: char| !c.is_alphanumeric()) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        let is_placed = previous.is_empty() && word != "second"
            || BEFORE_A_UNIT.contains(&previous) && mark != '\''
            || matches!(mark, '[' | '_')
            || mark == '(' && !is_plural_ending(&line, word);
        let unit =
            TimeUnit::called(word).filter(|&unit| is_placed && unit != TimeUnit::Milliseconds);
        if unit.is_some() {
            return unit;
        }
        previous = if word.is_empty() { previous } else { word };
        mark = piece.chars().next_back().unwrap_or(' ');
    }
    None
}

/// As in `neuron(s)`.
fn is_plural_ending(line: &str, word: &str) -> bool {
    word == "s" && !line.contains(" (s")
}
