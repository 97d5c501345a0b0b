//! One module while it runs.

use std::sync::Arc;

use super::RunError;
use super::agenda::Agenda;
use super::dendrites::Dendrites;
use super::journal::{FiringEntry, Journal, SignalEntry};
use super::membranes::Membranes;
use super::order::Rank;
use super::plasticity::Plasticity;
use super::signal::Sum;
use super::volley::Volley;
use super::world::World;
use crate::cpu::prefetch;
use crate::network::Part;
use crate::network::wiring::Weights;
use crate::random::{Purpose, SeededRng};
use crate::sink::interest::Kind;
use crate::sink::{Interest, Sender};
use crate::{EdgeId, ModuleId, ParameterError};

/// A neuron's rate is judged over this many firings.
const FIRINGS_PER_LAP: u32 = 100;

pub(super) struct Population {
    pub(super) dendrites: Dendrites,
    pub(super) part: Arc<Part>,
    pub(super) plasticity: Option<Box<Plasticity>>,
    /// The number in the whole network of the first neuron.
    pub(super) first_neuron: u32,
    amplitudes: [f64; 2],
    pub(super) can_fire_at_once: bool,
    /// For each neuron, its latest burst; empty if none has bursts.
    pub(super) bursts: Vec<Tally>,
    /// For each neuron, its latest lap of firings; empty if none could fire too fast.
    pub(super) laps: Vec<Tally>,
    records_firings: bool,
    pub(super) records_inputs: bool,
}

/// How many spikes a neuron has had since some time.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) since: f64,
    pub(super) count: u32,
}

impl Population {
    /// The module at time 0. `incoming` are the edges that end in it.
    pub(super) fn new(
        world: &World,
        id: ModuleId,
        incoming: &[EdgeId],
        base: usize,
        agenda: &mut Agenda,
    ) -> Result<Self, ParameterError> {
        let outline = world.network.outline();
        let (module, part) = (outline.module_at(id.index()), world.network.part(id)?);
        let mut plasticity = None;
        if let Some(stdp) = module.stdp {
            let mut edge_synapses = Vec::new();
            for &edge in incoming {
                edge_synapses.extend(world.network.edge_synapses(edge)?);
            }
            let (rows, weights) = (&part.wiring.rows, part.wiring.signed_weights(module));
            plasticity =
                Some(Box::new(Plasticity::new(stdp, module, rows, weights, &edge_synapses)));
        }
        let mut rng = SeededRng::stream(outline.seed(), Purpose::InitialStates, id.index());
        let membranes = Membranes::new(module, module.draw_states(&mut rng), base, agenda);
        let tallies = |needed: &dyn Fn(&crate::Neuron) -> bool| {
            vec![Tally::default(); if module.neurons.iter().any(needed) { module.size } else { 0 }]
        };
        Ok(Self {
            can_fire_at_once: membranes.can_fire_at_once(),
            dendrites: Dendrites {
                module: id,
                membranes,
                records_burnings: false,
                signal: None,
                delivered: 0,
            },
            part: Arc::clone(part),
            plasticity,
            first_neuron: outline.first_neuron(id.index()),
            amplitudes: module.amplitudes,
            bursts: tallies(&|neuron| neuron.burst_spikes > 1),
            laps: tallies(&|neuron| neuron.refractory * world.max_rate < 1e3),
            records_firings: false,
            records_inputs: false,
        })
    }

    /// Records what `interest` asks of this module from now on.
    pub(super) fn watch(&mut self, interest: &Interest, signal_bin: f64, journal: &mut Journal) {
        let id = self.dendrites.module;
        let wants = |kind| interest.of(kind).contains(id);
        self.records_firings = wants(Kind::Firings);
        self.records_inputs = wants(Kind::Inputs);
        self.dendrites.records_burnings = wants(Kind::Burnings);
        let fresh =
            Sum::new(SignalEntry { bin: 0, module: id.index() as u32, sum: 0.0 }, signal_bin);
        let signal = &mut self.dendrites.signal;
        *signal = wants(Kind::Signal).then(|| signal.unwrap_or(fresh));
        // The open bin may have begun in an earlier call.
        journal.log.signal.extend(signal.map(|sum| sum.entry));
    }

