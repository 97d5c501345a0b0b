//! Delivers the spikes of one generator.

use std::ops::Range;
use std::sync::Arc;

use super::circuit::{Circuit, Outside};
use super::population::Origin;
use super::relay::Relay;
use super::{Setup, Workspace};
use crate::RunError;
use crate::engine::dynamics::{Gains, PulseTrain, Volley};
use crate::engine::queue::{Rank, Sieve};
use crate::parameter::Checked;
use crate::sink::Sender;
use crate::stimulus::StimulusId;
use crate::stimulus::begin::NoiseSource;
use crate::stimulus::routing::Router;
use crate::stimulus::spikes::Spikes;
use crate::stimulus::train::Train;

/// What a group needs to know of any stimulus.
#[derive(Clone)]
pub(in crate::engine) struct Attached {
    pub(in crate::engine) id: StimulusId,
    pub(in crate::engine) noise: NoiseSource,
    /// Its module's place in the group.
    pub(in crate::engine) member: usize,
    /// What errors call it.
    pub(in crate::engine) place: Arc<str>,
    pub(in crate::engine) amplitude: f64,
    pub(in crate::engine) window: Range<f64>,
    /// Whether its times are drawn from a continuum. Its pulses then coincide with no others, and
    /// need not wait for a sum.
    pub(in crate::engine) is_continuous: bool,
}

/// Where a group gets the spikes of a generator, and where they go.
pub(in crate::engine) struct Source {
    spikes: Supply,
    router: Router,
}

#[expect(
    clippy::large_enum_variant,
    reason = "the large one is the usual one, and is read at each spike"
)]
enum Supply {
    Own(Train),
    Relayed(Relay),
}

pub(super) struct Feed {
    stimulus: Attached,
    source: Source,
    gains: Gains,
}

impl Source {
    pub(in crate::engine) fn own(train: Train, router: Router) -> Self {
        Self { spikes: Supply::Own(train), router }
    }

    /// For a slice, which is [sent](super::Group::relay) the spikes.
    pub(in crate::engine) fn relayed(router: Router) -> Self {
        Self { spikes: Supply::Relayed(Relay::new()), router }
    }
}

impl Supply {
    #[inline(always)]
    fn singles(&self) -> Option<(&[f64], &[u32])> {
        match self {
            Self::Own(train) => train.singles(),
            Self::Relayed(relay) => relay.singles(),
        }
    }

    /// The rank of the spike that is so many `places` from the next.
    #[inline(always)]
    fn rank(&self, id: StimulusId, places: usize) -> Rank {
        Rank::stimulus(
            id.index(),
            if let Self::Relayed(relay) = self { relay.number(places) } else { 0 },
        )
    }

    #[inline(always)]
    fn skip(&mut self, count: usize) -> Checked {
        match self {
            Self::Own(train) => train.skip(count)?,
            Self::Relayed(relay) => relay.skip(count),
        }
        Ok(())
    }
}

impl Feed {
    pub(super) fn new(stimulus: Attached, source: Source) -> Self {
        Self { stimulus, source, gains: Gains::default() }
    }

    pub(super) fn stimulus(&self) -> &Attached {
        &self.stimulus
    }

    pub(super) fn train(&mut self) -> Option<&mut Train> {
        if let Supply::Own(train) = &mut self.source.spikes { Some(train) } else { None }
    }

    pub(super) fn relay(&mut self, spikes: Arc<Spikes>) {
        if let Supply::Relayed(relay) = &mut self.source.spikes {
            relay.push(spikes);
        }
    }

    pub(super) fn open_window(&mut self, sieve: &Sieve, end: f64, circuit: &Circuit) {
        if let Supply::Relayed(relay) = &mut self.source.spikes
            && self.source.router.is_one_each()
        {
            relay.sift_by(sieve.clone(), end, circuit.population(self.stimulus.member).size());
        }
    }

    #[inline(always)]
    pub(super) fn next_time(&self) -> f64 {
        match &self.source.spikes {
            Supply::Own(train) => train.next().time,
            Supply::Relayed(relay) => relay.next_time(),
        }
    }

