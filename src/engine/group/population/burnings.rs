//! Applies pulses one by one, with a record of each.

use crate::ModuleId;
use crate::engine::dynamics::{Membranes, Progress, Volley};
use crate::engine::queue::{FiringQueue, Stamp};
use crate::engine::record::Log;
use crate::sink::{Burning, Sender};

/// Where a pulse comes from. It is worked out only if the pulse is recorded or makes a neuron fire.
pub(in crate::engine) struct Origin {
    pub(in crate::engine) sender: Sender,
    pub(in crate::engine) sent_at: f64,
    /// `None` for a pulse without delay, which belongs to the spike that sends it.
    pub(in crate::engine) stamp: Option<Stamp>,
}

/// What pulses change, beside the module.
pub(super) type Effects<'a> = (&'a mut FiringQueue, &'a mut Log);

/// As [`Membranes::receive_until_firing`], with a burning for each pulse.
#[inline(never)]
pub(super) fn record(
    membranes: &mut Membranes,
    module: ModuleId,
    time: f64,
    volley: &Volley<'_>,
    origin: &dyn Fn(usize) -> Origin,
    (firings, log): Effects<'_>,
) -> Progress {
    let mut progress = Progress { taken: 0, foreign: 0, fired: false };
    while progress.taken < volley.len() && !progress.fired {
        let target = volley.targets.get(progress.taken);
        progress.taken += 1;
        let Some(neuron) = membranes.own(target) else {
            progress.foreign += 1;
            continue;
        };
        let position = progress.taken - 1;
        let step = volley.step(position);
        let burning = note(module, time, volley, position, origin(position), log);
        *burning = with_states(*burning, membranes, neuron, step, firings);
        if !burning.refractory {
            progress.fired = membranes.receive(neuron, step, firings) <= time;
            burning.fires_at = membranes.firing_time(neuron, firings);
        }
    }
    progress
}

/// Logs the burning of the pulse at a `position`, as yet without states.
#[inline(always)]
pub(super) fn note<'a>(
    module: ModuleId,
    time: f64,
    volley: &Volley<'_>,
    position: usize,
    Origin { sender, sent_at, stamp }: Origin,
    log: &'a mut Log,
) -> &'a mut Burning {
    let weight = volley.weight(position);
    stamp.into_iter().for_each(|stamp| log.begin_pulse(stamp));
    log.note_burning(Burning {
        time,
        module,
        neuron: volley.targets.get(position),
        sender,
        sent_at,
        weight: weight.abs(),
        amplitude: volley.amplitude * weight.signum(),
        before: 0.0,
        after: 0.0,
        fires_at: None,
        refractory: true,
    })
}

/// Fills in the states around a `step` that a `neuron` is about to take, unless it will ignore it.
#[inline(always)]
pub(super) fn with_states(
    burning: Burning,
    membranes: &Membranes,
    neuron: usize,
    step: f64,
    firings: &FiringQueue,
) -> Burning {
    if membranes.is_deaf(neuron, firings) {
        return burning;
    }
    let before = membranes.present_state(neuron, firings);
    Burning {
        before,
        after: (before + step).max(membranes.neuron(neuron).floor),
        refractory: false,
        ..burning
    }
}
