//! A bundle for any [`Rule`].

use std::ops::Range;

use super::{Bundle, Control, Fault, Incoming, Inner, Layout, Outgoing};
use super::{Shelf, Sizes, Steering, Targets};
use crate::cpu::{prefetch, prefetch_at, prefetch_whole};
#[cfg(feature = "snapshot")]
use crate::learning::State;
use crate::learning::{Now, PlasticSynapse, Rule, Side};
use crate::parameter::{self, LARGEST, ParameterError};

pub(in crate::learning) struct General<R: Rule> {
    learner: Learner<R>,
    steering: Steering,
    inside: Vec<Stored<R::Synapse>>,
    /// Inside a module a pulse arrives when it is sent, so all the synapses of a neuron see it alike.
    /// Empty if there are none.
    senders: Vec<R::Neuron>,
    receivers: Vec<R::Neuron>,
    /// Each with its own view of its sender.
    slots: Vec<(Stored<R::Synapse>, R::Neuron)>,
    incoming: Incoming<Inner>,
    incoming_slots: Incoming<u32>,
    /// The weights of the last volley.
    pulses: Vec<f64>,
}

/// The weight and the state lie together, since each fetch of a synapse misses the cache.
struct Stored<S> {
    weight: f64,
    state: S,
}

/// What all the synapses of an event share.
struct Learner<R> {
    rule: R,
    max_weight: f64,
    now: Now,
    fault: Option<Fault>,
}

/// The states of a synapse's sender and receiver, and the receiver's number.
type Ends<'a, R> = (&'a <R as Rule>::Neuron, &'a <R as Rule>::Neuron, usize);

impl<R: Rule> Learner<R> {
    /// Shows a synapse to a `hook` of the rule. Gives the weight of its pulse, if one is arriving.
    #[inline(always)]
    fn act(
        &mut self,
        stored: &mut Stored<R::Synapse>,
        (sender, receiver, to): Ends<'_, R>,
        Control { learns, modulator }: Control,
        hook: impl FnOnce(&R, &mut PlasticSynapse<'_, R>),
    ) -> f64 {
        let (before, max_weight) = (stored.weight, self.max_weight);
        let (weight, state, now) = (before.abs(), &mut stored.state, &self.now);
        let mut synapse = PlasticSynapse {
            weight,
            scale: 1.0,
            max_weight,
            state,
            sender,
            receiver,
            to,
            modulator,
            now,
        };
        hook(&self.rule, &mut synapse);
        let PlasticSynapse { weight, scale, .. } = synapse;
        if weight.is_nan() || !(-LARGEST..=LARGEST).contains(&scale) {
            self.note_fault(weight, scale, to);
            return before;
        }
        if learns {
            let weight = if weight > 0.0 { weight } else { 0.0 };
            stored.weight = if weight < max_weight { weight } else { max_weight }.copysign(before);
        }
        before * scale
    }

    #[cold]
    fn note_fault(&mut self, weight: f64, scale: f64, neuron: usize) {
        let error = parameter::signed("scale", scale).err();
        let error = error.unwrap_or_else(|| ParameterError::new("weight", weight, "a number"));
        self.fault.get_or_insert(Fault { time: self.now.time(), neuron, error });
    }
}

impl<R: Rule> General<R> {
    pub(in crate::learning) const SIZES: Sizes = Sizes {
        neuron: 2 * size_of::<R::Neuron>() + 2 * size_of::<u32>(),
        inside: size_of::<Stored<R::Synapse>>() + size_of::<Inner>(),
        slot: size_of::<(Stored<R::Synapse>, R::Neuron)>() + size_of::<u32>(),
    };

