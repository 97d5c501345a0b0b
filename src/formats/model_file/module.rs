//! `[[module]]`, with its wiring.

use super::connectome::Regions;
use super::distribution::distribution;
use super::draft::Draft;
use super::section::Section;
use super::synapses::{self, class, weight};
use super::value::Value;
use super::{neuron, plasticity};
use crate::formats::FormatError;
use crate::formats::error::quoted;
use crate::learning::Assignment;
use crate::{Class, Module};

/// The keys that `[defaults.module]` can have too.
pub(super) const SHARED_KEYS: &[&str] = &[
    "neurons",
    "excitatory_ratio",
    "excitatory",
    "neuron",
    "excitatory_neuron",
    "inhibitory_neuron",
    "excitatory_amplitude",
    "inhibitory_amplitude",
    "degree",
    "rewiring",
    "weight",
    "weight_between",
    "synapses",
    "max_weight",
    "stdp",
    "short_term",
    "initial_state",
];

/// Adds the regions of the connectome, and then the modules that are not among them.
pub(super) fn add_all<'a>(
    draft: &mut Draft<'a>,
    regions: Option<&Regions<'a>>,
    tables: &[Value<'a>],
    defaults: &Section<'a>,
) -> Result<(), FormatError> {
    if let Some(Regions { connectome, table, .. }) = regions {
        let template = module(&Section::default(), defaults)?;
        for region in 0..connectome.size() {
            draft.add_module(template.clone(), connectome.name(region), *table);
        }
    }
    let mut is_refined = vec![false; draft.modules.len()];
    for &table in tables {
        refuse_edge_keys(table)?;
        let own = Section::new([table], &[SHARED_KEYS, &["name", "region"]].concat())?;
        let module = module(&own, defaults)?;
        match own.either(["name", "region"])? {
            Some(region) if region.key == "region" => {
                let regions = regions.ok_or_else(|| {
                    region.error("`region` needs a `[connectome]`; did you mean `name`?")
                })?;
                let index = draft.find(region)?.index();
                if is_refined.get_mut(index).is_none_or(|refined| std::mem::replace(refined, true))
                {
                    return Err(region.error("this module has its settings already, further up"));
                }
                let name = regions.connectome.name(index);
                draft.modules[index] = (name.into_iter().fold(module, Module::name), table);
            }
            Some(name) if draft.has_name(name.text()?) => {
                let advice = if regions.is_some() {
                    "; to change a region, use `region` in place of `name`"
                } else {
                    ""
                };
                return Err(name.error(format!(
                    "another module is called {} already{advice}",
                    quoted(name.text()?)
                )));
            }
            name => draft.add_module(module, name.map(Value::name).transpose()?, table),
        }
    }
    Ok(())
}

/// Says where the keys go that users of other simulators look for in a module.
pub(super) fn refuse_edge_keys(table: Value<'_>) -> Result<(), FormatError> {
    let keys = ["delay", "length", "in_degree", "out_degree", "probability", "all_to_all"];
    keys.iter().find_map(|key| table.entry(key)).map_or(Ok(()), |value| {
        Err(value.error(format!(
            "synapses inside a module have no delay and no connection rule; put `{}` in an \
             `[[edge]]` from the module to itself",
            value.key
        )))
    })
}

fn module<'a>(own: &Section<'a>, defaults: &Section<'a>) -> Result<Module, FormatError> {
    let section = own.clone().over(defaults);
    let mut module = Module::new(section.get_or("neurons", Value::count, 100)?);
    for class in Class::BOTH {
        module = neuron::set_class(module, class, &section)?;
    }
    module = module.amplitudes(
        section.get_or("excitatory_amplitude", Value::number, 1.0)?,
        section.get_or("inhibitory_amplitude", Value::number, -1.0)?,
    );
    module = match section.either(["excitatory_ratio", "excitatory"])? {
        Some(count) if count.key == "excitatory" => module.excitatory(count.count()?),
        Some(ratio) => module.excitatory_ratio(ratio.fraction()?),
        None => module,
    };
    module = match section.get("initial_state") {
        Some(list) if list.toml.is_array() => module.initial_states(
            list.items()?.into_iter().map(Value::number).collect::<Result<Vec<_>, _>>()?,
        ),
        Some(table) if table.toml.is_table() => module.initial_distribution(distribution(table)?),
        Some(word) if word.toml.is_str() => word.choice(&[("uniform", ())]).map(|()| module)?,
        Some(state) => module.initial_state(state.number()?),
        None => module,
    };
    module = section.apply(module, "max_weight", Value::positive, Module::max_weight)?;
    module.rules = plasticity::read(&section)?.map(|own| Assignment::default().under(&own));
    match section.either(["degree", "synapses"])? {
        Some(list) if list.key == "synapses" => {
            own.refuse(&["rewiring", "weight", "weight_between"], "on listed synapses")?;
            let size = module.count(Class::All);
            synapses::listed(list, [size; 2], |rows| module.listed(rows))
        }
        _ => small_world(module, &section),
    }
}

fn small_world(module: Module, section: &Section<'_>) -> Result<Module, FormatError> {
    let mut module = module.small_world(
        section.get_or("degree", Value::count, 0)?,
        section.get_or("rewiring", Value::fraction, 0.0)?,
    );
    for layer in section.layers() {
        module = layer.apply(module, "weight", weight, Module::weight)?;
        for table in layer.tables("weight_between") {
            let pair = Section::new([table], &["senders", "receivers", "weight"])?;
            let [senders, receivers] =
                ["senders", "receivers"].map(|key| pair.get_or(key, class, Class::All));
            module = module.weight_between(senders?, receivers?, weight(pair.require("weight")?)?);
        }
    }
    Ok(module)
}
