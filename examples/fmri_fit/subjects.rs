//! The subjects of the PyPI package `neurolib`, and how a prediction is scored against them.

use std::path::{Path, PathBuf};

use lifl::analysis::{
    PairMatrix, connectivity_dynamics, functional_connectivity, ks_distance, pearson_fit,
};
use lifl::formats::{Connectome, ConnectomeBuilder, Direction, MatrixSource};

use crate::{Result, mean};

/// The subjects, first by name, that are fitted.
const TRAINING: usize = 4;
/// The regions of the AAL2 atlas.
const ATLAS: usize = 94;
/// The window and the step of the FCD: 60 s and 10 s, in volumes of 0.72 s.
const WINDOW: usize = 83;
const STEP: usize = 14;

fn cortex() -> impl Iterator<Item = usize> {
    (0..ATLAS).filter(|region| !matches!(region, 40..=45 | 74..=81))
}

pub(crate) struct Dataset {
    pub(crate) training: Group,
    /// The groups that serve only for the final score.
    pub(crate) tests: Vec<Group>,
}

impl Dataset {
    /// `folder` is the package's `datasets`, its `hcp`, or the `subjects` in that.
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let places = ["hcp/subjects", "subjects"].map(|inner| folder.join(inner));
        let hcp = places.iter().find(|place| place.is_dir()).map_or(folder, PathBuf::as_path);
        let hcp = subject_folders(hcp)?;
        let Some((training, unseen)) = hcp.split_at_checked(TRAINING) else {
            return Err(format!(
                "{} holds {} subjects, and the fit needs {TRAINING}; give the folder \
                 `neurolib/data/datasets`, where each has a `structural` and a `functional` folder",
                folder.display(),
                hcp.len()
            )
            .into());
        };
        let gw = folder.join("gw/subjects");
        let gw = if gw.is_dir() { subject_folders(&gw)? } else { Vec::new() };
        let tests = [("unseen", unseen, true), ("gw", &gw, false)].into_iter();
        let tests = tests.filter(|(_, folders, _)| !folders.is_empty());
        Ok(Self {
            training: Group::read("training", training, true)?,
            tests: tests
                .map(|(name, folders, is_hcp)| Group::read(name, folders, is_hcp))
                .collect::<Result<_>>()?,
        })
    }

    pub(crate) fn groups(&self) -> impl Iterator<Item = &Group> {
        [&self.training].into_iter().chain(&self.tests)
    }
}

pub(crate) struct Group {
    pub(crate) name: &'static str,
    pub(crate) subjects: Vec<Subject>,
    /// The FCD values of all subjects. Only scans at the model's repetition time have them.
    pub(crate) fcd: Option<Vec<f64>>,
}

pub(crate) struct Subject {
    pub(crate) name: String,
    pub(crate) fc: PairMatrix,
    folder: PathBuf,
}

impl Group {
    fn read(name: &'static str, folders: &[PathBuf], is_hcp: bool) -> Result<Self> {
        let mut group = Self { name, subjects: Vec::new(), fcd: is_hcp.then(Vec::new) };
        for folder in folders {
            let series = read_series(&folder.join("functional"))?;
            let placed = |error| format!("{}: {error}", folder.display());
            if let Some(values) = &mut group.fcd {
                values.extend(fcd(&series).map_err(|error| placed(error.to_string()))?);
            }
            group.subjects.push(Subject {
                name: folder.file_name().unwrap_or_default().display().to_string(),
                fc: functional_connectivity(&series).map_err(|error| placed(error.to_string()))?,
                folder: folder.clone(),
            });
        }
        Ok(group)
    }

    /// The mean connectome of the cortex.
    pub(crate) fn connectome(&self) -> ConnectomeBuilder {
        let cortex = Connectome::builder().direction(Direction::Undirected).regions(cortex());
        self.subjects.iter().fold(cortex, |all, it| all.archive(it.folder.join("structural")))
    }

    /// The fit of a predicted FC to each subject.
    pub(crate) fn fits(&self, fc: &PairMatrix) -> Result<Vec<f64>> {
        self.subjects.iter().map(|subject| Ok(pearson_fit(fc, &subject.fc)?)).collect()
    }

    pub(crate) fn fit(&self, fc: &PairMatrix) -> Result<f64> {
        Ok(mean(self.fits(fc)?))
    }

    pub(crate) fn fcd_distance(&self, values: &[f64]) -> Result<Option<f64>> {
        let distance = |own: &Vec<f64>| ks_distance(own.iter().copied(), values.iter().copied());
        Ok(self.fcd.as_ref().map(distance).transpose()?)
    }
}

pub(crate) fn fcd(series: &[Vec<f64>]) -> Result<Vec<f64>> {
    Ok(connectivity_dynamics(series, WINDOW, STEP)?.values().collect())
}

/// The BOLD of the cortical regions, from the one MAT-file in `folder`.
fn read_series(folder: &Path) -> Result<Vec<Vec<f64>>> {
    let mut files = entries(folder)?;
    files.retain(|file| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("mat")));
    let [file] = &files[..] else {
        let (folder, count) = (folder.display(), files.len());
        return Err(format!("{folder} holds {count} `.mat` files, and must hold one").into());
    };
    let rows = MatrixSource::from(file).variable("tc").read_rows()?;
    let file = file.display();
    if rows.len() != ATLAS {
        let count = rows.len();
        return Err(
            format!("{file}: `tc` has {count} rows, but needs {ATLAS}, one a region").into()
        );
    }
    match cortex().find(|&region| rows[region].iter().all(|&value| value == rows[region][0])) {
        Some(region) => Err(format!("{file}: region {region} is constant, and has no FC").into()),
        None => Ok(cortex().map(|region| rows[region].clone()).collect()),
    }
}

/// A subject that lacks one of its two folders counts, so that no other takes its place unnoticed.
fn subject_folders(parent: &Path) -> Result<Vec<PathBuf>> {
    let is_subject =
        |it: &PathBuf| it.join("functional").is_dir() || it.join("structural").is_dir();
    Ok(entries(parent)?.into_iter().filter(is_subject).collect())
}

/// Sorted by name, and without hidden files such as the `._` twins that macOS leaves.
fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let entries = entries.map_err(|error| format!("{}: {error}", folder.display()))?;
    let shown = entries.iter().filter(|it| !it.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<_> = shown.map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}
