//! A plain simulator with one queue, which shares no code with the library.

mod change;
mod circuit;
mod conformance;
mod plasticity;
mod trace;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::hash::{DefaultHasher, Hash, Hasher};

pub(super) use change::Edit;
pub(super) use circuit::{Address, Circuit, External, Link, Population, Soma};
use lifl::ModuleId;
use lifl::sink::Sender;
use plasticity::History;
pub(super) use plasticity::{Learning, Overrides, Pairs, Resources, Rules};
pub(super) use trace::{Pulse, Trace};

/// The most by which [`Variant::Jittered`] moves a state: some tens of rounding errors.
const JITTER: f64 = 1e-14;

/// The model as it is, or changed on purpose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Variant {
    Exact,
    /// Rounds each state otherwise, and each firing time under a bias, by this seed. Numbers that
    /// come about alike stay equal.
    Jittered(u64),
    StimuliBeforeDelayedPulses,
    DelayedPulsesInReverse,
    DeafAtRefractoryEnd,
    StatesBelowZero,
    ZeroLagDepresses,
    IgnoredPulsesDoNotLearn,
    OnlyFirstSpikeOfBurstLearns,
    NothingIsSummed,
    BiasActsWhileRefractory,
    OnlyNearestPair,
    BoundsAreSoft,
    NothingFacilitates,
    RulesIgnoreClasses,
    EdgesHaveNoRules,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Change { index: usize },
    Spike { neuron: Address },
    Arrival { link: usize, sent_at: u64 },
    External { index: usize },
    Sums,
}

#[derive(Clone, Default)]
struct Cell {
    state: f64,
    updated: f64,
    next_spike: Option<f64>,
    onset: f64,
    /// Of the burst under way.
    spikes_given: usize,
    last_spike: Option<f64>,
    outgoing: Vec<usize>,
    incoming: Vec<usize>,
}

/// The bits of a time sort as it does. Then come the rank of the kind, and the order within it.
type Entry = (u64, i8, (Address, usize), Event);

struct Simulator<'a> {
    circuit: &'a Circuit,
    variant: Variant,
    now: f64,
    queue: BinaryHeap<Reverse<Entry>>,
    cells: Vec<Vec<Cell>>,
    /// The neurons whose bias has been changed.
    somas: BTreeMap<Address, Soma>,
    silent: BTreeSet<usize>,
    cut: BTreeSet<usize>,
    is_learning: bool,
    /// For each link, the times of its arrivals, and how many came since its receiver's last spike.
    arrivals: Vec<(Vec<f64>, usize)>,
    spikes: BTreeMap<Address, Vec<f64>>,
    /// For each neuron that sums, the places in the trace of the pulses of this instant.
    sums: BTreeMap<Address, Vec<usize>>,
    trace: Trace,
}

/// Simulates `[0, stop)`, or gives the time at which `budget` pulses were used up.
pub(super) fn simulate(
    circuit: &Circuit,
    stop: f64,
    budget: usize,
    variant: Variant,
) -> Result<Trace, f64> {
    let mut simulator = Simulator::new(circuit, variant);
    while let Some(&Reverse((time, .., event))) = simulator.queue.peek() {
        simulator.now = f64::from_bits(time);
        if simulator.now >= stop {
            break;
        } else if simulator.trace.pulses.len() > budget {
            return Err(simulator.now);
        }
        simulator.queue.pop();
        match event {
            Event::Change { index } => simulator.change(&circuit.changes[index].1),
            Event::Spike { neuron } => simulator.spike(neuron),
            Event::Arrival { link, sent_at } => {
                simulator.arrive(link, f64::from_bits(sent_at), true)
            }
            Event::Sums => {
                for (to, pulses) in std::mem::take(&mut simulator.sums) {
                    simulator.apply(to, &pulses);
                }
            }
            Event::External { index } => {
                let External { time, to, amplitude, sender } = circuit.externals[index];
                simulator.pulse(to, sender, time, 1.0, amplitude, true);
            }
        }
    }
    Ok(simulator.finish(stop))
}

impl<'a> Simulator<'a> {
    fn new(circuit: &'a Circuit, variant: Variant) -> Self {
        let cells = |population: &Population| vec![Cell::default(); population.initial.len()];
        let weights = circuit.links.iter().map(|link| link.weight).collect();
        let mut simulator = Self {
            circuit,
            variant,
            now: 0.0,
            queue: BinaryHeap::new(),
            cells: circuit.populations.iter().map(cells).collect(),
            somas: BTreeMap::new(),
            silent: BTreeSet::new(),
            cut: BTreeSet::new(),
            is_learning: true,
            arrivals: vec![Default::default(); circuit.links.len()],
            spikes: BTreeMap::new(),
            sums: BTreeMap::new(),
            trace: Trace { weights, ..Trace::default() },
        };
        for (index, link) in circuit.links.iter().enumerate() {
            simulator.cell(link.from).outgoing.push(index);
            simulator.cell(link.to).incoming.push(index);
        }
        for (module, population) in circuit.populations.iter().enumerate() {
            for (neuron, &state) in population.initial.iter().enumerate() {
                simulator.set_state((module, neuron), state);
            }
        }
        for (index, external) in circuit.externals.iter().enumerate() {
            simulator.schedule(external.time, Event::External { index });
        }
        for (index, &(time, _)) in circuit.changes.iter().enumerate() {
            simulator.schedule(time, Event::Change { index });
        }
        simulator
    }

