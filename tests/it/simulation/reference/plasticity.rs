//! The learning rules, worked out from the whole history of a synapse rather than from traces.

use super::Variant;

/// Those of the synapses from one class of senders.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules {
    pub(crate) learning: Option<Learning>,
    pub(crate) short_term: Option<Resources>,
}

/// What an edge has in place of its receiver's rules.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overrides {
    pub(crate) learning: Option<Option<Learning>>,
    pub(crate) short_term: Option<Option<Resources>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Learning {
    Stdp(Pairs),
    /// A user's rule. A spike adds `eta` for each arrival since the last spike. An arrival takes off
    /// `eta` times the trace of the spikes, and its pulse is divided by the trace of the arrivals.
    Counting {
        eta: f64,
        tau: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pairs {
    /// Of potentiation, then of depression, as are the time constants.
    pub(crate) eta: [f64; 2],
    pub(crate) tau: [f64; 2],
    pub(crate) timeout: f64,
    pub(crate) hard: bool,
    pub(crate) all: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Resources {
    pub(crate) utilisation: f64,
    pub(crate) recovery: f64,
    pub(crate) facilitation: f64,
}

/// A synapse at an event, which is the last of its `arrivals` or of its receiver's `spikes`.
pub(super) struct History<'a> {
    pub(super) now: f64,
    pub(super) arrivals: &'a [f64],
    pub(super) spikes: &'a [f64],
    pub(super) arrivals_since_spike: usize,
    pub(super) max_weight: f64,
    pub(super) variant: Variant,
}

impl Rules {
    pub(super) fn under(self, own: Overrides) -> Self {
        let learning = own.learning.unwrap_or(self.learning);
        Self { learning, short_term: own.short_term.unwrap_or(self.short_term) }
    }

    /// The factor on the pulse that has just arrived.
    pub(super) fn scale(&self, history: &History<'_>) -> f64 {
        let own = match self.learning {
            Some(Learning::Counting { tau, .. }) => history.trace(history.arrivals, tau).recip(),
            _ => 1.0,
        };
        own * self.short_term.map_or(1.0, |resources| resources.released(history))
    }
}

impl History<'_> {
    fn trace(&self, times: &[f64], tau: f64) -> f64 {
        times.iter().map(|time| ((time - self.now) / tau).exp()).sum()
    }
}

impl Learning {
    /// The weight after a spike, or else after an arrival.
    pub(super) fn after(&self, weight: f64, is_spike: bool, history: &History<'_>) -> f64 {
        let change = match *self {
            Self::Stdp(pairs) => pairs.change(weight, is_spike, history),
            Self::Counting { eta, .. } if is_spike => eta * history.arrivals_since_spike as f64,
            Self::Counting { eta, tau } => -eta * history.trace(history.spikes, tau),
        };
        (weight + change).clamp(0.0, history.max_weight)
    }
}

impl Pairs {
    fn change(&self, weight: f64, is_spike: bool, history: &History<'_>) -> f64 {
        let History { now, max_weight, variant, .. } = *history;
        let partners = if is_spike { history.arrivals } else { history.spikes };
        let all = self.all && variant != Variant::OnlyNearestPair;
        let reach = if self.all { f64::MAX } else { self.timeout * self.tau[0].max(self.tau[1]) };
        let gaps = partners.iter().rev().take(if all { usize::MAX } else { 1 }).map(|it| now - it);
        let change = |gap: f64| {
            let early = if gap == 0.0 { variant != Variant::ZeroLagDepresses } else { is_spike };
            let room = match (early, self.hard && variant != Variant::BoundsAreSoft) {
                (true, true) => max_weight,
                (false, true) => -max_weight,
                (true, false) => max_weight - weight,
                (false, false) => -weight,
            };
            let side = usize::from(!early);
            room * self.eta[side] * (-gap / self.tau[side]).exp()
        };
        gaps.filter(|&gap| gap <= reach).map(change).sum()
    }
}

impl Resources {
    /// `u·x` at the last arrival, by the recursion of Markram, Wang and Tsodyks.
    fn released(&self, history: &History<'_>) -> f64 {
        let fades = history.variant == Variant::NothingFacilitates;
        let facilitation = if fades { 0.0 } else { self.facilitation };
        let (mut u, mut x) = (self.utilisation, 1.0);
        for pair in history.arrivals.windows(2) {
            let left = |tau: f64| if tau == 0.0 { 0.0 } else { ((pair[0] - pair[1]) / tau).exp() };
            x = 1.0 + (x - x * u - 1.0) * left(self.recovery);
            u = self.utilisation + u * (1.0 - self.utilisation) * left(facilitation);
        }
        u * x
    }
}