    /// Fetches what a spike of this neuron will read.
    #[inline]
    pub(super) fn prefetch(&self, neuron: usize) {
        let Part { wiring, axons } = &*self.part;
        wiring.rows.prefetch(neuron);
        axons.prefetch_index(neuron);
        match (&self.plasticity, &wiring.weights) {
            (Some(plasticity), _) => plasticity.prefetch_lists(neuron, &wiring.rows),
            (None, Weights::Each(weights)) => prefetch(&weights[wiring.rows.range(neuron)]),
            (None, Weights::ByClass(_)) => {}
        }
    }

    /// Emits a spike and delivers its pulses inside the module. Gives their number.
    #[inline]
    pub(super) fn spike(
        &mut self,
        neuron: usize,
        time: f64,
        world: &World,
        agenda: &mut Agenda,
        journal: &mut Journal,
    ) -> Result<usize, RunError> {
        let module = self.dendrites.module;
        journal.begin_event(time, Rank::firing(self.first_neuron + neuron as u32));
        if self.records_firings {
            let (module, neuron) = (module.index() as u32, neuron as u32);
            journal.log.firings.push(FiringEntry { stamp: journal.stamp, module, neuron });
        }
        let membranes = &mut self.dendrites.membranes;
        let begins_firing = membranes.is_active(neuron);
        if begins_firing {
            membranes.silence(neuron, membranes.neuron(neuron).recovery_time(time));
            if !self.laps.is_empty() {
                self.check_rate(neuron, time, world)?;
            }
        }
        if !self.bursts.is_empty() {
            self.continue_burst(neuron, time, begins_firing, agenda);
        }

        let mut next = neuron;
        if let Some(plasticity) = &mut self.plasticity {
            let membranes = &self.dendrites.membranes;
            let own = |number: usize| {
                number.checked_sub(membranes.base).filter(|&next| next < membranes.levels.len())
            };
            next = agenda.likely_next().and_then(own).unwrap_or(neuron);
            plasticity.on_spike(neuron, time, next);
        }
        let (rows, excitatory) = (&self.part.wiring.rows, self.dendrites.membranes.excitatory);
        let class = usize::from(neuron >= excitatory);
        let (weights, by_class) = match (&self.plasticity, &self.part.wiring.weights) {
            (Some(plasticity), _) => (Some(&plasticity.weights[rows.range(neuron)]), [0.0; 2]),
            (None, Weights::Each(weights)) => (Some(&weights[rows.range(neuron)]), [0.0; 2]),
            (None, Weights::ByClass(table)) => (None, table[class]),
        };
        let (row, amplitude) = (rows.row(neuron), self.amplitudes[class]);
        let volley = Volley { row, distinct: rows.is_distinct(), amplitude, weights, by_class };
        let sender = |_| Sender::Neuron { module, neuron };
        self.dendrites.take_volley(time, &volley, sender, agenda, journal);
        if let Some(plasticity) = &mut self.plasticity {
            plasticity.on_volley(neuron, rows, next);
        }
        Ok(row.len())
    }

    fn continue_burst(&mut self, neuron: usize, time: f64, begins: bool, agenda: &mut Agenda) {
        let (burst, membranes) = (&mut self.bursts[neuron], &self.dendrites.membranes);
        if begins {
            *burst = Tally { since: time, count: 0 };
        }
        burst.count += 1;
        let parameters = membranes.neuron(neuron);
        if (burst.count as usize) < parameters.burst_spikes {
            let next = parameters.spike_time(burst.since, burst.count as usize);
            agenda.schedule(membranes.base + neuron, next);
        }
    }

    fn check_rate(&mut self, neuron: usize, time: f64, world: &World) -> Result<(), RunError> {
        let lap = &mut self.laps[neuron];
        if lap.count == FIRINGS_PER_LAP {
            if (time - lap.since) * world.max_rate < f64::from(FIRINGS_PER_LAP) * 1e3 {
                let place = world.network.outline().module_place(self.dendrites.module.index());
                return Err(RunError::Runaway { place, neuron, time, max_rate: world.max_rate });
            }
            lap.count = 0;
        }
        if lap.count == 0 {
            lap.since = time;
        }
        lap.count += 1;
        Ok(())
    }
}
