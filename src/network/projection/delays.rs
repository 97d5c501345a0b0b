//! The delays of a projection, in as few bytes as keep them exact.

use std::ops::Range;
use std::sync::Arc;

use crate::cpu::{prefetch, zeroed};

/// In ms.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Delays {
    Same(f64),
    /// Whole numbers of a step.
    Steps {
        step: f64,
        counts: Arc<[u16]>,
    },
    /// Each has its `own`, after the `travel` that all share.
    Each {
        travel: f64,
        own: Arc<[f64]>,
    },
}

impl Delays {
    #[inline(always)]
    pub(crate) fn get(&self, synapse: usize) -> f64 {
        match self {
            Self::Same(delay) => *delay,
            Self::Steps { step, counts } => f64::from(counts[synapse]) * step,
            Self::Each { travel, own } => travel + own[synapse],
        }
    }

    /// The end of the run that begins at `start`, in a row that goes on until `end`.
    #[inline(always)]
    pub(crate) fn run_end(&self, start: usize, end: usize) -> usize {
        match self {
            Self::Same(_) => end,
            Self::Steps { counts, .. } => start + leading(&counts[start..end]),
            Self::Each { own, .. } => start + leading(&own[start..end]),
        }
    }

    /// Offers the delay and the length of each run of a `row` to `take`, until that declines one.
    #[inline(always)]
    pub(crate) fn take_runs_while(
        &self,
        row: Range<usize>,
        mut take: impl FnMut(f64, usize) -> bool,
    ) {
        match self {
            Self::Same(delay) => _ = take(*delay, row.len()),
            Self::Steps { step, counts } => {
                take_runs_while(&counts[row], |count| f64::from(count) * step, take);
            }
            Self::Each { travel, own } => take_runs_while(&own[row], |own| travel + own, take),
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, synapses: Range<usize>) {
        match self {
            Self::Same(_) => {}
            Self::Steps { counts, .. } => prefetch(&counts[synapses]),
            Self::Each { own, .. } => prefetch(&own[synapses]),
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        match self {
            Self::Same(_) => 0,
            Self::Steps { counts, .. } => 2 * counts.len() as u64,
            Self::Each { own, .. } => 8 * own.len() as u64,
        }
    }
}

#[inline(always)]
fn take_runs_while<T: Copy + PartialEq>(
    mut values: &[T],
    delay: impl Fn(T) -> f64,
    mut take: impl FnMut(f64, usize) -> bool,
) {
    while let Some(&first) = values.first() {
        let len = leading(values);
        if !take(delay(first), len) {
            return;
        }
        values = &values[len..];
    }
}

/// How many of the sorted `values` equal the first.
#[inline(always)]
fn leading<T: Copy + PartialEq>(values: &[T]) -> usize {
    const BLOCK: usize = 16;
    let first = values[0];
    if values.get(1) != Some(&first) {
        return 1;
    }
    let mut count = 0;
    // Whole blocks are counted without a branch for each value.
    while let Some(block) = values[count..].first_chunk::<BLOCK>() {
        let equal = block.iter().map(|&value| u16::from(value == first)).sum::<u16>();
        count += usize::from(equal);
        if usize::from(equal) < BLOCK {
            return count;
        }
    }
    count + values[count..].iter().take_while(|&&value| value == first).count()
}

/// Takes the delays of an edge as they are drawn.
pub(super) struct Collector {
    same: f64,
    step: f64,
    counts: Arc<[u16]>,
    /// The synapses whose delays have too many steps for `counts`.
    long: Vec<(usize, f64)>,
    own: Arc<[f64]>,
}

pub(super) struct Open<'a> {
    same: &'a mut f64,
    steps_per_ms: f64,
    counts: &'a mut [u16],
    long: &'a mut Vec<(usize, f64)>,
    own: &'a mut [f64],
}

impl Collector {
    pub(super) fn new(count: usize, varied: bool, step: Option<f64>) -> Self {
        let room = |needed: bool| if varied && needed { count } else { 0 };
        let (counts, own) = (zeroed(room(step.is_some())), zeroed(room(step.is_none())));
        Self { same: 0.0, step: step.unwrap_or(1.0), counts, long: Vec::new(), own }
    }

    pub(super) fn collect<R>(&mut self, fill: impl FnOnce(Open<'_>) -> R) -> R {
        let Self { same, step, counts, long, own } = self;
        let (counts, own) = (Arc::make_mut(counts), Arc::make_mut(own));
        fill(Open { same, steps_per_ms: step.recip(), counts, long, own })
    }

    pub(super) fn finish(self) -> Delays {
        let Self { same, step, counts, long, own } = self;
        if !long.is_empty() {
            let mut own: Arc<[f64]> = counts.iter().map(|&count| f64::from(count) * step).collect();
            let open = Arc::make_mut(&mut own);
            long.into_iter().for_each(|(synapse, delay)| open[synapse] = delay);
            Delays::Each { travel: 0.0, own }
        } else if !counts.is_empty() {
            Delays::Steps { step, counts }
        } else if !own.is_empty() {
            Delays::Each { travel: 0.0, own }
        } else {
            Delays::Same(same)
        }
    }
}

impl Open<'_> {
    #[inline]
    pub(super) fn set(&mut self, synapse: usize, delay: f64) {
        let Some(count) = self.counts.get_mut(synapse) else {
            *self.own.get_mut(synapse).unwrap_or(self.same) = delay;
            return;
        };
        match u16::try_from((delay * self.steps_per_ms + 0.5) as u32) {
            Ok(steps) => *count = steps,
            Err(_) => self.long.push((synapse, delay)),
        }
    }
}
