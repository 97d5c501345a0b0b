//! What the levels of a module share: the origin, and the middle of the rates of decay.
//!
//! The gain of a neuron is that of the middle rate, times a short series for its own departure from
//! it. The origin moves before that series would fail. All of this is chosen from the whole module,
//! so that each slice of it rounds alike. It decides the last bits of spikes, so it must not change.

use super::crossing::SCREENED_AHEAD;
use super::level::{Conversion, Gain, Level, Loss, REACH, larger};
use crate::engine::dynamics::membranes::frame::Frame;
use crate::engine::dynamics::{Gains, Moment};
use crate::neuron::{Motion, exp_of_any};
use crate::{Decay, Neuron, cpu};

/// The origin stays for at least so many ms, and for at most so many time constants.
pub(in crate::engine) const SHORTEST_SPAN: f64 = 2.0;
const TIME_CONSTANTS: f64 = 8.0;

/// The span of linear decays, in ms.
const LINEAR_SPAN: f64 = 32.0;

/// How many thresholds may lie between a state and its level, at the cost of 5 of its 53 bits.
const LARGEST_SHIFT: f64 = 32.0;

/// What is known of all the neurons of a module.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Survey {
    /// The lowest and the highest rate of those that decay exponentially, per ms.
    rates: Option<(f64, f64)>,
    has_crossings: bool,
}

#[derive(Clone)]
pub(in crate::engine) struct Scale {
    survey: Survey,
    /// That of an exponential decay at the middle `rate`.
    frame: Frame,
    rate: f64,
    origin: f64,
    /// In ms. It is infinite if there are no levels.
    span: f64,
    half_span: f64,
}

impl Survey {
    pub(in crate::engine) fn with(mut self, neuron: &Neuron) -> Self {
        let motion = Motion::new(neuron);
        if let Some(rate) = motion.drift().exponential_rate() {
            let (lowest, highest) = self.rates.unwrap_or((rate, rate));
            self.rates = Some((lowest.min(rate), highest.max(rate)));
        }
        Self { has_crossings: self.has_crossings || motion.crosses_by_itself(), ..self }
    }

    /// The same for neurons that have been given these `biases`.
    pub(in crate::engine) fn with_biases(self, biases: &[f64]) -> Self {
        Self { has_crossings: biases.iter().any(|&bias| bias > 0.0), ..self }
    }
}

impl Scale {
    /// Unless the module `has_levels`, all its neurons are always watched.
    pub(in crate::engine) fn new(survey: Survey, has_levels: bool, origin: f64) -> Self {
        let (rate, span) = survey.rates.map_or((0.0, LINEAR_SPAN), |(lowest, highest)| {
            let departure = ((highest - lowest) / 2.0).min(2.0 * REACH / SHORTEST_SPAN);
            let rate = lowest + departure;
            (rate, (TIME_CONSTANTS / rate).min(2.0 * REACH / departure))
        });
        let is_usable = has_levels && (SHORTEST_SPAN..f64::INFINITY).contains(&span);
        let (rate, span, half_span) =
            if is_usable { (rate, span, span / 2.0) } else { (0.0, f64::INFINITY, 0.0) };
        let frame = Frame::new(&Neuron::new().decay(Decay::Exponential(1.0))).with_rate(rate);
        Self { survey, frame, rate, origin, span, half_span }
    }

    pub(in crate::engine) fn survey(&self) -> Survey {
        self.survey
    }

    pub(in crate::engine) fn span(&self) -> f64 {
        self.span
    }

    /// Whether the bias alone may take some neuron of the module over its threshold.
    pub(in crate::engine) fn has_crossings(&self) -> bool {
        self.survey.has_crossings
    }

    #[inline(always)]
    pub(in crate::engine) fn is_exponential(&self) -> bool {
        self.rate > 0.0
    }

    /// Whether the neurons decay at more than one rate.
    #[inline(always)]
    pub(super) fn is_spread(&self) -> bool {
        self.is_exponential() && self.survey.rates.is_some_and(|(lowest, highest)| lowest < highest)
    }

