//! Opening a model of any kind.

use std::path::Path;

use super::connectome::archive::Role;
use super::fns::{CONFIG, Experiment, FNS_1_CONFIG};
use super::{Connectome, Coupling, FormatError, Warning, lookup, model_file};
use crate::Model;

/// Reads whatever kind of model is at `path`, and gives it with its warnings.
///
/// | `path` | Is read as |
/// |---|---|
/// | a `.toml` file, or a folder with `model.toml` | a [model file](model_file) |
/// | a folder with `config.xml`, or that file | an FNS [`Experiment`] |
/// | a `.zip`, `.mat` or `.npz` file, or a folder with `weights.txt` | a [`Connectome`] with its [default model](Connectome::model) |
///
/// ```no_run
/// let (model, warnings) = lifl::formats::open("connectivity_76.zip")?;
/// for warning in &warnings {
///     eprintln!("warning: {warning}");
/// }
/// model.engine()?.build()?.run_until(model.stop(), &mut ())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If `path` is none of these or could be two of them, or its reader fails.
pub fn open(path: impl AsRef<Path>) -> Result<(Model, Vec<Warning>), FormatError> {
    let path = lookup::require(path.as_ref())?;
    if path.is_dir() {
        return open_folder(&path);
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    // Notepad adds `.txt` to a name.
    if name.ends_with(".toml") || name.ends_with(".toml.txt") {
        model_file::read(&path)
    } else if [".zip", ".mat", ".npz"].iter().any(|extension| name.ends_with(extension)) {
        connectome(&path)
    } else if name == CONFIG || name == FNS_1_CONFIG {
        experiment(lookup::or_here(path.parent().unwrap_or(&path)))
    } else {
        let cause = "a model is a `.toml` file, a connectome as `.zip`, `.mat` or `.npz`, or the folder of an FNS experiment or a connectome; a single matrix goes in a model file, as the `weights` of its `[connectome]`";
        Err(FormatError::new(&path, None, cause))
    }
}

fn open_folder(folder: &Path) -> Result<(Model, Vec<Warning>), FormatError> {
    let names = lookup::names_in(folder)?;
    let has = |file: &str| names.iter().any(|name| name.eq_ignore_ascii_case(file));
    let cause = match (has("model.toml"), has(CONFIG) || has(FNS_1_CONFIG)) {
        (true, false) => return model_file::read(folder.join("model.toml")),
        (false, true) => return experiment(folder),
        (true, true) => {
            "this folder has both `model.toml` and `config.xml`; name the file that is meant"
        }
        _ if names.iter().any(|name| matches!(Role::of_file(name), Some((Role::Weights, _)))) => {
            return connectome(folder);
        }
        _ => {
            "this folder holds no model: no `model.toml`, no `config.xml` of FNS, and no `weights.txt` of a connectome"
        }
    };
    Err(FormatError::new(folder, None, cause))
}

fn experiment(folder: &Path) -> Result<(Model, Vec<Warning>), FormatError> {
    Experiment::read(folder).map(|experiment| (experiment.model(), experiment.warnings().to_vec()))
}

fn connectome(path: &Path) -> Result<(Model, Vec<Warning>), FormatError> {
    let connectome = Connectome::read(path)?;
    let warnings = [connectome.warnings(), &connectome.losses(Coupling::default())].concat();
    Ok((connectome.model(), warnings))
}
