//! Finds numbers that were probably given in the units of another simulator.

use super::BuildWarning;
use crate::network::{Class, Outline};
use crate::random::{Purpose, SeededRng};
use crate::{Decay, Neuron};

/// In thresholds: a state that is lower, and a bias that adds more in a ms.
const LOWEST_STATE: f64 = -4.0;
const STRONGEST_BIAS: f64 = 5.0;

/// In ms.
const SHORTEST_TIME_CONSTANT: f64 = 0.1;
const SHORTEST_DELAY: f64 = 0.01;

/// In m/s. Axons conduct at about 0.1 to 120.
const SPEEDS: std::ops::RangeInclusive<f64> = 0.05..=500.0;

impl Outline {
    pub(super) fn doubtful_units(&self) -> impl Iterator<Item = Option<BuildWarning>> {
        let modules = 0..self.description.modules.len();
        let neurons = modules
            .filter_map(|it| self.doubt_about(it).map(|doubt| (self.module_place(it), doubt)));
        [BuildWarning::first_of(neurons), self.doubtful_speed(), self.doubtful_delays()].into_iter()
    }

    /// The first neuron of each class speaks for the others.
    fn doubt_about(&self, index: usize) -> Option<String> {
        let module = self.module_at(index);
        let mut firsts = Class::BOTH.into_iter().filter_map(|class| module.members(class).next());
        firsts.find_map(|first| {
            let mut rng = SeededRng::stream(self.seed(), Purpose::InitialStates, index);
            let state = module.draw_states(first..first + 1, &mut rng)[0];
            doubt(&module.individual_neurons(self.seed(), index, first..first + 1)[0], state)
        })
    }

    fn doubtful_speed(&self) -> Option<BuildWarning> {
        let speed = self.description.speed;
        (!SPEEDS.contains(&speed)).then(|| {
            BuildWarning::of_network(format!(
                "the conduction speed is {speed} m/s, which no axon has; give it in m/s, or mm per ms"
            ))
        })
    }

    fn doubtful_delays(&self) -> Option<BuildWarning> {
        let edges = self.description.edges.iter().enumerate();
        let fixed = edges.filter(|(_, edge)| edge.synapse_count() > 0 && !edge.has_varied_delays());
        let delays = fixed.map(|(index, _)| (index, self.shortest_delay(index)));
        let tiny = delays.filter(|&(_, delay)| delay > 0.0 && delay < SHORTEST_DELAY);
        BuildWarning::first_of(tiny.map(|(index, delay)| {
            let message =
                format!("its delay is only {delay:.1e} ms; give delays in ms, and lengths in mm");
            (self.edge_place(index), message)
        }))
    }
}

fn doubt(neuron: &Neuron, initial_state: f64) -> Option<String> {
    let (threshold, bias) = (neuron.threshold(), neuron.bias);
    let mut states = [("reset", neuron.reset), ("initial state", initial_state)].into_iter();
    if let Some((name, state)) = states.find(|&(_, state)| state < LOWEST_STATE * threshold) {
        return Some(format!("the {name} is {state}, far below rest; {}", Neuron::FROM_MILLIVOLTS));
    }
    match neuron.decay {
        Decay::Exponential(tau) if tau < SHORTEST_TIME_CONSTANT => {
            Some(format!("the time constant is only {tau} ms; give it in ms, not in seconds"))
        }
        _ if bias > STRONGEST_BIAS * threshold => Some(format!(
            "a bias of {bias} per ms reaches the threshold almost at once; divide a drive in mV by \
             the time constant, and by the mV from rest to the threshold"
        )),
        _ => None,
    }
}
