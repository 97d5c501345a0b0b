//! Copies the state of a run out of the engine.

use super::saved;
use crate::Engine;

impl Engine {
    /// `None` if a run ended in the middle of a window, or other processes hold some groups.
    pub(crate) fn capture(&self) -> Option<saved::Run> {
        self.holds_all.then(|| self.capture_share()).flatten()
    }

    /// What this process runs, with the rest left empty. `None` if a run ended in the middle of a
    /// window.
    pub(crate) fn capture_share(&self) -> Option<saved::Run> {
        if self.broken {
            return None;
        }
        let (outline, jobs, counts) =
            (self.network().outline(), self.workers.jobs(), self.counts());
        let mut run = saved::Run {
            fingerprint: self.fingerprint,
            seed: outline.seed(),
            time: self.time,
            spikes: counts.spikes,
            pulses: counts.pulses,
            injected: self.injected,
            first_whole_bin: self.first_whole_bin,
            modules: vec![saved::Module::default(); outline.modules().len()],
            stimuli: vec![saved::Stimulus::default(); self.stimulus_count()],
            history: self.history.to_save(),
            ..saved::Run::default()
        };
        jobs.for_each_group(|group, mail| group.save(mail, jobs.setup(), &mut run));
        for mut broadcast in jobs.broadcasts() {
            let (stimulus, train) = broadcast.parts();
            run.stimuli[stimulus.id.index()].train = Some(train.save());
        }
        let open_bin = crate::engine::record::bin_of(self.time, self.signal_bin());
        run.ended_sums.retain(|sum| sum.progress.0 == open_bin);
        run.tidy();
        Some(run)
    }
}

impl saved::Run {
    /// The first module with a learning rule that could not be saved, and that rule's name.
    pub(crate) fn unsaved_rule(&self) -> Option<(usize, &str)> {
        let mut modules = self.modules.iter().enumerate();
        modules
            .find_map(|(index, it)| Some((index, it.plasticity.as_ref()?.unsaved_rule.as_deref()?)))
    }

    /// Sorts what the groups have added in their own order, and names each spike once.
    pub(super) fn tidy(&mut self) {
        self.in_flight.sort_unstable_by_key(|&(sender, time)| (time.to_bits(), sender));
        self.in_flight.dedup();
        self.ended_sums.sort_by_key(|sum| (sum.module, sum.part));
        self.injections.sort_by_key(|injection| (injection.time.to_bits(), injection.serial));
    }
}
