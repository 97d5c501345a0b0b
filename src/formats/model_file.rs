//! The TOML model file, which can say all that the builders can.
//!
//! [`STARTER`] shows the form, and `docs/formats.md` lists every key.
//!
//! ```
//! let text = r#"
//!     version = 1
//!     stop = 500
//!
//!     [[module]]
//!     name = "cortex"
//!     neurons = 100
//!     degree = 30
//!
//!     [[stimulus]]
//!     kind = "poisson"
//!     rate = 200
//!     amplitude = 0.4
//! "#;
//! let (model, _warnings) = lifl::formats::model_file::parse(text, "model.toml")?;
//! assert_eq!(model.network().outline()?.synapse_count(), 3_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod change;
mod connectome;
mod distribution;
mod draft;
mod edge;
mod list_file;
mod module;
mod neuron;
mod plasticity;
mod rewire;
mod roster;
mod section;
mod stimulus;
mod synapses;
mod value;

use std::path::Path;

use toml::de::DeValue;

use self::draft::Draft;
use self::roster::Roster;
use self::section::Section;
use self::value::{Source, Value};
use super::limits::SETTINGS_BYTES;
use super::text::Text;
use super::{FormatError, Warning};
use crate::{Model, Network, NetworkBuilder};

/// A small, commented model file to start from.
pub const STARTER: &str = include_str!("model_file/starter.toml");

/// The newest version of the format. Every older one stays readable.
const VERSION: u64 = 1;

const SETTINGS: &[&str] = &[
    "version",
    "seed",
    "stop",
    "signal_bin",
    "conduction_speed",
    "max_weight",
    "strict",
    "synapses",
];
const TABLES: &[&str] = &["defaults", "connectome", "module", "edge", "stimulus", "change"];

/// Reads a model file, and gives the model with its warnings.
///
/// # Errors
///
/// If the file or one that it names cannot be read, a key is unknown, a value is out of range, or
/// the version is newer than this release.
pub fn read(path: impl AsRef<Path>) -> Result<(Model, Vec<Warning>), FormatError> {
    model(&Text::read(path.as_ref(), SETTINGS_BYTES)?)
}

/// As [`read`], from text in memory. Errors name `path`, and other files are looked for beside it.
///
/// # Errors
///
/// As [`read`].
pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<(Model, Vec<Warning>), FormatError> {
    model(&Text::decode(path.as_ref().to_owned(), text.into())?)
}

fn model(text: &Text) -> Result<(Model, Vec<Warning>), FormatError> {
    let document =
        toml::de::DeTable::parse(&text.content).map_err(|error| syntax_error(text, &error))?;
    let document = DeValue::Table(document.into_inner());
    let source = Source::new(text);
    let document = Value::root(&source, &document);
    // The version comes first, since a newer file may have keys that are unknown here.
    let version = document.entry("version").map(check_version).transpose()?;
    let root = Section::new([document], &[SETTINGS, TABLES].concat())?;
    version
        .ok_or_else(|| document.error(format!("the file must begin with `version = {VERSION}`")))?;
    let defaults = root.section("defaults", &["module", "edge", "stimulus"])?;
    defaults.all("module").try_for_each(module::refuse_edge_keys)?;
    let module_defaults = defaults.section("module", module::SHARED_KEYS)?;
    let edge_defaults = defaults.section("edge", edge::SHARED_KEYS)?;
    let stimulus_defaults = defaults.section("stimulus", stimulus::SHARED_KEYS)?;

    let mut draft = Draft::new(network(&root)?);
    let connectome = root.get("connectome").map(connectome::read).transpose()?;
    module::add_all(&mut draft, connectome.as_ref(), &root.tables("module"), &module_defaults)?;
    if let Some(regions) = &connectome {
        regions.add_edges(&mut draft);
    }
    for table in root.tables("edge") {
        edge::add(&mut draft, table, &edge_defaults)?;
    }
    if let Some(list) = root.get("synapses") {
        plasticity::keeping_rules(&mut draft, list, rewire::rewire)?;
    }

    let mut model = Model::new(draft.checked_network(document)?);
    model = root.apply(model, "stop", Value::non_negative, Model::stop_at)?;
    model = root.apply(model, "signal_bin", Value::positive, Model::signal_bin)?;
    let mut roster = Roster::new(stimulus_defaults);
    for table in root.tables("stimulus") {
        for make in roster.add(table, &mut draft)? {
            model = model.stimulus(move || make());
        }
    }
    model = change::add_all(model, &root.tables("change"), &mut roster, &mut draft)?;
    Ok((model, [draft.warnings, source.warnings.take()].concat()))
}

fn syntax_error(text: &Text, error: &toml::de::Error) -> FormatError {
    let cause = format!("this is not valid TOML: {}", error.message());
    match error.span() {
        Some(span) => text.error_at(span.start, cause),
        None => text.error(None, cause),
    }
}

fn check_version(version: Value<'_>) -> Result<(), FormatError> {
    match version.whole()? {
        1..=VERSION => Ok(()),
        other => Err(version.error(format!(
            "the file has version {other} of the format, and this release reads version {VERSION}"
        ))),
    }
}

fn network(root: &Section<'_>) -> Result<NetworkBuilder, FormatError> {
    let mut network = root.apply(Network::builder(), "seed", Value::whole, NetworkBuilder::seed)?;
    network =
        root.apply(network, "conduction_speed", Value::positive, NetworkBuilder::conduction_speed)?;
    network = root.apply(network, "max_weight", Value::positive, NetworkBuilder::max_weight)?;
    root.apply(network, "strict", Value::flag, NetworkBuilder::strict)
}
