//! Neurons that add up the pulses of an instant before the floor and the threshold apply.

use super::Population;
use super::burnings::{self, Origin};
use crate::engine::dynamics::{Progress, Volley, VolleyWeights};
use crate::engine::queue::FiringQueue;
use crate::engine::record::Log;
use crate::network::indices::Row;

/// It numbers the neurons from the first of the slice.
pub(super) struct Sums {
    /// For each neuron.
    steps: Vec<f64>,
    /// The neurons whose steps may not be 0.
    touched: Vec<u32>,
    /// Where the burnings of the summed pulses lie in the log.
    burnings: Vec<usize>,
    /// Whether both classes sum.
    holds_for_all: bool,
    /// Whether pulses have come since the sums last acted.
    is_open: bool,
}

impl Sums {
    pub(super) fn new(neurons: usize, holds_for_all: bool) -> Self {
        Self {
            steps: vec![0.0; neurons],
            touched: Vec::new(),
            burnings: Vec::new(),
            holds_for_all,
            is_open: false,
        }
    }

    pub(super) fn holds_for_all(&self) -> bool {
        self.holds_for_all
    }

    #[inline(always)]
    fn add(&mut self, neuron: usize, step: f64) {
        if self.steps[neuron] == 0.0 {
            self.touched.push(neuron as u32);
        }
        self.steps[neuron] += step;
    }
}

impl Population {
    /// Adds pulses to the sums. Neurons that do not sum take theirs at once, and may stop it by
    /// firing.
    #[inline(never)]
    pub(super) fn gather(
        &mut self,
        time: f64,
        volley: &Volley<'_>,
        origin: &dyn Fn(usize) -> Origin,
        (firings, log): (&mut FiringQueue, &mut Log),
    ) -> Progress {
        let mut progress = Progress { taken: 0, foreign: 0, fired: false };
        let Self { sums: Some(sums), membranes, module, recording, .. } = self else {
            return progress;
        };
        if !std::mem::replace(&mut sums.is_open, true) {
            firings.open_sums(time, membranes.base());
        }
        if let (Row::Narrow(row), VolleyWeights::Same(weight)) = (volley.targets, volley.weights)
            && sums.holds_for_all
            && !recording.burnings
        {
            for &target in row {
                match membranes.own(target.into()) {
                    Some(neuron) => sums.add(neuron, volley.amplitude * weight),
                    None => progress.foreign += 1,
                }
            }
            progress.taken = row.len();
        }
        while progress.taken < volley.len() && !progress.fired {
            let position = progress.taken;
            progress.taken += 1;
            let Some(neuron) = membranes.own(volley.targets.get(position)) else {
                progress.foreign += 1;
                continue;
            };
            let step = volley.step(position);
            if sums.holds_for_all || membranes.neuron(neuron).sum_simultaneous {
                sums.add(neuron, step);
                if recording.burnings {
                    sums.burnings.push(log.burnings.len());
                    burnings::note(*module, time, volley, position, origin(position), log);
                }
            } else if recording.burnings {
                let (pulse, origin) = (volley.part(position..position + 1), |_| origin(position));
                progress.fired =
                    burnings::record(membranes, *module, time, &pulse, &origin, (firings, log))
                        .fired;
            } else {
                progress.fired = membranes.receive(neuron, step, firings) <= time;
            }
        }
        progress
    }

    /// Lets the sums of the instant act. All the burnings of a neuron show its states before and
    /// after the whole sum.
    pub(in crate::engine) fn settle_sums(&mut self, firings: &mut FiringQueue, log: &mut Log) {
        let Self { sums: Some(sums), membranes, neurons, .. } = self else { return };
        sums.is_open = false;
        for &index in &sums.burnings {
            let (burning, neuron) =
                (&log.burnings[index], log.burnings[index].neuron - neurons.start);
            log.burnings[index] =
                burnings::with_states(*burning, membranes, neuron, sums.steps[neuron], firings);
        }
        for neuron in sums.touched.drain(..).map(|neuron| neuron as usize) {
            let step = std::mem::take(&mut sums.steps[neuron]);
            if step != 0.0 {
                membranes.receive(neuron, step, firings);
            }
        }
        for index in sums.burnings.drain(..) {
            let burning = &mut log.burnings[index];
            let firing = membranes.firing_time(burning.neuron - neurons.start, firings);
            burning.fires_at = firing.filter(|_| !burning.refractory);
        }
    }
}
