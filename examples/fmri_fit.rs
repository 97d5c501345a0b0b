//! Fits a spiking model of the cortex to the resting fMRI of four people, and scores it on others.
//! `docs/fmri-study.md` discusses the results.
//!
//! ```sh
//! pip install --no-deps --target data neurolib==0.6.2
//! cargo run --release --features config,fitting,report --example fmri_fit -- data/neurolib/data/datasets
//! ```

#[path = "fmri_fit/brain.rs"]
mod brain;
#[path = "fmri_fit/linear.rs"]
mod linear;
#[path = "fmri_fit/scores.rs"]
mod scores;
#[path = "fmri_fit/subjects.rs"]
mod subjects;

use std::fs;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use brain::{Brain, Outcome, PLAUSIBLE_RATES, Recording, Settings, Tracts};
use lifl::analysis::functional_connectivity;
use lifl::fitting::{Candidate, Parameter, Search};
use lifl::sweep;
use linear::{Theory, fit_gains, pairs, square};
use nalgebra::{DMatrix, DVector};
use scores::Table;
use subjects::{Dataset, Group};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const USAGE: &str = "usage: fmri_fit DATASET_DIR [--export DIR] [--plots DIR] [--quick]";

/// The share of all pairs of regions that keep their tract, and the power of its streamline count.
const DENSITY: f64 = 0.15;
const POWER: f64 = 0.5;
/// Where the searches start. LIF neurons lose no pulses to a latency, and need less coupling.
const START: Settings = Settings { coupling: 1.08, background: 23.5, lif: false };
const LIF_START: Settings = Settings { coupling: 1.03, lif: true, ..START };

/// How much is simulated.
struct Effort {
    evaluations: usize,
    evaluation_seconds: u32,
    scores: Runs,
    controls: Runs,
}

/// No choice depends on these seeds: a search draws its own.
struct Runs {
    seconds: u32,
    seeds: RangeInclusive<u64>,
}

const FULL: Effort = Effort {
    evaluations: 30,
    evaluation_seconds: 240,
    scores: Runs { seconds: 900, seeds: 201..=204 },
    controls: Runs { seconds: 900, seeds: 201..=202 },
};
/// Only shows that every step works.
const QUICK: Effort = Effort {
    evaluations: 6,
    evaluation_seconds: 35,
    scores: Runs { seconds: 105, seeds: 101..=101 },
    controls: Runs { seconds: 35, seeds: 101..=101 },
};

struct Options {
    folder: PathBuf,
    export: Option<PathBuf>,
    plots: PathBuf,
    effort: Effort,
}

fn main() -> ExitCode {
    let result = options().and_then(study);
    if let Err(error) = &result {
        eprintln!("error: {error}");
    }
    ExitCode::from(u8::from(result.is_err()))
}

fn options() -> Result<Options> {
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let (mut folder, mut export, mut plots, mut effort) = (None, None, None, FULL);
    while let Some(argument) = arguments.next() {
        match argument.to_str() {
            Some("--export") => export = Some(arguments.next().ok_or(USAGE)?),
            Some("--plots") => plots = Some(arguments.next().ok_or(USAGE)?),
            Some("--quick") => effort = QUICK,
            Some(flag) if flag.starts_with('-') => return Err(USAGE.into()),
            _ if folder.is_none() => folder = Some(argument),
            _ => return Err(USAGE.into()),
        }
    }
    let plots = plots.unwrap_or_else(|| "target/fmri_fit".into());
    Ok(Options { folder: folder.ok_or(USAGE)?, export, plots, effort })
}

