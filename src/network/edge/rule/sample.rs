//! Chooses some of many numbers, in time and memory that follow how many are chosen.

use crate::random::SeededRng;

#[derive(Default)]
pub(super) struct Sampler {
    chosen: Vec<u64>,
    marks: Vec<u64>,
}

impl Sampler {
    /// A uniform choice of `count` numbers below `bound`. They ascend unless they may repeat.
    pub(super) fn choose(
        &mut self,
        count: usize,
        bound: u64,
        repeats: bool,
        rng: &mut SeededRng,
    ) -> &[u64] {
        self.chosen.clear();
        if repeats {
            self.chosen.extend((0..count).map(|_| rng.below_u64(bound)));
        } else if bound / 256 < count as u64 {
            self.choose_densely(count as u64, bound, rng);
        } else {
            while self.chosen.len() < count {
                self.chosen.extend((self.chosen.len()..count).map(|_| rng.below_u64(bound)));
                self.chosen.sort_unstable();
                self.chosen.dedup();
            }
        }
        &self.chosen
    }

    /// As [`choose`](Self::choose), always in ascending order.
    pub(super) fn choose_sorted(
        &mut self,
        count: usize,
        bound: u64,
        repeats: bool,
        rng: &mut SeededRng,
    ) -> &[u64] {
        self.choose(count, bound, repeats, rng);
        if repeats {
            self.chosen.sort_unstable();
        }
        &self.chosen
    }

    /// Floyd's method on a bit for each number. It marks those left out if they are fewer.
    fn choose_densely(&mut self, count: u64, bound: u64, rng: &mut SeededRng) {
        let marked = count.min(bound - count);
        self.marks.clear();
        self.marks.resize(bound.div_ceil(64) as usize, 0);
        for last in bound - marked..bound {
            let drawn = rng.below_u64(last + 1);
            let is_taken = self.marks[(drawn / 64) as usize] >> (drawn % 64) & 1 == 1;
            let number = if is_taken { last } else { drawn };
            self.marks[(number / 64) as usize] |= 1 << (number % 64);
        }
        for (&marks, first) in self.marks.iter().zip((0..).step_by(64)) {
            let mut bits = if marked == count { marks } else { !marks };
            while bits != 0 {
                self.chosen.push(first + u64::from(bits.trailing_zeros()));
                bits &= bits - 1;
            }
        }
        // The last word reaches past the bound.
        self.chosen.truncate(count as usize);
    }
}
