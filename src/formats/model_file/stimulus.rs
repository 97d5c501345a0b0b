//! `[[stimulus]]`, with its generator and its routing.

use std::sync::Arc;

use super::draft::Draft;
use super::section::Section;
use super::value::Value;
use crate::formats::FormatError;
use crate::formats::limits::STIMULI;
use crate::stimulus::{
    Constant, Generator, Noise, Poisson, Routing, Spike, Stream, VaryingPoisson,
};
use crate::{ModuleId, Stimulus};

/// The keys that `[defaults.stimulus]` can have too.
pub(super) const SHARED_KEYS: &[&str] = &[
    "module",
    "kind",
    "sources",
    "rate",
    "grid",
    "ramps",
    "interval",
    "spikes",
    "routing",
    "amplitude",
    "start",
    "end",
];

#[derive(Clone, Copy)]
enum Kind {
    Background,
    Poisson,
    Constant,
    Noise,
    Stream,
}

/// Makes a stimulus on a module, anew for each engine.
type Maker = Box<dyn Fn(ModuleId) -> Stimulus + Send + Sync>;

/// Makes a stimulus, anew for each engine.
pub(super) type Recipe = Arc<dyn Fn() -> Stimulus + Send + Sync>;

/// A table that gives one stimulus for each of its modules.
#[derive(Clone)]
pub(super) struct Table<'a> {
    table: Value<'a>,
    own: Section<'a>,
    /// With the defaults.
    section: Section<'a>,
    modules: Vec<ModuleId>,
}

impl<'a> Table<'a> {
    /// For the modules that it names, or for all.
    pub(super) fn new(
        table: Value<'a>,
        defaults: &Section<'a>,
        draft: &Draft<'_>,
    ) -> Result<Self, FormatError> {
        let own = Section::new([table], &[SHARED_KEYS, &["name"]].concat())?;
        let section = own.clone().over(defaults);
        let modules = match section.get("module") {
            Some(named) => draft.find_each(named)?,
            None => (0..draft.modules.len()).map(ModuleId::new).collect(),
        };
        Ok(Self { table, own, section, modules })
    }

    /// The same stimuli, with the keys of another `table` over its own.
    pub(super) fn replaced(
        &self,
        table: Value<'a>,
        draft: &Draft<'_>,
    ) -> Result<Self, FormatError> {
        let replaced = Self::new(table, &self.section, draft)?;
        replaced.own.refuse(&["module"], "when a stimulus is replaced")?;
        Ok(replaced)
    }

    pub(super) fn name(&self) -> Option<Value<'a>> {
        self.own.get("name")
    }
}

