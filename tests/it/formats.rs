//! The readers and writers of files.

#[cfg(any(feature = "connectome", feature = "fns"))]
mod real_data;
