//! The states of the neurons of one module.
//!
//! All targets of a spike are hit at one time, so the decay is worked out once for them all. Each
//! neuron stores a *level*: its passive state carried back to a common origin. A pulse is then a
//! maximum, an addition and a comparison. An active neuron's level is infinite, which always
//! passes the comparison, and a refractory one's is NaN, which never does and absorbs the pulse.

mod fan_out;
mod frame;

use std::collections::VecDeque;

use super::agenda::Agenda;
use super::order::earlier;
use crate::{Class, Decay, Module, Neuron};
use frame::Frame;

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
            frames: module.neurons.map(|neuron| Frame::new(&neuron)),
            recovering: Default::default(),
            next_recovery: f64::INFINITY,
        };
        for neuron in 0..module.size {
            let state = membranes.levels[neuron];
            if state >= membranes.neuron(neuron).threshold() {
                membranes.set_state(neuron, state, agenda);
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
    #[inline(always)]
    pub(super) fn advance(&mut self, time: f64) {
        if time >= self.next_recovery {
            self.recover(time);
        }
        self.now = time;
        if !self.clocks.is_empty() {
            return;
        }
        if time - self.origin > self.span {
            self.move_origin();
        }
        self.frames[0].move_to(time - self.origin);
        if !self.alike {
            self.frames[1].move_to(time - self.origin);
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

    #[inline(never)]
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
            frame.state(level)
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
    #[inline(always)]
    pub(super) fn receive(&mut self, neuron: usize, step: f64, agenda: &mut Agenda) {
        let class = self.class(neuron);
        if !self.clocks.is_empty() {
            return self.receive_by_clock(neuron, step, agenda);
        }
        let frame = &self.frames[class];
        if frame.raise(neuron, step).apply(&mut self.levels) {
            let mut schedule = agenda.part(self.base, self.levels.len(), self.now);
            frame.cross(neuron, step, self.now, &mut self.levels, &mut schedule);
        }
    }

    fn receive_by_clock(&mut self, neuron: usize, step: f64, agenda: &mut Agenda) {
        if !self.is_deaf(neuron, agenda) {
            let state = self.state_at(neuron, self.now, agenda) + step;
            self.clocks[neuron] = self.now;
            self.set_state(neuron, state, agenda);
        }
    }

    fn set_state(&mut self, neuron: usize, state: f64, agenda: &mut Agenda) {
        let mut schedule = agenda.part(self.base, self.levels.len(), self.now);
        self.frames[self.class(neuron)].settle(
            neuron,
            state,
            self.now,
            &mut self.levels,
            &mut schedule,
        );
    }
}
