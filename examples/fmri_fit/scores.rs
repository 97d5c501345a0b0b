//! The table of fits, and the pictures.

use std::path::Path;

use lifl::analysis::{PairMatrix, functional_connectivity, pearson_fit};
use lifl::report::Plot;

use crate::brain::Recording;
use crate::subjects::{Dataset, fcd};
use crate::{Result, mean};

/// Prints a row for each way to predict the FC, with a column for each group of subjects.
pub(crate) struct Table<'a> {
    data: &'a Dataset,
    /// The name of each row, and its fit to each subject.
    rows: Vec<(String, Vec<f64>)>,
}

impl<'a> Table<'a> {
    pub(crate) fn begin(data: &'a Dataset) -> Self {
        let names: String = data.groups().map(|group| format!("{:16}", group.name)).collect();
        println!("{:27}{names}mean FC  Hz (slowest to fastest region)", "r");
        Self { data, rows: Vec::new() }
    }

    pub(crate) fn baseline(&mut self, name: &str, fc: PairMatrix) -> Result<()> {
        println!("{}", self.row(name, &[fc])?.trim_end());
        Ok(())
    }

    pub(crate) fn model(&mut self, name: &str, runs: &[Recording]) -> Result<()> {
        let fcs = runs.iter().map(|run| Ok(functional_connectivity(&run.bold)?));
        let fcs: Vec<_> = fcs.collect::<Result<_>>()?;
        let rates = || runs.iter().flat_map(|run| run.rates.iter().copied());
        let (slowest, fastest) = (rates().fold(f64::MAX, f64::min), rates().fold(0.0, f64::max));
        let (level, rate) = (mean(fcs.iter().flat_map(PairMatrix::values)), mean(rates()));
        println!("{}{level:<9.2}{rate:.1} ({slowest:.1} to {fastest:.1})", self.row(name, &fcs)?);
        Ok(())
    }

    fn row(&mut self, name: &str, fcs: &[PairMatrix]) -> Result<String> {
        let (mut text, mut by_subject) = (format!("{name:27}"), Vec::new());
        for group in self.data.groups() {
            let fits: Vec<_> = fcs.iter().map(|fc| group.fits(fc)).collect::<Result<_>>()?;
            text += &format!("{:16}", spread(fits.iter().map(|run| mean(run.iter().copied()))));
            let of_subject = |subject| mean(fits.iter().map(|run: &Vec<f64>| run[subject]));
            by_subject.extend((0..group.subjects.len()).map(of_subject));
        }
        self.rows.push((name.into(), by_subject));
        Ok(text)
    }

    pub(crate) fn plot(&self, path: &Path) -> Result<()> {
        let columns = self.data.groups().flat_map(|group| {
            (1..=group.subjects.len()).map(|number| format!("{}{number}", &group.name[..1]))
        });
        let key: Vec<_> =
            self.data.groups().map(|it| format!("{}: {}", &it.name[..1], it.name)).collect();
        let map = Plot::heat_map("r", self.rows.iter().map(|(_, fits)| fits)).color_range(0.0, 0.9);
        let map = map.row_names(self.rows.iter().map(|(name, _)| name)).column_names(columns);
        let map = map.labels(format!("Subject ({})", key.join(", ")), "");
        Ok(map.title("The fit to each subject").size(860, 440).save(path)?)
    }
}

/// Prints what the table leaves out about the fitted model.
pub(crate) fn details(data: &Dataset, runs: &[Recording]) -> Result<()> {
    let (mut wholes, mut halves, mut dynamics) = (Vec::new(), Vec::new(), Vec::new());
    for Recording { bold, .. } in runs {
        let (first, second): (Vec<_>, Vec<_>) =
            bold.iter().map(|series| series.split_at(series.len() / 2)).unzip();
        wholes.push(functional_connectivity(bold)?);
        halves.push([functional_connectivity(first)?, functional_connectivity(second)?]);
        dynamics.push(fcd(bold)?);
    }
    let agreement = halves.iter().map(|[first, second]| pearson_fit(first, second));
    let agreement: Vec<_> = agreement.collect::<std::result::Result<_, _>>()?;
    println!("The FC of a run's two halves agree with r = {}.", spread(agreement));
    println!("The mean of the model's FCD is {:.2}.", mean(dynamics.concat()));

    for group in data.groups() {
        let level = mean(group.subjects.iter().flat_map(|subject| subject.fc.values()));
        println!("{}, whose mean FC is {level:.2}:", group.name);
        let fits: Vec<_> = wholes.iter().map(|fc| group.fits(fc)).collect::<Result<_>>()?;
        for (place, subject) in group.subjects.iter().enumerate() {
            println!("  {:20}{}", subject.name, spread(fits.iter().map(|run| run[place])));
        }
        println!("  {:20}{:.3}", "first seed", mean(fits[0].iter().copied()));
        for (half, name) in ["first half", "second half"].into_iter().enumerate() {
            let fits = halves.iter().map(|both| group.fit(&both[half]));
            println!("  {name:20}{}", spread(fits.collect::<Result<Vec<_>>>()?));
        }
        if let Some(own) = &group.fcd {
            let distances = dynamics.iter().filter_map(|run| group.fcd_distance(run).transpose());
            let distances: Vec<_> = distances.collect::<Result<_>>()?;
            let level = mean(own.iter().copied());
            println!("  {:20}{}, from a mean of {level:.2}", "FCD distance", spread(distances));
        }
    }
    for group in &data.tests {
        if let Some(distance) = group.fcd_distance(data.training.fcd.as_deref().unwrap_or(&[]))? {
            println!("The FCD distance of training and {} subjects is {distance:.3}.", group.name);
        }
    }
    Ok(())
}

pub(crate) fn plot_fc(run: &Recording, path: &Path) -> Result<()> {
    let map = Plot::matrix("FC", &functional_connectivity(&run.bold)?);
    Ok(map.labels("Region", "Region").title("One run of the fitted model").save(path)?)
}

/// The mean, and the sample standard deviation if there is one.
fn spread(values: impl IntoIterator<Item = f64>) -> String {
    let values: Vec<_> = values.into_iter().collect();
    let middle = mean(values.iter().copied());
    let squares: f64 = values.iter().map(|value| (value - middle).powi(2)).sum();
    match values.len() - 1 {
        0 => format!("{middle:.3}"),
        freedom => format!("{middle:.3} ± {:.3}", (squares / freedom as f64).sqrt()),
    }
}
