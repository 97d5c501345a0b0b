//! What the passing of time does to the levels: moves of the origin, and ends of refractory periods.

use super::{Membranes, REFRACTORY, individual};
use crate::engine::queue::earlier;

impl Membranes {
    /// No pulse before this moves the origin.
    #[inline(always)]
    pub(in crate::engine) fn origin_holds_until(&self) -> f64 {
        self.origin + self.span
    }

    /// The first time at which a pulse moves the origin. All slices of a module must see that pulse.
    #[inline]
    pub(in crate::engine) fn origin_expiry(&self) -> f64 {
        let mut time = self.origin_holds_until();
        while time.is_finite() && time - self.origin <= self.span {
            time = time.next_up();
        }
        time
    }

    /// The same, even if a bias that is set from the time `now` on gives the origin a shorter span.
    pub(in crate::engine) fn earliest_expiry(&self, now: f64) -> f64 {
        earlier(self.origin_expiry(), now + individual::SHORTEST_SPAN)
    }

    /// Gets ready for pulses at `time`.
    #[inline(always)]
    pub(in crate::engine) fn advance(&mut self, time: f64) {
        self.prepare(time);
        if self.has_origin {
            self.frames[0].move_to(time - self.origin);
            if !self.alike {
                self.frames[1].move_to(time - self.origin);
            }
        }
    }

    /// Ends the refractory periods that are over. The origin moves only here, so the instants at
    /// which it does depend on the model alone, and a silent module costs nothing.
    #[inline(always)]
    pub(in crate::engine) fn prepare(&mut self, time: f64) {
        self.now = time;
        if time - self.origin > self.span {
            self.move_origin();
        }
        if time >= self.next_recovery {
            self.recover(time);
        }
    }

    #[cold]
    fn move_origin(&mut self) {
        // Whether or not a pulse has come since, these get a level for the old origin.
        self.recover(self.origin_expiry().next_down());
        self.individuals.iter_mut().for_each(|individuals| individuals.move_origin(self.now));
        let leaks = self.neurons.map(|neuron| neuron.decay.over(self.now - self.origin));
        let border = self.excitatory.min(self.levels.len());
        let (excitatory, inhibitory) = self.levels.split_at_mut(border);
        for ((levels, leak), neuron) in
            [excitatory, inhibitory].into_iter().zip(leaks).zip(&self.neurons)
        {
            for level in levels {
                *level = if level.is_finite() { leak.apply(*level, neuron.floor) } else { *level };
            }
        }
        self.origin = self.now;
    }

    #[inline(never)]
    pub(super) fn recover(&mut self, time: f64) {
        if let Some(individuals) = &mut self.individuals {
            self.next_recovery = individuals.recover(time);
            return;
        }
        self.next_recovery = f64::INFINITY;
        let classes = if self.alike { 1 } else { 2 };
        for (class, queue) in self.recovering.iter_mut().enumerate().take(classes) {
            while let Some(&(end, neuron)) = queue.front() {
                if end > time {
                    self.next_recovery = earlier(self.next_recovery, end);
                    break;
                }
                self.levels[neuron as usize] =
                    self.frames[class].level(self.neurons[class].reset, end - self.origin);
                queue.pop_front();
            }
        }
    }

    /// Makes a neuron ignore pulses before `end`.
    #[inline]
    pub(super) fn silence(&mut self, neuron: usize, end: f64) {
        self.levels[neuron] = REFRACTORY;
        let queue = &mut self.recovering[self.class(neuron)];
        // Independent neurons may fire a little out of turn.
        match queue.iter().rev().take_while(|&&(other, _)| other > end).count() {
            0 => queue.push_back((end, neuron as u32)),
            later => queue.insert(queue.len() - later, (end, neuron as u32)),
        }
        self.next_recovery = earlier(self.next_recovery, end);
    }
}
