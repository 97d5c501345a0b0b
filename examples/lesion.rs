//! A lesion study: silences a hub of the 14-region network in the middle of a run, and compares
//! the phase locking of the other regions before and after.
//!
//! ```sh
//! cargo run --release --features report --example lesion -- [SECONDS]   # writes lesion.svg
//! ```

use std::error::Error;

use lifl::analysis::{Band, Connectivity, PairMatrix};
use lifl::report::Plot;
use lifl::sink::{Interest, RateCounter, Recorder};
use lifl::{Change, Engine, Model, ModuleId};

/// The left and the right precuneus.
const HUB: [ModuleId; 2] = [ModuleId::new(0), ModuleId::new(1)];
const SETTLING_MS: f64 = 2_000.0;

fn main() -> Result<(), Box<dyn Error>> {
    let seconds = std::env::args().nth(1).map_or(Ok(60.0), |text| text.parse::<f64>());
    let duration = 1e3 * seconds.map_err(|error| format!("the seconds of each stage: {error}"))?;
    let mut engine = Model::default_mode_network().engine()?.build()?;
    let regions = engine.network().outline().modules().filter(|it| !HUB.contains(&it.id()));
    let (others, names): (Vec<_>, Vec<_>) = regions.map(|it| (it.id(), it.to_string())).unzip();

    let mut plots = Vec::new();
    for (stage, silent) in [("Intact", false), ("Lesioned", true), ("Restored", false)] {
        for region in HUB {
            engine.apply(Change::silent(region, silent))?;
        }
        let (rate, locking) = measure(&mut engine, &others, duration)?;
        let values: Vec<f64> = locking.pairs().filter_map(|(_, _, value)| value).collect();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        println!("{stage:8}  {rate:.1} Hz, mean phase locking {mean:.3}");

        let plot = Plot::matrix("PLV", &locking).title(format!("{stage}: mean {mean:.2}"));
        plots.push(plot.row_names(&names).color_range(0.0, 1.0).size(640, 360));
    }
    plots.into_iter().take(2).reduce(Plot::above).ok_or("no plot")?.save("lesion.svg")?;
    Ok(())
}

/// Runs on, and gives the mean rate of the `regions` and the phase locking value of each pair.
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
    let alpha = Connectivity::new(Band::ALPHA).segment(duration.min(6_000.0));
    Ok((rate, alpha.measure(signals, engine.signal_bin())?.plv()))
}
