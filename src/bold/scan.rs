//! The settings of a BOLD recording.

use std::io::Write;

use super::scanner::Scanner;
use super::{BoldCsv, BoldRecorder};
use crate::parameter::{self, Checked, ParameterError};

/// The activity that drives a module's blood flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Drive {
    /// The mean firing rate of its neurons, in Hz. The default gain is 0.01, so that 10 Hz raises
    /// the flow by a quarter.
    #[default]
    Rate,
    /// Its post-synaptic signal, as amplitude × weight for each neuron and second. It is negative
    /// where inhibition prevails. The default gain is 0.001.
    Signal,
}

/// How to record BOLD. See the [module](super) for an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Scan {
    pub(crate) repetition_time: f64,
    pub(crate) drive: Drive,
    gain: Option<f64>,
}

impl Default for Scan {
    fn default() -> Self {
        Self::new()
    }
}

impl Scan {
    /// A volume every 720 ms, as in the Human Connectome Project, driven by the rate.
    pub fn new() -> Self {
        Self { repetition_time: 720.0, drive: Drive::Rate, gain: None }
    }

    /// Sets the time between two volumes, from 1 ms. Volumes are taken at its multiples.
    pub fn repetition_time(mut self, ms: f64) -> Self {
        self.repetition_time = ms;
        self
    }

    /// Sets the activity that drives the flow.
    pub fn drive(mut self, drive: Drive) -> Self {
        self.drive = drive;
        self
    }

    /// Sets the factor from that activity to the model's input. A steady input of 0.41 doubles the
    /// flow, and the response saturates beyond that.
    pub fn gain(mut self, gain: f64) -> Self {
        self.gain = Some(gain);
        self
    }

    /// The sink that streams the volumes to `writer`.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn csv<W: Write>(self, writer: W) -> Result<BoldCsv<W>, ParameterError> {
        self.check().map(|()| BoldCsv::new(Scanner::new(self), writer))
    }

    /// The sink that keeps the volumes in memory.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn recorder(self) -> Result<BoldRecorder, ParameterError> {
        self.check().map(|()| BoldRecorder::new(Scanner::new(self)))
    }

    pub(crate) fn gain_in_force(&self) -> f64 {
        self.gain.unwrap_or(match self.drive {
            Drive::Rate => 0.01,
            Drive::Signal => 0.001,
        })
    }

    pub(crate) fn check(&self) -> Checked {
        parameter::within(
            "repetition time (ms)",
            self.repetition_time,
            1.0..=parameter::LAST_TIME,
        )?;
        parameter::positive("gain of BOLD", self.gain_in_force())
    }
}
