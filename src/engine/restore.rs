//! Puts a saved state into a new engine of the same model, checking that each part fits.

use super::agenda::Agenda;
use super::group::Injection;
use super::journal::SignalEntry;
use super::order::Rank;
use super::plasticity::{Plasticity, Slot};
use super::population::{Population, Tally};
use super::post::Pulse;
use super::signal::{Sum, bin_of};
use super::{Counts, Engine, saved};
use crate::parameter::{self, Checked, LAST_TIME, ParameterError};
use crate::stimulus::Spike;
use crate::{BuildError, ModuleId};

impl Engine {
    pub(crate) fn restore(&mut self, run: &saved::Run) -> Result<(), BuildError> {
        self.restore_network(run).map_err(BuildError::at(|| "saved state"))?;
        for mut group in self.crew.groups() {
            for feed in &mut group.feeds {
                let restore = |train: &mut crate::stimulus::train::Train| {
                    parameter::index("stimulus", feed.id.index(), run.stimuli.len())?;
                    let saved = &run.stimuli[feed.id.index()];
                    let (time, first, end, scale) = saved.next;
                    let next = Spike::volley(time, first..end).scaled(scale);
                    not_before(time, run.time)?;
                    train.restore(
                        saved.pulled,
                        next,
                        saved.rng_position,
                        saved.generator.as_deref(),
                    )
                };
                restore(&mut feed.train).map_err(BuildError::at(|| &feed.place))?;
            }
            group.order_feeds();
            self.crew.world().mailboxes[group.circuit.group].wake_by(run.time);
        }
        Ok(())
    }

    fn restore_network(&mut self, run: &saved::Run) -> Checked {
        parameter::within("time (ms)", run.time, 0.0..=LAST_TIME)?;
        same_length("modules", &run.modules, self.network().outline().modules().len())?;
        for mut group in self.crew.groups() {
            let circuit = &mut group.circuit;
            let sizes =
                circuit.populations.iter().map(|member| member.dendrites.membranes.levels.len());
            circuit.agenda = Agenda::new(sizes.sum());
            for population in &mut circuit.populations {
                let module = &run.modules[population.dendrites.module.index()];
                let signal_bin = self.crew.world().signal_bin;
                restore_module(population, module, run.time, signal_bin, &mut circuit.agenda)?;
            }
        }
        run.in_flight.iter().try_for_each(|pulse| self.restore_pulse(pulse, run.time))?;
        for &saved::Injection { time, serial, module, neuron, amplitude } in &run.injections {
            not_before(time, run.time)?;
            parameter::signed("amplitude", amplitude)?;
            let size = self.network().outline().module(ModuleId::new(module))?.size();
            parameter::index("neuron", neuron, size)?;
            let (mut group, member) = self.seat(ModuleId::new(module))?;
            group
                .injections
                .insert(Rank::injection(serial).at(time), Injection { member, neuron, amplitude });
        }
        let signalling =
            run.modules.iter().enumerate().filter(|(_, module)| module.signal.is_some());
        self.signalling = signalling.map(|(index, _)| ModuleId::new(index)).collect();
        let saved::Run { time, spikes, pulses, pulses_sent, injected, first_whole_bin, .. } = *run;
        (self.time, self.injected, self.first_whole_bin) = (time, injected, first_whole_bin);
        self.restored = Counts { spikes, pulses, pulses_sent, pulses_in_flight: 0 };
        Ok(())
    }

