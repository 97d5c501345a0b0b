//! A bundle for the paper's rule, whose arithmetic is fixed to the bit since the first release.

use std::ops::Range;

use super::{Bundle, Fault, Incoming, Inner, Layout, Outgoing, Shelf, Sizes, Steering, Targets};
use crate::cpu::{prefetch, prefetch_at};
#[cfg(feature = "snapshot")]
use crate::learning::State;
use crate::learning::{Stdp, masked};
use crate::stdp::{depress, potentiate};

/// How many time constants the origin of the traces may lag behind.
const REACH: f64 = 32.0;

/// If the origin would have to move more often than this, in ms, each pair gets its own `exp`.
const SHORTEST_SPAN: f64 = 16.0;

const NEVER: f64 = f64::NEG_INFINITY;

pub(in crate::learning) struct Nearest {
    rule: Bounded,
    steering: Steering,
    /// Those inside the module, in the order of its rows.
    weights: Vec<f64>,
    incoming: Incoming<Inner>,
    /// Inside a module a pulse arrives when it is sent, so a neuron's last spike is also the last
    /// arrival on each of its synapses.
    spikes: Vec<LastSpike>,
    origin: f64,
    span: f64,
    slots: Vec<Slot>,
    incoming_slots: Incoming<u32>,
}

#[derive(Clone, Copy)]
struct Bounded {
    stdp: Stdp,
    max_weight: f64,
}

/// With `exp((time − origin)/τ)` for each `τ`, so that a pair takes a product rather than an `exp`.
#[derive(Clone, Copy)]
struct LastSpike {
    time: f64,
    plus: f64,
    minus: f64,
}

#[derive(Clone, Copy)]
struct Slot {
    weight: f64,
    arrival: f64,
}

impl Nearest {
    pub(in crate::learning) const SIZES: Sizes = Sizes {
        neuron: size_of::<LastSpike>() + 2 * size_of::<u32>(),
        inside: size_of::<f64>() + size_of::<Inner>(),
        slot: size_of::<Slot>() + size_of::<u32>(),
    };

    pub(in crate::learning) fn new(stdp: Stdp, layout: Layout) -> Self {
        let Layout { neurons, max_weight, inside, slots, incoming, incoming_slots } = layout;
        Self {
            rule: Bounded { stdp, max_weight },
            steering: Steering::new(slots.len()),
            weights: inside,
            incoming,
            spikes: vec![LastSpike::NONE; neurons],
            origin: 0.0,
            span: REACH * stdp.tau_plus.min(stdp.tau_minus),
            slots: slots.into_iter().map(|weight| Slot { weight, arrival: NEVER }).collect(),
            incoming_slots,
        }
    }

    fn has_traces(&self) -> bool {
        self.span >= SHORTEST_SPAN && !self.weights.is_empty()
    }

    #[cold]
    fn move_origin(&mut self, origin: f64) {
        self.origin = origin;
        for spike in &mut self.spikes {
            *spike = LastSpike::new(spike.time, origin, &self.rule.stdp);
        }
    }

    /// Pairs the pulses of a sender's last spike with the last spikes of their targets.
    #[inline(always)]
    fn pair_row<T: Copy + Into<u32>>(&mut self, row: &Outgoing<'_>, targets: &[T], next: usize) {
        let (rule, own, traced) = (self.rule, self.spikes[row.sender], self.has_traces());
        let (scale, reach) = (rule.stdp.eta_minus / own.minus, rule.stdp.reach());
        let upcoming = self.incoming.of(next);
        let upcoming = &upcoming[upcoming.len() / 2..];
        let (weights, spikes, first) = (&mut self.weights[..], &self.spikes[..], row.first);
        for (turn, &target) in targets.iter().enumerate() {
            upcoming.get(turn / 2).inspect(|inner| prefetch_at(weights, inner.synapse as usize));
            let (post, weight) = (&spikes[target.into() as usize], &mut weights[first + turn]);
            *weight = if traced && post.time < own.time {
                let share = masked(own.time - post.time <= reach, post.minus * scale);
                depress(weight.abs(), share).copysign(*weight)
            } else {
                rule.pair(*weight, post.time - own.time)
            };
        }
        let rest = upcoming.iter().skip(targets.len() / 2);
        rest.for_each(|inner| prefetch_at(weights, inner.synapse as usize));
    }
}

