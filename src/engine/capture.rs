//! Copies the state of a run out of the engine.

use super::agenda::Agenda;
use super::order::{Rank, time_of};
use super::population::{Population, Tally};
use super::{Engine, saved};
use crate::stimulus::train::Train;

impl Engine {
    /// `None` if a run ended in the middle of a window, or other processes hold some groups.
    pub(crate) fn capture(&self) -> Option<saved::Run> {
        let outline = self.network().outline();
        if self.broken || self.crew.groups().count() < outline.group_count() {
            return None;
        }
        let mut modules = vec![saved::Module::default(); outline.modules().len()];
        let (mut stimuli, mut in_flight, mut injections) = (Vec::new(), Vec::new(), Vec::new());
        for group in self.crew.groups() {
            let circuit = &group.circuit;
            for population in &circuit.populations {
                modules[population.dendrites.module.index()] = module(population, &circuit.agenda);
            }
            stimuli.extend(group.feeds.iter().map(|feed| (feed.id, stimulus(&feed.train))));
            in_flight.extend(circuit.arrivals.iter());
            in_flight.extend(self.crew.world().mailboxes[circuit.group].waiting());
            injections.extend(group.injections.iter().map(|(&stamp, injection)| {
                saved::Injection {
                    time: time_of(stamp),
                    serial: Rank(stamp as u64).serial(),
                    module: circuit.populations[injection.member].dendrites.module.index(),
                    neuron: injection.neuron,
                    amplitude: injection.amplitude,
                }
            }));
        }
        stimuli.sort_by_key(|&(id, _)| id);
        in_flight.sort_unstable();
        injections.sort_by_key(|injection| (injection.time.to_bits(), injection.serial));
        let counts = self.counts();
        Some(saved::Run {
            fingerprint: self.fingerprint,
            seed: outline.seed(),
            time: self.time,
            spikes: counts.spikes,
            pulses: counts.pulses,
            pulses_sent: counts.pulses_sent,
            injected: self.injected,
            first_whole_bin: self.first_whole_bin,
            modules,
            stimuli: stimuli.into_iter().map(|(_, stimulus)| stimulus).collect(),
            in_flight: in_flight.iter().map(pulse).collect(),
            injections,
        })
    }
}

fn module(population: &Population, agenda: &Agenda) -> saved::Module {
    let membranes = &population.dendrites.membranes;
    let due = (0..membranes.levels.len())
        .map(|neuron| (neuron as u32, agenda.due(membranes.base + neuron)));
    let tallies =
        |tallies: &[Tally]| tallies.iter().map(|tally| (tally.since, tally.count)).collect();
    saved::Module {
        origin: membranes.origin,
        levels: membranes.levels.clone(),
        clocks: membranes.clocks.clone(),
        due: due.filter(|(_, time)| time.is_finite()).collect(),
        recovering: membranes
            .recovering
            .iter()
            .flatten()
            .map(|&(end, neuron)| (neuron, end))
            .collect(),
        bursts: tallies(&population.bursts),
        laps: tallies(&population.laps),
        signal: population.dendrites.signal.map(|sum| (sum.entry.bin, sum.entry.sum)),
        plasticity: population.plasticity.as_ref().map(|plasticity| saved::Plasticity {
            origin: plasticity.origin,
            weights: plasticity.weights.clone(),
            last_spikes: plasticity.traces.iter().map(|trace| trace.spike).collect(),
            edge_synapses: plasticity
                .slots
                .iter()
                .map(|slot| (slot.weight, slot.arrival))
                .collect(),
        }),
    }
}

fn stimulus(train: &Train) -> saved::Stimulus {
    let (rng_position, generator) = train.save();
    let next = (train.next.time, train.next.first, train.next.end, train.next.scale);
    saved::Stimulus { pulled: train.pulled, next, rng_position, generator }
}

fn pulse(pulse: &super::post::Pulse) -> saved::Pulse {
    let super::post::Pulse { time, rank, sent_at, weight, edge, target } = *pulse;
    let (sender, ordinal) = rank.neuron_and_ordinal();
    saved::Pulse { time, sent_at, weight, edge, sender, ordinal, target }
}
