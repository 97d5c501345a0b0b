//! An experiment folder in memory.

use std::fs;
use std::path::Path;

use super::config::Config;
use super::connectivity::Connectivity;
use super::element::{Element, Scope};
use super::{CONFIG, FNS_1_CONFIG};
use crate::formats::error::quoted;
use crate::formats::limits::SETTINGS_BYTES;
use crate::formats::text::Text;
use crate::formats::{FormatError, Matrix, Warning, lookup, spelling};
use crate::{Model, ModuleId};

const CONNECTIVITY: &str = "connectivity";

/// An FNS 3 experiment: `config.xml` and the matrices in `connectivity/`.
///
/// It can be altered, turned into a [`Model`], and written as a new folder.
///
/// ```no_run
/// use lifl::formats::fns::Experiment;
///
/// let experiment = Experiment::read("subject")?;
/// for warning in experiment.warnings() {
///     eprintln!("warning: {warning}");
/// }
/// let longer = experiment.stop_at(60_000.0).input_end(60_000.0).edge_weight(0.08);
/// let model = longer.model();
/// longer.write("subject_60s")?;
/// # Ok::<(), lifl::formats::FormatError>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Experiment {
    config: Config,
    connectivity: Connectivity,
    warnings: Vec<Warning>,
}

impl Experiment {
    /// Reads an experiment folder.
    ///
    /// # Errors
    ///
    /// If a file is missing, ambiguous or wrong, or the folder is one of FNS 1.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self, FormatError> {
        let folder = lookup::require(folder.as_ref())?;
        if !folder.is_dir() {
            return Err(FormatError::new(
                &folder,
                None,
                format!("an experiment is a folder, with `{CONFIG}` and `{CONNECTIVITY}` inside"),
            ));
        }
        if let (None, Some(old)) =
            (lookup::find(&folder.join(CONFIG))?, lookup::find(&folder.join(FNS_1_CONFIG))?)
        {
            let cause = format!(
                "this is an experiment of FNS 1, whose elements differ; rewrite it as the `{CONFIG}` of FNS 3"
            );
            return Err(FormatError::new(&old, None, cause));
        }
        let text = Text::read(&folder.join(CONFIG), SETTINGS_BYTES)?;
        let mut warnings = Vec::new();
        let connectivity = Connectivity::read(&folder.join(CONNECTIVITY), &mut warnings)?;
        let config = Config::parse(&text, connectivity.ratios.size(), &mut warnings)?;
        Ok(Self { config, connectivity, warnings })
    }

    /// What the reader ignored, such as unknown elements and files, and what FNS reads otherwise.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The synapses of each edge for each neuron of its sending class, from row to column
    /// (`Ne_xn_ratio.txt`). Its size is the number of modules.
    pub fn synapse_ratios(&self) -> &Matrix {
        &self.connectivity.ratios
    }

    /// The mean length of each edge in mm, from row to column (`mu_lambda.txt`).
    pub fn lengths(&self) -> &Matrix {
        &self.connectivity.lengths
    }

    /// Sets when the run ends, in ms. The input has [its own end](Self::input_end).
    pub fn stop_at(self, time: f64) -> Self {
        self.with(Element::Stop, time)
    }

    /// Sets the last time at which the input of every module may spike, in ms.
    pub fn input_end(self, time: f64) -> Self {
        self.with(Element::InputEnd, time)
    }

    /// Sets the amplitude of the input of every module.
    pub fn input_amplitude(self, amplitude: f64) -> Self {
        self.with(Element::InputAmplitude, amplitude)
    }

    /// Sets the speed of pulses along every edge, in m/s.
    pub fn conduction_speed(self, speed: f64) -> Self {
        self.with(Element::Speed, speed)
    }

    /// Gives every edge this mean weight. A negative one inverts the sign of the pulses.
    pub fn edge_weight(mut self, weight: f64) -> Self {
        self.connectivity.weights =
            Some(Matrix::from_fn(self.connectivity.ratios.size(), |_, _| weight));
        self
    }

    /// Sets any element of `config.xml` for every module. It goes by its name without `glob_`,
    /// such as `mu_w_exc` or `t_arp`. A flag is 0 or 1.
    ///
    /// # Errors
    ///
    /// If there is no such element, or the value is out of its range.
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), FormatError> {
        self.config.set(checked_element(name, value)?, value);
        Ok(())
    }

    /// As [`set`](Self::set) for one module, as a `<node>` does.
    ///
    /// # Errors
    ///
    /// Those of [`set`](Self::set); also if there is no such module, or the element is one for the whole run.
    pub fn set_for(&mut self, module: ModuleId, name: &str, value: f64) -> Result<(), FormatError> {
        let element = checked_element(name, value)?;
        let modules = self.connectivity.ratios.size();
        if module.index() >= modules {
            return Err(FormatError::without_file(format!(
                "the module is {module}, but must be from 0 to {}",
                modules - 1
            )));
        }
        if element.scope() == Scope::Run {
            return Err(FormatError::without_file(format!(
                "<{name}> cannot differ between modules"
            )));
        }
        self.config.nodes.entry(module.index()).or_default().insert(element, value);
        Ok(())
    }

    /// The network, the stimuli and the stop time. A folder holds no seed, so the model has the
    /// default one. As always, it is checked as a whole when it is built.
    pub fn model(&self) -> Model {
        super::model::model(&self.config, &self.connectivity)
    }

    /// Writes a folder that reads back to the identical model, with every default spelled out.
    ///
    /// # Errors
    ///
    /// If a value is out of range, the folder already holds an experiment, or writing fails.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), FormatError> {
        let folder = folder.as_ref();
        for (element, &value) in &self.config.global {
            element.check(element.name(), value).map_err(FormatError::without_file)?;
        }
        if let Some(weight) = self
            .connectivity
            .weights
            .iter()
            .flat_map(Matrix::values)
            .find(|weight| !weight.is_finite())
        {
            return Err(FormatError::without_file(format!(
                "the edge weight is {weight}, but must be finite"
            )));
        }
        for name in [CONFIG, CONNECTIVITY] {
            if folder.is_dir()
                && let Some(path) = lookup::find(&folder.join(name))?
            {
                return Err(FormatError::new(
                    &path,
                    None,
                    "this exists already and is not overwritten; choose another folder",
                ));
            }
        }
        let matrices = folder.join(CONNECTIVITY);
        fs::create_dir_all(&matrices).map_err(|error| FormatError::io(&matrices, &error))?;
        // With `config.xml` last, a folder that was cut short does not pass for an experiment.
        let files = self.connectivity.files().map(|(name, text)| (matrices.join(name), text));
        files.chain([(folder.join(CONFIG), self.config.to_string())]).try_for_each(
            |(path, text)| fs::write(&path, text).map_err(|error| FormatError::io(&path, &error)),
        )
    }

    fn with(mut self, element: Element, value: f64) -> Self {
        self.config.set(element, value);
        self
    }
}

fn checked_element(name: &str, value: f64) -> Result<Element, FormatError> {
    let tags = || {
        Element::ALL.iter().flat_map(|&element| element.tags(true).map(move |tag| (tag, element)))
    };
    let Some((_, element)) = tags().find(|(tag, _)| tag.eq_ignore_ascii_case(name)) else {
        let nearest = spelling::nearest(name, tags().map(|(tag, _)| tag)).unwrap_or_default();
        return Err(FormatError::without_file(format!(
            "there is no element {}; did you mean `{nearest}`?",
            quoted(name)
        )));
    };
    element.check(name, value).map_err(FormatError::without_file)?;
    Ok(element)
}
