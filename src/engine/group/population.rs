//! One module, or one slice of it, while it runs.

mod burnings;
mod change;
mod receive;
#[cfg(feature = "snapshot")]
mod snapshot;
mod sums;

use std::ops::Range;
use std::sync::Arc;

pub(super) use burnings::Origin;

use super::{Extent, Setup};
use crate::cpu::prefetch;
use crate::engine::dynamics::{Membranes, Plasticity, Spiking, Volley, VolleyWeights};
use crate::engine::prefetch::Footprint;
use crate::engine::queue::FiringQueue;
use crate::engine::record::{Log, Sum};
use crate::network::Part;
use crate::network::axons::Axons;
use crate::network::wiring::Weights;
use crate::sink::interest::Kind;
use crate::sink::{Interest, Sender};
use crate::{Class, ModuleId, ParameterError, RunError};

/// Its methods number the neurons as the module does.
pub(super) struct Population {
    module: ModuleId,
    /// Those that it runs.
    neurons: Range<usize>,
    /// Of the whole module, as are the next three.
    size: usize,
    excitatory: usize,
    amplitudes: [f64; 2],
    /// The number in the whole network of the first neuron.
    first_neuron: u32,
    membranes: Membranes,
    spiking: Spiking,
    plasticity: Option<Box<Plasticity>>,
    sums: Option<Box<sums::Sums>>,
    part: Arc<Part>,
    can_fire_at_once: bool,
    /// Whether it keeps what the module has only once, as a whole one and an observer do.
    leads: bool,
    recording: Recording,
    signal: Option<Sum>,
    received: u64,
}

/// What is recorded of a module.
#[derive(Clone, Copy, Default)]
pub(super) struct Recording {
    firings: bool,
    burnings: bool,
    pub(super) inputs: bool,
    pub(super) signal: bool,
}

impl Recording {
    /// Whether pulses from outside must come one by one, to be recorded.
    #[inline(always)]
    pub(super) fn wants_each_input(self) -> bool {
        self.burnings || self.inputs
    }
}

impl Population {
    /// The module at time 0, with its neurons from number `base` on in the queue of `firings`.
    pub(super) fn new(
        setup: &Setup,
        id: ModuleId,
        extent: &Extent,
        base: usize,
        firings: &mut FiringQueue,
    ) -> Result<Self, ParameterError> {
        let (network, outline) = (setup.network(), setup.network().outline());
        let (module, part) = (outline.module_at(id.index()), network.part(id)?);
        let plasticity = outline.is_plastic(id.index()).then(|| {
            let edges = setup.incoming(id.index()).iter();
            let edges = edges.map(|&edge| (edge, setup.link(edge as u32).projection()));
            Box::new(Plasticity::new(network, id.index(), &part.wiring, edges))
        });
        let neurons = extent.neurons(module.size);
        let [excitatory, inhibitory] = module.neurons.map(|neuron| neuron.sum_simultaneous);
        let sums = (excitatory || inhibitory)
            .then(|| sums::Sums::new(neurons.len(), excitatory && inhibitory).into());
        Ok(Self {
            module: id,
            size: module.size,
            excitatory: module.count(Class::Excitatory),
            amplitudes: module.amplitudes,
            first_neuron: outline.first_neuron(id.index()),
            membranes: Membranes::new(outline, id.index(), neurons.clone(), base, firings),
            spiking: Spiking::new(module, neurons.len(), setup.max_rate()),
            neurons,
            plasticity,
            sums,
            part: Arc::clone(part),
            can_fire_at_once: module.neurons.iter().any(|neuron| neuron.can_fire_at_once()),
            leads: !matches!(extent, Extent::Slice(_)),
            recording: Recording::default(),
            signal: None,
            received: 0,
        })
    }

    #[inline(always)]
    pub(super) fn module(&self) -> ModuleId {
        self.module
    }

    #[inline(always)]
    pub(super) fn neurons(&self) -> &Range<usize> {
        &self.neurons
    }

    /// Of the whole module.
    #[inline(always)]
    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// A neuron's number in the whole network.
    #[inline(always)]
    pub(super) fn number_in_network(&self, neuron: usize) -> u32 {
        self.first_neuron + neuron as u32
    }

    #[inline(always)]
    pub(super) fn number_in_group(&self, neuron: usize) -> usize {
        self.membranes.base() + (neuron - self.neurons.start)
    }

    /// The neuron that has this `number` in the group.
    #[inline(always)]
    pub(super) fn neuron_at(&self, number: usize) -> usize {
        number - self.membranes.base() + self.neurons.start
    }

    #[inline(always)]
    pub(super) fn membranes(&self) -> &Membranes {
        &self.membranes
    }

    #[inline(always)]
    pub(super) fn plasticity(&self) -> Option<&Plasticity> {
        self.plasticity.as_deref()
    }

    pub(super) fn plasticity_mut(&mut self) -> Option<&mut Plasticity> {
        self.plasticity.as_deref_mut()
    }

    #[inline(always)]
    pub(super) fn axons(&self) -> &Axons {
        &self.part.axons
    }

    #[inline(always)]
    pub(super) fn takes_input_in_turn(&self) -> bool {
        self.can_fire_at_once || self.sums.is_some()
    }

    #[inline(always)]
    pub(super) fn sums_pulses(&self) -> bool {
        self.sums.is_some()
    }

    /// Queues the firings that a bias will soon bring about.
    pub(super) fn look_ahead(&mut self, now: f64, firings: &mut FiringQueue) {
        self.membranes.look_ahead(now, firings);
    }

