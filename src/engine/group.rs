//! One group with its input from outside: the unit of work of a thread.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::RunError;
use super::circuit::Circuit;
use super::dendrites::Contact;
use super::feed::Feed;
use super::journal::Journal;
use super::order::{Rank, Stamp, earlier, time_of};
use super::pacing::Load;
use super::warming::Footprint;
use super::world::World;
use crate::sink::Sender;

pub(super) struct Group {
    pub(super) circuit: Circuit,
    /// In the order of attaching.
    pub(super) feeds: Vec<Feed>,
    /// The bits of the time of each feed's next spike, and its place in `feeds`.
    upcoming: BinaryHeap<Reverse<(u64, usize)>>,
    pub(super) injections: BTreeMap<Stamp, Injection>,
    /// As of the end of its last window.
    pub(super) footprint: Footprint,
}

#[derive(Clone, Copy)]
pub(super) struct Injection {
    pub(super) member: usize,
    pub(super) neuron: usize,
    pub(super) amplitude: f64,
}

impl Group {
    pub(super) fn new(circuit: Circuit, feeds: Vec<Feed>) -> Self {
        let mut group = Self {
            circuit,
            feeds,
            upcoming: BinaryHeap::new(),
            injections: BTreeMap::new(),
            footprint: Footprint::default(),
        };
        group.order_feeds();
        group
    }

    pub(super) fn order_feeds(&mut self) {
        let times = self.feeds.iter().map(|feed| feed.train.next.time.to_bits());
        self.upcoming = times.zip(0..).map(Reverse).collect();
    }

    #[inline]
    fn next_stimulus(&self) -> f64 {
        self.upcoming.peek().map_or(f64::INFINITY, |&Reverse((bits, _))| f64::from_bits(bits))
    }

    #[inline]
    fn next_injection(&self) -> f64 {
        self.injections.first_key_value().map_or(f64::INFINITY, |(&stamp, _)| time_of(stamp))
    }

    /// Nothing happens before this unless more pulses come.
    pub(super) fn next_time(&self) -> f64 {
        earlier(self.circuit.next_time(), earlier(self.next_stimulus(), self.next_injection()))
    }

    /// Runs every event before `end`.
    pub(super) fn run_before(
        &mut self,
        end: f64,
        world: &World,
        journal: &mut Journal,
    ) -> Result<(), RunError> {
        journal.begin_group();
        let mailbox = &world.mailboxes[self.circuit.group];
        mailbox
            .collect(|pulses| pulses.iter().for_each(|&pulse| self.circuit.arrivals.push(pulse)));
        loop {
            let (stimulus, injection) = (self.next_stimulus(), self.next_injection());
            let outside = earlier(stimulus, injection);
            // Within an instant the network's own events come first.
            self.circuit.run_before(earlier(outside.next_up(), end), world, journal)?;
            if outside >= end {
                break;
            } else if stimulus <= injection {
                self.stimulate(world, journal)?;
            } else {
                self.inject(journal);
            }
        }
        self.circuit.depart(journal);
        for population in &mut self.circuit.populations {
            if let Some(signal) = &mut population.dendrites.signal {
                signal.report(&mut journal.log);
            }
        }
        if world.outgrows_cache {
            self.footprint = Footprint::default();
            self.circuit.trace(&mut self.footprint);
            self.footprint.add(&self.feeds);
        }
        mailbox.wake_by(self.next_time());
        journal.load.add(Load::of_group(std::mem::take(&mut journal.work)));
        Ok(())
    }

    #[inline]
    fn stimulate(&mut self, world: &World, journal: &mut Journal) -> Result<(), RunError> {
        if let Some(mut first) = self.upcoming.peek_mut() {
            let Reverse((time, place)) = &mut *first;
            let feed = &mut self.feeds[*place];
            feed.deliver_next(&mut self.circuit, world, journal)?;
            *time = feed.train.next.time.to_bits();
        }
        Ok(())
    }

    fn inject(&mut self, journal: &mut Journal) {
        let Some((stamp, Injection { member, neuron, amplitude })) = self.injections.pop_first()
        else {
            return;
        };
        let time = time_of(stamp);
        journal.begin_event(time, Rank(stamp as u64));
        let contact = Contact { target: neuron, amplitude, weight: 1.0 };
        let Circuit { populations, agenda, .. } = &mut self.circuit;
        let origin = || (Sender::Injection, time);
        populations[member].dendrites.take_pulse(time, contact, origin, agenda, journal);
    }
}
