//! The `neuron` tables of a module.

use super::distribution::distribution;
use super::section::Section;
use super::value::Value;
use crate::formats::FormatError;
use crate::{Class, Decay, Module, Neuron, PerNeuron};

const KEYS: &[&str] = &[
    "a",
    "b",
    "c",
    "linear_decay",
    "exponential_decay",
    "refractory",
    "reset",
    "floor",
    "bias",
    "sum_simultaneous",
    "burst_spikes",
    "burst_interval",
    "lif",
];

/// Sets the parameters of one class: in each layer of the module's `tables`, the class's own table
/// comes before `neuron`.
pub(super) fn set_class(
    mut module: Module,
    class: Class,
    tables: &Section<'_>,
) -> Result<Module, FormatError> {
    let class_key =
        if class == Class::Excitatory { "excitatory_neuron" } else { "inhibitory_neuron" };
    let mut section = Section::default();
    for layer in tables.layers() {
        for key in ["neuron", class_key] {
            section = layer.section(key, KEYS)?.over(&section);
        }
    }
    let mut neuron = shared(&section)?;
    let decay = section.either(["linear_decay", "exponential_decay"])?;
    for value in ["c", "refractory", "bias"].iter().filter_map(|key| section.get(key)).chain(decay)
    {
        let (number, set, set_each) = setters(value.key);
        let values: PerNeuron = if value.toml.is_array() {
            value.items()?.into_iter().map(number).collect::<Result<Vec<_>, _>>()?.into()
        } else if value.toml.is_table() {
            distribution(value)?.into()
        } else {
            neuron = set(neuron, number(value)?);
            continue;
        };
        let mut own = tables.all(class_key).filter_map(|table| table.entry(value.key));
        let is_own = own.any(|it| std::ptr::eq(it.toml, value.toml));
        module = set_each(
            module,
            if is_own { PerNeuron::of(class, values) } else { values.only_for(class) },
        );
    }
    Ok(module.neuron_of(class, neuron))
}

type Setters<'a> = (
    fn(Value<'a>) -> Result<f64, FormatError>,
    fn(Neuron, f64) -> Neuron,
    fn(Module, PerNeuron) -> Module,
);

/// For a key that can differ from neuron to neuron: how to read one number, how to set it for a
/// whole class, and how to set one for each neuron.
fn setters<'a>(key: &str) -> Setters<'a> {
    match key {
        "c" => (Value::non_negative, Neuron::threshold_constant, Module::threshold_constants),
        "refractory" => (Value::non_negative, Neuron::refractory, Module::refractory_periods),
        "bias" => (Value::number, Neuron::bias, Module::biases),
        "linear_decay" => {
            (Value::non_negative, |it, slope| it.decay(Decay::Linear(slope)), Module::linear_decays)
        }
        _ => (
            Value::positive,
            |it, tau| it.decay(Decay::Exponential(tau)),
            Module::exponential_decays,
        ),
    }
}

/// With the keys that all neurons of a class share.
fn shared(section: &Section<'_>) -> Result<Neuron, FormatError> {
    let numbers = ["a", "b", "reset", "floor", "burst_spikes", "burst_interval"];
    let mut given = numbers.iter().filter_map(|key| section.get(key));
    if let Some(value) = given.find(|value| value.toml.is_array() || value.toml.is_table()) {
        return Err(value.must_be(
            "one number; only `c`, the decay, `bias` and `refractory` can differ within a class",
        ));
    }
    let mut neuron = Neuron::new()
        .latency_curve(
            section.get_or("a", Value::positive, 1.0)?,
            section.get_or("b", Value::non_negative, 0.0)?,
        )
        .burst(
            section.get_or("burst_spikes", Value::count, 1)?,
            section.get_or("burst_interval", Value::non_negative, 0.0)?,
        );
    neuron = section.apply(neuron, "reset", Value::number, Neuron::reset)?;
    neuron = section.apply(neuron, "floor", floor, Neuron::floor)?;
    neuron = section.apply(neuron, "sum_simultaneous", Value::flag, Neuron::sum_simultaneous)?;
    section.apply(neuron, "lif", Value::flag, Neuron::lif)
}

fn floor(value: Value<'_>) -> Result<f64, FormatError> {
    if value.toml.as_float().is_some_and(|number| number.as_str() == "-inf") {
        return Ok(f64::NEG_INFINITY);
    }
    value
        .number()
        .ok()
        .filter(|&floor| floor <= 0.0)
        .ok_or_else(|| value.must_be("at most 0, or -inf for none"))
}