    #[inline(always)]
    pub(super) fn leads(&self) -> bool {
        self.leads
    }

    #[inline(always)]
    pub(super) fn recording(&self) -> Recording {
        self.recording
    }

    pub(super) fn received(&self) -> u64 {
        self.received
    }

    /// Records what `interest` asks of this module from now on.
    pub(super) fn watch(&mut self, interest: &Interest, signal_bin: f64, log: &mut Log) {
        let [firings, burnings, inputs, signal] =
            [Kind::Firings, Kind::Burnings, Kind::Inputs, Kind::Signal]
                .map(|kind| interest.of(kind).contains(self.module));
        self.recording = Recording { firings, burnings, inputs, signal };
        let so_far = self.signal.map_or((0, 0.0), |sum| sum.progress());
        self.signal = (signal && self.leads).then(|| Sum::new(self.module, 0, so_far, signal_bin));
        self.report(log);
    }

    /// Logs the signal's open bin.
    #[inline]
    pub(super) fn report(&mut self, log: &mut Log) {
        self.signal.iter_mut().for_each(|signal| signal.report(log));
    }

    pub(super) fn trace(&self, footprint: &mut Footprint) {
        self.membranes.trace(footprint);
        footprint.add(self.part.axons.tracts());
        footprint.add(std::slice::from_ref(&*self.part));
    }

    /// Fetches what a spike of this neuron will read.
    #[inline]
    pub(super) fn prefetch(&self, neuron: usize) {
        let Part { wiring, axons } = &*self.part;
        wiring.rows.prefetch(neuron);
        axons.prefetch_index(neuron);
        self.membranes.prefetch_spike(neuron - self.neurons.start);
        self.plasticity.iter().for_each(|it| it.prefetch_lists(neuron, &wiring.rows));
        if let Weights::Each(weights) = &wiring.weights
            && !self.plasticity().is_some_and(Plasticity::keeps_inside)
        {
            prefetch(&weights[wiring.rows.range(neuron)]);
        }
    }

    /// Fetches the states that a spike of this neuron will change.
    #[inline]
    pub(super) fn prefetch_targets(&self, neuron: usize) {
        self.membranes.prefetch(self.part.wiring.rows.row(neuron));
    }

    /// Emits a spike and delivers its pulses inside the module. Gives their number.
    #[inline(always)]
    pub(super) fn spike(
        &mut self,
        neuron: usize,
        time: f64,
        setup: &Setup,
        firings: &mut FiringQueue,
        log: &mut Log,
    ) -> Result<usize, RunError> {
        if self.recording.firings {
            log.note_firing(self.module, neuron);
        }
        let own = neuron - self.neurons.start;
        let begins_firing = self.membranes.spike(own, time);
        if begins_firing && !self.spiking.admits_firing(own, time) {
            return Err(self.runaway(neuron, time, setup));
        }
        match self.spiking.next_in_burst(own, self.membranes.neuron(own), time, begins_firing) {
            Some(next) => firings.schedule(self.number_in_group(neuron), next),
            None => self.membranes.end_firing(own, time, firings),
        }

        let Self { module, part, plasticity, membranes, signal, .. } = self;
        let (rows, class) = (&part.wiring.rows, usize::from(neuron >= self.excitatory));
        let mut next = neuron;
        let plastic = plasticity.as_mut().and_then(|plasticity| {
            let own = |number: usize| number.checked_sub(membranes.base());
            next = firings.likely_next().and_then(own).filter(|&it| it < self.size).unwrap_or(next);
            plasticity.on_spike(neuron, time, rows, next)
        });
        let weights = match (plastic, &part.wiring.weights) {
            (Some(weights), _) => VolleyWeights::Each(weights),
            (None, Weights::Each(weights)) => VolleyWeights::Each(&weights[rows.range(neuron)]),
            (None, Weights::ByClass(table)) => match table[class] {
                [weight, other] if weight.to_bits() == other.to_bits() => {
                    VolleyWeights::Same(weight)
                }
                weights => VolleyWeights::ByClass(self.excitatory, weights),
            },
        };
        let (targets, amplitude) = (rows.row(neuron), self.amplitudes[class]);
        let volley =
            Volley { targets, distinct: rows.is_distinct(), summable: false, amplitude, weights };
        let origin = |_| Origin {
            sender: Sender::Neuron { module: *module, neuron },
            sent_at: time,
            stamp: None,
        };
        let recorded = self.recording.burnings.then_some(*module);
        let pulses =
            receive::all(membranes, signal, recorded, time, &volley, origin, (firings, log));
        self.received += pulses as u64;
        if let Some(plasticity) = plasticity {
            plasticity.after_volley(neuron, rows, next);
            self.check_rules(setup)?;
        }
        Ok(pulses)
    }

    /// Fails if a learning rule has given a number that no synapse can have.
    #[inline(always)]
    pub(super) fn check_rules(&self, setup: &Setup) -> Result<(), RunError> {
        let Some(failed) = self.plasticity().filter(|it| it.has_failed()) else { return Ok(()) };
        let place = setup.network().outline().module_place(self.module.index());
        failed.fault(&place).map_or(Ok(()), |error| Err(RunError::Rule { error }))
    }

    #[cold]
    fn runaway(&self, neuron: usize, time: f64, setup: &Setup) -> RunError {
        let place = setup.network().outline().module_place(self.module.index());
        RunError::Runaway { place, neuron, time, max_rate: setup.max_rate() }
    }
}