/// One for each module of the `table`.
pub(super) fn recipes(
    table: &Table<'_>,
    draft: &mut Draft<'_>,
) -> Result<Vec<Recipe>, FormatError> {
    let Table { table, own, section, modules } = table;
    draft.stimuli += modules.len();
    if draft.stimuli > STIMULI {
        return Err(table.error(format!("the model has more stimuli than the limit of {STIMULI}")));
    }
    let kinds = [
        ("background", Kind::Background),
        ("poisson", Kind::Poisson),
        ("constant", Kind::Constant),
        ("noise", Kind::Noise),
        ("stream", Kind::Stream),
    ];
    let kind = section.require("kind")?.choice(&kinds)?;
    let foreign_keys: &[_] = match kind {
        Kind::Background => &["sources", "grid", "ramps", "interval", "spikes", "routing"],
        Kind::Poisson => &["interval", "spikes"],
        Kind::Constant | Kind::Noise => &["rate", "grid", "ramps", "spikes"],
        Kind::Stream => &["rate", "grid", "ramps", "interval"],
    };
    own.refuse(foreign_keys, "on this kind of stimulus")?;
    let amplitude = section.get_or("amplitude", Value::number, 1.0)?;
    let start = section.get_or("start", Value::non_negative, 0.0)?;
    let end = section.get_or("end", Value::non_negative, f64::INFINITY)?;
    if end < start {
        return Err(section.require("end")?.must_be(&format!("at least the start, {start}")));
    }

    // The modules share one copy of a stream.
    let (mut stream, mut recipes) = (None, Vec::<Recipe>::new());
    for &module in modules {
        let size = draft.size(module);
        let routing = match kind {
            Kind::Background => Routing::OneEach,
            _ => section.get_or("routing", |value| routing(value, size), Routing::All)?,
        };
        let sources = match (section.get("sources"), &routing) {
            (Some(sources), Routing::Listed(lists)) if sources.count()? != lists.len() => {
                return Err(
                    sources.must_be(&format!("{}, the number of lists in `routing`", lists.len()))
                );
            }
            (Some(sources), _) => Some(sources.count()?),
            (None, Routing::Listed(lists)) => Some(lists.len()),
            (None, _) => None,
        };
        let one_for_each = matches!(routing, Routing::OneEach | Routing::Strided(_));
        let count = sources.unwrap_or(if one_for_each { size } else { 1 });
        let make = match (kind, &stream) {
            (Kind::Background, _) => {
                let rate = section.require("rate")?;
                if rate.toml.is_array() {
                    return Err(rate.must_be(r#"one number; for a table, use `kind = "poisson"`"#));
                }
                let rate = rate.non_negative()?;
                Box::new(move |module| Stimulus::background(module, rate))
            }
            (Kind::Poisson, _) => poisson(own, section, count)?,
            (Kind::Constant, _) => {
                maker(Constant::new(count, section.require("interval")?.positive()?))
            }
            (Kind::Noise, _) => maker(Noise::new(count, section.require("interval")?.positive()?)),
            (Kind::Stream, Some(stream)) => maker(Stream::clone(stream)),
            (Kind::Stream, None) => {
                maker(stream.insert(read_stream(section.require("spikes")?, sources)?).clone())
            }
        };
        recipes.push(Arc::new(move || {
            make(module).routing(routing.clone()).amplitude(amplitude).start(start).end(end)
        }));
    }
    Ok(recipes)
}

fn maker(generator: impl Generator + Clone + Sync) -> Maker {
    Box::new(move |module| Stimulus::new(module, generator.clone()))
}

/// With one rate, or a table of `[time, rate]`.
fn poisson(own: &Section<'_>, section: &Section<'_>, sources: usize) -> Result<Maker, FormatError> {
    let rate = section.require("rate")?;
    let Ok(rows) = rate.items() else {
        own.refuse(&["ramps"], "unless `rate` is a table of `[time, rate]`")?;
        let exact = Poisson::new(sources, rate.non_negative()?);
        return Ok(maker(section.apply(exact, "grid", Value::positive, Poisson::on_grid)?));
    };
    section.refuse(&["grid"], "on a rate that follows a table")?;
    let mut table: Vec<(f64, f64)> = Vec::new();
    for row in rows {
        let row = row.row(&["time", "rate"], 2)?;
        let (time, earliest) = (row[0].non_negative()?, table.last().map_or(0.0, |it| it.0));
        if time < earliest {
            return Err(row[0].must_be(&format!("at least that of the row before, {earliest}")));
        }
        table.push((time, row[1].non_negative()?));
    }
    Ok(match section.get_or("ramps", Value::flag, false)? {
        true => maker(VaryingPoisson::ramps(sources, table)),
        false => maker(VaryingPoisson::steps(sources, table)),
    })
}

/// Without a number of `sources`, the highest one that spikes is the last.
fn read_stream(list: Value<'_>, sources: Option<usize>) -> Result<Stream, FormatError> {
    let most = sources.unwrap_or(u32::MAX as usize);
    let spike = |item: Value<'_>| {
        if !item.toml.is_array() {
            return Ok(Spike::new(item.non_negative()?, 0));
        }
        let row = item.row(&["time", "source", "scale"], 2)?;
        let scale = row.get(2).map_or(Ok(1.0), |scale| scale.number())?;
        Ok(Spike::new(row[0].non_negative()?, row[1].index(most)?).scaled(scale))
    };
    let spikes = match list.items() {
        Ok(items) => items.into_iter().map(spike).collect::<Result<_, FormatError>>()?,
        Err(_) => super::list_file::spikes(list, most)?,
    };
    let highest = spikes.iter().map(|spike| spike.sources().end).max();
    Ok(Stream::new(sources.or(highest).unwrap_or(1), spikes))
}

/// `"all"`, `"one_each"`, or a table with one of `random`, `strided` and `listed`.
fn routing(value: Value<'_>, neurons: usize) -> Result<Routing, FormatError> {
    if value.toml.is_str() {
        let one_each = value.choice(&[("all", false), ("one_each", true)])?;
        return Ok(if one_each { Routing::OneEach } else { Routing::All });
    }
    Section::new([value], &["random", "strided", "listed"])?;
    let targets =
        |list: Value<'_>| list.items()?.into_iter().map(|neuron| neuron.index(neurons)).collect();
    match value.entries()?[..] {
        [count @ Value { key: "random", .. }] if count.count()? > neurons => {
            Err(count.must_be(&format!("at most the module's {neurons} neurons")))
        }
        [count @ Value { key: "random", .. }] => Ok(Routing::Random(count.count()?)),
        [count @ Value { key: "strided", .. }] => Ok(Routing::Strided(count.count()?)),
        [lists] => {
            Ok(Routing::Listed(lists.items()?.into_iter().map(targets).collect::<Result<_, _>>()?))
        }
        _ => Err(value.error("`routing` needs exactly one of `random`, `strided` and `listed`")),
    }
}
