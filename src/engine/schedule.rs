//! Who runs what, and when: slices, windows, workers, mailboxes and the exchange between processes.
//! Nothing here knows an equation.

mod broadcast;
pub(crate) mod exchange;
mod jobs;
pub(crate) mod mailbox;
mod pacing;
mod slicing;
mod windows;
mod workers;

pub(super) use jobs::Jobs;
pub(super) use pacing::Pacing;
pub(super) use slicing::Slicing;
pub(super) use workers::Workers;
