//! A lesion study: silences a hub of the 14-region network in the middle of a run, and compares
//! the functional connectivity of the other regions before and after.
//!
//! ```sh
//! cargo run --release --features report --example lesion -- [SECONDS]   # writes lesion.svg
//! ```

use std::error::Error;

use lifl::analysis::{PairMatrix, functional_connectivity};
use lifl::report::Plot;
use lifl::sink::{Interest, RateCounter, Recorder};
use lifl::stimulus::{Constant, StimulusId};
use lifl::{Change, Engine, Model, ModuleId, Stimulus};

/// The left and the right precuneus.
const HUB: [ModuleId; 2] = [ModuleId::new(0), ModuleId::new(1)];
const BIN_MS: f64 = 100.0;
const SETTLING_MS: f64 = 2_000.0;

fn main() -> Result<(), Box<dyn Error>> {
    let seconds = std::env::args().nth(1).map_or(Ok(300.0), |text| text.parse::<f64>());
    let duration = 1e3 * seconds.map_err(|error| format!("the seconds of each stage: {error}"))?;
    let mut engine = Model::default_mode_network().signal_bin(BIN_MS).engine()?.build()?;
    // Barely above the neurons' leak of 0.07, so that the tracts decide when a region fires.
    for region in 0..engine.stimulus_count() {
        let drive = Stimulus::new(ModuleId::new(region), Constant::new(1, 1.0)).amplitude(0.0705);
        engine.apply(Change::replace_stimulus(StimulusId::new(region), drive))?;
    }
    let regions = engine.network().outline().modules().filter(|it| !HUB.contains(&it.id()));
    let (others, names): (Vec<_>, Vec<_>) = regions.map(|it| (it.id(), it.to_string())).unzip();

    let mut plots = Vec::new();
    for (stage, silent) in [("Intact", false), ("Lesioned", true), ("Restored", false)] {
        for region in HUB {
            engine.apply(Change::silent(region, silent))?;
        }
        let (rate, connectivity) = measure(&mut engine, &others, duration)?;
        let values: Vec<f64> = connectivity.pairs().filter_map(|(_, _, value)| value).collect();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        println!("{stage:8}  {rate:.1} Hz, mean correlation {mean:.3}");

        let plot = Plot::matrix("r", &connectivity).title(format!("{stage}: mean {mean:.2}"));
        plots.push(plot.row_names(&names).color_range(0.0, 0.6).size(640, 360));
    }
    plots.into_iter().take(2).reduce(Plot::above).ok_or("no plot")?.save("lesion.svg")?;
    Ok(())
}

/// Runs on, and gives the mean rate of the `regions` and the correlation of each pair's signals.
fn measure(
    engine: &mut Engine,
    regions: &[ModuleId],
    duration: f64,
) -> Result<(f64, PairMatrix), Box<dyn Error>> {
    engine.run_until(engine.time() + SETTLING_MS, &mut ())?;
    let mut recorder = Recorder::of(Interest::SIGNAL.only(regions.iter().copied()));
    let mut rates = RateCounter::new();
    engine.run_until(engine.time() + duration, &mut (&mut recorder, &mut rates))?;

    let rate = regions.iter().map(|&it| rates.rate(it)).sum::<f64>() / regions.len() as f64;
    let signals = recorder.signals().map(|(_, signal)| signal);
    Ok((rate, functional_connectivity(signals)?))
}
