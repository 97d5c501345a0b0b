//! Checks a change, and works out all that it will do, so that carrying it out cannot fail.

use super::action::{Action, SynapseSet};
use super::history::{Added, History};
use super::launch::Launch;
use crate::change::Kind;
use crate::engine::queue::Rank;
use crate::network::reweighting::Reweighting;
use crate::network::weight::check_weight;
use crate::parameter::{self, Checked, LARGEST};
use crate::random::{Purpose, SeededRng};
use crate::stimulus::StimulusId;
use crate::{Change, ModuleId, Outline, ParameterError, PerNeuron, Stimulus, Synapses};

/// What a change is checked against.
#[derive(Clone, Copy)]
struct Scene<'a> {
    outline: &'a Outline,
    history: &'a History,
    now: f64,
}

impl Action {
    pub(super) fn new(
        Change(change): Change,
        outline: &Outline,
        history: &History,
        now: f64,
    ) -> Result<Self, ParameterError> {
        let scene = Scene { outline, history, now };
        let known =
            |id: StimulusId| parameter::index("stimulus", id.index(), history.stimuli.len());
        Ok(match change {
            Kind::States(module, states) => scene.states(module, &states)?,
            Kind::Bias(module, biases) => scene.biases(module, &biases)?,
            Kind::Silent(module, silent) => {
                outline.module(module)?;
                let is_new = silent != history.silent.contains(&module.index());
                if is_new { Self::Silent(module, silent) } else { Self::Nothing }
            }
            Kind::Cut(edge, cut) => {
                parameter::index("edge", edge.index(), outline.edges().len())?;
                let is_new = cut != history.is_cut(edge.index());
                if is_new { Self::Cut(edge.index(), cut) } else { Self::Nothing }
            }
            Kind::Weight(synapses, weight) => {
                let sets = scene.sets(synapses)?;
                sets.iter().try_for_each(|&set| scene.check_weight(set, weight))?;
                Self::Reweight(sets, Reweighting::Same(weight))
            }
            Kind::Weights(synapses, weights) => scene.listed_weights(synapses, weights)?,
            Kind::ScaleWeights(synapses, factor) => {
                parameter::non_negative("factor on the weights", factor)?;
                Self::Reweight(scene.sets(synapses)?, Reweighting::Scale(factor))
            }
            Kind::Learning(synapses, on) => Self::Learning(scene.plastic(synapses)?, on),
            Kind::Modulator(synapses, value) => {
                parameter::signed("modulator", value)?;
                Self::Modulator(scene.plastic(synapses)?, value)
            }
            Kind::AddStimulus(new) => {
                scene.stimulus(StimulusId::new(history.stimuli.len()), *new)?
            }
            Kind::ReplaceStimulus(id, new) => known(id).and_then(|()| scene.stimulus(id, *new))?,
            Kind::EndStimulus(id) => {
                known(id)?;
                Self::Stimulus { id, old: history.stimuli[id.index()].module(), new: None }
            }
            Kind::Reset => Self::Reset,
            Kind::Trial(trial) => check_trial(outline, trial).map(|()| Self::Trial(trial))?,
        })
    }
}

/// Checks the initial states of a `trial`.
pub(in crate::engine) fn check_trial(outline: &Outline, trial: u64) -> Checked {
    (0..outline.modules().len()).try_for_each(|index| {
        let rng = SeededRng::in_trial(outline.seed(), trial, Purpose::InitialStates, index);
        let checked = outline.module_at(index).check_states_from(rng);
        checked
            .map_err(|it| it.of(format_args!("{} in trial {trial}", outline.module_place(index))))
    })
}

