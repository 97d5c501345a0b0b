//! The Balloon–Windkessel model, with the usual constants of whole-brain models. Time is in s.

/// κ: the decay of the vasodilatory signal, per s.
const SIGNAL_DECAY: f64 = 0.65;
/// γ: the autoregulation of the flow, per s².
const AUTOREGULATION: f64 = 0.41;
/// τ: the time that blood takes through the vessels, in s.
const TRANSIT_TIME: f64 = 0.98;
/// α: Grubb's exponent, the stiffness of the vessels.
const STIFFNESS: f64 = 0.32;
/// ρ: the share of its oxygen that the blood gives up at rest.
const EXTRACTION: f64 = 0.34;
/// V₀: the share of the tissue that is venous blood at rest.
const RESTING_VOLUME: f64 = 0.02;

/// The model lets the flow turn negative after a strong drive ends, and then has no solution. The
/// upper bound keeps the steps stable. Real flows stay between about 0.5 and 2.
const LEAST_FLOW: f64 = 0.01;
const MOST_FLOW: f64 = 50.0;

/// In ms.
pub(super) const LONGEST_STEP: f64 = 25.0;

/// The vasodilatory signal, then the inflow, the volume and the deoxyhaemoglobin relative to rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Balloon(pub(super) [f64; 4]);

impl Balloon {
    pub(super) const AT_REST: Self = Self([0.0, 1.0, 1.0, 1.0]);

    /// One step of the classical Runge–Kutta method under a constant `drive`.
    pub(super) fn advance(&mut self, drive: f64, seconds: f64) {
        let along = |slope: [f64; 4], time: f64| {
            Self(std::array::from_fn(|place| self.0[place] + time * slope[place]))
        };
        let first = self.slope(drive);
        let second = along(first, seconds / 2.0).slope(drive);
        let third = along(second, seconds / 2.0).slope(drive);
        let fourth = along(third, seconds).slope(drive);
        let mean = |at: usize| (first[at] + 2.0 * (second[at] + third[at]) + fourth[at]) / 6.0;
        *self = along(std::array::from_fn(mean), seconds);
    }

    fn slope(self, drive: f64) -> [f64; 4] {
        let [signal, flow, volume, deoxy] = self.0;
        let inflow = flow.clamp(LEAST_FLOW, MOST_FLOW);
        let outflow = libm::exp(libm::log(volume) / STIFFNESS);
        // 1 − (1 − ρ)^(1/f), over ρ, in a form that is exactly 1 at rest.
        let kept = libm::exp(libm::log(1.0 - EXTRACTION) * (1.0 / inflow - 1.0));
        let extracted = 1.0 + (1.0 - kept) * (1.0 - EXTRACTION) / EXTRACTION;
        [
            drive - SIGNAL_DECAY * signal - AUTOREGULATION * (flow - 1.0),
            signal,
            (inflow - outflow) / TRANSIT_TIME,
            (inflow * extracted - outflow * deoxy / volume) / TRANSIT_TIME,
        ]
    }

    /// The change of the signal from rest, as a fraction.
    pub(super) fn bold(self) -> f64 {
        let [_, _, volume, deoxy] = self.0;
        let (k1, k2, k3) = (7.0 * EXTRACTION, 2.0, 2.0 * EXTRACTION - 0.2);
        RESTING_VOLUME * (k1 * (1.0 - deoxy) + k2 * (1.0 - deoxy / volume) + k3 * (1.0 - volume))
    }
}
