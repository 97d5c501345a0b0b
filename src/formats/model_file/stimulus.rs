//! `[[stimulus]]`, with its generator and its routing.

use super::draft::Draft;
use super::section::Section;
use super::value::Value;
use crate::formats::FormatError;
use crate::formats::limits::STIMULI;
use crate::stimulus::{Constant, Generator, Noise, Poisson, Routing, Spike, Stream};
use crate::{Model, ModuleId, Stimulus};

/// The keys that `[defaults.stimulus]` can have too.
pub(super) const SHARED_KEYS: &[&str] = &[
    "module",
    "kind",
    "sources",
    "rate",
    "grid",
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

/// Adds one stimulus for each module that the table names, or for all.
pub(super) fn add<'a>(
    mut model: Model,
    draft: &mut Draft<'_>,
    table: Value<'a>,
    defaults: &Section<'a>,
) -> Result<Model, FormatError> {
    let own = Section::new([table], SHARED_KEYS)?;
    let section = own.clone().over(defaults);
    let modules: Vec<_> = match section.get("module") {
        Some(named) => named
            .one_or_more()
            .into_iter()
            .map(|module| draft.find(module))
            .collect::<Result<_, _>>()?,
        None => (0..draft.modules.len()).map(ModuleId::new).collect(),
    };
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
        Kind::Background => &["sources", "grid", "interval", "spikes", "routing"],
        Kind::Poisson => &["interval", "spikes"],
        Kind::Constant | Kind::Noise => &["rate", "grid", "spikes"],
        Kind::Stream => &["rate", "grid", "interval"],
    };
    own.refuse(foreign_keys, "on this kind of stimulus")?;
    let amplitude = section.get_or("amplitude", Value::number, 1.0)?;
    let start = section.get_or("start", Value::non_negative, 0.0)?;
    let end = section.get_or("end", Value::non_negative, f64::INFINITY)?;
    if end < start {
        return Err(section.require("end")?.must_be(&format!("at least the start, {start}")));
    }

    // The modules share one copy of a stream.
    let mut stream = None;
    for module in modules {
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
                let rate = section.require("rate")?.non_negative()?;
                Box::new(move |module| Stimulus::background(module, rate))
            }
            (Kind::Poisson, _) => maker(poisson(&section, count)?),
            (Kind::Constant, _) => {
                maker(Constant::new(count, section.require("interval")?.positive()?))
            }
            (Kind::Noise, _) => maker(Noise::new(count, section.require("interval")?.positive()?)),
            (Kind::Stream, Some(stream)) => maker(Stream::clone(stream)),
            (Kind::Stream, None) => {
                maker(stream.insert(read_stream(section.require("spikes")?, sources)?).clone())
            }
        };
        model = model.stimulus(move || {
            make(module).routing(routing.clone()).amplitude(amplitude).start(start).end(end)
        });
    }
    Ok(model)
}

fn maker(generator: impl Generator + Clone + Sync) -> Maker {
    Box::new(move |module| Stimulus::new(module, generator.clone()))
}

fn poisson(section: &Section<'_>, sources: usize) -> Result<Poisson, FormatError> {
    let exact = Poisson::new(sources, section.require("rate")?.non_negative()?);
    section.apply(exact, "grid", Value::positive, Poisson::on_grid)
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