impl Scene<'_> {
    /// Each neuron of a module that gets one of the `values`, which errors call `name`, and which
    /// must pass the `check`.
    fn per_neuron(
        self,
        module: ModuleId,
        values: &PerNeuron,
        name: &str,
        check: impl Fn(&crate::Module, usize, f64) -> Checked,
    ) -> Result<Vec<(usize, f64)>, ParameterError> {
        let Self { outline, history, .. } = self;
        outline.module(module)?;
        let rng =
            SeededRng::in_trial(outline.seed(), history.trial, Purpose::Changes, history.draws);
        let description = outline.module_at(module.index());
        let resolve = || {
            let resolved = values.resolve(description, name, &rng)?;
            for &(neuron, value) in &resolved {
                let checked = check(description, neuron, value);
                checked.map_err(|error| error.of(format_args!("neuron {neuron}")))?;
            }
            Ok(resolved)
        };
        resolve().map_err(|error: ParameterError| error.of(outline.module_place(module.index())))
    }

    fn states(self, module: ModuleId, values: &PerNeuron) -> Result<Action, ParameterError> {
        let check = |it: &crate::Module, neuron, state| it.check_state("state", neuron, state);
        let states = self.per_neuron(module, values, "state", check)?;
        Ok(Action::States { module, states, is_random: values.is_random() })
    }

    fn biases(self, module: ModuleId, values: &PerNeuron) -> Result<Action, ParameterError> {
        let check = |_: &_, _, bias| parameter::signed("bias (per ms)", bias);
        let new = self.per_neuron(module, values, "bias", check)?;
        let (index, seed) = (module.index(), self.outline.seed());
        let mut biases = self.history.biases.get(&index).cloned().unwrap_or_else(|| {
            let built = self.outline.module_at(index);
            built.individual_neurons(seed, index, 0..built.size).iter().map(|it| it.bias).collect()
        });
        new.into_iter().for_each(|(neuron, bias)| biases[neuron] = bias);
        Ok(Action::Biases { module, biases, is_random: values.is_random() })
    }

    /// Those whose weights are meant.
    fn sets(self, synapses: Synapses) -> Result<Vec<SynapseSet>, ParameterError> {
        let outline = self.outline;
        match synapses {
            Synapses::All => {
                let inside = (0..outline.modules().len()).map(SynapseSet::Inside);
                let all = inside.chain((0..outline.edges().len()).map(SynapseSet::Edge));
                Ok(all.filter(|set| set.len(outline) > 0).collect())
            }
            Synapses::Module(module) if outline.module(module)?.synapse_count() == 0 => {
                let name =
                    format!("number of synapses inside {}", outline.module_place(module.index()));
                let error = ParameterError::new(&name, 0, "at least 1");
                Err(error.advising("to change those of an edge, name the edge"))
            }
            Synapses::Module(module) => Ok(vec![SynapseSet::Inside(module.index())]),
            Synapses::Edge(edge) => {
                parameter::index("edge", edge.index(), outline.edges().len())?;
                Ok(vec![SynapseSet::Edge(edge.index())])
            }
        }
    }

    /// Those whose learning is meant.
    fn plastic(self, synapses: Synapses) -> Result<Vec<SynapseSet>, ParameterError> {
        let outline = self.outline;
        let (mut sets, place) = match synapses {
            Synapses::Module(module) => {
                outline.module(module)?;
                let edges = outline.edges().filter(|edge| edge.to == module);
                let edges = edges.map(|edge| SynapseSet::Edge(edge.id.index()));
                let inside = SynapseSet::Inside(module.index());
                (edges.chain([inside]).collect(), inside.place(outline))
            }
            Synapses::Edge(edge) => (self.sets(synapses)?, format!("edge {edge}")),
            Synapses::All => (self.sets(synapses)?, "the network".to_owned()),
        };
        sets.retain(|set| outline.learns(set.receiver(outline).index(), set.edge()));
        if sets.is_empty() {
            let error = ParameterError::new(
                &format!("number of learning rules of {place}"),
                0,
                "at least 1",
            );
            return Err(
                error.advising("give a module or an edge a rule before you build the network")
            );
        }
        Ok(sets)
    }

    fn check_weight(self, set: SynapseSet, weight: f64) -> Checked {
        let most = self.outline.module_at(set.receiver(self.outline).index()).weight_bound();
        let checked = check_weight("weight", weight, most.min(LARGEST));
        checked.map_err(|error| error.of(set.place(self.outline)))
    }

    fn listed_weights(
        self,
        synapses: Synapses,
        weights: Vec<f64>,
    ) -> Result<Action, ParameterError> {
        if synapses == Synapses::All {
            let allowed = "those of one module or one edge, for a list of weights";
            return Err(ParameterError::new("the choice of synapses", synapses, allowed));
        }
        let sets = self.sets(synapses)?;
        let (set, len) = (sets[0], sets[0].len(self.outline));
        if weights.len() != len {
            let name = format!("number of weights for {}", set.place(self.outline));
            let allowed = format!("{len}, one for each synapse");
            return Err(ParameterError::new(&name, weights.len(), allowed));
        }
        for (place, &weight) in weights.iter().enumerate() {
            let checked = self.check_weight(set, weight);
            checked
                .map_err(|error| error.advising(&format!("it is number {place} of the list")))?;
        }
        Ok(Action::Reweight(sets, Reweighting::Each(weights)))
    }

    /// Every process begins it, so that all meet the same errors.
    fn stimulus(self, id: StimulusId, new: Stimulus) -> Result<Action, ParameterError> {
        let History { trial, begun: serial, .. } = *self.history;
        parameter::count("number of stimuli", serial + 1, 0..=Rank::MOST_STIMULI)?;
        let (module, digest) = (new.module.index(), new.hash());
        let added = Added { module, digest, time: self.now, trial, serial, scheduled: None };
        let old = self.history.stimuli.get(id.index()).and_then(|slot| slot.module());
        let launch = Launch::of_added(new, id, added, self.outline)?;
        Ok(Action::Stimulus { id, old, new: Some((added, launch.into())) })
    }
}
