//! Changes during a run.

use std::cmp::Reverse;
use std::ops::Range;

use super::{Address, Cell, Event, Simulator, Soma};

/// Modules and edges go by their numbers, and an edge comes with its links.
#[derive(Clone, Debug)]
pub(crate) enum Edit {
    States(usize, Vec<f64>),
    Bias(usize, Vec<f64>),
    Silent(usize, bool),
    Cut(usize, Range<usize>, bool),
    ScaleWeights(f64),
    Learning(bool),
    Reset,
}

impl Simulator<'_> {
    pub(super) fn change(&mut self, edit: &Edit) {
        match *edit {
            Edit::States(module, ref states) => {
                states.iter().zip(0..).for_each(|(&state, it)| self.impose((module, it), state));
            }
            Edit::Bias(module, ref biases) => {
                biases.iter().zip(0..).for_each(|(&bias, it)| self.set_bias((module, it), bias));
            }
            Edit::Silent(module, true) => {
                self.silent.insert(module);
                self.neurons(module).for_each(|neuron| self.clear(neuron));
            }
            Edit::Silent(module, false) if self.silent.remove(&module) => {
                self.neurons(module).for_each(|it| self.set_state(it, self.soma(it).reset));
            }
            Edit::Silent(..) => {}
            Edit::Cut(_, ref links, true) => {
                self.cut.extend(links.clone());
                self.drop_pulses(links.clone());
            }
            Edit::Cut(_, ref links, false) => self.cut.retain(|link| !links.contains(link)),
            Edit::ScaleWeights(factor) => {
                for (weight, link) in self.trace.weights.iter_mut().zip(&self.circuit.links) {
                    *weight =
                        (*weight * factor).min(self.circuit.populations[link.to.0].max_weight);
                }
            }
            Edit::Learning(on) => self.is_learning = on,
            Edit::Reset => self.reset(),
        }
    }

    fn neurons(&self, module: usize) -> impl Iterator<Item = Address> + use<> {
        (0..self.cells[module].len()).map(move |neuron| (module, neuron))
    }

    fn impose(&mut self, neuron: Address, state: f64) {
        // A firing that is due can be cancelled, since a change comes first in its instant.
        let coming = self.cell(neuron).next_spike.take();
        match self.ignores_pulses(neuron) {
            true => self.cell(neuron).next_spike = coming,
            false => self.set_state(neuron, state),
        }
    }

    fn set_bias(&mut self, neuron: Address, bias: f64) {
        let (state, soma) = (self.state(neuron), Soma { bias, ..self.soma(neuron) });
        self.somas.insert(neuron, soma);
        let Cell { updated, next_spike, .. } = *self.cell(neuron);
        if updated == f64::INFINITY || next_spike == Some(self.now) {
            return;
        }
        let since = updated.max(self.now);
        let next_spike = self.firing_time(&soma, state, since);
        let cell = self.cell(neuron);
        (cell.state, cell.updated, cell.next_spike) = (state, since, next_spike);
        next_spike.into_iter().for_each(|time| self.schedule(time, Event::Spike { neuron }));
    }

    /// Holds a neuron at its reset, with no past.
    fn clear(&mut self, neuron: Address) {
        let (state, cell) = (self.soma(neuron).reset, self.cell(neuron));
        let Cell { outgoing, incoming, .. } = std::mem::take(cell);
        *cell = Cell { state, updated: f64::INFINITY, outgoing, incoming, ..Cell::default() };
    }

    fn drop_pulses(&mut self, links: Range<usize>) {
        self.queue.retain(|Reverse((.., event))| {
            !matches!(event, Event::Arrival { link, .. } if links.contains(link))
        });
    }

    fn reset(&mut self) {
        self.drop_pulses(0..usize::MAX);
        self.arrivals.fill(Default::default());
        self.spikes.clear();
        for (module, population) in self.circuit.populations.iter().enumerate() {
            for neuron in self.neurons(module) {
                self.clear(neuron);
                if !self.silent.contains(&module) {
                    self.set_state(neuron, population.initial[neuron.1]);
                }
            }
        }
    }
}
