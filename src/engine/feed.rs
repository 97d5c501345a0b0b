//! Delivers the spikes of one stimulus.

use super::RunError;
use super::circuit::Circuit;
use super::dendrites::Contact;
use super::journal::{InputEntry, Journal};
use super::order::Rank;
use super::volley::Volley;
use super::world::World;
use crate::sink::Sender;
use crate::stimulus::StimulusId;
use crate::stimulus::routing::Route;
use crate::stimulus::train::Train;

pub(super) struct Feed {
    pub(super) id: StimulusId,
    /// Its module's place in the group.
    pub(super) member: usize,
    /// What errors call it.
    pub(super) place: String,
    pub(super) train: Train,
}

impl Feed {
    #[inline]
    pub(super) fn deliver_next(
        &mut self,
        circuit: &mut Circuit,
        world: &World,
        journal: &mut Journal,
    ) -> Result<(), RunError> {
        let (spike, stimulus) = (self.train.next, self.id);
        let (time, amplitude) = (spike.time, self.train.amplitude * spike.scale);
        // Asked for now, the next spike is drawn while the processor delivers this one.
        let advanced = self.train.advance();
        journal.begin_event(time, Rank::stimulus(stimulus.index()));
        let population = &circuit.populations[self.member];
        if population.records_inputs {
            journal.log.inputs.push(InputEntry {
                stamp: journal.stamp,
                module: population.dendrites.module.index() as u32,
                stimulus: stimulus.index() as u32,
                sources: spike.first as u32..spike.end as u32,
            });
        }
        let one_by_one = population.can_fire_at_once;
        let mut first = spike.first;
        while first < spike.end {
            let route = self.train.router.route(first..spike.end);
            let source = |position| if route.sources > 1 { first + position } else { first };
            let sender = |position| Sender::Source { stimulus, source: source(position) };
            circuit.sent += route.row.len() as u64;
            if one_by_one {
                // A firing that one pulse makes due goes before the next pulse.
                for (position, target) in route.row.iter().enumerate() {
                    let contact = Contact { target, amplitude, weight: 1.0 };
                    let dendrites = &mut circuit.populations[self.member].dendrites;
                    let origin = || (sender(position), time);
                    dendrites.take_pulse(time, contact, origin, &mut circuit.agenda, journal);
                    if circuit.agenda.next_time() <= time {
                        circuit.run_before(time.next_up(), world, journal)?;
                    }
                }
            } else {
                let Route { row, distinct, .. } = route;
                let volley = Volley { row, distinct, amplitude, weights: None, by_class: [1.0; 2] };
                let dendrites = &mut circuit.populations[self.member].dendrites;
                dendrites.take_volley(time, &volley, sender, &mut circuit.agenda, journal);
            }
            first += route.sources;
        }
        advanced.map_err(|error| RunError::Generator { place: self.place.clone(), error })
    }
}
