//! `[[change]]`: what the model does to its own run, at set times.

use super::distribution::distribution;
use super::draft::Draft;
use super::roster::Roster;
use super::section::Section;
use super::value::Value;
use crate::formats::FormatError;
use crate::formats::limits::CHANGES;
use crate::{Change, EdgeId, Model, ModuleId, PerNeuron, Synapses};

/// The keys that say when, and to what.
const SELECTORS: &[&str] = &["time", "module", "edge", "from", "to"];

/// The keys that say what is done, in the order in which one table does it.
const ACTIONS: &[&str] = &[
    "trial",
    "reset",
    "silent",
    "cut",
    "bias",
    "states",
    "weight",
    "weights",
    "scale_weights",
    "learning",
    "modulator",
    "end_stimulus",
    "add_stimulus",
    "replace_stimulus",
];

/// Those that take no module or edge.
const OF_THE_WHOLE: &[&str] =
    &["trial", "reset", "end_stimulus", "add_stimulus", "replace_stimulus"];

type Make = Box<dyn Fn() -> Change + Send + Sync>;

/// Adds the changes in order of time, which is also the order in which added stimuli are numbered.
pub(super) fn add_all<'a>(
    mut model: Model,
    tables: &[Value<'a>],
    roster: &mut Roster<'a>,
    draft: &mut Draft<'_>,
) -> Result<Model, FormatError> {
    let mut timed = Vec::new();
    for &table in tables {
        let section = checked_section(table)?;
        for time in section.require("time")?.one_or_more() {
            timed.push((time.non_negative()? + 0.0, section.clone()));
        }
    }
    timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut origins = Vec::new();
    for (time, section) in timed {
        for value in ACTIONS.iter().filter_map(|key| section.get(key)) {
            for make in changes(value, &section, roster, draft)? {
                model = model.change_at(time, make);
                origins.push(value);
            }
            if origins.len() > CHANGES {
                let cause = format!("the model has more changes than the limit of {CHANGES}");
                return Err(value.error(cause));
            }
        }
    }
    // A model that does not fit this machine is refused when it is built.
    if let Some(Ok(outline)) = origins.first().map(|_| model.network().outline()) {
        model.check_changes(&outline).map_err(|(number, error)| origins[number].error(error))?;
    }
    Ok(model)
}

fn checked_section(table: Value<'_>) -> Result<Section<'_>, FormatError> {
    let section = Section::new([table], &[SELECTORS, ACTIONS].concat())?;
    let given: Vec<_> = ACTIONS.iter().filter(|key| section.get(key).is_some()).collect();
    if given.is_empty() {
        return Err(section.error(&format!("needs one of the keys `{}`", ACTIONS.join("`, `"))));
    } else if given.iter().all(|key| OF_THE_WHOLE.contains(key)) {
        section.refuse(&SELECTORS[1..], &format!("on `{}`", given[0]))?;
    }
    for key in ["edge", "from", "to"] {
        section.either(["module", key])?;
    }
    section.either(["edge", "from"]).and(section.either(["edge", "to"]))?;
    Ok(section)
}

/// What one key does: a change for each module, edge or stimulus that is meant.
fn changes<'a>(
    value: Value<'a>,
    section: &Section<'a>,
    roster: &mut Roster<'a>,
    draft: &mut Draft<'_>,
) -> Result<Vec<Make>, FormatError> {
    let modules = || draft.find_each(section.require("module")?);
    let synapses = || synapses(section, draft);
    Ok(match value.key {
        "trial" => each([()], value.whole()?, |(), number| Change::trial(number)),
        "reset" if value.flag()? => each([()], (), |(), ()| Change::reset()),
        "reset" => return Err(value.must_be("true, or left out")),
        "silent" => each(modules()?, value.flag()?, Change::silent),
        "cut" => {
            let lack = || section.error("needs `edge`, `from` or `to`, to say which edges are cut");
            each(edges(section, draft)?.ok_or_else(lack)?, value.flag()?, Change::cut)
        }
        "bias" => each(modules()?, per_neuron(value)?, Change::bias),
        "states" => each(modules()?, per_neuron(value)?, Change::states),
        "weight" => each(synapses()?, value.number()?, Change::weight),
        "weights" => each(synapses()?, numbers(value)?, Change::weights),
        "scale_weights" => each(synapses()?, value.non_negative()?, Change::scale_weights),
        "learning" => each(synapses()?, value.flag()?, Change::learning),
        "modulator" => each(synapses()?, value.number()?, Change::modulator),
        "end_stimulus" => {
            let named = value.one_or_more().into_iter().map(|name| roster.numbers(name));
            let ids = named.collect::<Result<Vec<_>, _>>()?.concat();
            each(ids, (), |id, ()| Change::end_stimulus(id))
        }
        "add_stimulus" => each(roster.add(value, draft)?, (), |it, ()| Change::add_stimulus(it())),
        _ => each(roster.replace(value, draft)?, (), |(id, make), ()| {
            Change::replace_stimulus(id, make())
        }),
    })
}

/// One `change` with this `value` for each of the `targets`.
fn each<T, V>(
    targets: impl IntoIterator<Item = T>,
    value: V,
    change: fn(T, V) -> Change,
) -> Vec<Make>
where
    T: Clone + Send + Sync + 'static,
    V: Clone + Send + Sync + 'static,
{
    let value = std::sync::Arc::new(value);
    let make = |target: T| {
        let value = value.clone();
        Box::new(move || change(target.clone(), V::clone(&value))) as Make
    };
    targets.into_iter().map(make).collect()
}

fn synapses(section: &Section<'_>, draft: &Draft<'_>) -> Result<Vec<Synapses>, FormatError> {
    Ok(match (section.get("module"), edges(section, draft)?) {
        (Some(named), _) => draft.find_each(named)?.into_iter().map(Synapses::from).collect(),
        (None, Some(edges)) => edges.into_iter().map(Synapses::from).collect(),
        (None, None) => vec![Synapses::All],
    })
}

/// Those that `edge` numbers, or those between `from` and `to`. `None` without any of these keys.
fn edges(section: &Section<'_>, draft: &Draft<'_>) -> Result<Option<Vec<EdgeId>>, FormatError> {
    if let Some(numbers) = section.get("edge") {
        let number = |it: Value<'_>| it.index(draft.edges.len()).map(EdgeId::new);
        return numbers.one_or_more().into_iter().map(number).collect::<Result<_, _>>().map(Some);
    }
    let Some(first) = section.get("from").or(section.get("to")) else { return Ok(None) };
    let ends = |key| section.get(key).map(|named| draft.find_each(named)).transpose();
    let (senders, receivers) = (ends("from")?, ends("to")?);
    let has = |ends: &Option<Vec<ModuleId>>, end| ends.as_ref().is_none_or(|it| it.contains(&end));
    let all = draft.edges.iter().enumerate();
    let found = all.filter(|(_, (edge, _))| has(&senders, edge.from) && has(&receivers, edge.to));
    let found: Vec<_> = found.map(|(index, _)| EdgeId::new(index)).collect();
    if found.is_empty() { Err(first.error("no edge has these ends")) } else { Ok(Some(found)) }
}

fn per_neuron(value: Value<'_>) -> Result<PerNeuron, FormatError> {
    Ok(match value.toml {
        list if list.is_array() => numbers(value)?.into(),
        table if table.is_table() => distribution(value)?.into(),
        _ => value.number()?.into(),
    })
}

fn numbers(list: Value<'_>) -> Result<Vec<f64>, FormatError> {
    list.items()?.into_iter().map(Value::number).collect()
}
