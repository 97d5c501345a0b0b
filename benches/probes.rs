//! Times benchmark A on one thread, with and without a probe of ten neurons at 0.1 ms.
//!
//! The cases take turns, so that a busy machine slows them alike. With the name of one case as its
//! argument it runs only that one, once, for a counter of instructions.

#[path = "simulation/networks.rs"]
#[expect(dead_code, reason = "the other networks are for the other benchmark")]
mod networks;
#[path = "simulation/rules.rs"]
#[allow(dead_code, reason = "only the networks name them")]
mod rules;

use std::error::Error;
use std::fs::File;
use std::time::Instant;

use lifl::ModuleId;
use lifl::sink::{Batch, Csv, Flow, Interest, Probe, Recorder, Sink, SinkError};

const ROUNDS: usize = 201;
const CASES: [&str; 4] = ["none", "sum", "recorder", "csv"];

/// Reads every sample, and keeps none.
struct Sum(Probe, f64);

impl Sink for Sum {
    fn interest(&self) -> Interest {
        self.0.clone().into()
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        let rows = batch.states().flat_map(|samples| samples.rows());
        self.1 += rows.map(|(_, states)| states.iter().sum::<f64>()).sum::<f64>();
        Ok(Flow::Continue)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let model = networks::A.model();
    let network = model.network().build()?;
    let probe = Probe::every(0.1).states(ModuleId::new(0), (0..4_000).step_by(400));
    let folder = tempfile::tempdir()?;
    let milliseconds = |case: &str| -> Result<f64, Box<dyn Error>> {
        let mut engine = model.engine_on(&network).threads(1).build()?;
        let mut sink: Box<dyn Sink> = match case {
            "none" => Box::new(()),
            "sum" => Box::new(Sum(probe.clone(), 0.0)),
            "recorder" => Box::new(Recorder::of(probe.clone())),
            _ => Box::new(Csv::state(File::create(folder.path().join("state.csv"))?, &probe)),
        };
        let began = Instant::now();
        engine.run_until(model.stop(), &mut sink)?;
        Ok(1e3 * began.elapsed().as_secs_f64())
    };
    if let Some(case) = std::env::args().find(|word| CASES.contains(&word.as_str())) {
        return milliseconds(&case).map(drop);
    }

    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        rounds.push(CASES.into_iter().map(milliseconds).collect::<Result<Vec<_>, _>>()?);
    }
    let median = |value: &dyn Fn(&[f64]) -> f64| {
        let mut values: Vec<f64> = rounds.iter().map(|round| value(round)).collect();
        values.sort_by(f64::total_cmp);
        values[ROUNDS / 2]
    };
    for (place, case) in CASES.iter().enumerate() {
        let (time, ratio) = (median(&|it| it[place]), median(&|it| it[place] / it[0]));
        println!("{case:<9} {time:6.2} ms  {:+5.1}%", 100.0 * (ratio - 1.0));
    }
    Ok(())
}
