//! One neuron, stepped by hand.

use super::{Motion, Neuron};
use crate::parameter::{self, LAST_TIME, ParameterError};

/// In one call. A strong bias could otherwise fill the memory.
const MOST_SPIKES: usize = 10_000_000;

/// One [`Neuron`] with its state and a clock, to be stepped by hand without a network.
///
/// ```
/// use lifl::{Cell, Neuron};
///
/// let mut cell = Cell::new(Neuron::new())?;
/// cell.advance_to(10.0)?;
/// cell.pulse(1.25)?;
/// assert_eq!(cell.next_spike(), Some(14.0));
/// assert_eq!(cell.advance_to(20.0)?, [14.0]);
/// # Ok::<(), lifl::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cell {
    neuron: Neuron,
    time: f64,
    phase: Phase,
    /// If pulses are summed: the phase before those of this instant, and their sum.
    instant: Option<(Phase, f64)>,
}

#[derive(Clone, Copy, Debug)]
enum Phase {
    /// With no firing set, though a bias may bring one about.
    Passive {
        state: f64,
        since: f64,
    },
    Active {
        fires_at: f64,
    },
    Fired {
        onset: f64,
        spikes: usize,
    },
}

impl Cell {
    /// A neuron at rest at time 0.
    ///
    /// # Errors
    /// If a parameter of `neuron` is out of range.
    pub fn new(neuron: Neuron) -> Result<Self, ParameterError> {
        neuron.check()?;
        let phase = Phase::Passive { state: 0.0, since: 0.0 };
        Ok(Self { neuron, time: 0.0, phase, instant: None })
    }

    /// The time on the cell's clock, in ms.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The state `S` at this time.
    pub fn state(&self) -> f64 {
        let (neuron, motion) = (&self.neuron, Motion::new(&self.neuron));
        let (state, since) = match self.phase {
            Phase::Active { fires_at } if neuron.is_plain() => {
                return neuron.rising_state(fires_at - self.time);
            }
            Phase::Active { fires_at } => return motion.rising_state(fires_at - self.time),
            Phase::Passive { state, since } => (state, since),
            Phase::Fired { onset, .. } => (neuron.reset, neuron.release_time(onset).min(self.time)),
        };
        match neuron.is_plain() {
            true => neuron.decay.over(self.time - since).apply(state, 0.0),
            false => motion.state_at(state, since, self.time),
        }
    }

    /// When the next spike comes if no pulse intervenes, in ms.
    pub fn next_spike(&self) -> Option<f64> {
        let (neuron, motion) = (&self.neuron, Motion::new(&self.neuron));
        let time = match self.phase {
            Phase::Passive { state, since } => motion.firing_time(state, since),
            Phase::Active { fires_at } => fires_at,
            Phase::Fired { onset, spikes } if spikes < neuron.burst_spikes => {
                neuron.spike_time(onset, spikes)
            }
            Phase::Fired { onset, .. } => {
                motion.firing_time(neuron.reset, neuron.release_time(onset))
            }
        };
        Some(time).filter(|time| time.is_finite())
    }

    /// Moves the clock to `time` ms, and gives the times of the spikes up to and at it.
    ///
    /// # Errors
    /// If `time` lies before the clock, or more than ten million spikes ahead of it.
    pub fn advance_to(&mut self, time: f64) -> Result<Vec<f64>, ParameterError> {
        parameter::within("time (ms)", time, self.time..=LAST_TIME)?;
        let (mut cell, mut times) = (self.clone(), Vec::new());
        while let Some(spike) = cell.next_spike().filter(|&spike| spike <= time) {
            if times.len() == MOST_SPIKES {
                let allowed = format!("before {spike:?}, by when it has {MOST_SPIKES} spikes");
                return Err(ParameterError::new("time (ms)", time, allowed));
            }
            times.push(spike);
            cell.phase = match cell.phase {
                Phase::Fired { onset, spikes } if spikes < cell.neuron.burst_spikes => {
                    Phase::Fired { onset, spikes: spikes + 1 }
                }
                _ => Phase::Fired { onset: spike, spikes: 1 },
            };
        }
        let instant = cell.instant.filter(|_| time == cell.time && times.is_empty());
        *self = Self { time, instant, ..cell };
        Ok(times)
    }

    /// Adds `step` to the state now. Gives `false` if the neuron ignored it, being refractory or
    /// due to fire.
    ///
    /// If the neuron [sums simultaneous pulses](Neuron::sum_simultaneous), the steps act as one
    /// until the clock moves or a spike is given.
    ///
    /// # Errors
    /// If `step` is not finite.
    pub fn pulse(&mut self, mut step: f64) -> Result<bool, ParameterError> {
        parameter::signed("step", step)?;
        if self.neuron.sum_simultaneous {
            let (before, sum) = self.instant.get_or_insert((self.phase, 0.0));
            *sum += step;
            (self.phase, step) = (*before, *sum);
        }
        let is_refractory = matches!(self.phase, Phase::Fired { onset, .. } if self.time < self.neuron.recovery_time(onset));
        let ignored = is_refractory || self.next_spike().is_some_and(|spike| spike <= self.time);
        if !ignored {
            let state = (self.state() + step).max(self.neuron.floor);
            self.phase = match self.neuron.latency(state) {
                Some(latency) => Phase::Active { fires_at: self.time + latency },
                None => Phase::Passive { state, since: self.time },
            };
        }
        Ok(!ignored)
    }
}
