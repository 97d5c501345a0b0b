//! Reads the states of the probed neurons of one group, between its events.

use super::Workspace;
use super::circuit::Circuit;
use crate::engine::queue::earlier;
use crate::engine::record::SampleEntry;
use crate::sink::probe::{Grid, Site, Tap};

pub(super) struct Sampler {
    readings: Vec<Reading>,
    next_time: f64,
}

/// The part of a tap that lies in this group.
struct Reading {
    member: usize,
    /// Counted from the first of the slice.
    neurons: Vec<usize>,
    grid: Grid,
    next_time: f64,
    /// The rows of this window so far.
    entry: SampleEntry,
    states: Vec<f64>,
}

impl Sampler {
    /// For the samples from `now` on, if any of the `taps` has neurons here. They are sorted by module.
    pub(super) fn new(taps: &[Tap], circuit: &Circuit, now: f64) -> Option<Self> {
        let mut readings = Vec::new();
        for member in 0..circuit.member_count() {
            let (module, own) =
                (circuit.population(member).module(), circuit.population(member).neurons());
            let first = taps.partition_point(|tap| tap.module < module);
            let places = (first..taps.len()).take_while(|&place| taps[place].module == module);
            for place in places.filter(|&place| taps[place].site == Site::Neurons) {
                let (probed, grid) = (taps[place].indices.iter(), taps[place].grid());
                let first_column = probed.clone().take_while(|&it| it < own.start).count() as u32;
                let neurons: Vec<_> =
                    probed.filter(|it| own.contains(it)).map(|it| it - own.start).collect();
                let (tap, columns, first_row) = (place as u32, neurons.len(), grid.first_from(now));
                let entry = SampleEntry { tap, first_column, columns, first_row, rows: 0 };
                let (next_time, states) = (grid.time(first_row), Vec::new());
                readings.push(Reading { member, neurons, grid, next_time, entry, states });
            }
        }
        readings.retain(|reading| !reading.neurons.is_empty());
        let next_time = readings.iter().map(|reading| reading.next_time).reduce(earlier)?;
        Some(Self { readings, next_time })
    }

    #[inline(always)]
    pub(super) fn next_time(&self) -> f64 {
        self.next_time
    }

    /// Takes the samples at [`next_time`](Self::next_time), before which no events are left.
    #[inline(never)]
    pub(super) fn sample(&mut self, circuit: &Circuit) {
        let now = std::mem::replace(&mut self.next_time, f64::INFINITY);
        for Reading { member, neurons, grid, next_time, entry, states } in &mut self.readings {
            if *next_time == now {
                entry.rows += 1;
                *next_time = grid.time(entry.first_row + entry.rows as u64);
                let membranes = circuit.population(*member).membranes();
                membranes.read_states(neurons, now, circuit.firings(), states);
            }
            self.next_time = earlier(self.next_time, *next_time);
        }
    }

    /// Logs the samples of the window.
    #[inline(never)]
    pub(super) fn report(&mut self, work: &mut Workspace) {
        for Reading { entry, states, .. } in self.readings.iter_mut().filter(|it| it.entry.rows > 0)
        {
            work.count_pulses(states.len());
            work.log.note_samples(*entry, states.drain(..));
            entry.first_row += std::mem::take(&mut entry.rows) as u64;
        }
    }
}
