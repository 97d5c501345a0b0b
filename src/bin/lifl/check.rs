//! `lifl check`.

use indicatif::DecimalBytes;
use lifl::Outline;

use crate::args::{Check, Overrides, Threads};
use crate::failure::Result;
use crate::{console, model};

pub(crate) fn check(args: &Check) -> Result {
    let path = args.model.as_deref();
    let (model, warnings) = model::read(path)?;
    model::warn(&warnings);
    let model = model::adjust(model, Overrides::default(), Threads::default())?;
    console::table(&[("model", model::title(path))])?;
    describe(&model.network().outline()?, model.stop())?;
    // Some faults show only once the weights are drawn and the stimuli begun.
    model::build(&model, Threads::default())?.build()?;
    console::table(&[("result", "the model is valid".into())])
}

/// The bytes that the command takes for itself, its output buffers included.
const PROGRAM: u64 = 7_000_000;

pub(crate) fn describe(outline: &Outline, stop: f64) -> Result {
    let period = outline.opaque_period().map(|period| format!("{period:.3} ms"));
    console::table(&[
        ("network", model::sizes(outline)),
        ("groups", outline.group_count().to_string()),
        ("BOP", period.unwrap_or("unbounded: no edge joins two groups".into())),
        ("memory", format!("about {}", DecimalBytes(outline.memory() + PROGRAM))),
        ("stop", format!("{stop} ms")),
        ("seed", outline.seed().to_string()),
    ])
}
