//! The `lifl` command, as real processes.

mod bench;
mod bold;
#[cfg(unix)]
mod faults;
mod fns;
mod layout_1;
#[cfg(feature = "mpi")]
mod mpi;
mod probes;
mod refusals;
#[cfg(unix)]
mod resume;
mod run;
#[cfg(unix)]
mod throttle;
mod trials;
