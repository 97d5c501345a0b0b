//! The changing weights of the synapses that end in one module.

#[cfg(feature = "snapshot")]
mod snapshot;

use std::ops::Range;

use crate::cpu::{prefetch, prefetch_at};
use crate::network::projection::Projection;
use crate::network::rows::{Rows, sort_into_rows};
use crate::stdp::{depress, potentiate};
use crate::{Module, Stdp};

/// How many time constants the origin of the traces may lag behind.
const REACH: f64 = 32.0;

/// If the origin would have to move more often than this, in ms, each pair gets its own `exp`.
const SHORTEST_SPAN: f64 = 16.0;

/// Weights carry a minus sign where the synapse is inverted.
pub(in crate::engine) struct Plasticity {
    rule: Rule,
    /// In the order of the module's rows.
    weights: Vec<f64>,
    incoming: Incoming<Inner>,
    /// Inside a module a pulse arrives when it is sent, so a neuron's last spike is also the last
    /// arrival on each of its synapses.
    traces: Vec<Trace>,
    origin: f64,
    span: f64,
    /// The synapses of the edges that end here, edge after edge, each as in its projection.
    slots: Vec<Slot>,
    /// For each slot, its place if the edges' synapses were in the order of the edges.
    places: Vec<u32>,
    incoming_slots: Incoming<u32>,
    /// Whether the weights inside the module stay as they are, and the slots whose weights do.
    frozen: bool,
    frozen_slots: Vec<Range<usize>>,
}

#[derive(Clone, Copy)]
struct Rule {
    stdp: Stdp,
    max_weight: f64,
}

/// The synapses that end in each neuron.
struct Incoming<T> {
    starts: Vec<u32>,
    synapses: Vec<T>,
}

#[derive(Clone, Copy, Default)]
struct Inner {
    synapse: u32,
    sender: u32,
}

/// A neuron's last spike, with `exp((spike − origin)/τ)` for each `τ`, so that a pair takes a
/// product rather than an `exp`.
#[derive(Clone, Copy)]
struct Trace {
    spike: f64,
    plus: f64,
    minus: f64,
}

#[derive(Clone, Copy)]
struct Slot {
    weight: f64,
    arrival: f64,
}

const NEVER: f64 = f64::NEG_INFINITY;

impl Plasticity {
    /// `edges` are those that end in the module, each with the places of its synapses in the edge.
    pub(in crate::engine) fn new(
        stdp: Stdp,
        module: &Module,
        rows: &Rows,
        weights: Vec<f64>,
        edges: &[(&Projection, Vec<u32>)],
    ) -> Self {
        let inner = rows
            .pairs(module.size)
            .zip(0..)
            .map(|((sender, target), synapse)| (target, Inner { synapse, sender: sender as u32 }));
        let count = edges.iter().map(|(_, places)| places.len()).sum();
        let (mut slots, mut places) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (projection, own) in edges {
            places.extend(own.iter().map(|place| slots.len() as u32 + place));
            let weights = (0..own.len()).map(|synapse| projection.weights().get(synapse));
            slots.extend(weights.map(|weight| Slot { weight, arrival: NEVER }));
        }
        let targets = edges.iter().flat_map(|(it, places)| it.targets(0..places.len()).iter());
        Self {
            rule: Rule { stdp, max_weight: module.weight_bound() },
            weights,
            incoming: Incoming::new(module.size, inner),
            traces: vec![Trace { spike: NEVER, plus: 0.0, minus: 0.0 }; module.size],
            origin: 0.0,
            span: REACH * stdp.tau_plus.min(stdp.tau_minus),
            slots,
            places,
            incoming_slots: Incoming::new(module.size, targets.zip(0..)),
            frozen: false,
            frozen_slots: Vec::new(),
        }
    }

    /// Those inside the module, in the order of its rows.
    #[inline]
    pub(in crate::engine) fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Those of the edge that has these `slots`, in the order of the edge.
    pub(in crate::engine) fn edge_weights(&self, slots: Range<usize>) -> Vec<f64> {
        let (first, mut weights) = (slots.start, vec![0.0; slots.len()]);
        slots
            .for_each(|slot| weights[self.places[slot] as usize - first] = self.slots[slot].weight);
        weights
    }

    /// Maps (place, weight) to a new weight, in the edge with these `slots` or inside the module.
    pub(in crate::engine) fn rewrite(
        &mut self,
        slots: Option<Range<usize>>,
        new: &dyn Fn(usize, f64) -> f64,
    ) {
        let Some(slots) = slots else {
            return self.weights.iter_mut().enumerate().for_each(|(at, it)| *it = new(at, *it));
        };
        for slot in slots.clone() {
            let weight = &mut self.slots[slot].weight;
            *weight = new(self.places[slot] as usize - slots.start, *weight);
        }
    }

    pub(in crate::engine) fn set_learning(&mut self, slots: Option<Range<usize>>, on: bool) {
        let Some(slots) = slots else { return self.frozen = !on };
        self.frozen_slots.retain(|frozen| *frozen != slots);
        self.frozen_slots.extend((!on).then_some(slots));
    }

    pub(in crate::engine) fn forget_activity(&mut self) {
        self.traces.fill(Trace { spike: NEVER, plus: 0.0, minus: 0.0 });
        self.slots.iter_mut().for_each(|slot| slot.arrival = NEVER);
    }

    fn is_frozen(&self, slot: usize) -> bool {
        self.frozen_slots.iter().any(|frozen| frozen.contains(&slot))
    }

    fn has_traces(&self) -> bool {
        self.span >= SHORTEST_SPAN && !self.weights.is_empty()
    }

