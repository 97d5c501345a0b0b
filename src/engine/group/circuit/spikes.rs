//! Fires neurons, and sends their spikes down the edges.

use super::Circuit;
use crate::RunError;
use crate::engine::group::workspace::Departure;
use crate::engine::group::{Setup, Workspace};
use crate::engine::queue::{Delivery, Projections, Rank};

const DEPARTURES_AT_A_TIME: usize = 32;

/// In a large group, a spike's row is fetched this many spikes ahead.
const ROWS_AHEAD: usize = 4;

impl Circuit {
    /// Fires the neuron that is due at `time`, if that is more than a bound.
    #[inline(always)]
    pub(super) fn fire_next(
        &mut self,
        time: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        if self.firings.is_spent() {
            self.firings.move_horizon(&mut work.scratch);
            let ahead = if self.is_large {
                ROWS_AHEAD
            } else if setup.fit_cache() {
                0
            } else {
                usize::MAX
            };
            self.firings.imminent().take(ahead).for_each(|number| self.prefetch(number));
            return Ok(());
        }
        let Some(number) = self.firings.pop() else { return Ok(()) };
        if let Some(newcomer) = self.firings.take_newcomer().filter(|_| !setup.fit_cache()) {
            self.prefetch(newcomer);
        }
        if self.is_large {
            self.prefetch_ahead();
        }
        let (member, neuron) = self.locate(number);
        let rank = Rank::firing(self.populations[member].number_in_network(neuron));
        work.log.begin_firing(rank.at(time));
        self.spike(member, neuron, time, setup, work)
    }

    /// Fires a neuron that a pulse has just made due.
    #[inline(never)]
    pub(in crate::engine) fn fire_at_once(
        &mut self,
        member: usize,
        neuron: usize,
        time: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        self.firings.take(self.populations[member].number_in_group(neuron));
        self.spike(member, neuron, time, setup, work)
    }

    #[inline(always)]
    fn prefetch(&self, number: usize) {
        let (member, neuron) = self.locate(number);
        self.populations[member].prefetch(neuron);
    }

    #[inline(never)]
    fn prefetch_ahead(&self) {
        self.firings.peek(ROWS_AHEAD - 1).into_iter().for_each(|number| self.prefetch(number));
        if let Some((member, neuron)) = self.firings.likely_next().map(|next| self.locate(next)) {
            self.populations[member].prefetch_targets(neuron);
        }
    }

    /// The population of the neuron with this number in the group, and its number in the module.
    #[inline(always)]
    fn locate(&self, number: usize) -> (usize, usize) {
        let member = self.member_at(number);
        (member, self.populations[member].neuron_at(number))
    }

    #[inline(always)]
    fn spike(
        &mut self,
        member: usize,
        neuron: usize,
        time: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        let population = &mut self.populations[member];
        let pulses = population.spike(neuron, time, setup, &mut self.firings, &mut work.log)?;
        work.count_event(pulses);
        self.spikes += 1;
        let departure = Departure { time, member: member as u32, neuron: neuron as u32 };
        if self.keeps_spikes {
            self.send_at_once(departure, setup, work);
        } else if !population.axons().tracts().is_empty() {
            work.departures.push(departure);
            if work.departures.len() == DEPARTURES_AT_A_TIME {
                self.send_waiting(setup, work);
            }
        }
        Ok(())
    }

    /// Sends the waiting spikes to other groups. They are not due in this window, and taking many
    /// at a time lets their branches be fetched together.
    #[inline(never)]
    pub(super) fn send_waiting(&mut self, setup: &Setup, work: &mut Workspace) {
        for &Departure { member, neuron, .. } in
            work.departures.iter().take_while(|_| !setup.fit_cache())
        {
            self.populations[member as usize].axons().prefetch(neuron as usize);
        }
        for Departure { time, member, neuron } in work.departures.drain(..) {
            let population = &self.populations[member as usize];
            let sender = population.number_in_network(neuron as usize);
            for (tract, branch) in population.axons().of(neuron as usize) {
                work.outbox.push(
                    tract.group as usize,
                    Delivery::new(time, sender, tract, branch),
                    setup.budget(),
                );
            }
        }
    }

    #[inline(never)]
    fn send_at_once(&mut self, departure: Departure, setup: &Setup, work: &mut Workspace) {
        let Departure { time, member, neuron } = departure;
        let population = &self.populations[member as usize];
        let sender = population.number_in_network(neuron as usize);
        // Borrowed from the setup, as delivering needs all the populations.
        let Some(part) = setup.part(population.module()) else { return };
        for (tract, branch) in part.axons.of(neuron as usize) {
            let mut delivery = Delivery::new(time, sender, tract, branch);
            if tract.group as usize != self.number {
                work.outbox.push(tract.group as usize, delivery, setup.budget());
                continue;
            }
            if tract.delay == 0.0 {
                delivery.start = self.deliver_undelayed(delivery, setup, work);
            }
            if delivery.start < delivery.end {
                self.accept(&[delivery], setup);
            }
        }
    }
}
