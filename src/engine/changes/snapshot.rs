//! Brings a new engine to where the changes had brought a saved one.

use std::collections::HashMap;

use super::action::SynapseSet;
use super::history::{History, Slot};
use super::launch::Launch;
use crate::engine::group::Attached;
use crate::engine::state::same_length;
use crate::network::reweighting::Reweighting;
use crate::parameter::{self, Checked};
use crate::stimulus::StimulusId;
use crate::{Engine, ModuleId, ParameterError, SeededRng, Stimulus};

impl History {
    /// `None` if nothing was ever changed, since the model then says it all.
    pub(in crate::engine) fn to_save(&self) -> Option<Self> {
        (self.applied > 0).then(|| self.clone())
    }

    /// The time and the new stream of each move to another trial that a `stimulus` has seen.
    pub(in crate::engine) fn reseeds_of(
        &self,
        stimulus: &Attached,
    ) -> impl Iterator<Item = (f64, SeededRng)> {
        let seen = self.reseeds.iter().filter(|it| it.begun > stimulus.noise.serial);
        seen.map(|reseed| (reseed.time, stimulus.rng(reseed.trial)))
    }
}

impl Engine {
    /// Makes the lasting changes of a saved `history` again. The states come afterwards.
    pub(in crate::engine) fn take_up(&mut self, history: &History) -> Checked {
        let (network, built) =
            (self.network().clone(), std::mem::replace(&mut self.history, history.clone()));
        let outline = network.outline();
        for (&module, biases) in &history.biases {
            same_length("biases", biases, outline.module(ModuleId::new(module))?.size())?;
            self.set_biases(ModuleId::new(module), biases);
        }
        for &edge in history.cut_until.keys() {
            parameter::index("edge", edge, outline.edges().len())?;
            self.follow_cut(edge);
        }
        for (&set, steps) in &history.weights {
            match set {
                SynapseSet::Inside(module) => _ = outline.module(ModuleId::new(module))?,
                SynapseSet::Edge(edge) => parameter::index("edge", edge, outline.edges().len())?,
            }
            for step in steps {
                if let Reweighting::Each(weights) = step {
                    same_length("weights", weights, set.len(outline))?;
                }
                self.reweight(&[set], step);
            }
        }
        self.take_up_stimuli(&built.stimuli, history)
    }

    fn take_up_stimuli(&mut self, built: &[Slot], history: &History) -> Checked {
        parameter::count("number of stimuli", history.stimuli.len(), built.len()..=history.begun)?;
        let mut known: HashMap<u64, Vec<Stimulus>> = HashMap::new();
        for stimulus in std::mem::take(&mut *crate::parallel::lock(&self.stimuli_to_resume)) {
            known.entry(stimulus.hash()).or_default().push(stimulus);
        }
        // Given stimuli that look alike, as custom generators can, are taken in the order of their
        // numbers.
        for (index, &slot) in history.stimuli.iter().enumerate().rev() {
            let (id, original) = (StimulusId::new(index), built.get(index).copied());
            if let Some(module) = original.filter(|&it| it != slot).and_then(Slot::module) {
                self.workers.jobs_mut().detach(module, id);
            }
            let Slot::Added(added) = slot else { continue };
            let stimulus = match added.scheduled {
                Some(place) => self.protocol.stimulus(place),
                None => known.get_mut(&added.digest).and_then(Vec::pop),
            };
            let stimulus = stimulus.ok_or_else(|| {
                let name = format!("stimulus {index}, which was added at {} ms,", added.time);
                let allowed = "given again, as it was then, to `EngineBuilder::stimulus_to_resume`";
                ParameterError::new(&name, format_args!("missing"), allowed)
            })?;
            let launch = Launch::of_added(stimulus, id, added, self.network().outline())?;
            self.attach(launch);
        }
        Ok(())
    }
}
