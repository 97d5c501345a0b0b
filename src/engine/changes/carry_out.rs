//! Carries out a change that has been checked, on what this process runs.

use super::action::{Action, SynapseSet};
use super::launch::Launch;
use crate::engine::group::Group;
use crate::network::reweighting::Reweighting;
use crate::{Engine, ModuleId};

impl Engine {
    pub(crate) fn carry_out(&mut self, action: Action) {
        let now = self.time;
        self.history.note(&action, now);
        match action {
            Action::States { module, states, .. } => {
                self.each_slice(module, |slice, member| slice.set_states(member, &states, now));
            }
            Action::Biases { module, biases, .. } => self.set_biases(module, &biases),
            Action::Silent(module, silent) => {
                self.each_slice(module, |slice, member| slice.set_silent(member, silent, now));
            }
            Action::Cut(edge, _) => self.follow_cut(edge),
            Action::Reweight(sets, change) => self.reweight(&sets, &change),
            Action::Learning(sets, on) => self.each_bundle(&sets, |group, member, edge| {
                group.set_learning(member, edge, on);
            }),
            Action::Modulator(sets, it) => self.each_bundle(&sets, |group, member, edge| {
                group.set_modulator(member, edge, it, now);
            }),
            Action::Stimulus { id, old, new } => {
                old.into_iter().for_each(|module| self.workers.jobs_mut().detach(module, id));
                new.into_iter().for_each(|(_, launch)| self.attach(*launch));
            }
            Action::Reset => self.reset(),
            Action::Trial(trial) => self.workers.jobs().reseed(trial, now),
            Action::Nothing => {}
        }
    }

    /// Visits the slices of a module, with its place in its group.
    fn each_slice(&self, module: ModuleId, mut visit: impl FnMut(&mut Group, usize)) {
        let (slices, member) = self.workers.jobs().slices_of(module);
        slices.for_each(|mut slice| visit(&mut slice, member));
    }

    fn each_bundle(&self, sets: &[SynapseSet], visit: impl Fn(&mut Group, usize, Option<usize>)) {
        for set in sets {
            let receiver = set.receiver(self.network().outline());
            self.each_slice(receiver, |slice, member| visit(slice, member, set.edge()));
        }
    }

    fn group_of(&self, module: ModuleId) -> usize {
        self.network().outline().grouping.seats[module.index()].group
    }

    pub(super) fn set_biases(&self, module: ModuleId, biases: &[f64]) {
        self.each_slice(module, |slice, member| slice.set_biases(member, biases, self.time));
    }

    pub(in crate::engine) fn attach(&mut self, Launch { module, stimulus, begun }: Launch) {
        self.workers.jobs_mut().attach(module, stimulus, begun);
    }

    /// Cuts or restores an edge, as the history says.
    pub(super) fn follow_cut(&mut self, edge: usize) {
        let (description, now) = (self.network().outline().edge_at(edge), self.time);
        let (sender, group) = (description.from, self.group_of(description.to));
        let (history, jobs) = (&self.history, self.workers.jobs_mut());
        jobs.setup_mut().open_edges(sender, |edge| !history.is_cut(edge));
        jobs.requeue(group, |spike| spike.edge as usize != edge, now);
        self.follow_part(sender);
    }

    fn follow_part(&self, module: ModuleId) {
        self.each_slice(module, |it, member| it.follow_part(member, self.workers.jobs().setup()));
    }

    pub(super) fn reweight(&mut self, sets: &[SynapseSet], change: &Reweighting) {
        let (network, mut groups) = (self.network().clone(), Vec::new());
        for &set in sets {
            let (module, mut is_fixed) = (set.receiver(network.outline()), false);
            let receiver = network.outline().module_at(module.index());
            let new = |place, weight| change.apply(place, weight, receiver);
            self.each_slice(module, |slice, member| {
                is_fixed = !slice.rewrite_weights(member, set.edge(), &new);
            });
            match set {
                _ if !is_fixed => {}
                SynapseSet::Inside(_) => {
                    self.workers.jobs_mut().setup_mut().reweight_module(module, change);
                    self.follow_part(module);
                }
                SynapseSet::Edge(edge) => {
                    self.workers.jobs_mut().setup_mut().reweight_edge(edge, change);
                    groups.push(self.group_of(module));
                }
            }
        }
        // A lone pulse that is nearly due carries its weight along.
        groups.sort_unstable();
        groups.dedup();
        groups.into_iter().for_each(|it| self.workers.jobs().requeue(it, |_| true, self.time));
    }

    pub(in crate::engine) fn reset(&self) {
        let (jobs, outline, now) = (self.workers.jobs(), self.network().outline(), self.time);
        (0..outline.group_count()).for_each(|group| jobs.requeue(group, |_| false, now));
        jobs.for_each_group(|group, _| {
            group.drop_injections();
            group.forget_activity();
        });
        for module in (0..outline.modules().len()).filter(|it| !self.history.silent.contains(it)) {
            self.each_slice(ModuleId::new(module), |slice, member| {
                slice.restart(member, self.history.trial, now, jobs.setup());
            });
        }
    }
}
