//! The readers and writers of files.

#[cfg(feature = "connectome")]
mod connectome;
#[cfg(all(feature = "config", feature = "fns"))]
mod direction;
#[cfg(feature = "fns")]
mod fns;
#[cfg(feature = "fns")]
mod fns_output;
mod lists;
mod matrices;
#[cfg(feature = "config")]
mod model_file;
mod no_panic;
#[cfg(any(feature = "connectome", feature = "fns"))]
mod real_data;
mod support;
#[cfg(feature = "config")]
mod version_1;