    /// Delivers its next spike, and perhaps more that come before `bound`.
    #[inline(always)]
    pub(super) fn deliver(
        &mut self,
        bound: f64,
        circuit: &mut Circuit,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        let Attached { id, member, amplitude, .. } = self.stimulus;
        let recording = circuit.population(member).recording();
        let is_summed = !self.stimulus.is_continuous && circuit.population(member).sums_pulses();
        let takes_train =
            self.source.router.is_one_each() && !recording.wants_each_input() && !is_summed;
        let Some((times, sources)) = self.source.spikes.singles().filter(|_| takes_train) else {
            return self.deliver_spike(circuit, setup, work);
        };
        let neurons = Some(circuit.population(member).size() as u32);
        let train = PulseTrain { times, sources, neurons, step: amplitude };
        let rank = |position| self.source.spikes.rank(id, position);
        let outside = Outside { train, sum: None, rank: &rank };
        let taken = circuit.deliver_train(member, outside, &mut self.gains, bound, setup, work)?;
        self.source.spikes.skip(taken).map_err(|error| self.stimulus.fault(error))
    }

    #[inline]
    fn deliver_spike(
        &mut self,
        circuit: &mut Circuit,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        let Attached { id, member, .. } = self.stimulus;
        let spike = match &self.source.spikes {
            Supply::Own(train) => *train.next(),
            Supply::Relayed(relay) => relay.next(),
        };
        let (time, amplitude) = (spike.time, self.stimulus.amplitude * spike.scale);
        let stamp = self.source.spikes.rank(id, 0).at(time);
        // Asked for now, the next spike is drawn while the processor delivers this one.
        let advanced = self.source.spikes.skip(1);
        work.log.begin_pulse(stamp);
        let (population, is_slice) = (circuit.population(member), circuit.is_slice());
        if population.recording().inputs && population.leads() {
            work.log.note_input(population.module(), id, spike.sources());
        }
        let (mut first, mut delivered) = (spike.first, 0);
        while first < spike.end {
            let route = self.source.router.route(first..spike.end);
            let origin = |position: usize| {
                let source = if route.sources > 1 { first + position } else { first };
                let place = if is_slice { (delivered + position) as u32 } else { 0 };
                let sender = Sender::Source { stimulus: id, source };
                Origin { sender, sent_at: time, stamp: Some(stamp.with_place(place)) }
            };
            let summable = !self.stimulus.is_continuous;
            let volley =
                Volley { summable, ..Volley::external(route.row, route.distinct, amplitude) };
            work.count_event(volley.len());
            deliver_volley(member, time, &volley, origin, circuit, setup, work)?;
            (first, delivered) = (first + route.sources, delivered + volley.len());
        }
        if is_slice {
            // Firings that have waited for the whole spike come by neuron, and so by slice.
            let place = delivered + circuit.population(member).neurons().start;
            work.log.begin_pulse(stamp.with_place(place as u32));
        }
        advanced.map_err(|error| self.stimulus.fault(error))
    }
}

impl Attached {
    /// The stream that it draws from in a `trial`.
    pub(in crate::engine) fn rng(&self, trial: u64) -> crate::SeededRng {
        NoiseSource { trial, ..self.noise }.rng()
    }

    #[cold]
    pub(in crate::engine) fn fault(&self, error: crate::ParameterError) -> RunError {
        RunError::Generator { place: self.place.to_string(), error }
    }
}

/// Delivers pulses from outside. Where neurons can fire at once, a firing goes before the next pulse.
#[inline(always)]
fn deliver_volley(
    member: usize,
    time: f64,
    volley: &Volley<'_>,
    origin: impl Fn(usize) -> Origin,
    circuit: &mut Circuit,
    setup: &Setup,
    work: &mut Workspace,
) -> Result<(), RunError> {
    let (population, firings) = circuit.receiver(member);
    if !population.takes_input_in_turn() {
        population.receive_all(time, volley, origin, (firings, &mut work.log));
        return Ok(());
    }
    let mut taken = 0;
    while taken < volley.len() {
        let (population, firings) = circuit.receiver(member);
        let (rest, origin) =
            (volley.part(taken..volley.len()), |position| origin(taken + position));
        let progress =
            population.receive_until_firing(time, &rest, origin, (firings, &mut work.log));
        taken += progress.taken;
        if progress.fired {
            circuit.fire_at_once(member, volley.targets.get(taken - 1), time, setup, work)?;
            if !circuit.is_independent() {
                circuit.run_before(time.next_up(), setup, work)?;
            }
        }
    }
    Ok(())
}
