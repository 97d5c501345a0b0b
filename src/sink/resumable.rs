//! Sinks that can go on after a break.

use super::{Sink, SinkError};

/// A sink whose state can be saved beside a snapshot, and given to a new sink that then goes on as
/// this one would have. A run directory (feature `run-directory`) does so at each checkpoint.
///
/// ```
/// use lifl::sink::{Batch, Flow, Resumable, Sink, SinkError};
///
/// struct Count(u64);
///
/// impl Sink for Count {
///     fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
///         self.0 += batch.firings().count() as u64;
///         Ok(Flow::Continue)
///     }
/// }
///
/// impl Resumable for Count {
///     fn save(&mut self) -> Result<Vec<u8>, SinkError> {
///         Ok(self.0.to_le_bytes().into())
///     }
///
///     fn restore(&mut self, saved: &[u8]) -> Result<(), SinkError> {
///         self.0 = u64::from_le_bytes(saved.try_into()?);
///         Ok(())
///     }
/// }
/// ```
pub trait Resumable: Sink {
    /// Gives all that the sink has gathered and not yet written. It is called between two runs, so
    /// after [`flush`](Sink::flush).
    ///
    /// # Errors
    /// Any; no checkpoint is made.
    fn save(&mut self) -> Result<Vec<u8>, SinkError>;

    /// Takes what [`save`](Self::save) gave, before the first batch. A sink that writes a file will
    /// find it as it was after that call, with its header, and should write nothing yet.
    ///
    /// # Errors
    /// If the bytes are not those of such a sink; the run is not resumed.
    fn restore(&mut self, saved: &[u8]) -> Result<(), SinkError>;
}
