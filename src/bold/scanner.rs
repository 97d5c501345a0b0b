//! Turns batches into volumes.
//!
//! The steps of the integration lie on a fixed grid, so no value depends on where a run is cut.

use super::balloon::{Balloon, LONGEST_STEP};
use super::{Drive, Scan};
use crate::sink::state::{MISFIT, StateReader, StateWriter};
use crate::sink::{Batch, Interest, SinkError};
use crate::{ModuleId, sink};

#[derive(Clone, Debug)]
pub(super) struct Scanner {
    pub(super) scan: Scan,
    steps_per_volume: u64,
    /// In ascending order, from the first batch.
    pub(super) modules: Vec<ModuleId>,
    regions: Vec<Region>,
    /// The number of the open step, counted from time 0.
    step: u64,
    /// The end of the last batch, in ms.
    heard_until: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Region {
    neurons: f64,
    /// The spikes or the signal of the open step so far.
    activity: f64,
    balloon: Balloon,
}

/// Takes the time of a volume, and its value for each module.
pub(super) type Emit<'a> = &'a mut dyn FnMut(f64, &mut dyn Iterator<Item = f64>);

impl Scanner {
    pub(super) fn new(scan: Scan) -> Self {
        let steps_per_volume = (scan.repetition_time / LONGEST_STEP).ceil() as u64;
        Self {
            scan,
            steps_per_volume,
            modules: vec![],
            regions: vec![],
            step: 0,
            heard_until: None,
        }
    }

    pub(super) fn interest(&self) -> Interest {
        match self.scan.drive {
            Drive::Rate => Interest::FIRINGS,
            Drive::Signal => Interest::SIGNAL,
        }
    }

    /// Finds the modules in the first batch, and checks that a later one follows on. Gives whether
    /// this is the first.
    pub(super) fn meet(&mut self, batch: &Batch<'_>) -> Result<bool, SinkError> {
        match self.heard_until {
            Some(time) if time == batch.start() => return Ok(false),
            Some(time) => {
                let start = batch.start();
                return Err(format!(
                    "BOLD was recorded until {time} ms, and cannot go on at {start} ms"
                )
                .into());
            }
            None => {}
        }
        let kind = match self.scan.drive {
            Drive::Rate => sink::interest::Kind::Firings,
            Drive::Signal => sink::interest::Kind::Signal,
        };
        let modules = batch.network().outline().modules();
        for module in modules.filter(|module| batch.interest.of(kind).contains(module.id())) {
            let neurons = module.size() as f64;
            self.modules.push(module.id());
            self.regions.push(Region { neurons, activity: 0.0, balloon: Balloon::AT_REST });
        }
        self.step = ((batch.start() / self.step_length()) as u64).saturating_sub(1);
        while self.step_end() <= batch.start() {
            self.step += 1;
        }
        Ok(true)
    }

    /// Takes a batch that has been [met](Self::meet).
    pub(super) fn scan(&mut self, batch: &Batch<'_>, emit: Emit<'_>) -> Result<(), SinkError> {
        self.heard_until = Some(batch.end());
        match self.scan.drive {
            Drive::Rate => {
                for firing in batch.firings() {
                    self.close_steps_until(firing.time, emit);
                    self.add(firing.module, 1.0)?;
                }
                self.close_steps_until(batch.end(), emit);
            }
            Drive::Signal => {
                let width = batch.signal_bin();
                for bin in batch.signal() {
                    // Each step gets its part of the bin. An end that rounding has missed is met.
                    let (mut from, end) = (bin.time(), bin.time() + width);
                    let slack = 4.0 * f64::EPSILON * end;
                    self.close_steps_until(from + slack, emit);
                    while from + slack < end {
                        let until = end.min(self.step_end());
                        let part = (until - from) / width;
                        bin.values().try_for_each(|(module, sum)| self.add(module, part * sum))?;
                        self.close_steps_until(until + slack, emit);
                        from = until;
                    }
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, module: ModuleId, activity: f64) -> Result<(), SinkError> {
        let is_in_place = self.modules.get(module.index()) == Some(&module);
        let place =
            if is_in_place { Ok(module.index()) } else { self.modules.binary_search(&module) };
        let place = place.map_err(|_| "the BOLD sink was first used on other modules")?;
        self.regions[place].activity += activity;
        Ok(())
    }

    fn close_steps_until(&mut self, time: f64, emit: Emit<'_>) {
        while self.step_end() <= time {
            let (seconds, gain) = (self.step_length() / 1e3, self.scan.gain_in_force());
            for Region { neurons, activity, balloon } in &mut self.regions {
                balloon.advance(gain * std::mem::take(activity) / (*neurons * seconds), seconds);
            }
            if (self.step + 1).is_multiple_of(self.steps_per_volume) {
                emit(self.step_end(), &mut self.regions.iter().map(|region| region.balloon.bold()));
            }
            self.step += 1;
        }
    }

    fn step_length(&self) -> f64 {
        self.scan.repetition_time / self.steps_per_volume as f64
    }

    /// Exactly a multiple of the repetition time where a volume is due.
    fn step_end(&self) -> f64 {
        let (steps, per_volume) = (self.step + 1, self.steps_per_volume);
        (steps / per_volume) as f64 * self.scan.repetition_time
            + (steps % per_volume) as f64 * self.step_length()
    }

    fn settings(&self) -> [f64; 3] {
        [self.scan.repetition_time, self.scan.gain_in_force(), f64::from(self.scan.drive as u8)]
    }

    pub(super) fn save(&self, state: &mut StateWriter) {
        state.floats(&self.settings());
        state.floats(self.heard_until.as_slice());
        state.word(self.step);
        state.words(self.modules.iter().map(|module| module.index() as u64));
        for Region { neurons, activity, balloon } in &self.regions {
            state.floats(&[&[*neurons, *activity], &balloon.0[..]].concat());
        }
    }

    pub(super) fn restore(&mut self, state: &mut StateReader<'_>) -> Result<(), SinkError> {
        if state.floats()? != self.settings() {
            return Err("BOLD was recorded with another repetition time, drive or gain".into());
        }
        self.heard_until = state.floats()?.pop();
        self.step = state.word()?;
        self.modules = state.words()?.map(|index| ModuleId::new(index as usize)).collect();
        self.regions.clear();
        for _ in &self.modules {
            let values: [f64; 6] = state.floats()?.try_into().map_err(|_| MISFIT)?;
            let [neurons, activity, balloon @ ..] = values;
            self.regions.push(Region { neurons, activity, balloon: Balloon(balloon) });
        }
        Ok(())
    }
}
