//! `lifl fns`.

use lifl::Outcome;
use lifl::formats::fns::{Experiment, Output};
use lifl::sink::Sink;

use crate::args::Fns;
use crate::failure::{Kind, Result};
use crate::interrupt::Interrupt;
use crate::{check, console, model};

pub(crate) fn fns(args: &Fns) -> Result {
    let experiment = Experiment::read(&args.folder)?;
    model::warn(experiment.warnings());
    // Whether the input's last volley is part of the run depends on the stop time.
    let experiment = args.overrides.stop.into_iter().fold(experiment, Experiment::stop_at);
    let model = model::adjust(experiment.model(), args.overrides, args.threads)?;
    let mut engine = model::build(&model, args.threads)?.build()?;
    let (network, stop) = (engine.network().clone(), model.stop());
    let outline = network.outline();
    let output = Output::new()
        .nodes(model::nodes(args.nodes.as_deref().unwrap_or_default(), outline)?)
        .matlab(args.matlab)
        .reduced(args.reduced)
        .super_reduced(args.super_reduced)
        .gephi(args.gephi);
    if args.verbose {
        check::describe(outline, stop)?;
    }

    let mut interrupt = Interrupt::catch();
    let mut files =
        output.create(&args.folder, &network).map_err(|error| Kind::Output.because(error))?;
    let outcome =
        engine.run_until(stop, &mut (&mut files, &mut interrupt, console::progress(0.0, stop)))?;
    files.finish().map_err(|error| Kind::Output.because(error))?;
    if outcome != Outcome::Reached {
        return Err(interrupt.failure(engine.time(), stop, "the files are whole up to there"));
    }
    let counts = engine.counts();
    let mut rows = vec![("activity", model::activity(outline, counts.spikes, counts.pulses, stop))];
    rows.extend(files.paths().map(|path| ("wrote", path.display().to_string())));
    console::table(&rows)
}
