//! `lifl check`.

use indicatif::DecimalBytes;
use lifl::{Model, Outline};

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
    console::table(&[("changes", changes(&model))])?;
    // Some faults show only once the weights are drawn and the stimuli begun.
    model::build(&model, Threads::default())?.build()?;
    console::table(&[("result", "the model is valid".into())])
}

/// Such as `3 changes, from 300 to 900 ms`.
fn changes(model: &Model) -> String {
    let (first, last) =
        (model.change_times().reduce(f64::min), model.change_times().reduce(f64::max));
    let count = console::count(model.change_times().len() as u64, "change");
    match first.zip(last) {
        None => "none".into(),
        Some((first, last)) if first == last => format!("{count}, at {first} ms"),
        Some((first, last)) => format!("{count}, from {first} to {last} ms"),
    }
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
