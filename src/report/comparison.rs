//! The FC of a run beside a measured one.

#[cfg(feature = "tables")]
mod file;
#[cfg(feature = "tables")]
mod series;

use super::bold::{Labels, Simulated};
use super::page::Section;
use super::{Report, ReportError};
use crate::analysis::{PairMatrix, pearson_fit};

const HEADING: &str = "Against measured data";

impl Report {
    /// Puts the FC of the run's BOLD beside a `measured` one, with their [fit](pearson_fit).
    ///
    /// That matrix has a row for each recorded module, or for each of the network, in their order.
    ///
    /// # Errors
    ///
    /// If the report has no FC of BOLD, or the matrix has another size.
    pub fn against(self, measured: &PairMatrix) -> Result<Self, ReportError> {
        let rows = self.simulated()?.labels.by_order(measured.size());
        let rows = rows.map_err(|problem| ReportError::Incomparable { problem })?;
        self.compare(measured, &rows, "Regions are paired by their order.")
    }

    /// The fit to the data that the report was last put [against](Self::against), if it is defined.
    #[must_use]
    pub fn fit(&self) -> Option<f64> {
        self.fit
    }

    fn simulated(&self) -> Result<&Simulated, ReportError> {
        let problem =
            "the run has no FC; record `bold` of at least two modules, for a minute or more";
        self.simulated.as_ref().ok_or_else(|| ReportError::Incomparable { problem: problem.into() })
    }

    /// `rows` has the measured row of each simulated one, and `pairing` says how it was found.
    fn compare(
        mut self,
        measured: &PairMatrix,
        rows: &[usize],
        pairing: &str,
    ) -> Result<Self, ReportError> {
        let Simulated { labels, fc, is_settled, .. } = self.simulated()?;
        let caveat = if *is_settled { "" } else { ", from too short a run" };
        let measured = measured.select(rows);
        let fit = pearson_fit(fc, &measured);
        let verdict = match &fit {
            Ok(r) => format!("The fit is r = {r:.3}: Pearson's r between the two upper triangles."),
            Err(error) => {
                format!("Between the simulated (first) and the measured matrix, {error}.")
            }
        };
        let values = || fc.values().chain(measured.values());
        let (low, high) = (values().fold(0.0, f64::min), values().fold(f64::MIN, f64::max));
        let plot = |matrix, title| labels.matrix(matrix).title(title).color_range(low, high);
        let section =
            Section::new(HEADING, format!("{verdict} {pairing} Both have one colour scale."))
                .with("simulated_fc", plot(fc, "Simulated"))
                .with("measured_fc", plot(&measured, "Measured"));

        self.fit = fit.ok();
        self.facts.retain(|(name, _)| *name != "fit of FC");
        self.facts.push((
            "fit of FC",
            self.fit.map_or("undefined".into(), |r| format!("{r:.3}{caveat}")),
        ));
        self.sections.retain(|section| !section.has("measured_fc"));
        let after_fc = self.sections.iter().position(|section| section.has("fc"));
        self.sections.insert(after_fc.map_or(0, |place| place + 1), section);
        Ok(self)
    }
}

impl Labels {
    /// The row of each module in a matrix of this `size`.
    fn by_order(&self, size: usize) -> Result<Vec<usize>, String> {
        let Self { recorded, in_network, .. } = *self;
        match size {
            _ if size == recorded => Ok(self.places.clone()),
            _ if size == in_network => Ok(self.modules.clone()),
            _ => Err(format!(
                "the measured data have {size} regions, but the run recorded {recorded} of its \
                 {in_network} modules"
            )),
        }
    }
}
