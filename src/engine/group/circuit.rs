//! The modules of one group, and the events that they cause one another.

mod alternation;
mod arrivals;
mod spikes;
mod trains;

use smallvec::SmallVec;

pub(super) use alternation::{Halt, Tally, Trains};
pub(super) use trains::Outside;

use super::population::Population;
use super::{Extent, Setup, Workspace};
use crate::engine::prefetch::Footprint;
use crate::engine::queue::{Delivery, DeliveryQueue, FiringQueue, Parked, Sieve, earlier};
use crate::engine::record::Log;
use crate::sink::Interest;
use crate::{ModuleId, ParameterError, RunError};

/// From this many bytes of states on, they and the rows no longer fit the cache of one core.
const LARGE: usize = 1 << 18;

pub(super) struct Circuit {
    number: usize,
    /// In ascending order of module, so that numbers in the group sort as (module, neuron) does.
    populations: SmallVec<[Population; 1]>,
    /// The population of each neuron; empty if there is only one.
    member_of: Vec<u32>,
    firings: FiringQueue,
    deliveries: DeliveryQueue,
    /// If its neurons cannot affect one another for some time, that time in ms.
    independence: Option<f64>,
    /// Whether the runs that reach it are sorted by receiver.
    is_divisible: bool,
    is_slice: bool,
    /// An observer keeps the spikes here while the signal is not recorded.
    parked: Option<Parked>,
    /// Whether some spikes go straight into its own queue.
    keeps_spikes: bool,
    is_plastic: bool,
    /// Whether a rule has made a mistake that is yet to be reported.
    has_unchecked_rules: bool,
    is_large: bool,
    spikes: u64,
}

impl Circuit {
    /// The `extent` of the group with this `number`, at time 0.
    pub(super) fn new(
        setup: &Setup,
        number: usize,
        extent: &Extent,
    ) -> Result<Self, ParameterError> {
        let outline = setup.network().outline();
        let modules = &outline.grouping.members[number];
        let len = |&module: &usize| extent.neurons(outline.module_at(module).size).len();
        let mut firings = FiringQueue::new(modules.iter().map(len).sum());
        let (mut populations, mut member_of) = (SmallVec::with_capacity(modules.len()), Vec::new());
        let mut base = 0;
        for (module, member) in modules.iter().zip(0..) {
            populations.push(Population::new(
                setup,
                ModuleId::new(*module),
                extent,
                base,
                &mut firings,
            )?);
            base += len(module);
            if modules.len() > 1 {
                member_of.resize(base, member);
            }
        }
        let is_whole = matches!(extent, Extent::Whole);
        let mut tracts = populations.iter().flat_map(|member: &Population| member.axons().tracts());
        let keeps_spikes = is_whole && tracts.any(|tract| tract.group as usize == number);
        drop(tracts);
        Ok(Self {
            number,
            member_of,
            firings,
            deliveries: DeliveryQueue::new(),
            independence: outline.grouping.independence(number),
            is_divisible: outline.is_divisible(number),
            is_slice: !is_whole,
            parked: None,
            keeps_spikes,
            is_plastic: populations.iter().any(|member| member.plasticity().is_some()),
            has_unchecked_rules: false,
            is_large: populations.iter().map(|it| it.membranes().bytes()).sum::<usize>() >= LARGE,
            populations,
            spikes: 0,
        })
    }

    #[inline(always)]
    pub(super) fn population(&self, member: usize) -> &Population {
        &self.populations[member]
    }

    #[inline(always)]
    pub(super) fn firings(&self) -> &FiringQueue {
        &self.firings
    }

    /// A population, and the queue that its pulses change.
    #[inline(always)]
    pub(super) fn receiver(&mut self, member: usize) -> (&mut Population, &mut FiringQueue) {
        (&mut self.populations[member], &mut self.firings)
    }

    #[inline(always)]
    pub(super) fn is_independent(&self) -> bool {
        self.independence.is_some()
    }

    #[inline(always)]
    pub(super) fn is_slice(&self) -> bool {
        self.is_slice
    }

    pub(super) fn leads(&self) -> bool {
        self.populations[0].leads()
    }

    /// For how long, in ms, no firing changes what any pulse does: its spike is still on its way,
    /// and its neuron still deaf.
    pub(super) fn slack(&self) -> f64 {
        let refractory = self.populations[0].membranes().shortest_refractory_period();
        self.independence.map_or(0.0, |delay| delay.min(refractory))
    }

    pub(super) fn watch(&mut self, interest: &Interest, now: f64, setup: &Setup, log: &mut Log) {
        self.populations.iter_mut().for_each(|it| it.watch(interest, setup.signal_bin(), log));
        let is_idle = self.is_slice && self.leads() && !self.populations[0].recording().signal;
        if is_idle != self.parked.is_some() {
            let in_flight: Vec<_> = self.in_flight(now, setup).collect();
            self.clear_deliveries(setup);
            self.parked = is_idle.then(Parked::default);
            self.accept(&in_flight, setup);
        }
    }