impl Bundle for Nearest {
    fn on_spike(&mut self, neuron: usize, time: f64, next: usize) {
        let rule = self.rule;
        for &slot in self.incoming_slots.of(next) {
            prefetch_at(&self.slots, slot as usize);
        }
        for &slot in self.incoming_slots.of(neuron) {
            if self.steering.of_slot(slot as usize).learns {
                let slot = &mut self.slots[slot as usize];
                slot.weight = rule.pair(slot.weight, time - slot.arrival);
            }
        }
        let traced = self.has_traces();
        if traced && time - self.origin > self.span {
            self.move_origin(time);
        }
        let incoming = if self.steering.inside().learns { self.incoming.of(neuron) } else { &[] };
        let (weights, spikes) = (&mut self.weights[..], &mut self.spikes[..]);
        if !traced {
            for &Inner { synapse, sender } in incoming {
                let weight = &mut weights[synapse as usize];
                *weight = rule.pair(*weight, time - spikes[sender as usize].time);
            }
            spikes[neuron].time = time;
            return;
        }
        let own = LastSpike::new(time, self.origin, &rule.stdp);
        let (scale, reach) = (rule.stdp.eta_plus / own.plus, rule.stdp.reach());
        let upcoming = self.incoming.of(next);
        for (turn, &Inner { synapse, sender }) in incoming.iter().enumerate() {
            upcoming.get(turn / 2).inspect(|inner| prefetch_at(weights, inner.synapse as usize));
            let pre = &spikes[sender as usize];
            let share = masked(time - pre.time <= reach, pre.plus * scale);
            let weight = &mut weights[synapse as usize];
            *weight = potentiate(weight.abs(), rule.max_weight, share).copysign(*weight);
        }
        spikes[neuron] = own;
    }

    fn before_volley(&mut self, row: Outgoing<'_>, _: usize) -> &[f64] {
        &self.weights[row.first..][..row.len]
    }

    /// Pairing afterwards needs no copy of the weights.
    fn after_volley(&mut self, row: Outgoing<'_>, next: usize) {
        match row.targets {
            _ if !self.steering.inside().learns => {}
            Targets::Narrow(targets) => self.pair_row(&row, targets, next),
            Targets::Wide(targets) => self.pair_row(&row, targets, next),
        }
    }

    fn on_arrival(&mut self, slot: usize, target: usize, time: f64) -> f64 {
        let (learns, slot) = (self.steering.of_slot(slot).learns, &mut self.slots[slot]);
        let weight = slot.weight;
        slot.arrival = time;
        if learns {
            slot.weight = self.rule.pair(weight, self.spikes[target].time - time);
        }
        weight
    }

    fn on_modulator(&mut self, _: Shelf, _: Range<usize>, _: f64, _: f64) {}

    fn forget_activity(&mut self) {
        self.spikes.fill(LastSpike::NONE);
        self.slots.iter_mut().for_each(|slot| slot.arrival = NEVER);
    }

    fn steering(&mut self) -> &mut Steering {
        &mut self.steering
    }

    fn weight(&self, shelf: Shelf, synapse: usize) -> f64 {
        match shelf {
            Shelf::Inside => self.weights[synapse],
            Shelf::Edges => self.slots[synapse].weight,
        }
    }

    fn set_weight(&mut self, shelf: Shelf, synapse: usize, weight: f64) {
        match shelf {
            Shelf::Inside => self.weights[synapse] = weight,
            Shelf::Edges => self.slots[synapse].weight = weight,
        }
    }

    fn fault(&self) -> Option<&Fault> {
        None
    }

    fn prefetch_lists(&self, neuron: usize, outgoing: Range<usize>) {
        prefetch(&self.weights[outgoing]);
        prefetch(self.incoming.of(neuron));
        prefetch(self.incoming_slots.of(neuron));
    }

    fn prefetch_slot(&self, slot: usize) {
        prefetch_at(&self.slots, slot);
    }

    /// The numbers come in the order that version 1 has them in.
    #[cfg(feature = "snapshot")]
    fn save(&self, order: &[u32]) -> Option<Vec<f64>> {
        let slots = order.iter().map(|&slot| self.slots[slot as usize]);
        let numbers = std::iter::once(self.origin)
            .chain(self.weights.iter().copied())
            .chain(self.spikes.iter().map(|spike| spike.time))
            .chain(slots.flat_map(|slot| [slot.weight, slot.arrival]));
        Some(numbers.collect())
    }

    #[cfg(feature = "snapshot")]
    fn restore(&mut self, order: &[u32], numbers: &mut &[f64]) -> Option<()> {
        let origin = f64::restore(numbers)?;
        for number in self.weights.iter_mut().chain(self.spikes.iter_mut().map(|it| &mut it.time)) {
            *number = f64::restore(numbers)?;
        }
        for &slot in order {
            let (weight, arrival) = State::restore(numbers)?;
            self.slots[slot as usize] = Slot { weight, arrival };
        }
        self.move_origin(origin);
        Some(())
    }
}

impl Bounded {
    #[inline]
    fn pair(&self, weight: f64, lag: f64) -> f64 {
        self.stdp.pair_softly(weight.abs(), self.max_weight, lag).copysign(weight)
    }
}

impl LastSpike {
    const NONE: Self = Self { time: NEVER, plus: 0.0, minus: 0.0 };

    #[inline]
    fn new(time: f64, origin: f64, stdp: &Stdp) -> Self {
        let [plus, minus] =
            [stdp.tau_plus, stdp.tau_minus].map(|tau| crate::math::exp((time - origin) / tau));
        Self { time, plus, minus }
    }
}
