//! What a report knows of a run besides its events, whether it comes from memory or from files.

use std::ops::Range;

use super::ReportError;

/// How much time the raster and the traces show, in ms.
const WINDOW_MS: f64 = 2_000.0;
const LONGEST_TRANSIENT_MS: f64 = 3_000.0;

pub(super) struct Run {
    pub(super) modules: Vec<Module>,
    /// The sending module, the receiving module and the number of synapses.
    pub(super) edges: Vec<(usize, usize, u64)>,
    pub(super) synapses: u64,
    /// In ms.
    pub(super) span: Range<f64>,
    pub(super) settings: Vec<(String, String)>,
}

pub(super) struct Module {
    pub(super) name: String,
    pub(super) neurons: usize,
    pub(super) excitatory: usize,
}

pub(super) fn checked_span(span: Range<f64>) -> Result<Range<f64>, ReportError> {
    if span.start >= 0.0 && span.start <= span.end && span.end <= 1e15 {
        return Ok(span);
    }
    Err(ReportError::Span { span })
}

/// At most `most` of the items, evenly spaced.
pub(super) fn spread<T>(items: &[T], most: usize) -> impl ExactSizeIterator<Item = &T> + Clone {
    let count = items.len().min(most);
    (0..count).map(move |index| &items[index * items.len() / count])
}

impl Run {
    pub(super) fn duration(&self) -> f64 {
        self.span.end - self.span.start
    }

    /// How much of the start the spectra and the connectivity leave out, in ms.
    pub(super) fn transient(&self) -> f64 {
        (self.duration() / 10.0).min(LONGEST_TRANSIENT_MS).floor()
    }

    /// The stretch that is shown in detail: the whole of a short run, else what follows the transient.
    pub(super) fn window(&self) -> Range<f64> {
        if self.duration() < WINDOW_MS + self.transient() {
            return self.span.clone();
        }
        let start = self.span.start + self.transient();
        start..start + WINDOW_MS
    }

    pub(super) fn names(&self, modules: &[usize]) -> impl Iterator<Item = &str> + Clone {
        let name = |&module: &usize| self.modules[module].name.as_str();
        modules.iter().map(name)
    }

    pub(super) fn neurons(&self, modules: impl IntoIterator<Item = usize>) -> u128 {
        let size = |module: usize| self.modules[module].neurons as u128;
        modules.into_iter().map(size).sum()
    }

    /// Says what is wrong if the network has no such neuron.
    pub(super) fn check_neuron(&self, module: usize, neuron: usize) -> Result<(), String> {
        let count = self.modules.len();
        match self.modules.get(module).map(|module| module.neurons) {
            None => Err(format!("there is no module {module} among {count}")),
            Some(size) if neuron >= size => {
                Err(format!("there is no neuron {neuron} among the {size} of module {module}"))
            }
            Some(_) => Ok(()),
        }
    }
}
