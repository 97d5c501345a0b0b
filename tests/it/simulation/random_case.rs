//! Draws the parts of a random experiment, leaning towards ties and extremes.

mod changes;
mod plasticity;

use lifl::stimulus::{Routing, Spike};
use lifl::{
    Class, Decay, Distribution, Edge, Length, Module, ModuleId, Neuron, PerNeuron, SeededRng,
    Synapse, Weight,
};

use super::reference::{Population, Soma};

/// The length of a run, in ms.
pub(super) const STOP: f64 = 40.0;

/// No listed weight, and no bound on weights, lies on the other side of this.
const STRONG: f64 = 0.7;

pub(super) struct Dice {
    rng: SeededRng,
    /// Whether times are whole ms and latencies mostly 0, so that events coincide.
    on_grid: bool,
}

/// A stimulus, with its spikes in the order of emission.
#[derive(Clone, Debug)]
pub(super) struct Drive {
    pub(super) module: usize,
    pub(super) sources: usize,
    pub(super) routing: Routing,
    pub(super) amplitude: f64,
    pub(super) spikes: Vec<Spike>,
}

impl Dice {
    pub(super) fn new(seed: u64, on_grid: bool) -> Self {
        Self { rng: SeededRng::new(seed), on_grid }
    }

    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.rng.below(bound)
    }

    pub(super) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.rng.uniform()
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// Mostly from `low` to `high`, and sometimes one of the `extremes`.
    fn mostly(&mut self, low: f64, high: f64, extremes: &[f64]) -> f64 {
        if self.one_in(4) { self.pick(extremes) } else { self.between(low, high) }
    }

    pub(super) fn time(&mut self, low: f64, high: f64) -> f64 {
        let time = self.between(low, high);
        if self.on_grid { time.floor() } else { time }
    }

    fn soma(&mut self) -> Soma {
        let (a, exponential) = (self.mostly(0.3, 2.0, &[1.0]), self.one_in(2));
        let b = if self.one_in(2) { 0.0 } else { a * self.between(0.1, 4.0) };
        let floor = self.pick(&[0.0, 0.0, 0.0, 0.0, -0.3, f64::NEG_INFINITY]);
        Soma {
            a,
            b,
            c: self.between(0.03, 0.2),
            lif: self.one_in(8) || self.on_grid && !self.one_in(4),
            exponential,
            decay: if exponential {
                self.mostly(2.0, 30.0, &[1e-9, 1e-3, 0.05, 0.3, 1e9])
            } else {
                self.mostly(0.005, 0.1, &[0.0, 1e-12, 3.0, 1e6])
            },
            refractory: if self.one_in(5) { 0.0 } else { self.time(1.0, 5.0) },
            burst: self.pick(&[1, 1, 1, 2, 4]),
            burst_interval: self.time(1.0, 3.0),
            reset: if self.one_in(4) { self.between(floor.max(-0.5), 0.8) } else { 0.0 },
            floor,
            // Neurons that share a bias repeat the same waits, so their spikes often tie.
            bias: if self.one_in(8) { self.mostly(-0.1, 0.3, &[1e-9, -1e-9, 2.0]) } else { 0.0 },
            sums: self.one_in(4),
        }
    }

    pub(super) fn population(&mut self) -> Population {
        let sizes = [1, 2, 3, 5, 8, 9, 12, 17, 24, 33, 40, 70, 256, 300];
        let (size, soma) = (self.pick(&sizes), self.soma());
        let highest = self.pick(&[1.0, 1.0, 1.5]);
        let mut population = Population {
            own_somas: Vec::new(),
            initial: (0..size).map(|_| self.between(0.0, highest)).collect(),
            excitatory: if self.one_in(3) { self.below(size + 1) } else { size - size / 5 },
            somas: [soma, if self.one_in(2) { soma } else { self.soma() }],
            amplitudes: [self.mostly(0.5, 1.5, &[1.0]), self.between(-2.0, 2.0)],
            rules: self.rules(),
            max_weight: self.between(STRONG, 1.0),
        };
        if self.one_in(4) {
            population.own_somas = self.own_somas(&population);
        }
        population
    }

    /// Those of the classes, in which some of the four individual parameters vary.
    fn own_somas(&mut self, population: &Population) -> Vec<Soma> {
        let [c, decay, bias, refractory] = [(); 4].map(|()| self.one_in(2));
        let own = |neuron| {
            let shared = population.somas[usize::from(neuron >= population.excitatory)];
            let other = self.soma();
            Soma {
                c: if c { other.c } else { shared.c },
                decay: shared.decay * if decay { self.between(0.5, 2.0) } else { 1.0 },
                bias: if bias { other.bias } else { shared.bias },
                refractory: if refractory { other.refractory } else { shared.refractory },
                ..shared
            }
        };
        (0..population.initial.len()).map(own).collect()
    }

    fn weight(&mut self, scale: f64) -> Weight {
        let mean = scale * self.between(0.05, STRONG);
        let weight = Weight::gaussian(mean, mean * self.pick(&[0.0, 0.0, 0.6]));
        if self.one_in(6) { weight.inverted() } else { weight }
    }

    /// Synapses between the first few neurons or all, so that some repeat or loop.
    fn synapses(&mut self, senders: usize, receivers: usize) -> Vec<Synapse> {
        let (count, senders) = (self.pick(&[0, 3, 20, 60, 300]), self.pick(&[1, senders, senders]));
        let scale = (8.0 * receivers as f64 / count as f64).min(1.0);
        let synapse = |_| {
            let weight = scale * self.mostly(0.0, STRONG, &[0.0, 0.3]);
            let synapse = Synapse::new(self.below(senders), self.below(receivers), weight);
            if self.one_in(8) { synapse.inverted() } else { synapse }
        };
        (0..count).map(synapse).collect()
    }

    pub(super) fn wired(&mut self, population: &Population) -> Module {
        let (module, size) = (module(population), population.initial.len());
        if self.one_in(3) {
            return module.listed(self.synapses(size, size));
        }
        let degree = self.pick(&[2, 4, 8, 10, 20, 280]).min(size - 1) & !1;
        let scale = (4.0 / degree as f64).min(1.0);
        let module = module.small_world(degree, self.mostly(0.0, 1.0, &[0.0, 1.0]));
        let mut module = module.weight(self.weight(scale));
        for _ in 0..self.below(3) {
            let [from, to] = [(); 2].map(|()| self.class(population));
            module = module.weight_between(from, to, self.weight(scale));
        }
        module
    }

    fn class(&mut self, population: &Population) -> Class {
        match self.below(3) {
            0 if population.excitatory > 0 => Class::Excitatory,
            1 if population.excitatory < population.initial.len() => Class::Inhibitory,
            _ => Class::All,
        }
    }

    fn delay(&mut self) -> f64 {
        if self.one_in(4) { self.pick(&[0.0, 0.0, 1e-30, 1e-6, 0.01]) } else { self.time(1.0, 9.0) }
    }

    /// An edge for a conduction speed of 1.
    pub(super) fn edge(&mut self, populations: &[Population]) -> Edge {
        let [from, to] = [(); 2].map(|()| self.below(populations.len()));
        let edge = Edge::new(ModuleId::new(from), ModuleId::new(to));
        let (from, to) = (&populations[from], &populations[to]);
        if self.one_in(4) {
            let synapses = self.synapses(from.initial.len(), to.initial.len());
            let edge = edge.length(self.pick(&[0.0, 2.0]));
            return edge.listed(synapses.into_iter().map(|synapse| synapse.delay(self.delay())));
        }
        let edge = match self.below(8) {
            0 | 1 => {
                edge.length(Length::gamma(self.between(1.0, 9.0), self.pick(&[0.1, 2.0, 20.0])))
            }
            2 => edge.delay(self.distribution(3.0)).length(self.pick(&[0.0, 1.0])),
            3 | 4 => edge.delay(self.delay()),
            _ => edge.length(self.delay()),
        };
        let edge = match self.below(6) {
            0 => edge.delay_step(self.pick(&[0.25, 1.0])),
            1 => edge.shortest_delay(self.time(1.0, 3.0)),
            _ => edge,
        };
        let edge = match self.below(4) {
            0 => edge.weight(self.distribution(0.3)),
            _ => edge.weight(self.weight(1.0)),
        };
        let classes = [self.class(from), self.class(to)];
        let ends = [module(from).count(classes[0]), module(to).count(classes[1])];
        self.rule(edge.classes(classes[0], classes[1]), ends)
    }

    fn distribution(&mut self, mean: f64) -> Distribution {
        match self.below(4) {
            0 => Distribution::normal(mean, mean).at_least(0.1 * mean),
            1 => Distribution::lognormal(mean, mean).at_most(3.0 * mean),
            2 => Distribution::uniform(0.0, 2.0 * mean),
            _ => Distribution::new(lifl::rand_distr::Exp::new(1.0 / mean).unwrap()),
        }
    }

    /// One that can be met with so many senders and receivers.
    fn rule(&mut self, edge: Edge, [senders, receivers]: [usize; 2]) -> Edge {
        let (count, pairs) = (self.pick(&[0, 1, 10, 40, 120]), senders * receivers);
        let rule = self.below(9);
        if rule == 0 && senders == receivers {
            return edge.one_to_one();
        } else if rule > 5 || senders.min(receivers) == 1 && rule < 5 {
            return edge.synapses(count);
        }
        let edge = edge.self_connections(self.one_in(2)).repeats(self.one_in(2));
        match rule {
            1 => edge.in_degree(count.div_ceil(receivers).min(senders - 1)),
            2 => edge.out_degree(count.div_ceil(senders).min(receivers - 1)),
            3 => edge.synapses(count.min(pairs / 2)),
            5 if pairs <= 300 => edge.all_to_all(),
            _ => edge.probability((count as f64 / pairs as f64).min(0.9)),
        }
    }

    pub(super) fn drive(&mut self, populations: &[Population]) -> Drive {
        let module = self.below(populations.len());
        let size = populations[module].initial.len();
        let sources = self.pick(&[1, 4, size, size, 2 * size + 1]);
        let few = self.below(size.min(12) + 1);
        let routing = match self.below(7) {
            0 if sources < 20 => Routing::All,
            1 => Routing::Random(few),
            2 => Routing::Strided(few + self.below(3)),
            3 => {
                let list = |_| (0..self.below(12)).map(|_| self.below(size)).collect();
                Routing::Listed((0..sources).map(list).collect())
            }
            _ => Routing::OneEach,
        };
        let spike = |_| {
            let (time, source) = (self.time(0.0, STOP), self.below(sources));
            match self.below(6) {
                0 => Spike::volley(time, 0..sources),
                1 => Spike::volley(time, source..source + self.below(sources - source + 1)),
                2 => Spike::new(time, source).scaled(self.between(-2.0, 3.0)),
                _ => Spike::new(time, source),
            }
        };
        let spikes = (0..60).map(spike).collect();
        Drive { module, sources, routing, amplitude: self.between(-0.2, 1.3), spikes }
    }
}

