//! Fits a model of one subject's default mode network to that subject's MEG, first as the FNS paper
//! did and then with longer runs and a wider search. `docs/meg-study.md` discusses the results.
//!
//! ```sh
//! cargo run --release --features fns,report --example meg_fit -- SUBJECT_DIR [--export DIR] [--plots DIR]
//! ```

#[path = "meg_fit/subject.rs"]
mod subject;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use lifl::analysis::Band;
use lifl::report::Plot;
use lifl::sweep;
use subject::{ALPHA, Point, Subject};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const USAGE: &str = "usage: meg_fit SUBJECT_DIR [--export DIR] [--plots DIR]";

/// The paper's best cell, with the input amplitude of the subject's folder.
const PAPER: Point = Point { amplitude: 0.074, weight: 0.08, speed: 5.2 };
/// The number of segments in a run of the paper's protocol, and of the long one.
const SHORT: u32 = 5;
const LONG: u32 = 30;
/// No choice depends on these seeds: the search has 1 to 10.
const SCORING_SEEDS: RangeInclusive<u64> = 101..=105;

fn main() -> ExitCode {
    let result = study();
    if let Err(error) = &result {
        eprintln!("error: {error}");
    }
    ExitCode::from(u8::from(result.is_err()))
}

fn study() -> Result<()> {
    let started = Instant::now();
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let (mut folder, mut export, mut plots) = (None, None, PathBuf::from("target/meg_fit"));
    while let Some(argument) = arguments.next() {
        match argument.to_str() {
            Some("--export") => export = Some(arguments.next().ok_or(USAGE)?),
            Some("--plots") => plots = arguments.next().ok_or(USAGE)?,
            Some(flag) if flag.starts_with('-') => return Err(USAGE.into()),
            _ if folder.is_none() => folder = Some(argument),
            _ => return Err(USAGE.into()),
        }
    }
    let subject = Subject::read(&folder.ok_or(USAGE)?)?;
    if let Some(taken) = export.as_ref().filter(|export| export.join("config.xml").exists()) {
        return Err(format!("{} already holds an experiment", taken.display()).into());
    }
    std::fs::create_dir_all(&plots).map_err(|error| format!("{}: {error}", plots.display()))?;

    println!(
        "r is the fit to the MEG's envelope correlation (AEC), in the alpha band unless named."
    );
    paper_grid(&subject, &plots)?;
    let chosen = search(&subject, &plots)?;
    println!(
        "\n3. Scores on seeds {SCORING_SEEDS:?}, which the search never saw: 183 s, AEC averaged"
    );
    score(&subject, "The paper's settings", PAPER)?;
    score(&subject, "The chosen model", chosen)?;
    println!(
        "The connectome's weights alone, with no simulation: r = {:.3}",
        subject.structural_fit()?
    );
    println!(
        "This is one subject, fitted and scored on the same MEG, under a longer protocol than the paper's."
    );

    let seed = *SCORING_SEEDS.start();
    let simulated = subject.run(chosen, LONG, seed)?.segments(ALPHA)?.aec();
    let simulated = Plot::matrix("Alpha-band AEC", &simulated).title("Chosen model");
    let measured = Plot::matrix("Alpha-band AEC", &subject.meg[ALPHA]).title("MEG");
    let [simulated, measured] = [simulated, measured].map(|plot| plot.labels("Region", "Region"));
    simulated.above(measured).save(plots.join("aec.svg"))?;
    println!("\nThe plots are in {}.", plots.display());
    if let Some(export) = export {
        subject.experiment(chosen, LONG).write(&export)?;
        println!("To repeat its first scored run: lifl run {} --seed {seed}", export.display());
    }
    println!("Took {:.0} s.", started.elapsed().as_secs_f64());
    Ok(())
}

/// The paper's grid under the paper's protocol.
fn paper_grid(subject: &Subject, plots: &Path) -> Result<()> {
    println!("\n1. The paper's grid: five segments of 6 s, mean of their r, seed 1");
    let speeds = [4.9, 5.0, 5.1, 5.2, 5.3, 5.4];
    let weights = [0.045, 0.05, 0.055, 0.06, 0.065, 0.07, 0.075, 0.08, 0.085, 0.09];
    let points =
        speeds.map(|speed| weights.map(|weight| Point { weight, speed, ..PAPER })).concat();
    let fits = all(sweep(&points, |&&point| subject.run(point, SHORT, 1)?.mean_of_fits()))?;
    show_map(&fits, ("Speed v (m/s)", &speeds), &weights)
        .title("The paper's grid: mean r of five segments")
        .save(plots.join("meg-paper-grid.svg"))?;
    let (best, r) = ranked(&points, &fits)?[0];
    println!("Mean of all cells: r = {:.3}. Best cell: r = {r:.3} at {best}.", mean(&fits));

    let repeats = all(sweep(SCORING_SEEDS, |&seed| {
        let trial = subject.run(PAPER, SHORT, seed)?;
        Ok((trial.mean_of_fits()?, trial.fit_of_mean(ALPHA)?))
    }))?;
    let (by_segment, averaged): (Vec<f64>, Vec<f64>) = repeats.into_iter().unzip();
    println!(
        "The paper's best cell ({PAPER}), for which it reports 0.51, on seeds {SCORING_SEEDS:?}:"
    );
    println!("  mean of the segments' r: {}", spread(&by_segment));
    println!("  r of their mean AEC:     {}", spread(&averaged));
    Ok(())
}