    pub(in crate::learning) fn new(rule: R, layout: Layout) -> Self {
        let Layout { neurons, max_weight, inside, slots, incoming, incoming_slots } = layout;
        let stored = |weight| Stored { weight, state: R::Synapse::default() };
        let max_weight = max_weight.min(LARGEST);
        Self {
            learner: Learner { rule, max_weight, now: Now::new(0.0), fault: None },
            steering: Steering::new(slots.len()),
            senders: vec![R::Neuron::default(); if inside.is_empty() { 0 } else { neurons }],
            receivers: vec![R::Neuron::default(); neurons],
            inside: inside.into_iter().map(stored).collect(),
            slots: slots.into_iter().map(|it| (stored(it), R::Neuron::default())).collect(),
            incoming,
            incoming_slots,
            pulses: Vec::new(),
        }
    }

    #[inline(always)]
    fn pass_over<T: Copy + Into<u32>>(
        &mut self,
        (sender, first, targets): (usize, usize, &[T]),
        next: usize,
    ) {
        let Self { learner, inside, pulses, .. } = self;
        learner.rule.note_spike(&mut self.senders[sender], Side::Sender, &learner.now);
        let (sender, receivers) = (&self.senders[sender], &self.receivers[..]);
        let upcoming = if R::ACTS_ON_SPIKES { self.incoming.of(next) } else { &[] };
        let (upcoming, control) = (&upcoming[upcoming.len() / 2..], self.steering.inside());
        let inside = &mut inside[..];
        for (turn, (&target, pulse)) in targets.iter().zip(pulses).enumerate() {
            upcoming.get(turn / 2).inspect(|inner| prefetch_at(inside, inner.synapse as usize));
            let to = target.into() as usize;
            let ends = (sender, &receivers[to], to);
            *pulse = learner.act(&mut inside[first + turn], ends, control, R::on_arrival);
        }
        let rest = upcoming.iter().skip(targets.len() / 2);
        rest.for_each(|inner| prefetch_at(inside, inner.synapse as usize));
    }
}

impl<R: Rule> Bundle for General<R> {
    fn on_spike(&mut self, neuron: usize, time: f64, next: usize) {
        let Self { learner, steering, .. } = self;
        learner.now.advance(time);
        learner.rule.note_spike(&mut self.receivers[neuron], Side::Receiver, &learner.now);
        if !R::ACTS_ON_SPIKES {
            return;
        }
        let receiver = &self.receivers[neuron];
        for &slot in self.incoming_slots.of(next) {
            prefetch_whole(&self.slots[slot as usize]);
        }
        for &slot in self.incoming_slots.of(neuron) {
            let ((stored, sender), control) =
                (&mut self.slots[slot as usize], steering.of_slot(slot as usize));
            learner.act(stored, (sender, receiver, neuron), control, R::on_spike);
        }
        let (upcoming, control) = (self.incoming.of(next), steering.inside());
        let (inside, senders) = (&mut self.inside[..], &self.senders[..]);
        for (turn, &Inner { synapse, sender }) in self.incoming.of(neuron).iter().enumerate() {
            upcoming.get(turn / 2).inspect(|inner| prefetch_at(inside, inner.synapse as usize));
            let ends = (&senders[sender as usize], receiver, neuron);
            learner.act(&mut inside[synapse as usize], ends, control, R::on_spike);
        }
    }

    fn before_volley(&mut self, row: Outgoing<'_>, next: usize) -> &[f64] {
        self.pulses.resize(row.len, 0.0);
        match row.targets {
            Targets::Narrow(all) => self.pass_over((row.sender, row.first, all), next),
            Targets::Wide(all) => self.pass_over((row.sender, row.first, all), next),
        }
        &self.pulses
    }

    fn on_arrival(&mut self, slot: usize, target: usize, time: f64) -> f64 {
        let (learner, (stored, sender)) = (&mut self.learner, &mut self.slots[slot]);
        learner.now.advance(time);
        learner.rule.note_spike(sender, Side::Sender, &learner.now);
        let ends = (&*sender, &self.receivers[target], target);
        learner.act(stored, ends, self.steering.of_slot(slot), R::on_arrival)
    }

