//! The report, and the HTML page that shows it.

use std::path::Path;

use super::bold::Simulated;
use super::error::{ReportError, write};
use super::plot::Plot;
use super::text::escaped;

const LONGEST_NAME: usize = 80;
const LONGEST_TEXT: usize = 1_000;
/// A longer table of modules starts folded.
const MOST_OPEN_ROWS: usize = 20;

/// One page about a run: its raster, rates, states, weights, signal, spectra, connectivity, BOLD and settings.
///
/// The page has no script and loads nothing else. It stays small for any run, because the raster
/// shows a sample of the neurons for 2 s, and the analysis takes at most 256 signals and 4 million
/// of their values. Each caption says what it covers, or why there is nothing to show.
///
/// ```no_run
/// use lifl::report::Report;
///
/// let report = Report::from_run_directory("results")?.title("Subject 150");
/// report.save("results/report.html")?;
/// for (name, plot) in report.plots() {
///     plot.save(format!("results/{name}.svg"))?;
/// }
/// # Ok::<(), lifl::report::ReportError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Report {
    pub(super) title: String,
    pub(super) warning: Option<String>,
    pub(super) facts: Vec<(&'static str, String)>,
    pub(super) sections: Vec<Section>,
    pub(super) modules: Vec<[String; COLUMNS.len()]>,
    /// The number of modules that the table leaves out.
    pub(super) unlisted: usize,
    pub(super) settings: Vec<(String, String)>,
    /// The FC of BOLD, and its fit to measured data.
    pub(super) simulated: Option<Simulated>,
    pub(super) fit: Option<f64>,
}

/// Of the table of modules.
pub(super) const COLUMNS: [&str; 7] = [
    "Index",
    "Module",
    "Neurons",
    "Excitatory",
    "Rate (Hz)",
    "Peak (Hz)",
    "Alpha share of 2–45 Hz (%)",
];

#[derive(Clone, Debug)]
pub(super) struct Section {
    heading: String,
    caption: String,
    plots: Vec<(String, Plot)>,
}

impl Section {
    pub(super) fn new(heading: &str, caption: impl Into<String>) -> Self {
        Self { heading: heading.into(), caption: caption.into(), plots: Vec::new() }
    }

    pub(super) fn with(mut self, name: &str, plot: Plot) -> Self {
        self.plots.push((name.into(), plot));
        self
    }

    pub(super) fn has(&self, plot: &str) -> bool {
        self.plots.iter().any(|(name, _)| name == plot)
    }

    fn to_html(&self) -> String {
        let plots: String = self.plots.iter().map(|(_, plot)| plot.to_svg()).collect();
        let caption = escaped(&self.caption, LONGEST_TEXT);
        section(&self.heading, &format!("<p>{caption}</p>\n<figure>{plots}</figure>"))
    }
}

impl Report {
    /// Sets the page's heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Adds a row to the table of settings.
    pub fn setting(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.settings.push((name.into(), value.to_string()));
        self
    }

    /// Adds a plot of your own, after the others.
    pub fn figure(mut self, heading: &str, caption: &str, plot: Plot) -> Self {
        let section = Section::new(heading, caption).with(heading, plot);
        self.sections.push(section);
        self
    }

    /// The plots on the page, by name: those of `raster`, `rates`, `states`, `weights`,
    /// `weight_distribution`, `signal`, `spectra`, `aec`, `plv`, `structure`, `bold`, `fc`,
    /// `simulated_fc` and `measured_fc` that the run allows, then your own under their headings.
    pub fn plots(&self) -> impl Iterator<Item = (&str, &Plot)> {
        let plots = self.sections.iter().flat_map(|section| &section.plots);
        plots.map(|(name, plot)| (name.as_str(), plot))
    }

    /// The page as an HTML document.
    #[must_use]
    pub fn to_html(&self) -> String {
        let title = escaped(&self.title, 2 * LONGEST_NAME);
        let warn = |text| format!("<p class=\"warning\">{}</p>\n", escaped(text, LONGEST_TEXT));
        let warning = self.warning.as_deref().map(warn).unwrap_or_default();
        let fact = |(name, value): &(_, _)| format!("<div><dt>{name}</dt><dd>{value}</dd></div>");
        let facts: String = self.facts.iter().map(fact).collect();
        let sections: String = self.sections.iter().map(Section::to_html).collect();
        let setting = |(name, value): &(String, String)| {
            let (name, value) = (escaped(name, LONGEST_NAME), escaped(value, LONGEST_TEXT));
            format!("<tr><th>{name}</th><td>{value}</td></tr>\n")
        };
        let settings: String = self.settings.iter().map(setting).collect();
        format!(
            include_str!("page.html"),
            style = include_str!("page.css"),
            title = title,
            warning = warning,
            facts = facts,
            sections = sections,
            modules = section("Modules", &self.module_table()),
            settings = section("Settings", &format!("<table>\n{settings}</table>")),
            version = env!("CARGO_PKG_VERSION"),
        )
    }

    /// Writes the page as an HTML file, replacing any that is there.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), ReportError> {
        write(path.as_ref(), &self.to_html())
    }

    fn module_table(&self) -> String {
        let row = |tag: &str, cells: [&str; COLUMNS.len()]| {
            let cell = |text| format!("<{tag}>{}</{tag}>", escaped(text, LONGEST_NAME));
            format!("<tr>{}</tr>\n", cells.map(cell).concat())
        };
        let rows = self.modules.iter();
        let body = rows.map(|cells| row("td", cells.each_ref().map(String::as_str)));
        let rows: String = [row("th", COLUMNS)].into_iter().chain(body).collect();
        let table = format!("<table class=\"modules\">\n{rows}</table>");
        let (listed, all) = (self.modules.len(), self.modules.len() + self.unlisted);
        if listed <= MOST_OPEN_ROWS {
            return table;
        }
        format!("<details><summary>Show {listed} of {all} modules</summary>\n{table}</details>")
    }
}

fn section(heading: &str, html: &str) -> String {
    let heading = escaped(heading, LONGEST_NAME);
    format!("<section>\n<h2>{heading}</h2>\n{html}\n</section>\n")
}
