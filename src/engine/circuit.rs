//! The modules of one group, and the events that they cause one another.

use super::RunError;
use super::agenda::Agenda;
use super::arrivals::Arrivals;
use super::dendrites::Contact;
use super::journal::Journal;
use super::order::{Rank, earlier};
use super::population::Population;
use super::post::Pulse;
use super::world::World;
use crate::sink::Sender;
use crate::{EdgeId, ModuleId, ParameterError};

pub(super) struct Circuit {
    pub(super) group: usize,
    /// In ascending order of module, so that numbers in the group sort as (module, neuron) does.
    pub(super) populations: Vec<Population>,
    /// The population of each neuron; empty if there is only one.
    member_of: Vec<u32>,
    pub(super) agenda: Agenda,
    pub(super) arrivals: Arrivals,
    pub(super) spikes: u64,
    pub(super) sent: u64,
}

impl Circuit {
    /// The group at time 0. `incoming` are the edges that end in each module of the network.
    pub(super) fn new(
        world: &World,
        group: usize,
        incoming: &[Vec<EdgeId>],
    ) -> Result<Self, ParameterError> {
        let outline = world.network.outline();
        let modules = &outline.grouping.members[group];
        let size = |module: usize| outline.module_at(module).size;
        let mut agenda = Agenda::new(modules.iter().copied().map(size).sum());
        let (mut populations, mut member_of, mut base) = (Vec::new(), Vec::new(), 0);
        populations.reserve_exact(modules.len());
        for (&module, member) in modules.iter().zip(0..) {
            let id = ModuleId::new(module);
            populations.push(Population::new(world, id, &incoming[module], base, &mut agenda)?);
            base += size(module);
            if modules.len() > 1 {
                member_of.resize(base, member);
            }
        }
        let arrivals = Arrivals::new();
        Ok(Self { group, populations, member_of, agenda, arrivals, spikes: 0, sent: 0 })
    }

    /// No firing or arrival comes before this.
    #[inline]
    pub(super) fn next_time(&self) -> f64 {
        earlier(self.agenda.next_time(), self.arrivals.next_time())
    }

    /// Runs the firings and arrivals before `bound`.
    pub(super) fn run_before(
        &mut self,
        bound: f64,
        world: &World,
        journal: &mut Journal,
    ) -> Result<(), RunError> {
        loop {
            let (firing, arrival) = (self.agenda.next_time(), self.arrivals.next_time());
            if earlier(firing, arrival) >= bound {
                return Ok(());
            }
            if firing <= arrival {
                if let Some(neuron) = self.agenda.pop() {
                    self.spike(neuron, firing, world, journal)?;
                }
            } else if let Some(pulse) = self.arrivals.pop() {
                journal.begin_event(pulse.time, pulse.rank);
                self.arrive(&pulse, world, journal);
            }
        }
    }

    #[inline]
    fn spike(
        &mut self,
        number: usize,
        time: f64,
        world: &World,
        journal: &mut Journal,
    ) -> Result<(), RunError> {
        let member = self.member_of.get(number).map_or(0, |&member| member as usize);
        let population = &mut self.populations[member];
        let neuron = number - population.dendrites.membranes.base;
        let inside = population.spike(neuron, time, world, &mut self.agenda, journal)?;
        let sender = population.first_neuron + neuron as u32;
        // Borrowed from the world, as delivering needs all the populations.
        let axons = world.network.axons(population.dendrites.module).of(neuron);
        self.spikes += 1;
        self.sent += (inside + axons.len()) as u64;
        for axon in axons {
            let pulse = Pulse {
                time: time + axon.delay,
                rank: Rank::arrival(sender, axon.ordinal),
                sent_at: time,
                weight: axon.weight,
                edge: axon.edge,
                target: axon.target,
            };
            if axon.group as usize != self.group {
                journal.outbox.push(axon.group as usize, pulse);
            } else if axon.delay > 0.0 {
                self.arrivals.push(pulse);
            } else {
                self.arrive(&pulse, world, journal);
            }
        }
        Ok(())
    }

    #[inline]
    fn arrive(&mut self, pulse: &Pulse, world: &World, journal: &mut Journal) {
        let link = &world.links[pulse.edge as usize];
        let population = &mut self.populations[link.member as usize];
        let ((sender, ordinal), target) = (pulse.rank.neuron_and_ordinal(), pulse.target as usize);
        let weight = match &mut population.plasticity {
            None => pulse.weight,
            Some(plasticity) => {
                let slot = ordinal.wrapping_add(link.slot_offset) as usize;
                plasticity.on_arrival(slot, target, pulse.time)
            }
        };
        let amplitude = link.amplitudes[usize::from(sender >= link.first_inhibitory)];
        let origin = || {
            let from = link.from as usize;
            let neuron = (sender - world.network.outline().first_neuron(from)) as usize;
            (Sender::Neuron { module: ModuleId::new(from), neuron }, pulse.sent_at)
        };
        let contact = Contact { target, amplitude, weight };
        population.dendrites.take_pulse(pulse.time, contact, origin, &mut self.agenda, journal);
    }
}
