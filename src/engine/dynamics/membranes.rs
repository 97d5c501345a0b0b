//! The states of the neurons of one module, or of one slice of it.
//!
//! All targets of a spike are hit at one time, so the decay is worked out once for them all. Each
//! neuron stores a *level*: its passive state carried back to a common origin. A pulse is then a
//! maximum, an addition and a comparison. An active neuron's level is infinite, which always
//! passes the comparison, and a refractory one's is NaN, which never does and absorbs the pulse.
//!
//! Neurons with a bias or parameters of their own are kept by [`Individuals`] instead.

mod change;
mod fan_out;
mod frame;
mod individual;
mod intake;
mod reading;
#[cfg(feature = "snapshot")]
mod snapshot;
mod time;
mod train;

use std::collections::VecDeque;
use std::ops::Range;

use crate::cpu::prefetch_at;
use crate::engine::prefetch::Footprint;
use crate::engine::queue::FiringQueue;
use crate::network::indices::Row;
use crate::random::{Purpose, SeededRng};
use crate::{Class, Decay, Neuron, Outline};
use frame::Frame;
pub(in crate::engine) use individual::LOOKAHEAD;
use individual::{Individuals, Scale, Survey};
pub(in crate::engine) use intake::{Intake, IntakeUser, Moment};
pub(in crate::engine) use train::{Gains, Progress, PulseTrain, Until};

const ACTIVE: f64 = f64::INFINITY;
const REFRACTORY: f64 = f64::NAN;

/// How far levels may be carried back, in time constants or in units of state. It costs them 4 or
/// 5 of their 53 bits.
const EXPONENTIAL_REACH: f64 = 32.0;
const LINEAR_REACH: f64 = 16.0;

/// A decay so fast that the origin must move more often than this, in ms, gets a clock per neuron.
const SHORTEST_SPAN: f64 = 8.0;

/// So do modules this small: they gain nothing from an origin, and motifs get the plain arithmetic.
const LARGEST_MOTIF: usize = 8;

/// Its methods number the neurons from the first of the slice, but pulses name theirs in the module.
#[derive(Clone)]
pub(in crate::engine) struct Membranes {
    len: usize,
    /// With these, the levels and the clocks here are empty. They follow the origin here.
    individuals: Option<Box<Individuals>>,
    levels: Vec<f64>,
    has_origin: bool,
    /// For the excitatory and the inhibitory neurons, as are the other pairs.
    neurons: [Neuron; 2],
    excitatory: usize,
    alike: bool,
    /// The number of the first neuron in the module, and in the group.
    first: usize,
    base: usize,
    is_whole: bool,
    origin: f64,
    /// How long the origin can stay, in ms.
    span: f64,
    /// Where there is no common origin, the time of each level.
    clocks: Vec<f64>,
    now: f64,
    frames: [Frame; 2],
    /// When each refractory neuron recovers. Each class is in order of time.
    recovering: [VecDeque<(f64, u32)>; 2],
    next_recovery: f64,
    shortest_refractory_period: f64,
}