    fn soma(&self, neuron: Address) -> Soma {
        *self.somas.get(&neuron).unwrap_or(self.circuit.soma(neuron))
    }

    fn cell(&mut self, (module, neuron): Address) -> &mut Cell {
        &mut self.cells[module][neuron]
    }

    fn schedule(&mut self, time: f64, event: Event) {
        let (rank, order) = match (event, self.variant) {
            (Event::Change { index }, _) => (-1, ((0, 0), index)),
            (Event::Spike { neuron }, _) => (0, (neuron, 0)),
            (Event::Arrival { link, .. }, Variant::DelayedPulsesInReverse) => {
                (2, (self.circuit.links[link].from, !link))
            }
            (Event::Arrival { link, .. }, _) => (2, (self.circuit.links[link].from, link)),
            (Event::External { index }, Variant::StimuliBeforeDelayedPulses) => {
                (1, ((0, 0), index))
            }
            (Event::External { index }, _) => (3, ((0, 0), index)),
            (Event::Sums, _) => (4, ((0, 0), 0)),
        };
        self.queue.push(Reverse((time.to_bits(), rank, order, event)));
    }

    fn state(&self, neuron: Address) -> f64 {
        let (cell, soma) = (&self.cells[neuron.0][neuron.1], self.soma(neuron));
        soma.moved(cell.state, (self.now - cell.updated).max(0.0))
    }

    fn rounded(&self, number: f64, made_from: f64) -> f64 {
        let Variant::Jittered(seed) = self.variant else { return number };
        let mut hasher = DefaultHasher::new();
        (seed, made_from.to_bits()).hash(&mut hasher);
        number * (1.0 + JITTER * (hasher.finish() as i64 as f64 / i64::MAX as f64))
    }

    /// When a neuron fires that has this `state` from the time `since`.
    fn firing_time(&self, soma: &Soma, state: f64, since: f64) -> Option<f64> {
        let wait = soma.time_to_fire(state)?;
        // A bias repeats the same waits, whose sums coincide but for their rounding.
        Some(if soma.bias != 0.0 && wait > 0.0 {
            self.rounded(since + wait, since).max(since)
        } else {
            since + wait
        })
    }

    fn set_state(&mut self, neuron: Address, state: f64) {
        let (now, state) = (self.now, self.rounded(state, state));
        let next_spike = self.firing_time(&self.soma(neuron), state, now);
        let cell = self.cell(neuron);
        (cell.state, cell.updated, cell.next_spike) = (state, now, next_spike);
        if let Some(time) = next_spike {
            self.schedule(time, Event::Spike { neuron });
        }
    }

    fn spike(&mut self, neuron: Address) {
        let (now, soma) = (self.now, self.soma(neuron));
        let held = if self.variant == Variant::BiasActsWhileRefractory && soma.bias != 0.0 {
            0.0
        } else {
            soma.refractory
        };
        let after_reset = self.firing_time(&soma, soma.reset, now + held);
        let cell = self.cell(neuron);
        if cell.next_spike != Some(now) {
            return; // It was moved or cancelled.
        }
        let first = cell.spikes_given == 0;
        if first {
            cell.onset = now;
        }
        (cell.state, cell.last_spike) = (soma.reset, Some(now));
        cell.spikes_given = (cell.spikes_given + 1) % soma.burst;
        (cell.updated, cell.next_spike) = match cell.spikes_given {
            0 => (now + held, after_reset),
            given => (f64::INFINITY, Some(cell.onset + given as f64 * soma.burst_interval)),
        };
        let Cell { next_spike, incoming, outgoing, .. } = cell.clone();
        if let Some(time) = next_spike {
            self.schedule(time, Event::Spike { neuron });
        }
        self.trace.spikes.push((now, neuron));
        self.spikes.entry(neuron).or_default().push(now);
        if first || self.variant != Variant::OnlyFirstSpikeOfBurstLearns {
            for link in incoming {
                self.learn(link, true);
                self.arrivals[link].1 = 0;
            }
        }
        for link in outgoing {
            match self.circuit.links[link].delay {
                _ if self.cut.contains(&link) => {}
                0.0 => self.arrive(link, now, false),
                delay => {
                    self.schedule(now + delay, Event::Arrival { link, sent_at: now.to_bits() })
                }
            }
        }
    }