    pub(super) fn clear_deliveries(&mut self, setup: &Setup) {
        self.deliveries.clear(setup.budget());
        self.parked.iter_mut().for_each(|parked| parked.clear(setup.budget()));
    }

    pub(super) fn trace(&self, footprint: &mut Footprint) {
        self.deliveries.trace(footprint);
        self.firings.trace(footprint);
        self.populations[0].trace(footprint);
        footprint.add(if self.populations.spilled() { &self.populations[..] } else { &[] });
    }

    /// Its spikes, and the pulses that it has received.
    pub(super) fn counts(&self) -> (u64, u64) {
        (self.spikes, self.populations.iter().map(Population::received).sum())
    }

    pub(super) fn in_flight(&self, now: f64, setup: &Setup) -> impl Iterator<Item = Delivery> {
        self.deliveries.iter().chain(self.parked.iter().flat_map(move |it| it.iter(now, setup)))
    }

    pub(super) fn states(&self, member: usize, time: f64) -> Vec<f64> {
        self.populations[member].membranes().states_at(time, self.firings())
    }

    #[inline]
    pub(super) fn accept(&mut self, deliveries: &[Delivery], setup: &Setup) {
        match &mut self.parked {
            Some(parked) => parked.extend(deliveries, setup.budget()),
            None => self.deliveries.extend(deliveries, setup, setup.budget()),
        }
    }

    /// Works out which pulses to other slices a slice must not pass over in the window up to `end`.
    #[inline]
    pub(super) fn open_window(&mut self, end: f64, setup: &Setup) -> Option<Sieve> {
        let population = self.populations.first().filter(|_| self.is_slice)?;
        let recording = population.recording();
        let keeps_from = match population.leads() {
            true if recording.signal || recording.inputs => 0.0,
            true => f64::INFINITY,
            false => population.membranes().earliest_expiry(end),
        };
        let sieve = Sieve { neurons: population.neurons().clone(), keeps_from };
        self.deliveries.sift_by(sieve.clone());
        self.parked.iter_mut().for_each(|parked| parked.tidy(end, setup));
        Some(sieve)
    }

    pub(super) fn close_window(&mut self, setup: &Setup, work: &mut Workspace) {
        self.send_waiting(setup, work);
        self.populations.iter_mut().for_each(|population| population.report(&mut work.log));
    }

    /// No firing or arrival comes before this.
    #[inline(always)]
    pub(super) fn next_time(&self) -> f64 {
        earlier(self.firings.next_time(), self.next_arrival())
    }

    #[inline(always)]
    pub(super) fn next_arrival(&self) -> f64 {
        self.deliveries.next_time()
    }

    /// Whether [`look_for_crossings`](Self::look_for_crossings) must be called regularly.
    pub(super) fn has_crossings(&self) -> bool {
        self.populations.iter().any(|member| member.membranes().cross_by_themselves())
    }

    pub(super) fn look_for_crossings(&mut self, now: f64) {
        self.populations.iter_mut().for_each(|member| member.look_ahead(now, &mut self.firings));
    }

    /// The instant whose summed pulses have yet to act, or infinity.
    #[inline(always)]
    pub(super) fn sums_time(&self) -> f64 {
        self.firings.sums_time()
    }

    pub(super) fn settle_sums(&mut self, log: &mut Log) {
        log.begin_round(self.firings.sums_time());
        while let Some(base) = self.firings.close_sums() {
            let member = self.member_at(base);
            self.populations[member].settle_sums(&mut self.firings, log);
        }
    }

    /// The population of the neuron with this number in the group.
    #[inline(always)]
    fn member_at(&self, number: usize) -> usize {
        self.member_of.get(number).map_or(0, |&member| member as usize)
    }

    /// Runs the firings and arrivals before `bound`, but none after an instant with sums to settle.
    #[inline]
    pub(super) fn run_before(
        &mut self,
        bound: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        loop {
            let (firing, arrival) = (self.firings.next_time(), self.deliveries.next_time());
            let next = earlier(firing, arrival);
            if next >= bound || next > self.sums_time() {
                return if self.has_unchecked_rules { self.check_rules(setup) } else { Ok(()) };
            } else if firing <= arrival {
                self.fire_next(firing, setup, work)?;
            } else {
                self.deliver_next(bound, setup, work)?;
            }
        }
    }
}

#[cfg(feature = "snapshot")]
mod snapshot {
    use super::{Circuit, FiringQueue};
    use crate::engine::state::saved;
    use crate::parameter::Checked;

    impl Circuit {
        pub(in crate::engine) fn save(&self, now: f64, modules: &mut [saved::Module]) {
            for population in &self.populations {
                population.save(now, &self.firings, &mut modules[population.module().index()]);
            }
        }

        pub(in crate::engine) fn restore(&mut self, run: &saved::Run, signal_bin: f64) -> Checked {
            let neurons = self.populations.iter().map(|member| member.neurons().len());
            self.firings = FiringQueue::new(neurons.sum());
            self.populations.iter_mut().try_for_each(|population| {
                let module = &run.modules[population.module().index()];
                population.restore(module, run.time, signal_bin, &mut self.firings)
            })
        }
    }
}
