//! The readers and writers of files.

#[cfg(feature = "connectome")]
mod arrays;
#[cfg(all(feature = "config", feature = "fns"))]
mod cases;
#[cfg(feature = "connectome")]
mod connectome;
#[cfg(feature = "config")]
mod connectome_keys;
#[cfg(all(feature = "config", feature = "fns"))]
mod direction;
#[cfg(feature = "fns")]
mod fns;
#[cfg(feature = "fns")]
mod fns_output;
mod headers;
mod lists;
mod long_lists;
mod market;
mod matrices;
#[cfg(feature = "config")]
mod model_file;
#[cfg(feature = "config")]
mod network_keys;
mod no_panic;
#[cfg(any(feature = "connectome", feature = "fns"))]
mod real_data;
mod round_trips;
mod support;
#[cfg(feature = "config")]
mod version_1;
