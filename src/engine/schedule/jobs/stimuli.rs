//! Hands stimuli to the jobs that run them.

use std::sync::Mutex;

use super::Jobs;
use crate::ModuleId;
use crate::engine::group::{Attached, Source};
use crate::engine::schedule::broadcast::Broadcast;
use crate::parallel::lock;
use crate::stimulus::StimulusId;
use crate::stimulus::begin::Begun;

impl Jobs {
    /// Attaches a `stimulus` that has `begun`, if this process runs any of its `module`.
    pub(in crate::engine) fn attach(&mut self, module: ModuleId, stimulus: Attached, begun: Begun) {
        let group = self.setup.network().outline().grouping.seats[module.index()].group;
        let slices = &self.groups[self.mailboxes.of_group(group)];
        let Some(first) = slices.first() else { return };
        match begun {
            Begun::Background(blocks) => {
                slices.iter().for_each(|it| lock(it).attach_background(stimulus.clone(), &blocks));
            }
            Begun::Generated(train, router) if self.is_sliced[group] => {
                let source = || Source::relayed(router.clone());
                slices.iter().for_each(|it| lock(it).attach(stimulus.clone(), source()));
                self.broadcasts.push(Mutex::new(Broadcast::new(stimulus, group, *train)).into());
            }
            Begun::Generated(train, router) => {
                lock(first).attach(stimulus, Source::own(*train, router));
            }
        }
    }

    /// Ends a stimulus on this `module`.
    pub(in crate::engine) fn detach(&mut self, module: ModuleId, id: StimulusId) {
        self.slices_of(module).0.for_each(|mut slice| slice.detach(id));
        self.broadcasts.retain(|broadcast| lock(broadcast).parts().0.id != id);
    }

    /// Gives all stimuli the noise of another `trial`.
    pub(in crate::engine) fn reseed(&self, trial: u64, now: f64) {
        self.for_each_group(|group, _| group.reseed(trial, now));
        for mut broadcast in self.broadcasts() {
            let (stimulus, train) = broadcast.parts();
            train.reseed(stimulus.rng(trial), now);
        }
    }
}
