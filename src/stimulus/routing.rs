//! Which neurons each external source reaches.

use std::ops::Range;

use crate::SeededRng;
use crate::digest::Digest;
use crate::network::indices::{Indices, Row};
use crate::network::rows::Rows;
use crate::parameter::{self, Checked, ParameterError};

/// Which neurons of its module each source of a [`Stimulus`](crate::Stimulus) reaches.
///
/// ```
/// use lifl::stimulus::{Poisson, Routing};
/// use lifl::{ModuleId, Stimulus};
///
/// // Source 0 reaches neurons 3 and 4, and source 1 reaches neuron 7.
/// let routing = Routing::Listed(vec![vec![3, 4], vec![7]]);
/// let input = Stimulus::new(ModuleId::new(0), Poisson::new(2, 20.0)).routing(routing);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Routing {
    /// Every neuron.
    #[default]
    All,
    /// One each in turn: source `i` reaches neuron `i mod n`.
    OneEach,
    /// A fixed random set of this many distinct neurons.
    Random(usize),
    /// This many evenly spaced neurons, `(i + j·stride) mod n`, with one random stride. With `n`
    /// sources, every neuron is reached by the same number of them. FNS routes its input so.
    Strided(usize),
    /// The neurons in the list for that source, in order.
    Listed(Vec<Vec<usize>>),
}

impl Routing {
    pub(super) fn check(&self, sources: usize, neurons: usize) -> Checked {
        match self {
            Self::All | Self::OneEach => {}
            Self::Random(count) => parameter::count("targets per source", *count, 0..=neurons)?,
            Self::Strided(count) => {
                parameter::count("targets per source", *count, 0..=neurons.max(1 << 20))?;
            }
            Self::Listed(lists) if lists.len() != sources => {
                let allowed = format!("{sources}, one for each source");
                return Err(ParameterError::new("number of target lists", lists.len(), allowed));
            }
            Self::Listed(lists) => {
                for (source, list) in lists.iter().enumerate() {
                    list.iter()
                        .try_for_each(|&neuron| parameter::index("target neuron", neuron, neurons))
                        .map_err(|error| error.of(format_args!("source {source}")))?;
                }
            }
        }
        let stored = usize::try_from(self.stored_targets(sources)).unwrap_or(usize::MAX);
        parameter::count("number of targets of all sources", stored, 0..=u32::MAX as usize)
    }

    pub(super) fn stored_targets(&self, sources: usize) -> u64 {
        match self {
            Self::All | Self::OneEach | Self::Strided(_) => 0,
            Self::Random(count) => (sources as u64).saturating_mul(*count as u64),
            Self::Listed(lists) => lists.iter().map(|list| list.len() as u64).sum(),
        }
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        match self {
            Self::All => digest.counts(&[0]),
            Self::OneEach => digest.counts(&[1]),
            Self::Random(count) => digest.counts(&[2, *count]),
            Self::Strided(count) => digest.counts(&[3, *count]),
            Self::Listed(lists) => {
                lists.iter().fold(digest.counts(&[4]), |digest, list| digest.counts(list))
            }
        };
    }
}

/// A [`Routing`] with its draws made. A clone shares the stored routes.
#[derive(Clone)]
pub(crate) struct Router {
    neurons: usize,
    plan: Plan,
}

#[derive(Clone)]
enum Plan {
    All,
    OneEach,
    Strided { offsets: Vec<u32>, row: Vec<u32> },
    Stored(Rows),
}

/// The targets of one or more consecutive sources.
#[derive(Clone, Copy)]
pub(crate) struct Route<'a> {
    pub(crate) row: Row<'a>,
    pub(crate) distinct: bool,
    /// How many sources it serves: one, or one for each target.
    pub(crate) sources: usize,
}

impl Router {
    pub(super) fn new(
        routing: &Routing,
        sources: usize,
        neurons: usize,
        rng: &mut SeededRng,
    ) -> Self {
        let plan = match *routing {
            Routing::All => Plan::All,
            Routing::OneEach | Routing::Strided(1) => Plan::OneEach,
            Routing::Strided(count) => {
                Plan::Strided { offsets: strided_offsets(count, neurons, rng), row: vec![0; count] }
            }
            Routing::Random(count) => {
                let mut pool: Vec<u32> = (0..neurons as u32).collect();
                Plan::Stored(Rows::even(sources, count, (neurons, false), |_, row| {
                    rng.shuffle_front(&mut pool, count);
                    row.copy_from_slice(&pool[..count]);
                }))
            }
            Routing::Listed(ref lists) => {
                let (mut starts, mut all) = (vec![0], Vec::new());
                for list in lists {
                    all.extend(list.iter().map(|&neuron| neuron as u32));
                    starts.push(all.len() as u32);
                }
                Plan::Stored(Rows::listed(starts, Indices::of(all.into_iter(), neurons), neurons))
            }
        };
        Self { neurons, plan }
    }

    /// Whether source `i` reaches neuron `i mod n`, and no other.
    #[inline]
    pub(crate) fn is_one_each(&self) -> bool {
        matches!(self.plan, Plan::OneEach)
    }

    /// The route of as many of the first `sources` as can share one.
    #[inline]
    pub(crate) fn route(&mut self, sources: Range<usize>) -> Route<'_> {
        let neurons = self.neurons;
        let own_neuron =
            || if sources.start < neurons { sources.start } else { sources.start % neurons };
        let single = |row, distinct| Route { row, distinct, sources: 1 };
        match &mut self.plan {
            Plan::All => single(Row::Span { first: 0, len: neurons }, true),
            Plan::OneEach => {
                let first = own_neuron();
                let len = sources.len().min(neurons - first);
                Route { row: Row::Span { first, len }, distinct: true, sources: len }
            }
            Plan::Strided { offsets, row } => {
                let first = own_neuron() as u32;
                let room = neurons as u32 - first;
                for (target, &offset) in row.iter_mut().zip(&*offsets) {
                    *target = if offset < room { first + offset } else { offset - room };
                }
                single(Row::Wide(row), offsets.len() <= neurons)
            }
            Plan::Stored(rows) => single(rows.row(sources.start), rows.is_distinct()),
        }
    }
}

/// Multiples of a random stride, modulo `neurons`, that repeat only once all neurons are used.
fn strided_offsets(count: usize, neurons: usize, rng: &mut SeededRng) -> Vec<u32> {
    loop {
        let stride = 1 + rng.below(neurons - 1) as u64;
        let offsets: Vec<u32> =
            (0..count as u64).map(|j| (j * stride % neurons as u64) as u32).collect();
        if offsets.iter().take(neurons).skip(1).all(|&offset| offset != 0) {
            return offsets;
        }
    }
}
