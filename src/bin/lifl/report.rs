//! `lifl report`.

use lifl::directory::Manifest;
use lifl::report::Report;

use crate::failure::{Kind, Result};
use crate::{args, console};

pub(crate) fn report(args: &args::Report) -> Result {
    let directory = &args.directory;
    if Manifest::read(directory).is_ok_and(|manifest| manifest.is_per_rank()) {
        let first = directory.join("rank_0");
        let message = format!("each rank recorded its own modules; report on {}", first.display());
        return Err(Kind::Input.because(message));
    }
    let report = Report::from_run_directory(directory)
        .and_then(|report| args.against.iter().try_fold(report, Report::against_file))
        .map_err(|error| Kind::Input.because(error))?;
    let page = args.out.clone().unwrap_or_else(|| directory.join("report.html"));
    report.save(&page).map_err(|error| Kind::Output.because(error))?;
    let fit = report.fit().map_or("undefined; the page says why".into(), |r| format!("r = {r:.3}"));
    let fit = args.against.is_some().then_some(("fit", fit));
    console::table(&Vec::from_iter(fit.into_iter().chain([("wrote", page.display().to_string())])))
}
