//! Sinks that write the files of other tools.
//!
//! | Sink | Writes | Opens with | Feature |
//! |---|---|---|---|
//! | `Parquet` | firings, burnings, the signal, states or weights | pyarrow, pandas, polars, MATLAB, R | `parquet` |
//! | `Sonata` | firings, as a SONATA spike report | libsonata | `sonata`, which needs libhdf5 |
//!
//! They stream, so a longer run holds no more events in memory. Call
//! [`finish`](crate::sink::Sink::finish) after the last run: only then is a file whole.

mod names;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "sonata")]
mod sonata;

#[cfg(feature = "parquet")]
pub use self::parquet::Parquet;
#[cfg(feature = "sonata")]
pub use sonata::Sonata;