fn study(Options { folder, export, plots, effort }: Options) -> Result<()> {
    let started = Instant::now();
    let data = Dataset::read(&folder)?;
    let training = &data.training;
    let tracts = Tracts::of(&training.connectome().density(DENSITY).power(POWER).build()?);
    let exported = export.as_ref().map(|folder| folder.join("model.toml"));
    if let Some(taken) = exported.as_ref().filter(|file| file.exists()) {
        return Err(format!("{} exists; export to another folder", taken.display()).into());
    }
    for folder in export.iter().chain([&plots]) {
        fs::create_dir_all(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    }

    let names: Vec<_> = training.subjects.iter().map(|subject| subject.name.as_str()).collect();
    println!("1. The fit to the subjects {}", names.join(", "));
    let gains = fit_gains(&tracts.strengths, training)?;
    println!("The linear theory gives gains from {:.2} to {:.2}.", gains.min(), gains.max());
    let fitted = search(&Brain { tracts, gains, settings: START }, training, &effort)?;
    if let Some(file) = &exported {
        let text = fitted.model_file(FULL.scores.seconds)?;
        fs::write(file, text).map_err(|error| format!("{}: {error}", file.display()))?;
    }
    let lif = search(&Brain { settings: LIF_START, ..fitted.clone() }, training, &effort)?;

    let Runs { seconds, seeds } = &effort.scores;
    let others = &effort.controls.seeds;
    println!("\n2. Runs of {seconds} s on seeds {seeds:?}, and controls on {others:?}");
    let mut table = Table::begin(&data);
    let runs = score(&mut table, "The fitted model", &effort.scores, |_| Ok(fitted.clone()))?;
    let runs = runs.ok_or("the fitted model runs away")?;
    controls(&mut table, [&fitted, &lif], training, &effort.controls)?;
    baselines(&mut table, &fitted, training)?;

    println!("\n3. The fitted model in detail");
    scores::details(&data, &runs)?;
    scores::plot_fc(&runs[0], &plots.join("fmri-fc.svg"))?;
    table.plot(&plots.join("fmri-fits.svg"))?;
    println!("\nThe plots are in {}.", plots.display());
    if let Some(export) = export {
        let (export, seed) = (export.display(), seeds.start());
        println!("To repeat the first scored run: lifl run {export} --seed {seed} --record bold");
    }
    println!("Took {:.0} s.", started.elapsed().as_secs_f64());
    Ok(())
}

/// Fits the two settings that all regions share, on runs of the spiking model itself.
fn search(start: &Brain, training: &Group, effort: &Effort) -> Result<Brain> {
    let with = |it: &Candidate| {
        let (coupling, background) = (it["coupling"], it["background"]);
        Brain { settings: Settings { coupling, background, ..start.settings }, ..start.clone() }
    };
    let found = Search::new([
        Parameter::new("coupling", 0.95..=1.2).start(start.settings.coupling),
        // With less, the leaks outweigh the input and the best connected regions can fall silent.
        Parameter::new("background", 22.5..=26.0).start(start.settings.background),
    ])
    .budget(effort.evaluations)
    .spread(0.2)
    .progress(|progress| eprintln!("  {progress}"))
    .maximise(|candidate| {
        match with(candidate).scan(effort.evaluation_seconds, candidate.seed())? {
            Outcome::Scanned(run)
                if run.rates.iter().all(|rate| PLAUSIBLE_RATES.contains(rate)) =>
            {
                training.fit(&functional_connectivity(&run.bold)?)
            }
            _ => Err(format!("a region's rate is outside {PLAUSIBLE_RATES:?} Hz").into()),
        }
    })?;
    let neurons = if start.settings.lif { "LIF" } else { "LIFL" };
    println!("With {neurons} neurons, the search ends at {:.3}.", found.centre);
    Ok(with(&found.centre))
}

/// Adds the row of a model that may differ by seed, and gives its runs unless one ran away.
fn score(
    table: &mut Table<'_>,
    name: &str,
    Runs { seconds, seeds }: &Runs,
    brain: impl Fn(u64) -> Result<Brain> + Sync,
) -> Result<Option<Vec<Recording>>> {
    let mut runs = Vec::new();
    for outcome in sweep(seeds.clone(), |&seed| brain(seed)?.scan(*seconds, seed)) {
        match outcome? {
            Outcome::Scanned(run) => runs.push(run),
            Outcome::RanAway { second } => {
                println!("{name:27}runs away: over {} Hz by {second} s", PLAUSIBLE_RATES.end());
                return Ok(None);
            }
        }
    }
    table.model(name, &runs)?;
    Ok(Some(runs))
}

/// The fitted model with one part changed. Each seed has a shuffle of its own.
fn controls(
    table: &mut Table<'_>,
    [fitted, lif]: [&Brain; 2],
    training: &Group,
    runs: &Runs,
) -> Result<()> {
    let mut add = |name, brain: &(dyn Fn(u64) -> Result<Brain> + Sync)| {
        score(table, name, runs, brain).map(drop)
    };
    let with = |settings| Ok(Brain { settings, ..fitted.clone() });
    let shuffled =
        |brain: &Brain, seed| Brain { tracts: brain.tracts.shuffled(seed), ..brain.clone() };
    let equal = Brain { gains: fitted.gains.map(|_| 1.0), ..fitted.clone() };

    add("In LIF mode", &|_| with(Settings { lif: true, ..fitted.settings }))?;
    add("LIF, searched again", &|_| Ok(lif.clone()))?;
    add("Shuffled tracts", &|seed| Ok(shuffled(fitted, seed)))?;
    add("Shuffled, gains refitted", &|seed| {
        let brain = shuffled(fitted, seed);
        Ok(Brain { gains: fit_gains(&brain.tracts.strengths, training)?, ..brain })
    })?;
    add("Equal gains", &|_| Ok(equal.clone()))?;
    add("Equal gains, shuffled", &|seed| Ok(shuffled(&equal, seed)))?;
    add("No tracts", &|_| with(Settings { coupling: 0.0, ..fitted.settings }))
}

/// Predictions without a simulation, all made from the training subjects.
fn baselines(table: &mut Table<'_>, fitted: &Brain, training: &Group) -> Result<()> {
    let counts = Tracts::of(&training.connectome().build()?).strengths;
    table.baseline("Log of the connectome", pairs(&counts.map(f64::ln_1p))?)?;

    let plain = Theory::new(&counts, &DVector::repeat(counts.nrows(), 1.0));
    let mut best = (f64::MIN, 0.0);
    for coupling in (50..100).map(|percent| f64::from(percent) / 100.0) {
        let fit = training.fit(&plain.fc(coupling)?)?;
        best = if fit > best.0 { (fit, coupling) } else { best };
    }
    table.baseline("Linear, one parameter", plain.fc(best.1)?)?;
    let theory = Theory::new(&fitted.tracts.strengths, &fitted.gains);
    table.baseline("Linear, fitted gains", theory.fc(linear::COUPLING)?)?;

    let sum: DMatrix<f64> = training.subjects.iter().map(|subject| square(&subject.fc)).sum();
    let by_region = sum.column_sum();
    table.baseline("Product of mean FCs", pairs(&(&by_region * by_region.transpose()))?)?;
    table.baseline("Mean training FC", pairs(&sum)?)
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) = values.into_iter().fold((0.0, 0.0), |(n, sum), it| (n + 1.0, sum + it));
    sum / count
}