    fn restore_pulse(&self, pulse: &saved::Pulse, now: f64) -> Checked {
        let saved::Pulse { time, sent_at, weight, edge, sender, ordinal, target } = *pulse;
        let (outline, links) = (self.network().outline(), &self.crew.world().links);
        not_before(time, now)?;
        parameter::index("edge", edge as usize, links.len())?;
        let description = outline.edge_at(edge as usize);
        let (from, to) = (description.from.index(), description.to.index());
        let sending_neuron = sender.wrapping_sub(outline.first_neuron(from)) as usize;
        parameter::index("sending neuron", sending_neuron, outline.module_at(from).size)?;
        parameter::index("receiving neuron", target as usize, outline.module_at(to).size)?;
        parameter::index("synapse", ordinal as usize, 1 << Rank::ORDINAL_BITS)?;
        let rank = Rank::arrival(sender, ordinal);
        let (mut group, member) = self.seat(description.to)?;
        if let Some(plasticity) = &group.circuit.populations[member].plasticity {
            parameter::index(
                "plastic synapse",
                links[edge as usize].slot(rank),
                plasticity.slots.len(),
            )?;
        }
        group.circuit.arrivals.push(Pulse { time, rank, sent_at, weight, edge, target });
        Ok(())
    }
}

fn restore_module(
    population: &mut Population,
    saved: &saved::Module,
    now: f64,
    signal_bin: f64,
    agenda: &mut Agenda,
) -> Checked {
    let membranes = &mut population.dendrites.membranes;
    let size = membranes.levels.len();
    membranes.origin = saved.origin;
    fill("neurons", &mut membranes.levels, &saved.levels, |&level| level)?;
    fill("clocks", &mut membranes.clocks, &saved.clocks, |&clock| clock)?;
    for &(neuron, end) in &saved.recovering {
        parameter::index("neuron", neuron as usize, size)?;
        membranes.silence(neuron as usize, end);
    }
    for &(neuron, time) in &saved.due {
        parameter::index("neuron", neuron as usize, size)?;
        not_before(time, now)?;
        agenda.schedule(membranes.base + neuron as usize, time);
    }
    let tally = |&(since, count): &(f64, u32)| Tally { since, count };
    fill("bursts", &mut population.bursts, &saved.bursts, tally)?;
    fill("laps", &mut population.laps, &saved.laps, tally)?;
    if let Some((bin, sum)) = saved.signal {
        parameter::count("signal bin", bin as usize, 0..=bin_of(now, signal_bin) as usize)?;
        let module = population.dendrites.module.index() as u32;
        population.dendrites.signal = Some(Sum::new(SignalEntry { bin, module, sum }, signal_bin));
    }
    same_length("plastic parts", saved.plasticity.as_slice(), population.plasticity.iter().len())?;
    let mut both = population.plasticity.iter_mut().zip(&saved.plasticity);
    both.try_for_each(|(plasticity, saved)| restore_plasticity(plasticity, saved))
}

fn restore_plasticity(plasticity: &mut Plasticity, saved: &saved::Plasticity) -> Checked {
    fill("weights", &mut plasticity.weights, &saved.weights, |&weight| weight)?;
    let slot = |&(weight, arrival): &(f64, f64)| Slot { weight, arrival };
    fill("edge weights", &mut plasticity.slots, &saved.edge_synapses, slot)?;
    same_length("last spikes", &saved.last_spikes, plasticity.traces.len())?;
    for (trace, &spike) in plasticity.traces.iter_mut().zip(&saved.last_spikes) {
        trace.spike = spike;
    }
    plasticity.move_origin(saved.origin);
    Ok(())
}

fn fill<S, T>(what: &str, target: &mut [T], saved: &[S], convert: impl Fn(&S) -> T) -> Checked {
    same_length(what, saved, target.len())?;
    target.iter_mut().zip(saved).for_each(|(target, saved)| *target = convert(saved));
    Ok(())
}

fn same_length<S>(what: &str, saved: &[S], expected: usize) -> Checked {
    let error =
        || ParameterError::new(&format!("number of {what}"), saved.len(), expected.to_string());
    if saved.len() == expected { Ok(()) } else { Err(error()) }
}

fn not_before(time: f64, now: f64) -> Checked {
    parameter::within("time of a coming event (ms)", time, now..=f64::INFINITY)
}
