//! Generators from closures and iterators.

use super::{Generator, Spike};
use crate::SeededRng;

struct FromFn<F> {
    name: &'static str,
    sources: usize,
    next: F,
}

impl<F: FnMut(&mut SeededRng) -> Option<Spike> + Send + 'static> Generator for FromFn<F> {
    fn sources(&self) -> usize {
        self.sources
    }

    fn next_spike(&mut self, rng: &mut SeededRng) -> Option<Spike> {
        (self.next)(rng)
    }

    fn name(&self) -> &str {
        self.name
    }
}

/// A generator with this many `sources`, whose spikes a closure gives in time order.
///
/// ```
/// use lifl::stimulus::{Spike, from_fn};
///
/// let mut time = 0.0;
/// let dead_time_poisson = from_fn(1, move |rng| {
///     time += 2.0 + 20.0 * rng.exponential();
///     Some(Spike::new(time, 0))
/// });
/// ```
pub fn from_fn<F>(sources: usize, next: F) -> impl Generator
where
    F: FnMut(&mut SeededRng) -> Option<Spike> + Send + 'static,
{
    FromFn { name: "closure", sources, next }
}

/// A generator with this many `sources`, whose spikes an iterator gives in time order, as
/// [`Spike`]s or as (time in ms, source).
///
/// ```
/// let slowing = lifl::stimulus::from_iter(1, (1..).map(|i| (f64::from(i).powi(2), 0)));
/// ```
pub fn from_iter<I>(sources: usize, spikes: I) -> impl Generator
where
    I: IntoIterator<Item: Into<Spike>, IntoIter: Send> + 'static,
{
    let mut spikes = spikes.into_iter();
    let next = move |_: &mut SeededRng| spikes.next().map(Into::into);
    FromFn { name: "iterator", sources, next }
}