    fn on_modulator(&mut self, shelf: Shelf, synapses: Range<usize>, value: f64, time: f64) {
        let Self { learner, steering, receivers, .. } = self;
        learner.now.advance(time);
        let hook =
            |rule: &R, synapse: &mut PlasticSynapse<'_, R>| rule.on_modulator(synapse, value);
        if shelf == Shelf::Inside {
            for (to, &Inner { synapse, sender }) in self.incoming.iter() {
                let ends = (&self.senders[sender as usize], &receivers[to], to);
                learner.act(&mut self.inside[synapse as usize], ends, steering.inside(), hook);
            }
            return;
        }
        for (to, receiver) in receivers.iter().enumerate() {
            let slots = self.incoming_slots.of(to);
            let [from, end] = [synapses.start, synapses.end]
                .map(|bound| slots.partition_point(|&slot| (slot as usize) < bound));
            for slot in slots[from..end].iter().map(|&slot| slot as usize) {
                let (stored, sender) = &mut self.slots[slot];
                learner.act(stored, (sender, receiver, to), steering.of_slot(slot), hook);
            }
        }
    }

    fn forget_activity(&mut self) {
        let rule = &self.learner.rule;
        self.inside.iter_mut().for_each(|stored| rule.reset_synapse(&mut stored.state));
        self.senders.iter_mut().for_each(|sender| rule.reset_neuron(sender, Side::Sender));
        self.receivers.iter_mut().for_each(|it| rule.reset_neuron(it, Side::Receiver));
        for (stored, sender) in &mut self.slots {
            rule.reset_synapse(&mut stored.state);
            rule.reset_neuron(sender, Side::Sender);
        }
    }

    fn steering(&mut self) -> &mut Steering {
        &mut self.steering
    }

    fn weight(&self, shelf: Shelf, synapse: usize) -> f64 {
        match shelf {
            Shelf::Inside => self.inside[synapse].weight,
            Shelf::Edges => self.slots[synapse].0.weight,
        }
    }

    fn set_weight(&mut self, shelf: Shelf, synapse: usize, weight: f64) {
        match shelf {
            Shelf::Inside => self.inside[synapse].weight = weight,
            Shelf::Edges => self.slots[synapse].0.weight = weight,
        }
    }

    fn fault(&self) -> Option<&Fault> {
        self.learner.fault.as_ref()
    }

    fn prefetch_lists(&self, neuron: usize, outgoing: Range<usize>) {
        prefetch(&self.inside[outgoing]);
        if R::ACTS_ON_SPIKES {
            prefetch(self.incoming.of(neuron));
            prefetch(self.incoming_slots.of(neuron));
        }
    }

    fn prefetch_slot(&self, slot: usize) {
        self.slots.get(slot).into_iter().for_each(prefetch_whole);
    }

    #[cfg(feature = "snapshot")]
    fn save(&self, order: &[u32]) -> Option<Vec<f64>> {
        let mut numbers = Vec::new();
        let slots = order.iter().map(|&slot| &self.slots[slot as usize]);
        let mut synapses = self.inside.iter().chain(slots.clone().map(|slot| &slot.0));
        let mut neurons = self.senders.iter().chain(&self.receivers).chain(slots.map(|it| &it.1));
        let is_saved = synapses
            .all(|it| it.weight.save(&mut numbers) && it.state.save(&mut numbers))
            && neurons.all(|neuron| neuron.save(&mut numbers));
        is_saved.then_some(numbers)
    }

    #[cfg(feature = "snapshot")]
    fn restore(&mut self, order: &[u32], numbers: &mut &[f64]) -> Option<()> {
        let mut next = || State::restore(numbers).map(|(weight, state)| Stored { weight, state });
        self.inside.iter_mut().try_for_each(|stored| next().map(|it| *stored = it))?;
        for &slot in order {
            self.slots[slot as usize].0 = next()?;
        }
        for neuron in self.senders.iter_mut().chain(&mut self.receivers) {
            *neuron = State::restore(numbers)?;
        }
        for &slot in order {
            self.slots[slot as usize].1 = State::restore(numbers)?;
        }
        Some(())
    }
}
