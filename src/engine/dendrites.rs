//! The receiving side of a module: applies pulses, and records them where that is wanted.

use super::agenda::Agenda;
use super::journal::Journal;
use super::membranes::Membranes;
use super::signal::Sum;
use super::volley::Volley;
use crate::ModuleId;
use crate::sink::{Burning, Sender};

pub(super) struct Dendrites {
    pub(super) module: ModuleId,
    pub(super) membranes: Membranes,
    pub(super) records_burnings: bool,
    pub(super) signal: Option<Sum>,
    pub(super) delivered: u64,
}

/// One pulse at the end of its way.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    pub(super) target: usize,
    pub(super) amplitude: f64,
    /// With a minus sign if the synapse is inverted.
    pub(super) weight: f64,
}

impl Dendrites {
    /// Delivers a volley that is sent now. `sender` names the sender for each position in its row.
    #[inline]
    pub(super) fn take_volley(
        &mut self,
        time: f64,
        volley: &Volley<'_>,
        sender: impl Fn(usize) -> Sender,
        agenda: &mut Agenda,
        journal: &mut Journal,
    ) {
        if volley.row.len() == 0 {
            return;
        }
        let excitatory = self.membranes.excitatory;
        self.begin(time, volley.row.len(), || volley.total(excitatory), journal);
        if !self.records_burnings {
            return self.membranes.receive_volley(volley, agenda);
        }
        for (position, (target, weight)) in volley.pulses(excitatory).enumerate() {
            let contact = Contact { target, amplitude: volley.amplitude, weight };
            self.record(time, contact, (sender(position), time), agenda, journal);
        }
    }

    /// Delivers one pulse. `origin` gives its sender and when it was sent.
    #[inline(always)]
    pub(super) fn take_pulse(
        &mut self,
        time: f64,
        contact: Contact,
        origin: impl FnOnce() -> (Sender, f64),
        agenda: &mut Agenda,
        journal: &mut Journal,
    ) {
        let step = contact.amplitude * contact.weight;
        self.begin(time, 1, || step, journal);
        if self.records_burnings {
            self.record(time, contact, origin(), agenda, journal);
        } else {
            self.membranes.receive(contact.target, step, agenda);
        }
    }

    #[inline(always)]
    fn begin(
        &mut self,
        time: f64,
        pulses: usize,
        total: impl FnOnce() -> f64,
        journal: &mut Journal,
    ) {
        self.membranes.advance(time);
        self.delivered += pulses as u64;
        journal.work += pulses as u64;
        if let Some(signal) = &mut self.signal {
            signal.add(time, total(), &mut journal.log);
        }
    }

    fn record(
        &mut self,
        time: f64,
        Contact { target, amplitude, weight }: Contact,
        (sender, sent_at): (Sender, f64),
        agenda: &mut Agenda,
        journal: &mut Journal,
    ) {
        let membranes = &mut self.membranes;
        let refractory = membranes.is_deaf(target, agenda);
        let (mut before, mut after, mut fires_at) = (0.0, 0.0, None);
        if !refractory {
            before = membranes.present_state(target, agenda);
            after = (before + amplitude * weight).max(0.0);
            membranes.receive(target, amplitude * weight, agenda);
            fires_at = membranes.is_active(target).then(|| agenda.due(membranes.base + target));
        }
        journal.note_burning(Burning {
            time,
            module: self.module,
            neuron: target,
            sender,
            sent_at,
            weight: weight.abs(),
            amplitude: amplitude * weight.signum(),
            before,
            after,
            fires_at,
            refractory,
        });
    }
}
