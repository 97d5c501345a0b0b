//! The modules of one group, and the events that they cause one another.

use super::RunError;
use super::agenda::Agenda;
use super::arrivals::Arrivals;
use super::dendrites::Contact;
use super::horizon::Scratch;
use super::journal::{Departure, Journal};
use super::order::{Rank, earlier};
use super::population::Population;
use super::post::Pulse;
use super::warming::Footprint;
use super::world::World;
use crate::cpu::prefetch_at;
use crate::network::axons::{Axons, Fibre};
use crate::sink::Sender;
use crate::{EdgeId, ModuleId, ParameterError};

const DEPARTURES_AT_A_TIME: usize = 32;

pub(super) struct Circuit {
    pub(super) group: usize,
    /// In ascending order of module, so that numbers in the group sort as (module, neuron) does.
    pub(super) populations: Vec<Population>,
    /// The population of each neuron; empty if there is only one.
    member_of: Vec<u32>,
    pub(super) agenda: Agenda,
    pub(super) arrivals: Arrivals,
    is_plastic: bool,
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
        let (arrivals, is_plastic) =
            (Arrivals::new(), populations.iter().any(|member| member.plasticity.is_some()));
        Ok(Self { group, populations, member_of, agenda, arrivals, is_plastic, spikes: 0, sent: 0 })
    }

    pub(super) fn trace(&self, footprint: &mut Footprint) {
        let first = &self.populations[0];
        self.agenda.trace(footprint);
        self.arrivals.trace(footprint);
        footprint.add(&first.dendrites.membranes.levels);
        footprint.add(first.part.axons.fibres());
        footprint.add(std::slice::from_ref(&*first.part));
        footprint.add(&self.populations);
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
                if self.agenda.is_spent() {
                    self.look_ahead(&mut journal.scratch);
                } else if let Some(neuron) = self.agenda.pop() {
                    self.spike(neuron, firing, world, journal)?;
                }
            } else if let Some(pulse) = self.arrivals.pop(&mut journal.scratch) {
                journal.begin_event(pulse.time, pulse.rank);
                self.arrive(&pulse, world, journal);
            } else if self.is_plastic || world.outgrows_cache {
                self.prefetch_synapses(world);
            }
        }
    }

    #[inline(never)]
    fn prefetch_synapses(&self, world: &World) {
        self.arrivals.imminent().for_each(|pulse| prefetch_at(&world.links, pulse.edge as usize));
        for pulse in self.arrivals.imminent().take_while(|_| self.is_plastic) {
            let link = &world.links[pulse.edge as usize];
            if let Some(plasticity) = &self.populations[link.member as usize].plasticity {
                plasticity.prefetch_slot(link.slot(pulse.rank));
            }
        }
    }

    fn look_ahead(&mut self, scratch: &mut Scratch) {
        self.agenda.move_horizon(scratch);
        self.agenda.imminent().for_each(|number| self.prefetch(number));
    }

    #[inline]
    fn prefetch(&self, number: usize) {
        let (member, neuron) = self.locate(number);
        self.populations[member].prefetch(neuron);
    }

    /// The population of the neuron with this number in the group, and its number there.
    #[inline]
    fn locate(&self, number: usize) -> (usize, usize) {
        match self.member_of.get(number) {
            None => (0, number),
            Some(&member) => (
                member as usize,
                number - self.populations[member as usize].dendrites.membranes.base,
            ),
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
        if let Some(newcomer) = self.agenda.take_newcomer() {
            self.prefetch(newcomer);
        }
        let (member, neuron) = self.locate(number);
        let population = &mut self.populations[member];
        let inside = population.spike(neuron, time, world, &mut self.agenda, journal)?;
        self.spikes += 1;
        self.sent += inside as u64;
        let departure = Departure { time, member: member as u32, neuron: neuron as u32 };
        let axons = &population.part.axons;
        if axons.stay_in_group {
            self.depart_at_once(departure, world, journal);
        } else if !axons.is_empty() {
            journal.departures.push(departure);
            if journal.departures.len() == DEPARTURES_AT_A_TIME {
                self.depart(journal);
            }
        }
        Ok(())
    }

    /// Sends the waiting spikes to other groups. They are not due in this window, and taking many
    /// at a time lets their axons be fetched together.
    #[inline(never)]
    pub(super) fn depart(&mut self, journal: &mut Journal) {
        for &Departure { member, neuron, .. } in &journal.departures {
            self.populations[member as usize].part.axons.prefetch(neuron as usize);
        }
        for departure in journal.departures.drain(..) {
            let Population { part, first_neuron, .. } =
                &self.populations[departure.member as usize];
            for (fibre, pulse) in pulses(&part.axons, *first_neuron, departure) {
                journal.outbox.push(fibre.group as usize, pulse);
                self.sent += 1;
            }
        }
    }

    #[inline(never)]
    fn depart_at_once(&mut self, departure: Departure, world: &World, journal: &mut Journal) {
        let population = &self.populations[departure.member as usize];
        // Borrowed from the world, as delivering needs all the populations.
        let Ok(part) = world.network.part(population.dendrites.module) else { return };
        for (fibre, pulse) in pulses(&part.axons, population.first_neuron, departure) {
            self.sent += 1;
            if fibre.group as usize != self.group {
                journal.outbox.push(fibre.group as usize, pulse);
            } else if fibre.delay > 0.0 {
                self.arrivals.push(pulse);
            } else {
                self.arrive(&pulse, world, journal);
            }
        }
    }

    #[inline(always)]
    fn arrive(&mut self, pulse: &Pulse, world: &World, journal: &mut Journal) {
        let link = &world.links[pulse.edge as usize];
        let population = &mut self.populations[link.member as usize];
        let ((sender, _), target) = (pulse.rank.neuron_and_ordinal(), pulse.target as usize);
        let weight = match &mut population.plasticity {
            None => pulse.weight,
            Some(plasticity) => plasticity.on_arrival(link.slot(pulse.rank), target, pulse.time),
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

/// The pulses that a spike sends down the `axons` of a module.
#[inline(always)]
fn pulses(
    axons: &Axons,
    first_neuron: u32,
    departure: Departure,
) -> impl Iterator<Item = (&Fibre, Pulse)> {
    let Departure { time, neuron, .. } = departure;
    axons.of(neuron as usize).map(move |(axon, fibre)| {
        let pulse = Pulse {
            time: time + fibre.delay,
            rank: Rank::arrival(first_neuron + neuron, axon.ordinal),
            sent_at: time,
            weight: fibre.weight,
            edge: fibre.edge,
            target: axon.target,
        };
        (fibre, pulse)
    })
}
