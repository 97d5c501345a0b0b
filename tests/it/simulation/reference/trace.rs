//! All that a run shows, and where two runs differ.

use std::fmt::Debug;

use lifl::sink::Sender;

use super::Address;

/// Rounding errors start near 1e-15, and a short run may magnify them this far.
const TOLERANCE: f64 = 1e-8;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Trace {
    pub(crate) spikes: Vec<(f64, Address)>,
    pub(crate) pulses: Vec<Pulse>,
    pub(crate) states: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    /// Module by module.
    pub(crate) signal: Vec<f64>,
    /// Spikes, delivered pulses and pulses in flight.
    pub(crate) counts: [u64; 3],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pulse {
    pub(crate) time: f64,
    pub(crate) to: Address,
    pub(crate) sender: Sender,
    pub(crate) sent_at: f64,
    pub(crate) weight: f64,
    pub(crate) amplitude: f64,
    /// Before and after.
    pub(crate) states: [f64; 2],
    pub(crate) fires_at: Option<f64>,
    pub(crate) ignored: bool,
}

impl Trace {
    /// Demands the same events in the same order, and the same numbers but for rounding.
    pub(crate) fn agrees_with(&self, other: &Self) -> Result<(), String> {
        compare("pulse", &self.pulses, &other.pulses, same_pulse)?;
        compare("spike", &self.spikes, &other.spikes, |a, b| close(a.0, b.0) && a.1 == b.1)?;
        compare("state", &self.states, &other.states, same_state)?;
        compare("weight", &self.weights, &other.weights, close)?;
        compare("signal bin", &self.signal, &other.signal, close)?;
        compare("count", &self.counts, &other.counts, |a, b| a == b)
    }
}

fn compare<T: Copy + Debug>(
    what: &str,
    ours: &[T],
    theirs: &[T],
    same: impl Fn(T, T) -> bool,
) -> Result<(), String> {
    let agreed = ours.iter().zip(theirs).take_while(|&(&a, &b)| same(a, b)).count();
    match (ours.get(agreed), theirs.get(agreed)) {
        (None, None) => Ok(()),
        (ours, theirs) => Err(format!("{what} {agreed} is\n{ours:?}, against\n{theirs:?}")),
    }
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE
}

/// A state has a pole at the firing time, but its reciprocal is as well conditioned as that time.
fn same_state(a: f64, b: f64) -> bool {
    close(a, b) || a.min(b) > 1.0 && close(a.recip(), b.recip())
}

fn same_pulse(a: Pulse, b: Pulse) -> bool {
    (a.to, a.sender, a.ignored, a.amplitude) == (b.to, b.sender, b.ignored, b.amplitude)
        && close(a.time, b.time)
        && close(a.sent_at, b.sent_at)
        && close(a.weight, b.weight)
        && same_state(a.states[0], b.states[0])
        && same_state(a.states[1], b.states[1])
        && close(a.fires_at.unwrap_or(-1.0), b.fires_at.unwrap_or(-1.0))
}
