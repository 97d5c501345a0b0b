//! The states of the neurons of one module.
//!
//! All targets of a spike are hit at one time, so the decay is worked out once for them all. Each
//! neuron stores a *level*: its passive state carried back to a common origin. A pulse is then a
//! maximum, an addition and a comparison. An active neuron's level is infinite, which always
//! passes the comparison, and a refractory one's is NaN, which never does and absorbs the pulse.

mod fan_out;

use std::collections::VecDeque;

use super::agenda::Agenda;
use super::order::earlier;
use crate::{Class, Decay, Module, Neuron};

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

pub(super) struct Membranes {
    pub(super) levels: Vec<f64>,
    /// For the excitatory and the inhibitory neurons, as are the other pairs.
    neurons: [Neuron; 2],
    pub(super) excitatory: usize,
    alike: bool,
    /// The number in the group of the first neuron.
    pub(super) base: usize,
    pub(super) origin: f64,
    /// How long the origin can stay, in ms.
    span: f64,
    /// Where there is no common origin, the time of each level.
    pub(super) clocks: Vec<f64>,
    now: f64,
    frames: [Frame; 2],
    /// When each refractory neuron recovers. Within a class that is in the order of firing.
    pub(super) recovering: [VecDeque<(f64, u32)>; 2],
    next_recovery: f64,
}

/// Converts between states and levels at one instant: `level = floor + state·gain`.
#[derive(Clone, Copy)]
struct Frame {
    floor: f64,
    gain: f64,
    /// `1/gain`.
    shrink: f64,
    /// The level of the threshold.
    limit: f64,
}

impl Frame {
    #[inline]
    fn new(neuron: &Neuron, since_origin: f64) -> Self {
        let leak = neuron.decay.over(since_origin);
        let gain = 1.0 / leak.factor;
        Self {
            floor: leak.loss,
            gain,
            shrink: leak.factor,
            limit: leak.loss + neuron.threshold() * gain,
        }
    }

    /// A level below the floor has decayed or been inhibited to rest. NaN stays.
    #[inline]
    fn clamp(&self, level: f64) -> f64 {
        if level < self.floor { self.floor } else { level }
    }

    #[inline]
    fn raise(&self, level: f64, step: f64) -> f64 {
        self.clamp(level) + step * self.gain
    }

    /// The state before the `step` that gave the `raised` level; exactly 0 if it was at rest.
    #[inline]
    fn state_before(&self, raised: f64, step: f64) -> f64 {
        (raised - (self.floor + step * self.gain)) * self.shrink
    }
}

impl Membranes {
    /// Neurons in these `states` at time 0.
    pub(super) fn new(module: &Module, states: Vec<f64>, base: usize, agenda: &mut Agenda) -> Self {
        let [excitatory_span, inhibitory_span] = module.neurons.map(|neuron| match neuron.decay {
            Decay::Linear(slope) => LINEAR_REACH / slope.abs(),
            Decay::Exponential(tau) => EXPONENTIAL_REACH * tau,
        });
        let span = excitatory_span.min(inhibitory_span);
        let clocked = span < SHORTEST_SPAN || module.size <= LARGEST_MOTIF;
        let mut membranes = Self {
            levels: states,
            neurons: module.neurons,
            excitatory: module.count(Class::Excitatory),
            alike: module.neurons[0] == module.neurons[1],
            base,
            origin: 0.0,
            span,
            clocks: vec![0.0; if clocked { module.size } else { 0 }],
            now: 0.0,
            frames: module.neurons.map(|neuron| Frame::new(&neuron, 0.0)),
            recovering: Default::default(),
            next_recovery: f64::INFINITY,
        };
        for neuron in 0..module.size {
            let state = membranes.levels[neuron];
            if state >= membranes.neuron(neuron).threshold() {
                membranes.settle(neuron, membranes.class(neuron), state, agenda);
            }
        }
        membranes
    }

    /// Which of a pair of parameters a neuron has.
    #[inline]
    fn class(&self, neuron: usize) -> usize {
        usize::from(!self.alike & (neuron >= self.excitatory))
    }

    #[inline]
    pub(super) fn neuron(&self, neuron: usize) -> &Neuron {
        &self.neurons[self.class(neuron)]
    }

    pub(super) fn can_fire_at_once(&self) -> bool {
        self.neurons.iter().any(Neuron::can_fire_at_once)
    }

    /// Gets ready for pulses at `time`. The origin moves only here, so the instants at which it
    /// does depend on the model alone, and a silent module costs nothing.
    #[inline]
    pub(super) fn advance(&mut self, time: f64) {
        if time >= self.next_recovery {
            self.recover(time);
        }
        if time == self.now {
            return;
        }
        self.now = time;
        if !self.clocks.is_empty() {
            return;
        }
        if time - self.origin > self.span {
            self.move_origin();
        }
        self.frames[0] = Frame::new(&self.neurons[0], time - self.origin);
        if !self.alike {
            self.frames[1] = Frame::new(&self.neurons[1], time - self.origin);
        }
    }

