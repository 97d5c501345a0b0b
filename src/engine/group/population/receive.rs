//! The receiving side of a module: applies pulses, and counts them towards the signal.

use std::ops::Range;

use super::Population;
use super::burnings::{Effects, Origin, record};
use crate::ModuleId;
use crate::engine::dynamics::{
    Gains, IntakeUser, Membranes, Progress, PulseTrain, Seat, Until, Volley, VolleyWeights,
};
use crate::engine::group::link::Link;
use crate::engine::queue::{Delivery, FiringQueue};
use crate::engine::record::{Log, Sum};
use crate::network::indices::Row;

impl Population {
    /// Lets time pass, as a pulse to another slice does.
    #[inline]
    pub(in crate::engine) fn prepare(&mut self, time: f64) {
        self.membranes.prepare(time);
    }

    /// Delivers a volley that no firing can interrupt. `origin` tells of each position in it.
    #[inline]
    pub(in crate::engine) fn receive_all(
        &mut self,
        time: f64,
        volley: &Volley<'_>,
        origin: impl Fn(usize) -> Origin,
        effects: Effects<'_>,
    ) {
        let recorded = self.recording.burnings.then_some(self.module);
        let Self { membranes, signal, .. } = self;
        self.received += all(membranes, signal, recorded, time, volley, origin, effects) as u64;
    }

    /// Delivers pulses in turn, until one makes its neuron fire in this instant.
    #[inline(always)]
    pub(in crate::engine) fn receive_until_firing(
        &mut self,
        time: f64,
        volley: &Volley<'_>,
        origin: impl Fn(usize) -> Origin,
        (firings, log): Effects<'_>,
    ) -> Progress {
        let progress = self.apply(time, volley, origin, (firings, log));
        if let Some(signal) = &mut self.signal {
            add_each(signal, time, &volley.part(0..progress.taken), log);
        }
        progress
    }

    /// The same, but leaves the signal to the caller.
    #[inline(always)]
    pub(in crate::engine) fn apply(
        &mut self,
        time: f64,
        volley: &Volley<'_>,
        origin: impl Fn(usize) -> Origin,
        (firings, log): Effects<'_>,
    ) -> Progress {
        self.membranes.advance(time);
        let progress = if self.sums.is_some() && volley.summable {
            self.gather(time, volley, &origin, (firings, log))
        } else if self.recording.burnings {
            record(&mut self.membranes, self.module, time, volley, &origin, (firings, log))
        } else {
            self.membranes.receive_until_firing(volley, firings)
        };
        if progress.fired
            && let Some(stamp) = origin(progress.taken - 1).stamp
        {
            log.begin_pulse(stamp);
        }
        self.received += (progress.taken - progress.foreign) as u64;
        progress
    }

    /// Delivers the first of these pulses and some after it, without recording them. They count
    /// towards the module's signal, unless they have a `sum` of their own.
    #[inline(always)]
    pub(in crate::engine) fn receive_train(
        &mut self,
        train: &PulseTrain<'_>,
        gains: &mut Gains,
        until: Until,
        sum: Option<&mut Option<Sum>>,
        (firings, log): Effects<'_>,
    ) -> Progress {
        let progress = self.membranes.receive_train(train, gains, until, firings);
        if let Some(sum) = sum.unwrap_or(&mut self.signal) {
            sum.add_at(&train.times[..progress.taken], train.step, log);
        }
        self.received += (progress.taken - progress.foreign) as u64;
        progress
    }

    /// Whether the pulses that come over edges may go through an [intake](Self::with_intake).
    #[inline(always)]
    pub(in crate::engine) fn has_intake(&self) -> bool {
        let sums_alike = self.sums.as_ref().is_none_or(|sums| sums.holds_for_all());
        self.has_fixed_edges() && sums_alike && !self.recording.burnings && !self.neurons.is_empty()
    }

    /// Lets a loop apply pulses. They are not counted, and do not reach the signal.
    #[inline(always)]
    pub(in crate::engine) fn with_intake<U: IntakeUser>(
        &mut self,
        firings: &mut FiringQueue,
        user: U,
    ) -> U::Output {
        self.membranes.with_intake(firings, user)
    }

    #[inline(always)]
    pub(in crate::engine) fn count_received(&mut self, pulses: usize) {
        self.received += pulses as u64;
    }

    #[inline(always)]
    pub(in crate::engine) fn signal_mut(&mut self) -> Option<&mut Sum> {
        self.signal.as_mut()
    }

    #[inline(always)]
    fn has_fixed_edges(&self) -> bool {
        self.plasticity.as_ref().is_none_or(|it| !it.keeps_edges())
    }

    /// Whether [`receive_lone`](Self::receive_lone) may be used.
    #[inline(always)]
    pub(in crate::engine) fn takes_lone_pulses(&self) -> bool {
        self.has_fixed_edges() && self.applies_pulses_plainly()
    }

    #[inline(always)]
    fn applies_pulses_plainly(&self) -> bool {
        self.sums.is_none() && !self.recording.burnings
    }

    /// That of the first synapse of a `run`, if it is plastic.
    #[inline(always)]
    pub(in crate::engine) fn seat(&self, link: &Link, run: &Delivery) -> Option<Seat> {
        self.plasticity()?.seat(run.edge, link.slots().start, run.start as usize)
    }

