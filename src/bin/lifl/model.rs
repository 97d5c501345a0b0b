//! From a path and some flags to an engine.

use std::path::Path;

use lifl::formats::{self, Warning};
use lifl::{EngineBuilder, Model, ModuleId, Network, Outline};

use crate::args::{Overrides, STOPS, Threads};
use crate::console;
use crate::failure::{Kind, Result};

/// Reads the model at `path`, or gives the built-in one.
pub(crate) fn read(path: Option<&Path>) -> Result<(Model, Vec<Warning>)> {
    Ok(path.map_or_else(|| Ok((Model::default_mode_network(), Vec::new())), formats::open)?)
}

pub(crate) fn title(path: Option<&Path>) -> String {
    path.map_or("built-in default mode network".into(), |path| path.display().to_string())
}

pub(crate) fn adjust(mut model: Model, overrides: Overrides, threads: Threads) -> Result<Model> {
    if let Some(seed) = overrides.seed {
        model = model.seed(seed);
    }
    if let Some(count) = threads.count {
        model = model.map_network(|network| network.threads(count));
    }
    // The engine would refuse it too, but only once the files have been made.
    let stop = overrides.stop.unwrap_or(model.stop());
    if !STOPS.contains(&stop) {
        let last = STOPS.end();
        let message = format!("the stop time is {stop:?} ms, but must be from 0 to {last:e}");
        return Err(Kind::Input.because(message));
    }
    Ok(model.stop_at(stop + 0.0))
}

pub(crate) fn engine_on(network: &Network, model: &Model, threads: Threads) -> EngineBuilder {
    threads.count.into_iter().fold(model.engine_on(network), EngineBuilder::threads)
}

pub(crate) fn warn(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| console::remark("warning", warning));
}

/// Of likely mistakes in the model, and of weights that were drawn out of range.
pub(crate) fn warn_of_build(model: &Model, network: &Network) {
    for warning in model.warnings(network.outline()) {
        console::remark("warning", &warning);
    }
    let corrections = network.corrections();
    if !corrections.is_empty() {
        let remedy = "each was replaced by its absolute value or by the maximum";
        console::remark("warning", &format!("{corrections}; {remedy}"));
    }
}

/// Draws the network, and describes its engine.
pub(crate) fn build(model: &Model, threads: Threads) -> Result<EngineBuilder> {
    let network = model.network().build()?;
    warn_of_build(model, &network);
    Ok(engine_on(&network, model, threads))
}

/// The modules of a list such as `0,V1` or `[3,25]`, in its order.
pub(crate) fn nodes(list: &str, outline: &Outline) -> Result<Vec<ModuleId>> {
    let nodes = items(list).map(|item| node(item, outline)).collect::<std::result::Result<_, _>>();
    nodes.map_err(|problem| Kind::Usage.because(format!("in the nodes of interest, {problem}")))
}

pub(crate) fn items(list: &str) -> impl Iterator<Item = &str> {
    let list = list.trim();
    let list = list.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(list);
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}

/// The module with this number or name, or why there is none.
pub(crate) fn node(item: &str, outline: &Outline) -> std::result::Result<ModuleId, String> {
    let count = outline.modules().len();
    if let Some(index) = item.parse().ok().filter(|&index| index < count) {
        return Ok(ModuleId::new(index));
    }
    let mut named = outline.modules().filter(|module| module.to_string() == item);
    match (named.next(), named.next()) {
        (Some(module), None) => Ok(module.id()),
        (Some(_), Some(_)) => Err(format!("several modules are called `{item}`; give a number")),
        _ => Err(format!("there is no module `{item}`; give a name or a number below {count}")),
    }
}

/// Such as `1,400 neurons in 14 modules, 44,440 synapses (2,440 on 182 edges)`.
pub(crate) fn sizes(outline: &Outline) -> String {
    format!(
        "{} in {}, {} ({} on {})",
        console::count(outline.neuron_count() as u64, "neuron"),
        console::count(outline.modules().len() as u64, "module"),
        console::count(outline.synapse_count(), "synapse"),
        indicatif::HumanCount(outline.edge_synapse_count()),
        console::count(outline.edges().len() as u64, "edge"),
    )
}

/// Such as `117,600 spikes (14.0 Hz) and 9,000,000 pulses in 6000 ms`.
pub(crate) fn activity(outline: &Outline, spikes: u64, pulses: u64, time: f64) -> String {
    let neuron_seconds = outline.neuron_count() as f64 * time / 1e3;
    let rate = if neuron_seconds > 0.0 { spikes as f64 / neuron_seconds } else { 0.0 };
    let (spikes, pulses) = (console::count(spikes, "spike"), console::count(pulses, "pulse"));
    format!("{spikes} ({rate:.1} Hz) and {pulses} in {time} ms")
}