    /// The level of a watched neuron with this `motion`.
    pub(super) fn level_for(&self, motion: &Motion) -> Level {
        let (drift, floor) = (motion.drift(), motion.floor());
        let (rate, shift, fits) = match drift.exponential_rate() {
            Some(rate) => {
                let fits = (rate - self.rate).abs() * self.half_span <= 1.001 * REACH;
                (rate - self.rate, drift.aim(), self.is_exponential() && fits)
            }
            None => {
                let loss = -drift.linear_slope();
                let fits = (loss * self.half_span).abs() <= LARGEST_SHIFT * motion.threshold();
                (loss, 0.0, !self.is_exponential() && floor == 0.0 && fits)
            }
        };
        if !fits || self.span == f64::INFINITY || shift.abs() > LARGEST_SHIFT * motion.threshold() {
            return Level::ALWAYS_WATCHED;
        }
        let near = motion.lowest_to_cross_in(SCREENED_AHEAD) - 1e-12 * motion.threshold();
        Level { value: f64::INFINITY, rate, floor: floor - shift, near: near - shift }
    }

    #[inline(always)]
    pub(super) fn moment(&mut self, time: f64) -> Moment {
        let gain = if self.is_exponential() { self.frame.gain_at(time - self.origin) } else { 1.0 };
        Moment { time, gain }
    }

    /// The gain of the [`moment`](Self::moment) at each of these `times` of a train.
    #[inline(always)]
    pub(super) fn gains<'a>(&mut self, gains: &'a mut Gains, times: &'a [f64]) -> &'a [f64] {
        gains.at(times, &mut self.frame, self.origin, self.span)
    }

    /// From the middle of the span to `time`.
    #[inline(always)]
    pub(super) fn offset(&self, time: f64) -> f64 {
        (time - self.origin) - self.half_span
    }

    #[inline(always)]
    pub(super) fn conversion<C: Conversion>(&self, level: &Level, moment: Moment) -> C {
        match self.is_exponential() && !self.is_spread() {
            true => C::new(moment.gain, 1.0),
            false => C::new(moment.gain, C::drift(level.rate * self.offset(moment.time))),
        }
    }

    /// Whether a pulse at this `time` would leave the origin where it is.
    pub(super) fn holds_at(&self, time: f64) -> bool {
        time - self.origin <= self.span
    }

    /// Sets the level of a neuron that has a passive `state` at a `time` before the origin expires.
    /// Near its threshold it is watched instead.
    #[inline]
    pub(super) fn store(&mut self, level: &mut Level, motion: &Motion, mut state: f64, time: f64) {
        let shift = if self.is_exponential() { Gain::shift(motion.drift()) } else { 0.0 };
        if state - shift >= level.near {
            return level.watch();
        } else if time < self.origin {
            state = motion.state_at(state, time, self.origin);
        }
        let moment = self.moment(larger(time, self.origin));
        level.value = match self.is_exponential() {
            true => self.conversion::<Gain>(level, moment).level(state - shift),
            false => self.conversion::<Loss>(level, moment).level(state),
        };
    }

    /// The state of a neuron that is not watched, at any `time` from the origin on.
    pub(super) fn state_at(&self, level: &Level, motion: &Motion, time: f64) -> f64 {
        let drift = level.rate * self.offset(time);
        let state = match self.is_exponential() {
            true => {
                Gain::shift(motion.drift())
                    + level.value * exp_of_any(-drift - self.rate * (time - self.origin))
            }
            false => level.value - drift,
        };
        larger(state, motion.floor()).min(motion.threshold().next_down())
    }

    pub(super) fn move_origin(&mut self, origin: f64, levels: &mut [Level]) {
        let (elapsed, rate) = (origin - std::mem::replace(&mut self.origin, origin), self.rate);
        if self.is_exponential() {
            cpu::with_wide_vectors(
                #[inline(always)]
                || {
                    levels
                        .iter_mut()
                        .for_each(|it| it.value *= exp_of_any(-(rate + it.rate) * elapsed))
                },
            );
        } else {
            levels.iter_mut().for_each(|it| it.value -= it.rate * elapsed);
        }
    }

    /// For levels that are about to be replaced.
    pub(super) fn set_origin(&mut self, origin: f64) {
        self.origin = origin;
    }
}