    /// Fetches the neuron's outgoing weights, and the lists of its incoming synapses.
    #[inline]
    pub(in crate::engine) fn prefetch_lists(&self, neuron: usize, rows: &Rows) {
        prefetch(&self.weights[rows.range(neuron)]);
        prefetch(self.incoming.of(neuron));
        prefetch(self.incoming_slots.of(neuron));
    }

    /// Fetches the synapse of a pulse that will soon arrive over an edge.
    #[inline]
    pub(in crate::engine) fn prefetch_slot(&self, slot: usize) {
        prefetch_at(&self.slots, slot);
    }

    /// Pairs a spike with the last arrival on each of the neuron's synapses.
    ///
    /// Those weights lie scattered, and fetching them is most of the cost. So those of the neuron
    /// that will probably spike `next` are fetched bit by bit, here and in `on_volley`.
    #[inline(never)]
    pub(in crate::engine) fn on_spike(&mut self, neuron: usize, time: f64, next: usize) {
        let rule = self.rule;
        self.incoming_slots
            .of(next)
            .iter()
            .for_each(|&slot| prefetch_at(&self.slots, slot as usize));
        for &slot in self.incoming_slots.of(neuron) {
            if self.is_frozen(slot as usize) {
                continue;
            }
            let slot = &mut self.slots[slot as usize];
            slot.weight = rule.pair(slot.weight, time - slot.arrival);
        }
        let inner = if self.frozen { &[] } else { self.incoming.of(neuron) };
        if !self.has_traces() {
            for &Inner { synapse, sender } in inner {
                let weight = &mut self.weights[synapse as usize];
                *weight = rule.pair(*weight, time - self.traces[sender as usize].spike);
            }
            self.traces[neuron].spike = time;
            return;
        }
        if time - self.origin > self.span {
            self.move_origin(time);
        }
        let own = Trace::new(time, self.origin, &rule.stdp);
        let (scale, reach) = (rule.stdp.eta_plus / own.plus, rule.stdp.reach());
        let upcoming = self.incoming.of(next);
        let inner = if self.frozen { &[] } else { self.incoming.of(neuron) };
        for (turn, &Inner { synapse, sender }) in inner.iter().enumerate() {
            upcoming
                .get(turn / 2)
                .inspect(|inner| prefetch_at(&self.weights, inner.synapse as usize));
            let pre = &self.traces[sender as usize];
            let share = masked(time - pre.spike <= reach, pre.plus * scale);
            let weight = &mut self.weights[synapse as usize];
            *weight = potentiate(weight.abs(), rule.max_weight, share).copysign(*weight);
        }
        self.traces[neuron] = own;
    }

    /// Pairs the pulses that the last spike of `sender` has just delivered inside the module with
    /// the last spikes of their targets.
    #[inline(never)]
    pub(in crate::engine) fn on_volley(&mut self, sender: usize, rows: &Rows, next: usize) {
        if self.frozen {
            return;
        }
        let (rule, own, traced) = (self.rule, self.traces[sender], self.has_traces());
        let (scale, reach) = (rule.stdp.eta_minus / own.minus, rule.stdp.reach());
        let upcoming = self.incoming.of(next);
        let upcoming = &upcoming[upcoming.len() / 2..];
        let (weights, traces, first) =
            (self.weights.as_mut_slice(), self.traces.as_slice(), rows.range(sender).start);
        let mut turn = 0;
        rows.row(sender).for_each(|target| {
            upcoming.get(turn / 2).inspect(|inner| prefetch_at(weights, inner.synapse as usize));
            let (post, weight) = (&traces[target], &mut weights[first + turn]);
            *weight = if traced && post.spike < own.spike {
                let share = masked(own.spike - post.spike <= reach, post.minus * scale);
                depress(weight.abs(), share).copysign(*weight)
            } else {
                rule.pair(*weight, post.spike - own.spike)
            };
            turn += 1;
        });
        upcoming
            .iter()
            .skip(turn / 2)
            .for_each(|inner| prefetch_at(weights, inner.synapse as usize));
    }

    /// Pairs a pulse over an edge with its target's last spike. Gives the weight before that.
    #[inline]
    pub(in crate::engine) fn on_arrival(&mut self, slot: usize, target: usize, time: f64) -> f64 {
        let frozen = self.is_frozen(slot);
        let slot = &mut self.slots[slot];
        slot.arrival = time;
        if frozen {
            return slot.weight;
        }
        let paired = self.rule.pair(slot.weight, self.traces[target].spike - time);
        std::mem::replace(&mut slot.weight, paired)
    }

    #[cold]
    fn move_origin(&mut self, origin: f64) {
        self.origin = origin;
        for trace in &mut self.traces {
            *trace = Trace::new(trace.spike, origin, &self.rule.stdp);
        }
    }
}

impl Rule {
    #[inline]
    fn pair(&self, weight: f64, lag: f64) -> f64 {
        self.stdp.apply(weight.abs(), self.max_weight, lag).copysign(weight)
    }
}

impl Trace {
    #[inline]
    fn new(spike: f64, origin: f64, stdp: &Stdp) -> Self {
        let [plus, minus] =
            [stdp.tau_plus, stdp.tau_minus].map(|tau| crate::math::exp((spike - origin) / tau));
        Self { spike, plus, minus }
    }
}

impl<T: Copy + Default> Incoming<T> {
    fn new(neurons: usize, by_target: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let (starts, synapses) = sort_into_rows(neurons, by_target);
        Self { starts, synapses }
    }

    #[inline]
    fn of(&self, neuron: usize) -> &[T] {
        &self.synapses[self.starts[neuron] as usize..self.starts[neuron + 1] as usize]
    }
}

/// `value` or 0, without a branch.
#[inline(always)]
fn masked(keep: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() & u64::from(keep).wrapping_neg())
}
