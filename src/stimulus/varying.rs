//! Poisson input whose rate changes with time.

use std::sync::Arc;

use super::generator::{SHORTEST_INTERVAL, save_words, saved_words};
use super::{Generator, Spike};
use crate::digest::Digest;
use crate::parameter::{self, Checked, LAST_TIME};
use crate::{ParameterError, SeededRng};

/// In Hz.
const HIGHEST_RATE: f64 = 1e3 / SHORTEST_INTERVAL;

/// After so many candidates without a spike it gives an empty one, since the rate may stay at 0.
const PATIENCE: usize = 256;

/// Independent Poisson sources whose rate follows a table or a function, exactly.
///
/// Times are in ms from the start of the run, and rates in Hz for each source.
///
/// ```
/// use lifl::stimulus::VaryingPoisson;
///
/// let step = VaryingPoisson::steps(100, [(0.0, 5.0), (200.0, 50.0), (300.0, 5.0)]);
/// let ramp = VaryingPoisson::ramps(100, [(0.0, 0.0), (1_000.0, 80.0)]);
/// let wave = VaryingPoisson::function(100, 40.0, |time| 20.0 + 20.0 * (time / 16.0).sin());
/// ```
#[derive(Clone)]
#[must_use]
pub struct VaryingPoisson {
    sources: usize,
    rate: Rate,
    /// Of the last candidate for a spike.
    time: f64,
    /// Whether the function's rate was out of range then.
    has_failed: bool,
}

#[derive(Clone)]
enum Rate {
    Table { rows: Arc<[(f64, f64)]>, has_ramps: bool },
    Function { highest: f64, rate: Arc<dyn Fn(f64) -> f64 + Send + Sync> },
}

impl VaryingPoisson {
    /// This many `sources`, and a `table` of (time, rate) in order of time. Each rate holds until
    /// the next time, and the last for ever. Before the first time the rate is 0.
    pub fn steps(sources: usize, table: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::of(sources, Rate::Table { rows: table.into_iter().collect(), has_ramps: false })
    }

    /// As [`steps`](Self::steps), but the rate moves in a straight line from each row to the next.
    /// Two rows of one time make a jump.
    pub fn ramps(sources: usize, table: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::of(sources, Rate::Table { rows: table.into_iter().collect(), has_ramps: true })
    }

    /// This many `sources`, whose `rate` at each time lies from 0 to `highest`.
    ///
    /// Spikes are drawn at the highest rate and then thinned, so a tight bound is quicker. A rate
    /// outside the bounds ends the run with an error.
    pub fn function(
        sources: usize,
        highest: f64,
        rate: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::of(sources, Rate::Function { highest, rate: Arc::new(rate) })
    }

    fn of(sources: usize, rate: Rate) -> Self {
        Self { sources, rate, time: 0.0, has_failed: false }
    }
}

impl Rate {
    /// A rate that is not passed from `time` on, and until when that holds.
    fn bound_from(&self, time: f64) -> (f64, f64) {
        match self {
            Self::Function { highest, .. } => (*highest, f64::INFINITY),
            Self::Table { rows, has_ramps } => match around(rows, time) {
                (Some(last), Some(next)) if *has_ramps => (last.1.max(next.1), next.0),
                (last, next) => {
                    (last.map_or(0.0, |it| it.1), next.map_or(f64::INFINITY, |it| it.0))
                }
            },
        }
    }

    fn at(&self, time: f64) -> f64 {
        match self {
            Self::Function { rate, .. } => rate(time),
            Self::Table { rows, has_ramps } => match around(rows, time) {
                (Some((start, from)), Some((end, to))) if *has_ramps => {
                    let rate = from + (to - from) * ((time - start) / (end - start));
                    rate.clamp(from.min(to), from.max(to))
                }
                (last, _) => last.map_or(0.0, |it| it.1),
            },
        }
    }

    fn check(&self) -> Checked {
        let check_rate = |name, rate| parameter::within(name, rate, 0.0..=HIGHEST_RATE);
        let rows = match self {
            Self::Function { highest, .. } => return check_rate("highest rate (Hz)", *highest),
            Self::Table { rows, .. } => rows,
        };
        let mut earliest = 0.0;
        rows.iter().enumerate().try_for_each(|(row, &(time, rate))| {
            parameter::within("time (ms)", time, std::mem::replace(&mut earliest, time)..=LAST_TIME)
                .map_err(|error| error.advising("the rows come in order of time"))
                .and(check_rate("rate (Hz)", rate))
                .map_err(|error| error.of(format_args!("row {row}")))
        })
    }
}

type Row = Option<(f64, f64)>;

/// The last row up to this `time`, and the one after it.
fn around(rows: &[(f64, f64)], time: f64) -> (Row, Row) {
    let (past, coming) = rows.split_at(rows.partition_point(|row| row.0 <= time));
    (past.last().copied(), coming.first().copied())
}

impl Generator for VaryingPoisson {
    fn sources(&self) -> usize {
        self.sources
    }

    fn begin(&mut self, start: f64, _: &mut SeededRng) -> Result<(), ParameterError> {
        self.time = start;
        self.rate.check()
    }

    fn next_spike(&mut self, rng: &mut SeededRng) -> Option<Spike> {
        if self.sources == 0 || self.has_failed {
            return None;
        }
        for _ in 0..PATIENCE {
            let (bound, until) = self.rate.bound_from(self.time);
            let candidate =
                self.time + rng.exponential() * 1e3 / (bound.abs() * self.sources as f64);
            // The process has no memory, so it can begin anew where the bound changes.
            self.time = candidate.min(until);
            if self.time == f64::INFINITY {
                return None;
            } else if self.time == until {
                continue;
            }
            let rate = self.rate.at(self.time);
            if !(0.0..=bound).contains(&rate) {
                // The run may end before this time, and then it is no error.
                self.has_failed = true;
                return Some(Spike::volley(self.time, 0..0));
            } else if rate == bound || rng.uniform() * bound < rate {
                return Some(Spike::new(self.time, rng.below(self.sources)));
            }
        }
        Some(Spike::volley(self.time, 0..0))
    }

    fn failure(&self) -> Option<ParameterError> {
        self.has_failed.then(|| {
            let allowed = format!("from 0 to the highest rate, {:?}", self.rate.bound_from(0.0).0);
            let name = format!("rate (Hz) at {:?} ms", self.time);
            ParameterError::new(&name, self.rate.at(self.time), allowed)
        })
    }

    fn signature(&self) -> String {
        let mut digest = Digest::default();
        match &self.rate {
            Rate::Function { highest, .. } => _ = digest.text("function").numbers(&[*highest]),
            Rate::Table { rows, has_ramps } => {
                digest.word((*has_ramps).into());
                rows.iter().for_each(|&(time, rate)| _ = digest.numbers(&[time, rate]));
            }
        }
        format!("varying poisson {:x}", digest.finish())
    }

    fn save(&self) -> Option<Vec<u8>> {
        save_words([self.time.to_bits(), self.has_failed.into()])
    }

    fn restore(&mut self, state: &[u8]) -> Result<(), ParameterError> {
        let words = saved_words(state, 2)?;
        (self.time, self.has_failed) = (f64::from_bits(words[0]), words[1] != 0);
        Ok(())
    }
}

impl std::fmt::Debug for VaryingPoisson {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("VaryingPoisson")
            .field("sources", &self.sources)
            .finish_non_exhaustive()
    }
}