    /// A short way to deliver one pulse. Gives the time of the firing that it sets, or infinity.
    #[inline(always)]
    pub(in crate::engine) fn receive_lone(
        &mut self,
        time: f64,
        target: usize,
        step: f64,
        (firings, log): Effects<'_>,
    ) -> f64 {
        if let Some(signal) = &mut self.signal {
            signal.open(time, log);
            signal.add(step);
        }
        self.membranes.advance(time);
        if !self.neurons.contains(&target) {
            return f64::INFINITY;
        }
        self.received += 1;
        self.membranes.receive(target - self.neurons.start, step, firings)
    }

    /// Counts a whole `run` that is sorted by receiver towards the signal. Gives its part that
    /// reaches this slice.
    #[inline(always)]
    pub(in crate::engine) fn share_of(
        &mut self,
        link: &Link,
        run: Delivery,
        log: &mut Log,
    ) -> Delivery {
        let volley = link.volley(&run);
        if let Some(signal) = &mut self.signal {
            match link.adds_up_as_stored() {
                true => add_each(signal, run.time, &volley, log),
                false => add_in_order_of_edge(signal, link, &run, log),
            }
        }
        let own = volley.targets.positions_of(&self.neurons, self.size);
        Delivery { start: run.start + own.start as u32, end: run.start + own.end as u32, ..run }
    }

    /// About where its share lies among the `synapses` of a run.
    #[inline(always)]
    pub(in crate::engine) fn likely_share(&self, synapses: Range<usize>) -> Range<usize> {
        if self.neurons.len() == self.size {
            return synapses;
        }
        let at = |neuron: usize| {
            synapses.start + (synapses.len() as u64 * neuron as u64 / self.size as u64) as usize
        };
        at(self.neurons.start)..at(self.neurons.end)
    }

    /// Delivers the pulses of a `run` in turn, until one makes its neuron fire in this instant.
    /// `origin` tells of each position in it.
    #[inline(always)]
    pub(in crate::engine) fn receive_run(
        &mut self,
        link: &Link,
        run: &Delivery,
        is_delayed: bool,
        origin: impl Fn(usize) -> Origin,
        effects: Effects<'_>,
    ) -> Progress {
        match self.seat(link, run) {
            None => {
                let volley = Volley { summable: is_delayed, ..link.volley(run) };
                self.receive_until_firing(run.time, &volley, origin, effects)
            }
            Some(seat) => self.receive_plastic_run(link, run, seat, is_delayed, origin, effects),
        }
    }

    #[inline(never)]
    fn receive_plastic_run(
        &mut self,
        link: &Link,
        run: &Delivery,
        first: Seat,
        is_delayed: bool,
        origin: impl Fn(usize) -> Origin,
        (firings, log): Effects<'_>,
    ) -> Progress {
        let amplitude = link.amplitude(run);
        let mut progress = Progress { taken: 0, foreign: 0, fired: false };
        for (position, synapse) in run.synapses().enumerate() {
            let Some(plasticity) = self.plasticity.as_mut().filter(|_| !progress.fired) else {
                break;
            };
            let target = link.projection().target(synapse);
            let weight = plasticity.on_arrival(first.after(position), target, run.time);
            progress.taken += 1;
            if self.applies_pulses_plainly() {
                let firing =
                    self.receive_lone(run.time, target, amplitude * weight, (firings, log));
                progress.fired = firing <= run.time;
                if progress.fired {
                    origin(position).stamp.into_iter().for_each(|stamp| log.begin_pulse(stamp));
                }
                continue;
            }
            let (targets, weights) =
                (Row::Span { first: target, len: 1 }, VolleyWeights::Same(weight));
            let pulse =
                Volley { targets, distinct: true, summable: is_delayed, amplitude, weights };
            let origin = |_| origin(position);
            progress.fired =
                self.receive_until_firing(run.time, &pulse, origin, (firings, log)).fired;
        }
        progress
    }
}

/// Delivers a volley that no firing can interrupt, and gives the number of its pulses that were for
/// these neurons. They are `recorded` if their module is given.
#[inline(always)]
pub(super) fn all(
    membranes: &mut Membranes,
    signal: &mut Option<Sum>,
    recorded: Option<ModuleId>,
    time: f64,
    volley: &Volley<'_>,
    origin: impl Fn(usize) -> Origin,
    (firings, log): Effects<'_>,
) -> usize {
    if volley.len() == 0 {
        return 0;
    }
    membranes.advance(time);
    if let Some(signal) = signal {
        signal.open(time, log);
        signal.add(volley.total());
    }
    let Some(module) = recorded else {
        return volley.len() - membranes.receive_all(volley, firings);
    };
    let (mut taken, mut foreign) = (0, 0);
    while taken < volley.len() {
        let (rest, origin) =
            (volley.part(taken..volley.len()), |position| origin(taken + position));
        let progress = record(membranes, module, time, &rest, &origin, (firings, log));
        (taken, foreign) = (taken + progress.taken, foreign + progress.foreign);
    }
    taken - foreign
}

/// Adds the pulses to the signal one by one.
#[inline]
fn add_each(signal: &mut Sum, time: f64, volley: &Volley<'_>, log: &mut Log) {
    signal.open(time, log);
    match volley.weights {
        VolleyWeights::Same(weight) => {
            signal.add_repeatedly(volley.amplitude * weight, volley.len())
        }
        _ => (0..volley.len()).for_each(|at| signal.add(volley.step(at))),
    }
}

/// The last bits of a sum depend on its order.
#[inline(never)]
fn add_in_order_of_edge(signal: &mut Sum, link: &Link, run: &Delivery, log: &mut Log) {
    let (projection, amplitude) = (link.projection(), link.amplitude(run));
    signal.open(run.time, log);
    projection.in_order_of_edge(run.synapses(), |synapse| {
        signal.add(amplitude * projection.weights().get(synapse));
    });
}