    fn arrive(&mut self, link: usize, sent_at: f64, delayed: bool) {
        let Link { from, to, inverted, .. } = self.circuit.links[link];
        let amplitude = self.circuit.amplitude(from) * if inverted { -1.0 } else { 1.0 };
        let sender = Sender::Neuron { module: ModuleId::new(from.0), neuron: from.1 };
        self.arrivals[link].0.push(self.now);
        self.arrivals[link].1 += 1;
        let (rules, history) = self.history(link);
        let weight = self.trace.weights[link] * rules.scale(&history);
        let ignored = self.pulse(to, sender, sent_at, weight, amplitude, delayed);
        if !(ignored && self.variant == Variant::IgnoredPulsesDoNotLearn) {
            self.learn(link, false);
        }
    }

    fn history(&self, link: usize) -> (Rules, History<'_>) {
        let ((arrivals, since), link) = (&self.arrivals[link], &self.circuit.links[link]);
        let history = History {
            now: self.now,
            arrivals,
            spikes: self.spikes.get(&link.to).map_or(&[], Vec::as_slice),
            arrivals_since_spike: *since,
            max_weight: self.circuit.populations[link.to.0].max_weight,
            variant: self.variant,
        };
        (self.circuit.rules(link, self.variant), history)
    }

    fn learn(&mut self, link: usize, is_spike: bool) {
        if let (Rules { learning: Some(rule), .. }, history) = self.history(link)
            && self.is_learning
        {
            self.trace.weights[link] = rule.after(self.trace.weights[link], is_spike, &history);
        }
    }

    fn ignores_pulses(&self, neuron: Address) -> bool {
        let (cell, now) = (&self.cells[neuron.0][neuron.1], self.now);
        let recovering = cell.last_spike.is_some_and(|spike| {
            let end = spike + self.circuit.soma(neuron).refractory;
            // Times that differ only by the rounding of decimals are equal.
            let is_decimal = (end * 1e6 - (end * 1e6).round()).abs() <= 1e-9 * end;
            let is_early = end - now > if is_decimal { 4.0 * f64::EPSILON * end } else { 0.0 };
            now == spike || is_early || now == end && self.variant == Variant::DeafAtRefractoryEnd
        });
        let is_held = cell.spikes_given > 0 || self.silent.contains(&neuron.0);
        recovering || is_held || cell.next_spike.is_some_and(|time| time <= now)
    }

    /// Gives whether the pulse was ignored.
    fn pulse(
        &mut self,
        to: Address,
        sender: Sender,
        sent_at: f64,
        weight: f64,
        amplitude: f64,
        summable: bool,
    ) -> bool {
        let (time, ignored, place) = (self.now, self.ignores_pulses(to), self.trace.pulses.len());
        let (states, fires_at) = ([0.0; 2], None);
        self.trace.pulses.push(Pulse {
            time,
            to,
            sender,
            sent_at,
            weight,
            amplitude,
            states,
            fires_at,
            ignored,
        });
        if summable && self.circuit.soma(to).sums && self.variant != Variant::NothingIsSummed {
            self.sums.entry(to).or_default().push(place);
            self.schedule(time, Event::Sums);
        } else {
            self.apply(to, &[place]);
        }
        ignored
    }

    /// Lets the sum of the pulses at these `places` in the trace act.
    fn apply(&mut self, to: Address, places: &[usize]) {
        let (ignored, soma) = (self.ignores_pulses(to), self.circuit.soma(to));
        let (mut states, mut fires_at) = ([0.0; 2], None);
        if !ignored {
            let floor =
                if self.variant == Variant::StatesBelowZero { f64::MIN } else { soma.floor };
            let steps = places
                .iter()
                .map(|&it| self.trace.pulses[it].amplitude * self.trace.pulses[it].weight);
            let before = self.state(to);
            states = [before, (before + steps.sum::<f64>()).max(floor)];
            self.set_state(to, states[1]);
            fires_at = self.cell(to).next_spike.filter(|_| states[1] >= 1.0 + soma.c);
        }
        for &place in places {
            self.trace.pulses[place] =
                Pulse { states, fires_at, ignored, ..self.trace.pulses[place] };
        }
    }

    fn finish(mut self, stop: f64) -> Trace {
        self.now = stop;
        let neurons = self.cells.iter().enumerate();
        let neurons =
            neurons.flat_map(|(module, cells)| (0..cells.len()).map(move |i| (module, i)));
        let states = neurons.map(|neuron| self.state(neuron)).collect();
        let in_flight =
            self.queue.iter().filter(|entry| matches!(entry.0.3, Event::Arrival { .. }));
        let counts = [self.trace.spikes.len(), self.trace.pulses.len(), in_flight.count()];

        let bins = (stop / self.circuit.signal_bin) as usize;
        let mut signal = vec![0.0; bins * self.cells.len()];
        for pulse in &self.trace.pulses {
            let bin = (pulse.time / self.circuit.signal_bin) as usize;
            if bin < bins {
                signal[pulse.to.0 * bins + bin] += pulse.amplitude * pulse.weight;
            }
        }
        Trace { states, signal, counts: counts.map(|count| count as u64), ..self.trace }
    }
}
