//! Begins a stimulus for an engine.

use super::history::Added;
use crate::engine::group::Attached;
use crate::stimulus::StimulusId;
use crate::stimulus::begin::{Begun, NoiseSource};
use crate::{ModuleId, Outline, ParameterError, Stimulus, parameter};

/// A stimulus that has begun, and has yet to be attached.
pub(crate) struct Launch {
    pub(in crate::engine) module: ModuleId,
    pub(in crate::engine) stimulus: Attached,
    pub(in crate::engine) begun: Begun,
}

impl Launch {
    /// Begins a checked `stimulus` under the number `id`.
    pub(in crate::engine) fn new(
        stimulus: Stimulus,
        id: StimulusId,
        noise: NoiseSource,
        outline: &Outline,
    ) -> Result<Self, ParameterError> {
        let module = stimulus.module;
        let attached = Attached {
            id,
            noise,
            member: outline.grouping.seats[module.index()].member,
            place: stimulus.place(id.index(), outline).into(),
            amplitude: stimulus.strength(),
            window: stimulus.window(),
            is_continuous: stimulus.is_continuous(),
        };
        let begun = stimulus.begin(outline.module_at(module.index()), noise, id.index())?;
        Ok(Self { module, stimulus: attached, begun })
    }

    /// The same for one that a change has `added`.
    pub(super) fn of_added(
        stimulus: Stimulus,
        id: StimulusId,
        Added { time, trial, serial, .. }: Added,
        outline: &Outline,
    ) -> Result<Self, ParameterError> {
        let place = stimulus.place(id.index(), outline);
        let launch = || {
            stimulus.check(outline)?;
            let stimulus = stimulus.not_before(time);
            stimulus
                .check(outline)
                .map_err(|it| it.advising("times count from the start of the run"))?;
            let bytes = stimulus.memory(outline.module_at(stimulus.module.index()).size);
            let most = outline.spare_memory() as f64 / 1e6;
            parameter::within("memory (MB) for the routing", bytes as f64 / 1e6, 0.0..=most)?;
            Self::new(stimulus, id, NoiseSource { seed: outline.seed(), trial, serial }, outline)
        };
        launch().map_err(|error| error.of(place))
    }
}
