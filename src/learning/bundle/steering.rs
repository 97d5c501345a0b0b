//! What the user sets between runs, for each part of a bundle.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::Shelf;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Control {
    pub(crate) learns: bool,
    pub(crate) modulator: f64,
}

impl Default for Control {
    fn default() -> Self {
        Self { learns: true, modulator: 0.0 }
    }
}

pub(crate) struct Steering {
    inside: Control,
    /// (First slot, control) of each stretch of slots that differs from the one before.
    stretches: SmallVec<[(usize, Control); 1]>,
    slots: usize,
}

impl Steering {
    pub(super) fn new(slots: usize) -> Self {
        Self { inside: Control::default(), stretches: smallvec![(0, Control::default())], slots }
    }

    #[inline(always)]
    pub(super) fn inside(&self) -> Control {
        self.inside
    }

    #[inline(always)]
    pub(super) fn of_slot(&self, slot: usize) -> Control {
        match self.stretches[..] {
            [(_, common)] => common,
            _ => self.stretches[self.stretches.partition_point(|it| it.0 <= slot) - 1].1,
        }
    }

    /// The synapses inside the module all have one control.
    pub(crate) fn set(&mut self, shelf: Shelf, synapses: Range<usize>, control: Control) {
        if shelf == Shelf::Inside {
            self.inside = control;
        } else if !synapses.is_empty() {
            let Range { start, end } = synapses;
            let after = (end < self.slots).then(|| (end, self.of_slot(end)));
            let [from, to] =
                [start, end + 1].map(|bound| self.stretches.partition_point(|it| it.0 < bound));
            self.stretches.drain(from..to);
            self.stretches.insert_many(from, [(start, control)].into_iter().chain(after));
            self.stretches.dedup_by_key(|(_, it)| (it.learns, it.modulator.to_bits()));
        }
    }
}
