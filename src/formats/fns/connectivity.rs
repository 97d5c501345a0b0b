//! Reading and writing the matrices in `connectivity/`, which go from row to column.

use std::path::Path;

use crate::formats::centres::Centres;
use crate::formats::limits::TABLE_BYTES;
use crate::formats::matrix::MatrixFile;
use crate::formats::text::Text;
use crate::formats::{FormatError, Matrix, Warning, lookup, spelling};

const RATIOS: &str = "Ne_xn_ratio.txt";
const LENGTHS: &str = "mu_lambda.txt";
const SHAPES: &str = "alpha_lambda.txt";
const WEIGHTS: &str = "mu_omega.txt";
const DEVIATIONS: &str = "sigma_omega.txt";
const CLASSES: &str = "conn_type.txt";
const CENTRES: &str = "centres.txt";
const FILES: [&str; 7] = [RATIOS, LENGTHS, SHAPES, WEIGHTS, DEVIATIONS, CLASSES, CENTRES];

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Connectivity {
    pub(super) ratios: Matrix,
    pub(super) lengths: Matrix,
    pub(super) shapes: Option<Matrix>,
    pub(super) weights: Option<Matrix>,
    pub(super) deviations: Option<Matrix>,
    pub(super) classes: Option<Matrix>,
    pub(super) names: Option<Vec<String>>,
    positions: Option<Vec<[f64; 3]>>,
}

impl Connectivity {
    pub(super) fn read(folder: &Path, warnings: &mut Vec<Warning>) -> Result<Self, FormatError> {
        let folder = &lookup::require(folder)?;
        let strays = stray_files(folder)?;
        let required = |name: &str| match (
            lookup::find(&folder.join(name))?,
            strays.iter().find(|(_, meant)| *meant == name),
        ) {
            (None, Some((stray, _))) => Err(FormatError::new(
                &folder.join(name),
                None,
                format!("there is no such file; is `{stray}` meant to be it?"),
            )),
            _ => MatrixFile::read(&folder.join(name)),
        };
        let optional = |name| {
            lookup::find(&folder.join(name))?.map(|path| MatrixFile::read(&path)).transpose()
        };
        let (ratios, lengths) = (required(RATIOS)?, required(LENGTHS)?);
        let (shapes, weights) = (optional(SHAPES)?, optional(WEIGHTS)?);
        let (deviations, classes) = (optional(DEVIATIONS)?, optional(CLASSES)?);

        let optionals = [&shapes, &weights, &deviations, &classes];
        let all = || [&ratios, &lengths].into_iter().chain(optionals.into_iter().flatten());
        let leader = all().find(|file| file.matrix.names().is_some()).unwrap_or(&ratios);
        all().try_for_each(|file| file.check_like(leader))?;
        let unsigned = [
            (Some(&ratios), "ratio"),
            (Some(&lengths), "length"),
            (shapes.as_ref(), "gamma shape"),
            (deviations.as_ref(), "deviation"),
        ];
        for (file, what) in unsigned {
            file.map_or(Ok(()), |file| {
                file.check_values(what, "at least 0", |value| value >= 0.0)
            })?;
        }
        if let Some(file) = &classes {
            file.check_values("type", "a whole number from 0 to 8", |code| {
                code.fract() == 0.0 && (0.0..=8.0).contains(&code)
            })?;
        }

        let centres = lookup::find(&folder.join(CENTRES))?;
        let centres =
            centres.map(|path| Centres::parse(&Text::read(&path, TABLE_BYTES)?)).transpose()?;
        centres.iter().try_for_each(|centres| centres.check_like(leader))?;
        let (labels, positions) =
            centres.map(|centres| (centres.labels, centres.positions)).unzip();
        let names = labels.flatten().or_else(|| leader.matrix.names().map(<[String]>::to_vec));
        warnings.extend(strays.into_iter().map(|(stray, meant)| {
            let cause = format!("this unknown file is ignored; did you mean `{meant}`?");
            Warning::about(FormatError::new(&folder.join(stray), None, cause))
        }));
        let [shapes, weights, deviations, classes] =
            [shapes, weights, deviations, classes].map(|file| file.map(|file| file.matrix));
        Ok(Self {
            ratios: ratios.matrix,
            lengths: lengths.matrix,
            shapes,
            weights,
            deviations,
            classes,
            names,
            positions,
        })
    }

    /// The name and the text of each file, in the plain form that FNS reads.
    pub(super) fn files(&self) -> impl Iterator<Item = (&'static str, String)> {
        let matrices = [
            (RATIOS, Some(&self.ratios)),
            (LENGTHS, Some(&self.lengths)),
            (SHAPES, self.shapes.as_ref()),
            (WEIGHTS, self.weights.as_ref()),
            (DEVIATIONS, self.deviations.as_ref()),
            (CLASSES, self.classes.as_ref()),
        ];
        let texts = matrices
            .into_iter()
            .filter_map(|(name, matrix)| Some((name, matrix?.rows().map(line).collect())));
        texts.chain(self.centres_text().map(|text| (CENTRES, text)))
    }

    fn centres_text(&self) -> Option<String> {
        let row = |module: usize| {
            let position =
                line(&self.positions.as_ref().map_or([0.0; 3], |positions| positions[module]));
            match self.names.as_ref().map(|names| &names[module]) {
                None => position,
                Some(name) if name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)) => {
                    format!("{name} {position}")
                }
                Some(name) => format!("\"{}\" {position}", name.replace('"', "\"\"")),
            }
        };
        (self.names.is_some() || self.positions.is_some())
            .then(|| (0..self.ratios.size()).map(row).collect())
    }
}

fn line(values: &[f64]) -> String {
    values.iter().map(f64::to_string).collect::<Vec<_>>().join(" ") + "\n"
}

/// Files that FNS does not know, each with the nearest absent one. `mu_omega.txt.txt` would
/// otherwise leave every weight at 1 without a word.
fn stray_files(folder: &Path) -> Result<Vec<(String, &'static str)>, FormatError> {
    let names = lookup::names_in(folder)?;
    let absent: Vec<_> = FILES
        .into_iter()
        .filter(|file| !names.iter().any(|name| name.eq_ignore_ascii_case(file)))
        .collect();
    let strays = names.into_iter().filter_map(|name| {
        let meant = spelling::nearest(&name, FILES)?;
        let is_system_file = name.starts_with('.')
            || ["thumbs.db", "desktop.ini"].contains(&name.to_lowercase().as_str());
        (absent.contains(&meant) && !is_system_file).then_some((name, meant))
    });
    Ok(strays.collect())
}
