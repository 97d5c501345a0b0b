//! What a run records, and its way to the sink. Nothing here knows of queues.

pub(crate) mod log;
mod output;
mod samples;
mod signal;

pub(crate) use log::{Log, SampleEntry};
pub(super) use output::Output;
pub(super) use samples::SampleTables;
pub(super) use signal::{Sum, Table, bin_of};
