//! `lifl report`.

use lifl::report::Report;

use crate::failure::{Kind, Result};
use crate::run::files::REPORT;
use crate::run::manifest::Manifest;
use crate::{args, console};

pub(crate) fn report(args: &args::Report) -> Result {
    let directory = &args.directory;
    if Manifest::load(directory).is_ok_and(|manifest| manifest.per_rank) {
        let first = directory.join("rank_0");
        let message = format!("each rank recorded its own modules; report on {}", first.display());
        return Err(Kind::Input.because(message));
    }
    let report =
        Report::from_run_directory(directory).map_err(|error| Kind::Input.because(error))?;
    let page = args.out.clone().unwrap_or_else(|| directory.join(REPORT));
    report.save(&page).map_err(|error| Kind::Output.because(error))?;
    console::table(&[("wrote", page.display().to_string())])
}