impl Membranes {
    /// Some `neurons` of the module with this `index`, at time 0.
    pub(in crate::engine) fn new(
        outline: &Outline,
        index: usize,
        neurons: Range<usize>,
        base: usize,
        firings: &mut FiringQueue,
    ) -> Self {
        let (module, first, len) = (outline.module_at(index), neurons.start, neurons.len());
        let [excitatory_span, inhibitory_span] = module.neurons.map(|neuron| match neuron.decay {
            Decay::Linear(slope) => LINEAR_REACH / slope.abs(),
            Decay::Exponential(tau) => EXPONENTIAL_REACH * tau,
        });
        let span = excitatory_span.min(inhibitory_span);
        let clocked = span < SHORTEST_SPAN || module.size <= LARGEST_MOTIF;
        let fits = if clocked { Neuron::is_plain } else { Neuron::only_decays };
        let excitatory = module.count(Class::Excitatory).saturating_sub(first).min(len);
        let mut rng = SeededRng::stream(outline.seed(), Purpose::InitialStates, index);
        let mut levels = module.draw_states(neurons.clone(), &mut rng);
        let is_apart = module.has_individual_neurons() || !module.neurons.iter().all(fits);
        let individuals = (is_apart && len > 0).then(|| {
            let scale = Scale::new(survey(outline, index), module.size > LARGEST_MOTIF, 0.0);
            let parameters = module.individual_neurons(outline.seed(), index, neurons);
            let neurons = std::mem::take(&mut levels).into_iter().zip(parameters);
            let mut individuals =
                Individuals::new(neurons, scale, (module.neurons, excitatory), (first, base));
            (0..len).for_each(|neuron| individuals.take_up(neuron, 0.0, firings));
            Box::new(individuals)
        });
        let has_origin = !clocked && individuals.is_none();
        let refractory = module.neurons[0].refractory.min(module.neurons[1].refractory);
        let mut membranes = Self {
            len,
            shortest_refractory_period: individuals
                .as_ref()
                .map_or(refractory, |it| it.shortest_refractory_period()),
            has_origin,
            neurons: module.neurons,
            excitatory,
            alike: module.neurons[0] == module.neurons[1],
            first,
            base,
            is_whole: len == module.size,
            origin: 0.0,
            span: match &individuals {
                Some(individuals) => individuals.scale().span(),
                None if has_origin => span,
                None => f64::INFINITY,
            },
            individuals,
            clocks: vec![0.0; if clocked { levels.len() } else { 0 }],
            levels,
            now: 0.0,
            frames: module.neurons.map(|neuron| Frame::new(&neuron)),
            recovering: Default::default(),
            next_recovery: f64::INFINITY,
        };
        for neuron in 0..membranes.levels.len() {
            let state = membranes.levels[neuron];
            if state >= membranes.neuron(neuron).threshold() {
                membranes.set_state(neuron, state, firings);
            }
        }
        membranes
    }

    pub(in crate::engine) fn trace(&self, footprint: &mut Footprint) {
        footprint.add(&self.levels);
        self.individuals.iter().for_each(|individuals| individuals.trace(footprint));
    }

    /// Fetches the states of some `targets`.
    #[inline]
    pub(in crate::engine) fn prefetch(&self, targets: Row<'_>) {
        match &self.individuals {
            Some(_) => targets.for_each(|target| self.prefetch_target(target)),
            None => targets.for_each(|it| prefetch_at(&self.levels, it.wrapping_sub(self.first))),
        }
    }

    #[inline(always)]
    fn prefetch_target(&self, target: usize) {
        let neuron = target.wrapping_sub(self.first);
        match &self.individuals {
            Some(individuals) => individuals.prefetch(neuron),
            None => prefetch_at(&self.levels, neuron),
        }
    }

    /// Fetches what the spike of a neuron will read.
    #[inline(always)]
    pub(in crate::engine) fn prefetch_spike(&self, neuron: usize) {
        self.individuals.iter().for_each(|individuals| individuals.prefetch_spike(neuron));
    }

    /// The bytes that pulses to all its neurons would read.
    pub(in crate::engine) fn bytes(&self) -> usize {
        self.len * if self.individuals.is_some() { individual::BYTES } else { size_of::<f64>() }
    }

    #[inline(always)]
    fn outgrows_cache(&self) -> bool {
        self.bytes() >= 1 << 20
    }

    /// Its own number for a neuron of the module, if that is in the slice.
    #[inline(always)]
    pub(in crate::engine) fn own(&self, target: usize) -> Option<usize> {
        Some(target.wrapping_sub(self.first)).filter(|&neuron| neuron < self.len)
    }

    /// The number in the group of the first neuron.
    #[inline(always)]
    pub(in crate::engine) fn base(&self) -> usize {
        self.base
    }

    /// How long a neuron ignores pulses at least, once it fires.
    pub(in crate::engine) fn shortest_refractory_period(&self) -> f64 {
        self.shortest_refractory_period
    }

