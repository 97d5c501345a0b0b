//! Asks for states and weights at an interval.

mod grid;
mod taps;

use std::sync::Arc;

pub(crate) use grid::Grid;
pub(crate) use taps::{Site, Tap};

use crate::{ModuleId, Synapses};

/// Asks for the states of chosen neurons, and for weights, at every multiple of an interval.
///
/// It is a part of an [`Interest`](super::Interest), and gives [`Samples`](super::Samples). The
/// sample at a time is what [`Engine::states`](crate::Engine::states) or
/// [`module_synapses`](crate::Engine::module_synapses) would give after a run until that time.
/// Probing changes nothing in the run. What does not exist is refused when the run starts.
///
/// ```
/// use lifl::ModuleId;
/// use lifl::sink::{Interest, Probe, Recorder};
///
/// let cortex = ModuleId::new(0);
/// let probe = Probe::every(0.1).states(cortex, 0..10);
/// let mut recorder = Recorder::of(Interest::FIRINGS | probe);
///
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// engine.run_until(50.0, &mut recorder)?;
/// assert_eq!(recorder.trace(cortex, 3).unwrap().len(), 500);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Probe {
    pub(crate) interval: f64,
    /// Shared, so that the copies which each batch makes and compares are cheap.
    pub(crate) choices: Arc<Vec<Choice>>,
}

/// Each list is in ascending order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    States(ModuleId, Vec<usize>),
    /// `None` stands for all.
    Weights(Synapses, Option<Vec<usize>>),
}

impl Probe {
    /// The shortest interval, in ms. A shorter one would be lost in rounding late in a run.
    pub const SHORTEST_INTERVAL: f64 = 1e-3;

    /// One that samples every `interval` ms, and has yet to be told what.
    pub fn every(interval: f64) -> Self {
        Self { interval, choices: Arc::default() }
    }

    /// Adds the states of these `neurons` of a module.
    pub fn states(self, module: ModuleId, neurons: impl IntoIterator<Item = usize>) -> Self {
        self.with(Choice::States(module, ascending(neurons)))
    }

    /// Adds the weights inside a module, those of an edge, or [all](Synapses::All).
    pub fn weights(self, synapses: impl Into<Synapses>) -> Self {
        self.with(Choice::Weights(synapses.into(), None))
    }

    /// Adds only those at these `indices` in the list that
    /// [`module_synapses`](crate::Engine::module_synapses) or
    /// [`edge_synapses`](crate::Engine::edge_synapses) gives. For [`Synapses::All`] they count
    /// through the lists of all modules, and then those of all edges.
    pub fn chosen_weights(
        self,
        synapses: impl Into<Synapses>,
        indices: impl IntoIterator<Item = usize>,
    ) -> Self {
        self.with(Choice::Weights(synapses.into(), Some(ascending(indices))))
    }

    fn with(mut self, choice: Choice) -> Self {
        Arc::make_mut(&mut self.choices).push(choice);
        self
    }

    pub(crate) fn only_states(&self) -> Self {
        self.keeping(|choice| matches!(choice, Choice::States(..)))
    }

    pub(crate) fn only_weights(&self) -> Self {
        self.keeping(|choice| matches!(choice, Choice::Weights(..)))
    }

    fn keeping(&self, keep: impl Fn(&&Choice) -> bool) -> Self {
        let choices = self.choices.iter().filter(keep).cloned().collect();
        Self { interval: self.interval, choices: Arc::new(choices) }
    }
}

impl PartialEq for Probe {
    fn eq(&self, other: &Self) -> bool {
        self.interval.to_bits() == other.interval.to_bits() && self.choices == other.choices
    }
}

impl Eq for Probe {}

fn ascending(indices: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut indices: Vec<usize> = indices.into_iter().collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}