/// The population as the library describes it, without synapses.
pub(super) fn module(population: &Population) -> Module {
    let [excitatory, inhibitory] = population.somas.map(|soma| {
        let decay = if soma.exponential { Decay::Exponential } else { Decay::Linear };
        let neuron = Neuron::new().latency_curve(soma.a, soma.b).threshold_constant(soma.c);
        let neuron = neuron.lif(soma.lif).decay(decay(soma.decay)).refractory(soma.refractory);
        let neuron = neuron.reset(soma.reset).floor(soma.floor).bias(soma.bias);
        neuron.burst(soma.burst, soma.burst_interval).sum_simultaneous(soma.sums)
    });
    let module = Module::new(population.initial.len())
        .excitatory(population.excitatory)
        .initial_states(population.initial.iter().copied())
        .amplitudes(population.amplitudes[0], population.amplitudes[1])
        .neuron_of(Class::Excitatory, excitatory)
        .neuron_of(Class::Inhibitory, inhibitory);
    let module = with_own_somas(module, population);
    plasticity::with_rules(module, population.rules).max_weight(population.max_weight)
}

fn with_own_somas(mut module: Module, population: &Population) -> Module {
    type Read = fn(&Soma) -> f64;
    type Set = fn(Module, PerNeuron) -> Module;
    let Some(own) = population.own_somas.split_at_checked(population.excitatory) else {
        return module;
    };
    let classes = [(Class::Excitatory, own.0), (Class::Inhibitory, own.1)];
    for ((class, own), shared) in classes.into_iter().zip(&population.somas) {
        let decays =
            if shared.exponential { Module::exponential_decays } else { Module::linear_decays };
        let parameters: [(Read, Set); 4] = [
            (|soma| soma.c, Module::threshold_constants),
            (|soma| soma.decay, decays),
            (|soma| soma.bias, Module::biases),
            (|soma| soma.refractory, Module::refractory_periods),
        ];
        for (read, set) in parameters {
            if own.iter().any(|soma| read(soma) != read(shared)) {
                module =
                    set(module, PerNeuron::of(class, own.iter().map(read).collect::<Vec<_>>()));
            }
        }
    }
    module
}
