//! What a user can say about a list that its file does not.

/// The unit of the times or delays in a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// s, as Brian 2 writes.
    Seconds,
    /// ms.
    Milliseconds,
    /// µs.
    Microseconds,
}

impl TimeUnit {
    /// The unit that a word in lower case stands for.
    pub(super) fn called(word: &str) -> Option<Self> {
        match word {
            "s" | "sec" | "secs" | "second" | "seconds" => Some(Self::Seconds),
            "ms" | "msec" | "millisecond" | "milliseconds" => Some(Self::Milliseconds),
            "us" | "µs" | "μs" | "usec" | "microsecond" | "microseconds" => {
                Some(Self::Microseconds)
            }
            _ => None,
        }
    }

    pub(super) fn symbol(self) -> &'static str {
        match self {
            Self::Seconds => "s",
            Self::Milliseconds => "ms",
            Self::Microseconds => "us",
        }
    }

    /// The power of ten that turns it into ms.
    pub(super) fn exponent(self) -> i32 {
        match self {
            Self::Seconds => 3,
            Self::Milliseconds => 0,
            Self::Microseconds => -3,
        }
    }
}

/// How to read a list of spikes, synapses or tracts whose file does not say it all.
///
/// ```no_run
/// use lifl::formats::{ListFormat, TimeUnit};
///
/// // Rows such as `17 0.125 -52.3`, with neurons counted from 1.
/// let format = ListFormat::new().columns(["source", "time"]).time_unit(TimeUnit::Seconds);
/// let spikes = format.first_index(1).read_spikes("recording.txt")?;
///
/// // A header with names of its own.
/// let synapses = ListFormat::new().heading("weight", "g_max").read_synapses("wiring.csv")?;
/// # Ok::<(), lifl::formats::FormatError>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct ListFormat {
    pub(super) columns: Option<Vec<String>>,
    /// Each column with its heading in the file.
    pub(super) headings: Vec<(String, String)>,
    pub(super) time_unit: Option<TimeUnit>,
    pub(in crate::formats) first_index: usize,
    pub(in crate::formats) module: Option<String>,
}

impl ListFormat {
    /// The format that the file's own header and name show.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the columns from the left. One called `"-"` is ignored, as are those left over.
    pub fn columns(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.columns = Some(columns.into_iter().map(Into::into).collect());
        self
    }

    /// Finds `column` under this `heading` of the file. Other headings keep their usual meaning,
    /// and those that have none are ignored.
    pub fn heading(mut self, column: impl Into<String>, heading: impl Into<String>) -> Self {
        self.headings.push((column.into(), heading.into()));
        self
    }

    /// Sets the unit of the times or delays. It is ms unless this or the header says otherwise.
    pub fn time_unit(mut self, unit: TimeUnit) -> Self {
        self.time_unit = Some(unit);
        self
    }

    /// Sets the number of the first neuron, source or region: 1 for MATLAB, R and NEST.
    pub fn first_index(mut self, index: usize) -> Self {
        self.first_index = index;
        self
    }

    /// Keeps only the spikes that have this name or number in the column `module` or `population`.
    pub fn module(mut self, module: impl ToString) -> Self {
        self.module = Some(module.to_string());
        self
    }
}
