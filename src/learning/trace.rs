//! Traces that decay exponentially, and are read without an `exp`.
//!
//! For each time constant, time is cut into epochs. A trace keeps its value carried back to the start
//! of the epoch in which it was set. So all the synapses of one event share one factor for this epoch
//! and one for the last, and what is older has decayed by more than `exp(−128)`.

use std::cell::Cell;

use super::State;
use crate::math::exp;

/// An epoch lasts from half to all of this many time constants.
const EPOCH: f64 = 256.0;

/// The time constants whose factors are kept. Further ones are worked out for each use.
const KEPT: usize = 6;

/// Of those, the ones that are looked for within a rule's loop.
const COMMON: usize = 3;

/// A value that decays exponentially towards 0. It starts at 0.
///
/// Reading one costs a product rather than an `exp`, as long as a rule uses no more than six time
/// constants. Its bits are the same on every platform.
///
/// ```
/// use lifl::learning::{Now, Trace};
///
/// let mut trace = Trace::default();
/// trace.add(1.0, 20.0, &Now::new(100.0));
/// assert!((trace.at(&Now::new(120.0)) - (-1.0_f64).exp()).abs() < 1e-12);
/// assert_eq!(trace.last_time(), 100.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trace {
    tau: f64,
    last_time: f64,
    level: f64,
}

impl Default for Trace {
    fn default() -> Self {
        Self { tau: 0.0, last_time: f64::NEG_INFINITY, level: 0.0 }
    }
}

impl Trace {
    /// The present value.
    #[inline(always)]
    pub fn at(&self, now: &Now) -> f64 {
        self.level * now.decay(self.tau, self.last_time)
    }

    /// Adds an `amount`. The sum decays with the time constant `tau`, in ms and above 0.
    #[inline(always)]
    pub fn add(&mut self, amount: f64, tau: f64, now: &Now) {
        self.set(self.at(now) + amount, tau, now);
    }

    /// Sets the `value`, which decays with the time constant `tau`, in ms and above 0.
    #[inline(always)]
    pub fn set(&mut self, value: f64, tau: f64, now: &Now) {
        let level = if tau > 0.0 { value / now.decay(tau, now.time) } else { f64::NAN };
        *self = Self { tau, last_time: now.time, level };
    }

    /// When it was last set or added to, in ms; minus infinity if never.
    #[inline(always)]
    pub fn last_time(&self) -> f64 {
        self.last_time
    }
}

impl State for Trace {
    fn save(&self, numbers: &mut Vec<f64>) -> bool {
        [self.tau, self.last_time, self.level].save(numbers)
    }

    fn restore(numbers: &mut &[f64]) -> Option<Self> {
        let [tau, last_time, level] = State::restore(numbers)?;
        Some(Self { tau, last_time, level })
    }
}

/// The time of an event, with the decays that [`Trace`]s need for it.
#[derive(Clone, Debug)]
pub struct Now {
    time: f64,
    /// The first `known` are in use. They follow from the time alone, so they need not be saved.
    factors: [Cell<Factors>; KEPT],
    known: Cell<usize>,
}

impl Now {
    /// At `time` ms. The engine makes its own, so this is for tests of a rule's parts.
    pub fn new(time: f64) -> Self {
        let unused = Factors { tau: f64::NAN, ..Factors::default() };
        Self { time, factors: std::array::from_fn(|_| Cell::new(unused)), known: Cell::new(0) }
    }

    /// In ms.
    #[inline(always)]
    pub fn time(&self) -> f64 {
        self.time
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, time: f64) {
        if time != self.time {
            self.time = time;
            self.factors[..self.known.get()].iter_mut().for_each(|it| it.get_mut().move_to(time));
        }
    }

    /// From the start of the epoch in which the time `since` lies.
    #[inline(always)]
    fn decay(&self, tau: f64, since: f64) -> f64 {
        for kept in &self.factors[..COMMON] {
            if kept.get().tau == tau {
                return kept.get().decay(since);
            }
        }
        // A trace that was never set has no time constant.
        if tau == 0.0 { 1.0 } else { self.rare_decay(tau, since) }
    }

    #[cold]
    fn rare_decay(&self, tau: f64, since: f64) -> f64 {
        if let Some(kept) = self.factors.iter().find(|kept| kept.get().tau == tau) {
            return kept.get().decay(since);
        }
        let factors = Factors::new(tau, self.time);
        if let Some(free) = self.factors.get(self.known.get()) {
            free.set(factors);
            self.known.update(|known| known + 1);
        }
        factors.decay(since)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Factors {
    tau: f64,
    /// Of the present epoch and of the last, as are the decays since.
    starts: [f64; 2],
    decays: [f64; 2],
    /// The length of an epoch: a power of two, so that its multiples are exact.
    span: f64,
    decay_in_span: f64,
}

impl Factors {
    fn new(tau: f64, time: f64) -> Self {
        const EXPONENT: u64 = 0x7ff << 52;
        // Within these bounds no quotient with a time overflows.
        let span = f64::from_bits((EPOCH * tau).clamp(1e-280, 1e280).to_bits() & EXPONENT);
        let (starts, decay_in_span) = ([f64::NEG_INFINITY; 2], exp(-span / tau));
        let mut factors = Self { tau, starts, decays: [0.0; 2], span, decay_in_span };
        factors.move_to(time);
        factors
    }

    #[inline(always)]
    fn decay(&self, since: f64) -> f64 {
        let [recent, older] =
            [0, 1].map(|epoch| masked(since >= self.starts[epoch], self.decays[epoch]));
        // The later epoch has the larger factor, and a maximum needs no branch.
        if recent > older { recent } else { older }
    }

    #[inline]
    fn move_to(&mut self, time: f64) {
        if time - self.starts[0] >= self.span {
            let start = (time / self.span).floor() * self.span;
            self.starts = [start, start - self.span];
        }
        let decay = exp((self.starts[0] - time) / self.tau);
        self.decays = [decay, decay * self.decay_in_span];
    }
}

/// `value` or 0, without a branch.
#[inline(always)]
pub(crate) fn masked(keep: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() & u64::from(keep).wrapping_neg())
}
