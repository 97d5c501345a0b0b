//! The event loop of one unit of work: a group of modules, or a slice of one module. Nothing here
//! knows of threads.

mod background;
mod change;
mod circuit;
mod feed;
mod inputs;
mod link;
mod outbox;
mod population;
mod relay;
mod sampler;
mod setup;
#[cfg(feature = "snapshot")]
mod snapshot;
mod weights;
mod workspace;

use std::ops::Range;
use std::sync::Arc;

pub(super) use feed::{Attached, Source};
pub(super) use setup::Setup;
pub(super) use workspace::Workspace;

use super::prefetch::Footprint;
use super::queue::{Delivery, earlier};
use super::record::Log;
use super::{Counts, RunError};
use crate::ParameterError;
use crate::sink::Interest;
use crate::sink::probe::Tap;
use crate::stimulus::StimulusId;
use crate::stimulus::background::BlockTrain;
use crate::stimulus::spikes::Spikes;
use circuit::Circuit;
use inputs::Inputs;
use sampler::Sampler;

pub(super) struct Group {
    circuit: Circuit,
    inputs: Inputs,
    sampler: Option<Box<Sampler>>,
    /// As of the end of its last window.
    footprint: Footprint,
}

/// What a [`Group`] runs of a group of the network.
#[derive(Clone)]
pub(super) enum Extent {
    Whole,
    /// These neurons of its one module.
    Slice(Range<usize>),
    /// No neuron, but what a sliced module has only once: its signal, the record of its inputs, and
    /// the count of its pulses in flight.
    Observer,
}

impl Extent {
    /// Those of a module of this `size`.
    fn neurons(&self, size: usize) -> Range<usize> {
        match self {
            Self::Whole => 0..size,
            Self::Slice(neurons) => neurons.clone(),
            Self::Observer => 0..0,
        }
    }
}

impl Group {
    /// The `extent` of the group with this `number`, at time 0.
    pub(super) fn new(
        setup: &Setup,
        number: usize,
        extent: &Extent,
    ) -> Result<Self, ParameterError> {
        let circuit = Circuit::new(setup, number, extent)?;
        Ok(Self {
            circuit,
            inputs: Inputs::default(),
            sampler: None,
            footprint: Footprint::default(),
        })
    }

    pub(super) fn footprint(&self) -> Footprint {
        self.footprint
    }

    pub(super) fn attach(&mut self, stimulus: Attached, source: Source) {
        self.inputs.attach(stimulus, source);
    }

    pub(super) fn attach_background(&mut self, stimulus: Attached, blocks: &[BlockTrain]) {
        self.inputs.attach_background(stimulus, blocks, &self.circuit);
    }

    /// Every slice is told, since any pulse may move the origin of the module's levels.
    pub(super) fn inject(
        &mut self,
        time: f64,
        serial: u64,
        member: usize,
        neuron: usize,
        amplitude: f64,
    ) {
        self.inputs.inject(time, serial, member, neuron, amplitude);
    }

    /// Takes in spikes from other groups.
    #[inline]
    pub(super) fn accept(&mut self, deliveries: &[Delivery], setup: &Setup) {
        self.circuit.accept(deliveries, setup);
    }

    /// Takes in the next spikes of a stimulus that several slices share.
    pub(super) fn relay(&mut self, stimulus: StimulusId, spikes: Arc<Spikes>) {
        self.inputs.relay(stimulus, spikes);
    }

    /// Records what `interest`, which has these `taps`, asks of its modules from now on.
    pub(super) fn watch(
        &mut self,
        interest: &Interest,
        taps: &[Tap],
        now: f64,
        setup: &Setup,
        log: &mut Log,
    ) {
        self.circuit.watch(interest, now, setup, log);
        self.inputs.watch(&self.circuit, now, setup.signal_bin(), log);
        self.sampler = Sampler::new(taps, &self.circuit, now).map(Box::new);
    }

    /// Nothing happens before this unless more pulses come.
    pub(super) fn next_time(&self) -> f64 {
        earlier(earlier(self.circuit.next_time(), self.inputs.next_time()), self.next_sample())
    }

    #[inline(always)]
    fn next_sample(&self) -> f64 {
        self.sampler.as_ref().map_or(f64::INFINITY, |sampler| sampler.next_time())
    }

    /// Runs every event, and takes every sample, before `end`.
    pub(super) fn run_before(
        &mut self,
        end: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        work.begin_group(self.circuit.is_independent());
        if let Some(sieve) = self.circuit.open_window(end, setup) {
            self.inputs.open_window(&sieve, end, &self.circuit);
        }
        // A sample sees what a window that ended at its time would leave.
        let mut pause = earlier(self.next_sample(), end);
        loop {
            let input = self.inputs.next_time();
            // Within an instant the network's own events come first.
            self.circuit.run_before(earlier(input.next_up(), pause), setup, work)?;
            if self.circuit.sums_time() < input {
                self.circuit.settle_sums(work.log());
            } else if input < pause {
                let bound = earlier(pause, self.circuit.sums_time().next_up());
                self.inputs.deliver_next(bound, &mut self.circuit, setup, work)?;
            } else if let Some(sampler) = self.sampler.as_mut().filter(|_| pause < end) {
                sampler.sample(&self.circuit);
                pause = earlier(sampler.next_time(), end);
            } else {
                break;
            }
        }
        self.circuit.close_window(setup, work);
        self.inputs.report(work.log());
        self.sampler.iter_mut().for_each(|sampler| sampler.report(work));
        if setup.outgrows_cache() {
            self.footprint = Footprint::default();
            self.circuit.trace(&mut self.footprint);
            self.inputs.trace(&mut self.footprint);
        }
        Ok(())
    }

    /// Its share of the totals, given the `mail` that waits for it. It leaves `pulses_sent` at 0.
    pub(super) fn counts(&self, mail: &[Delivery], now: f64, setup: &Setup) -> Counts {
        let (spikes, pulses) = self.circuit.counts();
        let in_flight =
            self.in_flight(mail, now, setup).map(|delivery| delivery.synapses().len() as u64);
        let injected = if self.circuit.leads() { self.inputs.injections().len() as u64 } else { 0 };
        Counts {
            spikes,
            pulses,
            pulses_sent: 0,
            pulses_in_flight: in_flight.sum::<u64>() + injected,
        }
    }

    /// All slices know of every spike, so only the observer tells of them.
    fn in_flight(
        &self,
        mail: &[Delivery],
        now: f64,
        setup: &Setup,
    ) -> impl Iterator<Item = Delivery> {
        let all = self.circuit.in_flight(now, setup).chain(mail.iter().copied());
        all.take_while(|_| self.circuit.leads())
    }

    /// The state at `time` of each of its neurons in that `member`.
    pub(super) fn states(&self, member: usize, time: f64) -> Vec<f64> {
        self.circuit.states(member, time)
    }
}
