//! The times of a probe's samples.

use crate::parameter::{earliest_equal, latest_equal};

/// The multiples of an interval, as a user would write them: the third of 0.1 is 0.3, which
/// 3 × 0.1 is not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    /// The interval is their quotient. It is in whole ns if it can be, so that only the division
    /// rounds.
    ticks: f64,
    ticks_per_ms: f64,
}

impl Grid {
    pub(crate) fn new(interval: f64) -> Self {
        let nanoseconds = (interval * 1e6).round();
        match (earliest_equal(interval)..=latest_equal(interval)).contains(&(nanoseconds / 1e6)) {
            true => Self { ticks: nanoseconds, ticks_per_ms: 1e6 },
            false => Self { ticks: interval, ticks_per_ms: 1.0 },
        }
    }

    /// That of the sample with this `number`, in ms.
    #[inline]
    pub(crate) fn time(self, number: u64) -> f64 {
        number as i64 as f64 * self.ticks / self.ticks_per_ms
    }

    /// The number of the first sample at `time` or later.
    pub(crate) fn first_from(self, time: f64) -> u64 {
        let mut number = ((time / self.time(1)) as u64).saturating_sub(1);
        while self.time(number) < time {
            number += 1;
        }
        number
    }
}

#[cfg(test)]
mod tests {
    use super::Grid;

    #[test]
    fn each_time_finds_its_own_number_even_at_the_end_of_time() {
        let mut rng = crate::SeededRng::new(1);
        for interval in [0.001, 0.1, 0.3, 0.1 + 0.2, 1.0 / 3.0, 0.001_234_5, 7.0, 1e12] {
            let grid = Grid::new(interval);
            for _ in 0..10_000 {
                let number = (1e12f64.powf(rng.uniform()) / interval) as u64;
                let time = grid.time(number);
                assert_eq!(grid.first_from(time), number, "{interval}");
                assert_eq!(grid.first_from(time.next_up()), number + 1, "{interval}");
            }
        }
    }
}