/// Narrows the field in four rounds. Each has fresh seeds, so that luck in one does not carry over.
fn search(subject: &Subject, plots: &Path) -> Result<Point> {
    println!("\n2. The search: 183 s, AEC averaged over 30 segments");
    let fits_of = |points: &[Point], seeds: RangeInclusive<u64>| -> Result<Vec<f64>> {
        let runs = points.iter().flat_map(|&point| seeds.clone().map(move |seed| (point, seed)));
        let fits =
            all(sweep(runs, |&(point, seed)| subject.run(point, LONG, seed)?.fit_of_mean(ALPHA)))?;
        Ok(fits.chunks(seeds.count()).map(mean).collect())
    };
    let round =
        |points: Vec<Point>, seeds: RangeInclusive<u64>, kept: usize| -> Result<Vec<Point>> {
            println!("{} points on seeds {seeds:?}:", points.len());
            let ranking = ranked(&points, &fits_of(&points, seeds)?)?;
            for (point, r) in &ranking {
                println!("  r = {r:.3} at {point}");
            }
            Ok(ranking.into_iter().take(kept).map(|(point, _)| point).collect())
        };

    // Input below the decay of 0.07 per ms leaves the network silent.
    let amplitudes = [0.0703, 0.0707, 0.0711, 0.0715, 0.0719];
    let weights = [0.08, 0.09, 0.1, 0.11, 0.12, 0.13, 0.14];
    let row = |amplitude| weights.map(|weight| Point { amplitude, weight, speed: 10.0 });
    let points = amplitudes.map(row).concat();
    println!("{} points at 10 m/s on seed 1:", points.len());
    let fits = fits_of(&points, 1..=1)?;
    show_map(&fits, ("Input amplitude", &amplitudes), &weights)
        .title("First round of the search: r of the mean AEC, at 10 m/s")
        .save(plots.join("meg-search.svg"))?;

    let at_each_speed = |(point, _)| [5.0, 10.0, 15.0].map(|speed| Point { speed, ..point });
    let points = ranked(&points, &fits)?.into_iter().take(8).flat_map(at_each_speed).collect();
    let points = round(points, 2..=2, 8)?;
    let points = round(points, 3..=5, 3)?;
    Ok(round(points, 6..=10, 1)?[0])
}

fn score(subject: &Subject, name: &str, point: Point) -> Result<()> {
    let scores = all(sweep(SCORING_SEEDS, |&seed| {
        let trial = subject.run(point, LONG, seed)?;
        let fits = all((0..Band::NAMED.len()).map(|band| trial.fit_of_mean(band)))?;
        Ok((seed, fits, trial.rate, trial.peak()?))
    }))?;
    println!("{name}: {point}\n  seed      r  rate (Hz)  peak (Hz)");
    for (seed, fits, rate, peak) in &scores {
        println!("  {seed:4} {:6.3} {rate:10.1} {peak:10.1}", fits[ALPHA]);
    }
    let (rates, peaks): (Vec<f64>, Vec<f64>) =
        scores.iter().map(|score| (score.2, score.3)).unzip();
    println!("  mean rate {:.1} Hz, mean spectral peak {:.1} Hz", mean(&rates), mean(&peaks));
    for (band, (name, _)) in Band::NAMED.iter().enumerate() {
        let fits: Vec<f64> = scores.iter().map(|score| score.1[band]).collect();
        println!("  {name:5} r = {}", spread(&fits));
    }
    Ok(())
}

/// Prints a table of fits with a column for each weight, and gives it as a heat map.
fn show_map(fits: &[f64], (label, rows): (&str, &[f64]), weights: &[f64]) -> Plot {
    let cells =
        |values: &[f64]| values.iter().map(|value| format!("{value:7.3}")).collect::<String>();
    println!("{:>20}{}", format!("{label} \\ ω"), cells(weights));
    for (row, fits) in rows.iter().zip(fits.chunks(weights.len())) {
        println!("{row:20}{}", cells(fits));
    }
    let map = Plot::heat_map("r", fits.chunks(weights.len())).size(680, 320);
    map.row_names(rows).column_names(weights).labels("Weight ω", label)
}

/// The points whose fit is defined, best first.
fn ranked(points: &[Point], fits: &[f64]) -> Result<Vec<(Point, f64)>> {
    let pairs = points.iter().copied().zip(fits.iter().copied());
    let mut ranking: Vec<_> = pairs.filter(|(_, r)| !r.is_nan()).collect();
    ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
    if ranking.is_empty() {
        return Err("the fit is undefined at every point: is a region silent?".into());
    }
    Ok(ranking)
}

fn all<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    results.into_iter().collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The mean and the sample standard deviation.
fn spread(values: &[f64]) -> String {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    format!("{mean:.3} ± {:.3}", (squares / (values.len() - 1) as f64).sqrt())
}
