//! Turns what was gathered from a run into the content of its report.

use super::page::{COLUMNS, Report, Section};
use super::plot::{Grid, Plot};
use super::raster::Raster;
use super::rates::Rates;
use super::rhythms::{Rhythms, peak};
use super::run::Run;
use super::signals::Signals;
use super::text::{duration, grouped};
use crate::analysis::{Band, Spectrum};

const MOST_TABLE_ROWS: usize = 1_000;

/// All that a report keeps of the firings.
pub(super) struct Firings<'a> {
    run: &'a Run,
    pub(super) raster: Raster<'a>,
    pub(super) rates: Rates<'a>,
}

impl<'a> Firings<'a> {
    pub(super) fn new(run: &'a Run, recorded: &'a [usize], window: std::ops::Range<f64>) -> Self {
        Self { run, raster: Raster::new(run, recorded, window), rates: Rates::new(run, recorded) }
    }

    /// Counts a firing, or says why it cannot be one of this network.
    pub(super) fn add(&mut self, time: f64, module: usize, neuron: usize) -> Result<(), String> {
        self.run.check_neuron(module, neuron)?;
        self.raster.add(time, module, neuron);
        self.rates.add(time, module);
        Ok(())
    }

    fn sections(&self) -> Vec<Section> {
        if self.rates.firings() == 0 {
            return vec![Section::new("Firing", "No recorded neuron fired.")];
        }
        let (shown, neurons) = (self.raster.rows() as u128, self.rates.neurons());
        let which = if shown < neurons {
            format!("{shown} evenly spaced neurons of {}", grouped(neurons))
        } else {
            "every recorded neuron".into()
        };
        let window = self.run.window();
        let (from, to) = (duration(window.start), duration(window.end));
        let raster = format!("One mark for each firing of {which}, from {from} to {to}.");
        let rates = format!(
            "The mean rate of a neuron in bins of {}, from all {} recorded firings.",
            duration(self.rates.bin_ms()),
            grouped(self.rates.firings())
        );
        vec![
            Section::new("Raster", raster).with("raster", self.raster.plot()),
            Section::new("Rates", rates).with("rates", self.rates.plot()),
        ]
    }
}

/// The report of a run. In place of firings or signals there may be the reason why there are none.
pub(super) fn report(
    run: &Run,
    firings: Result<Firings<'_>, String>,
    probed: Vec<Section>,
    signals: Result<Signals, String>,
) -> Report {
    let rhythms = signals.as_ref().map(|signals| Rhythms::new(run, signals));
    let mut sections = match &firings {
        Ok(firings) => firings.sections(),
        Err(reason) => vec![Section::new("Firing", reason)],
    };
    sections.extend(probed);
    match &rhythms {
        Ok(rhythms) => sections.extend(rhythms.sections()),
        Err(reason) => sections.push(Section::new("Signal", *reason)),
    }
    sections.extend(structure(run));

    let rates = firings.as_ref().ok().map(|firings| &firings.rates);
    let rhythms = rhythms.as_ref().ok();
    let hertz = |value: Option<f64>| value.map_or("undefined".into(), |hz| format!("{hz:.1} Hz"));
    let mut facts = vec![
        ("modules", grouped(run.modules.len() as u64)),
        ("neurons", grouped(run.neurons(0..run.modules.len()))),
        ("synapses", grouped(run.synapses)),
        ("simulated", duration(run.duration())),
    ];
    facts.extend(rates.map(|rates| ("mean rate", hertz(Some(rates.mean())))));
    facts.extend(rhythms.map(|rhythms| ("spectral peak", hertz(rhythms.peak()))));

    let rows = 0..run.modules.len().min(MOST_TABLE_ROWS);
    Report {
        title: "Simulation report".into(),
        warning: None,
        facts,
        sections,
        modules: rows.map(|module| row(run, module, rates, rhythms)).collect(),
        unlisted: run.modules.len().saturating_sub(MOST_TABLE_ROWS),
        settings: run.settings.clone(),
        simulated: None,
        fit: None,
    }
}

fn structure(run: &Run) -> Option<Section> {
    let mut grid = Grid::new(run.modules.len(), run.modules.len());
    for &(from, to, synapses) in &run.edges {
        grid.add(from, to, synapses as f64);
    }
    let names = run.modules.iter().map(|module| &module.name);
    let plot = Plot::of_cells(grid.sums("Synapses"))
        .row_names(names.clone())
        .column_names(names)
        .labels("Receiving module", "Sending module")
        .size(620, 540);
    let edges = grouped(run.edges.len() as u64);
    let merged = if grid.is_merged() { ", averaged over blocks of neighbours" } else { "" };
    let caption = format!("The number of synapses from module to module{merged}. Edges: {edges}.");
    (!run.edges.is_empty()).then(|| Section::new("Structure", caption).with("structure", plot))
}

fn row(
    run: &Run,
    index: usize,
    rates: Option<&Rates<'_>>,
    rhythms: Option<&Rhythms<'_>>,
) -> [String; COLUMNS.len()] {
    let module = &run.modules[index];
    let spectrum = rhythms.and_then(|rhythms| rhythms.spectrum(index));
    let alpha_share = |spectrum: &Spectrum| {
        let total = spectrum.power_in(Band::new(Band::DELTA.low(), Band::GAMMA.high()));
        (total > 0.0).then(|| 100.0 * spectrum.power_in(Band::ALPHA) / total)
    };
    let cell = |measured: Option<Option<f64>>| match measured {
        Some(Some(value)) => format!("{value:.1}"),
        Some(None) => "undefined".into(),
        None => "–".into(),
    };
    [
        index.to_string(),
        module.name.clone(),
        grouped(module.neurons as u64),
        grouped(module.excitatory as u64),
        cell(rates.and_then(|rates| rates.of(index)).map(Some)),
        cell(spectrum.map(peak)),
        cell(spectrum.map(alpha_share)),
    ]
}
