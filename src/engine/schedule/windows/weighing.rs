//! Samples weights between windows, which end wherever a sample is due.

use crate::Engine;
use crate::engine::record::SampleEntry;
use crate::sink::probe::{Site, Tap};

pub(super) struct Weighing<'a> {
    /// Each tap of weights, with its place among all taps.
    taps: Vec<(&'a Tap, u32)>,
    /// The time of the first sample that has yet to be taken, and the next time after that.
    times: [f64; 2],
}

impl<'a> Weighing<'a> {
    /// For the samples from `now` on.
    pub(super) fn new(taps: &'a [Tap], now: f64) -> Self {
        let taps = taps.iter().zip(0..).filter(|(tap, _)| tap.site != Site::Neurons).collect();
        let mut weighing = Self { taps, times: [now; 2] };
        let first = weighing.first_from(now);
        weighing.times = [first, weighing.first_from(first.next_up())];
        weighing
    }

    fn first_from(&self, time: f64) -> f64 {
        let grids = self.taps.iter().map(|(tap, _)| tap.grid());
        grids.map(|grid| grid.time(grid.first_from(time))).fold(f64::INFINITY, f64::min)
    }

    /// A window from `now` must end by this.
    pub(super) fn latest_end(&self, now: f64) -> f64 {
        self.times[usize::from(self.times[0] == now)]
    }

    /// Logs the samples that are due at the `engine`'s time, as part of the window that starts there.
    pub(super) fn sample(&mut self, engine: &Engine) {
        let [due, next] = self.times;
        if engine.time < due {
            return;
        }
        for &(tap, place) in &self.taps {
            let number = tap.grid().first_from(due);
            if tap.grid().time(number) == due
                && let Some(weights) = tap.synapses().and_then(|it| engine.present_weights(it))
            {
                let columns = tap.indices.len();
                let entry = SampleEntry {
                    tap: place,
                    first_column: 0,
                    columns,
                    first_row: number,
                    rows: 1,
                };
                let chosen = tap.indices.iter().map(|index| weights[index].abs());
                engine.workers.own_shift().workspace.log().note_samples(entry, chosen);
            }
        }
        self.times = [next, self.first_from(next.next_up())];
    }
}
