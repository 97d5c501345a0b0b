//! One neuron, stepped by hand.

use super::Neuron;
use crate::parameter::{self, LAST_TIME, ParameterError};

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
}

#[derive(Clone, Copy, Debug)]
enum Phase {
    Passive { state: f64, since: f64 },
    Active { fires_at: f64 },
    Fired { onset: f64, spikes: usize },
}

impl Cell {
    /// A neuron at rest at time 0.
    ///
    /// # Errors
    /// If a parameter of `neuron` is out of range.
    pub fn new(neuron: Neuron) -> Result<Self, ParameterError> {
        neuron.check()?;
        Ok(Self { neuron, time: 0.0, phase: Phase::Passive { state: 0.0, since: 0.0 } })
    }

    /// The time on the cell's clock, in ms.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The state `S` at this time.
    pub fn state(&self) -> f64 {
        match self.phase {
            Phase::Passive { state, since } => {
                self.neuron.decay.over(self.time - since).apply(state)
            }
            Phase::Active { fires_at } => self.neuron.rising_state(fires_at - self.time),
            Phase::Fired { .. } => 0.0,
        }
    }

    /// When the next spike comes if no pulse intervenes, in ms.
    pub fn next_spike(&self) -> Option<f64> {
        match self.phase {
            Phase::Passive { .. } => None,
            Phase::Active { fires_at } => Some(fires_at),
            Phase::Fired { onset, spikes } => {
                (spikes < self.neuron.burst_spikes).then(|| self.neuron.spike_time(onset, spikes))
            }
        }
    }

    /// Moves the clock to `time` ms, and gives the times of the spikes up to and at it.
    ///
    /// # Errors
    /// If `time` lies before the clock.
    pub fn advance_to(&mut self, time: f64) -> Result<Vec<f64>, ParameterError> {
        parameter::within("time (ms)", time, self.time..=LAST_TIME)?;
        self.time = time;
        let mut times = Vec::new();
        while let Some(spike) = self.next_spike().filter(|&spike| spike <= time) {
            times.push(spike);
            self.phase = match self.phase {
                Phase::Fired { onset, spikes } => Phase::Fired { onset, spikes: spikes + 1 },
                _ => Phase::Fired { onset: spike, spikes: 1 },
            };
        }
        Ok(times)
    }

    /// Adds `step` to the state now. Gives `false` if the neuron ignored it, being refractory or
    /// due to fire.
    ///
    /// # Errors
    /// If `step` is not finite.
    pub fn pulse(&mut self, step: f64) -> Result<bool, ParameterError> {
        parameter::signed("step", step)?;
        let ignored = match self.phase {
            Phase::Passive { .. } => false,
            Phase::Active { fires_at } => fires_at <= self.time,
            Phase::Fired { onset, .. } => self.time < self.neuron.recovery_time(onset),
        };
        if !ignored {
            let state = (self.state() + step).max(0.0);
            self.phase = match self.neuron.latency(state) {
                Some(latency) => Phase::Active { fires_at: self.time + latency },
                None => Phase::Passive { state, since: self.time },
            };
        }
        Ok(!ignored)
    }
}
