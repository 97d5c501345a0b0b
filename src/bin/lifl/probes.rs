//! The flags that choose the neurons and the synapses to sample.

use std::ops::{Range, RangeInclusive};

use lifl::directory::RunDirectory;
use lifl::{EdgeId, ModuleId, Outline, Synapses};

use crate::args::Probes;
use crate::failure::{Kind, Result};
use crate::model;

/// One item of a list such as `V1:0-9,20,V2`: its owner if it has one, and its numbers or all.
type Item<'a> = (Option<&'a str>, Option<RangeInclusive<usize>>);

type Parsed<T> = std::result::Result<T, String>;

/// Applies `--neurons` and `--synapses`. Bare numbers of neurons stand for those of each of the `nodes`.
pub(crate) fn choose<'a>(
    mut directory: RunDirectory<'a>,
    flags: &Probes,
    nodes: &[ModuleId],
    outline: &Outline,
) -> Result<RunDirectory<'a>> {
    let mistake = |flag| move |problem| Kind::Usage.because(format!("in --{flag}, {problem}"));
    if let Some(list) = &flags.neurons {
        for (module, numbers) in neurons(list, nodes, outline).map_err(mistake("neurons"))? {
            directory = directory.neurons(module, numbers);
        }
    }
    if let Some(list) = &flags.synapses {
        for (owner, numbers) in synapses(list, outline).map_err(mistake("synapses"))? {
            directory = directory.synapses(owner, numbers);
        }
    }
    Ok(directory)
}

fn neurons(
    list: &str,
    nodes: &[ModuleId],
    outline: &Outline,
) -> Parsed<Vec<(ModuleId, Range<usize>)>> {
    let mut chosen = Vec::new();
    for (owner, numbers) in items(list)? {
        let named = owner.map(|name| model::node(name, outline)).transpose()?;
        for &module in if named.is_some() { named.as_slice() } else { nodes } {
            let info = outline.module(module).map_err(|error| error.to_string())?;
            chosen.push((
                module,
                within(&numbers, info.size(), "neuron", &format!("module `{info}`"))?,
            ));
        }
    }
    Ok(chosen)
}

fn synapses(list: &str, outline: &Outline) -> Parsed<Vec<(Synapses, Range<usize>)>> {
    let resolve = |(owner, numbers): Item<'_>| {
        let (synapses, count) = match owner {
            Some(name) => owner_of_synapses(name, outline)?,
            None => (Synapses::All, outline.synapse_count() as usize),
        };
        let place = owner.map_or("the network".into(), |name| format!("`{name}`"));
        Ok((synapses, within(&numbers, count, "synapse", &place)?))
    };
    items(list)?.into_iter().map(resolve).collect()
}

/// A module, or an edge as in `edge_3`, with its number of synapses.
fn owner_of_synapses(name: &str, outline: &Outline) -> Parsed<(Synapses, usize)> {
    let edge = name.strip_prefix("edge_").and_then(|number| number.parse().ok());
    match (model::node(name, outline), edge) {
        (Ok(module), _) => {
            let info = outline.module(module).map_err(|error| error.to_string())?;
            Ok((module.into(), info.synapse_count() as usize))
        }
        (Err(_), Some(edge)) => match outline.edges().nth(edge) {
            Some(info) => Ok((EdgeId::new(edge).into(), info.synapse_count)),
            None => Err(format!("there is no edge {edge} among {}", outline.edges().len())),
        },
        (Err(problem), None) => Err(format!("{problem}, or an edge as in edge_0")),
    }
}

/// The `numbers`, or all, of the `count` things that an `owner` has.
fn within(
    numbers: &Option<RangeInclusive<usize>>,
    count: usize,
    thing: &str,
    owner: &str,
) -> Parsed<Range<usize>> {
    match numbers {
        None if count == 0 => Err(format!("{owner} has no {thing}s")),
        None => Ok(0..count),
        Some(numbers) if *numbers.end() < count => Ok(*numbers.start()..numbers.end() + 1),
        Some(numbers) => Err(format!(
            "there is no {thing} {} among the {count} of {owner}, which count from 0",
            numbers.end()
        )),
    }
}

/// Numbers without an owner take that of the item before them.
fn items(list: &str) -> Parsed<Vec<Item<'_>>> {
    let (mut items, mut owner) = (Vec::new(), None);
    for item in model::items(list) {
        let (name, tail) =
            item.rsplit_once(':').map_or((None, item), |(name, tail)| (Some(name.trim()), tail));
        let (name, numbers) = match numbers(tail.trim())? {
            Some(numbers) => (name.or(owner), numbers),
            None if name.is_some() && !tail.contains(char::is_alphabetic) => {
                return Err(format!("`{item}` must end in a number, a range as in 0-9, or `all`"));
            }
            None => (Some(item), None),
        };
        owner = name;
        items.push((owner, numbers));
    }
    if items.is_empty() {
        Err("nothing is named; leave the flag out for the default".into())
    } else {
        Ok(items)
    }
}

/// Reads `7`, `0-9` or `all`, and gives `None` for anything else.
fn numbers(text: &str) -> Parsed<Option<Option<RangeInclusive<usize>>>> {
    if text.eq_ignore_ascii_case("all") {
        return Ok(Some(None));
    }
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    match [first, last].map(|end| end.trim().parse::<usize>()) {
        [Ok(first), Ok(last)] if first > last => Err(format!("the range {text} runs backwards")),
        [Ok(first), Ok(last)] => Ok(Some(Some(first..=last))),
        _ => Ok(None),
    }
}