    #[cold]
    fn move_origin(&mut self) {
        let leaks = self.neurons.map(|neuron| neuron.decay.over(self.now - self.origin));
        let (excitatory, inhibitory) = self.levels.split_at_mut(self.excitatory);
        for (levels, leak) in [excitatory, inhibitory].into_iter().zip(leaks) {
            for level in levels {
                *level = if level.is_finite() { leak.apply(*level) } else { *level };
            }
        }
        self.origin = self.now;
    }

    #[inline]
    fn recover(&mut self, time: f64) {
        self.next_recovery = f64::INFINITY;
        for queue in &mut self.recovering {
            while let Some(&(end, neuron)) = queue.front() {
                if end > time {
                    self.next_recovery = earlier(self.next_recovery, end);
                    break;
                }
                self.levels[neuron as usize] = 0.0;
                queue.pop_front();
            }
        }
    }

    /// Whether the neuron has crossed its threshold and not yet fired.
    #[inline]
    pub(super) fn is_active(&self, neuron: usize) -> bool {
        self.levels[neuron] == ACTIVE
    }

    /// Makes a neuron ignore pulses before `end`.
    #[inline]
    pub(super) fn silence(&mut self, neuron: usize, end: f64) {
        self.levels[neuron] = REFRACTORY;
        self.recovering[self.class(neuron)].push_back((end, neuron as u32));
        self.next_recovery = earlier(self.next_recovery, end);
    }

    /// Whether a pulse now would be ignored.
    #[inline]
    pub(super) fn is_deaf(&self, neuron: usize, agenda: &Agenda) -> bool {
        self.levels[neuron].is_nan() || agenda.due(self.base + neuron) <= self.now
    }

    /// The state at the time of the last [`advance`](Self::advance).
    #[inline]
    pub(super) fn present_state(&self, neuron: usize, agenda: &Agenda) -> f64 {
        let (level, frame) = (self.levels[neuron], &self.frames[self.class(neuron)]);
        if level.is_finite() && self.clocks.is_empty() {
            (frame.clamp(level) - frame.floor) * frame.shrink
        } else {
            self.state_at(neuron, self.now, agenda)
        }
    }

    /// The state at `time`, before which the neuron has no events left.
    pub(super) fn state_at(&self, neuron: usize, time: f64, agenda: &Agenda) -> f64 {
        let (level, parameters) = (self.levels[neuron], self.neuron(neuron));
        if level.is_nan() {
            0.0
        } else if level == ACTIVE {
            parameters.rising_state(agenda.due(self.base + neuron) - time)
        } else {
            let since = self.clocks.get(neuron).unwrap_or(&self.origin);
            parameters.decay.over(time - since).apply(level)
        }
    }

    /// Applies one pulse.
    #[inline]
    pub(super) fn receive(&mut self, neuron: usize, step: f64, agenda: &mut Agenda) {
        let class = self.class(neuron);
        if !self.clocks.is_empty() {
            return self.receive_by_clock(neuron, step, agenda);
        }
        let frame = &self.frames[class];
        let raised = frame.raise(self.levels[neuron], step);
        self.levels[neuron] = raised;
        if raised >= frame.limit {
            self.cross(neuron, class, step, agenda);
        }
    }

    fn receive_by_clock(&mut self, neuron: usize, step: f64, agenda: &mut Agenda) {
        if !self.is_deaf(neuron, agenda) {
            let state = self.state_at(neuron, self.now, agenda) + step;
            self.clocks[neuron] = self.now;
            self.settle(neuron, self.class(neuron), state, agenda);
        }
    }

    /// Completes a pulse that left the neuron's level at or over the limit.
    #[inline(always)]
    fn cross(&mut self, neuron: usize, class: usize, step: f64, agenda: &mut Agenda) {
        let due = agenda.due(self.base + neuron);
        if due <= self.now {
            return;
        }
        let raised = self.levels[neuron];
        let rising = self.neurons[class].rising_state(due - self.now);
        let passive = self.frames[class].state_before(raised, step);
        self.settle(neuron, class, select(raised == ACTIVE, rising, passive) + step, agenda);
    }

    /// Gives a neuron its `state`, and schedules, moves or cancels its firing to match.
    #[inline(always)]
    fn settle(&mut self, neuron: usize, class: usize, state: f64, agenda: &mut Agenda) {
        let (parameters, frame) = (&self.neurons[class], &self.frames[class]);
        let active = state >= parameters.threshold();
        self.levels[neuron] = select(active, ACTIVE, frame.floor + state * frame.gain);
        let fires_at = self.now + parameters.time_to_fire(state);
        agenda.schedule(self.base + neuron, select(active, fires_at, f64::INFINITY));
    }
}

/// Chooses without a branch, where no processor could guess which way it goes.
#[inline(always)]
fn select(condition: bool, yes: f64, no: f64) -> f64 {
    f64::from_bits(std::hint::select_unpredictable(condition, yes.to_bits(), no.to_bits()))
}
