//! The `lifl` command, as real processes.

mod bench;
#[cfg(unix)]
mod faults;
mod fns;
#[cfg(feature = "mpi")]
mod mpi;
mod refusals;
#[cfg(unix)]
mod resume;
mod run;
#[cfg(unix)]
mod throttle;