    /// Which of a pair of parameters a neuron has.
    #[inline]
    fn class(&self, neuron: usize) -> usize {
        usize::from(!self.alike & (neuron >= self.excitatory))
    }

    /// The parameters of a neuron's class. It may have its own threshold, decay, bias and
    /// refractory period.
    #[inline]
    pub(in crate::engine) fn neuron(&self, neuron: usize) -> &Neuron {
        &self.neurons[self.class(neuron)]
    }

    /// Whether [`look_ahead`](Self::look_ahead) must be called once in each [`LOOKAHEAD`].
    pub(in crate::engine) fn cross_by_themselves(&self) -> bool {
        self.individuals.as_ref().is_some_and(|it| it.scale().has_crossings())
    }

    /// Queues the firings that a bias will soon bring about.
    pub(in crate::engine) fn look_ahead(&mut self, now: f64, firings: &mut FiringQueue) {
        if self.cross_by_themselves() {
            self.prepare(now);
            self.individuals.iter_mut().for_each(|it| it.look_ahead(now, firings));
        }
    }

    /// Takes note of a spike, and says whether it begins a firing.
    #[inline(always)]
    pub(in crate::engine) fn spike(&mut self, neuron: usize, time: f64) -> bool {
        if let Some(individuals) = &mut self.individuals {
            let begins = individuals.spike(neuron, time);
            self.next_recovery = individuals.next_recovery();
            return begins;
        }
        let begins = self.levels[neuron] == ACTIVE;
        if begins {
            self.silence(neuron, self.neurons[self.class(neuron)].recovery_time(time));
        }
        begins
    }

    /// Takes note that a neuron has had the last spike of its firing.
    #[inline(always)]
    pub(in crate::engine) fn end_firing(
        &mut self,
        neuron: usize,
        time: f64,
        firings: &mut FiringQueue,
    ) {
        self.individuals.iter_mut().for_each(|it| it.expect_crossing(neuron, time, firings));
    }

    /// Applies one pulse. Gives the time at which the neuron now fires, if the pulse has set one,
    /// and otherwise infinity.
    #[inline(always)]
    pub(in crate::engine) fn receive(
        &mut self,
        neuron: usize,
        step: f64,
        firings: &mut FiringQueue,
    ) -> f64 {
        let class = self.class(neuron);
        if !self.has_origin {
            return self.receive_by_clock(neuron, step, firings);
        }
        let frame = &self.frames[class];
        if !frame.raise(neuron, step).apply(&mut self.levels) {
            return f64::INFINITY;
        }
        let mut schedule = firings.part(self.base, self.levels.len(), self.now);
        frame.cross(neuron, step, self.now, &mut self.levels, &mut schedule)
    }

    fn receive_by_clock(&mut self, neuron: usize, step: f64, firings: &mut FiringQueue) -> f64 {
        if let Some(individuals) = &mut self.individuals {
            return individuals.receive(neuron, step, self.now, firings);
        } else if self.is_deaf(neuron, firings) {
            return f64::INFINITY;
        }
        let state = self.state_at(neuron, self.now, firings) + step;
        self.clocks[neuron] = self.now;
        self.set_state(neuron, state, firings)
    }

    fn set_state(&mut self, neuron: usize, state: f64, firings: &mut FiringQueue) -> f64 {
        let mut schedule = firings.part(self.base, self.levels.len(), self.now);
        let frame = &self.frames[self.class(neuron)];
        frame.settle(neuron, state, self.now, &mut self.levels, &mut schedule)
    }
}

/// Looks at all the neurons of the module with this `index`, a few at a time.
fn survey(outline: &Outline, index: usize) -> Survey {
    const BATCH: usize = 4096;
    let module = outline.module_at(index);
    if !module.has_individual_neurons() {
        return module.neurons.iter().fold(Survey::default(), Survey::with);
    }
    (0..module.size).step_by(BATCH).fold(Survey::default(), |survey, first| {
        let neurons = first..module.size.min(first + BATCH);
        module.individual_neurons(outline.seed(), index, neurons).iter().fold(survey, Survey::with)
    })
}
