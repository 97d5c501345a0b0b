//! Puts a saved state into a new engine of the same model, checking that each part fits.

use super::{not_before, same_length, saved};
use crate::engine::group::Attached;
use crate::engine::queue::Delivery;
use crate::parameter::{self, Checked, LAST_TIME};
use crate::stimulus::train::Train;
use crate::{BuildError, Counts, Engine, ModuleId};

impl Engine {
    pub(crate) fn restore(&mut self, run: &saved::Run) -> Result<(), BuildError> {
        self.restore_share(run)?;
        self.send_again(run, |group, spike| self.receive_again(group, spike))
    }

    /// The module that the stimulus with this `index` acts on.
    #[cfg(all(feature = "mpi", feature = "run-directory"))]
    pub(crate) fn stimulated_module(&self, index: usize) -> Option<ModuleId> {
        self.history.stimuli().get(index)?.module()
    }

    /// Restores what this process runs, but for the spikes in flight.
    pub(crate) fn restore_share(&mut self, run: &saved::Run) -> Result<(), BuildError> {
        self.restore_events(run).map_err(BuildError::at(|| "saved state"))?;
        let (jobs, mut restored) = (self.workers.jobs(), Ok(()));
        jobs.for_each_group(|group, _| {
            if restored.is_ok() {
                restored = group.restore(run, jobs.setup());
            }
        });
        restored?;
        jobs.broadcasts().try_for_each(|mut broadcast| {
            let (stimulus, train) = broadcast.parts();
            restore_train(train, stimulus, run)
        })
    }

    fn restore_events(&mut self, run: &saved::Run) -> Checked {
        parameter::within("time (ms)", run.time, 0.0..=LAST_TIME)?;
        run.history.as_ref().map_or(Ok(()), |history| self.take_up(history))?;
        for sum in &run.ended_sums {
            let module = self.network().outline().module(ModuleId::new(sum.module))?.id();
            let (slices, member) = self.workers.jobs().slices_of(module);
            slices.for_each(|mut slice| slice.restore_ended_sum(member, sum));
        }
        same_length("modules", &run.modules, self.network().outline().modules().len())?;
        same_length("stimuli", &run.stimuli, self.stimulus_count())?;
        let saved::Run { time, spikes, pulses, injected, first_whole_bin, .. } = *run;
        for &saved::Injection { time, serial, module, neuron, amplitude } in &run.injections {
            not_before(time, run.time)?;
            self.injected = serial;
            self.inject(time, ModuleId::new(module), neuron, amplitude)?;
        }
        let signalling =
            run.modules.iter().enumerate().filter(|(_, module)| module.signal.is_some());
        self.signalling = signalling.map(|(index, _)| ModuleId::new(index)).collect();
        (self.time, self.injected, self.first_whole_bin) = (time, injected, first_whole_bin);
        self.restored = Counts { spikes, pulses, ..Counts::default() };
        Ok(())
    }

    /// Sends each spike in flight down each of its edges, to the group at the far end. This process
    /// must hold the senders.
    pub(crate) fn send_again(
        &self,
        run: &saved::Run,
        mut send: impl FnMut(usize, Delivery),
    ) -> Result<(), BuildError> {
        let network = self.network();
        let sent = run.in_flight.iter().try_for_each(|&(sender, sent_at)| -> Checked {
            parameter::index("sending neuron", sender as usize, network.neuron_count())?;
            parameter::within("time of a spike in flight (ms)", sent_at, 0.0..=run.time)?;
            let (module, neuron) = network.outline().locate(sender);
            let branches = network.part(module)?.axons.of(neuron);
            for (tract, branch) in
                branches.filter(|(tract, _)| self.history.carries(tract.edge as usize, sent_at))
            {
                send(tract.group as usize, Delivery::new(sent_at, sender, tract, branch));
            }
            Ok(())
        });
        sent.map_err(BuildError::at(|| "saved state"))
    }

    /// Posts those pulses of a `spike` that have yet to arrive.
    pub(crate) fn receive_again(&self, group: usize, spike: Delivery) {
        let projection = self.network().projection(spike.edge as usize);
        let rest = projection.and_then(|it| spike.remainder(self.time, it.delays()));
        self.workers.jobs().mailboxes().post_here(group, rest.as_slice());
    }
}

pub(in crate::engine) fn restore_train(
    train: &mut Train,
    stimulus: &Attached,
    run: &saved::Run,
) -> Result<(), BuildError> {
    let saved = run.stimuli[stimulus.id.index()].train.as_slice();
    let reseeds = run.history.iter().flat_map(|history| history.reseeds_of(stimulus));
    let restored = same_length("generators", saved, 1)
        .and_then(|()| train.restore(&saved[0], run.time, reseeds));
    restored.map_err(BuildError::at(|| &*stimulus.place))
}
