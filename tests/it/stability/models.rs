//! Random models that release 0.1.0 can run, and a hash of all that a run shows.
//!
//! The pinned hashes depend on every draw here, so this file never changes.

use lifl::sink::{Interest, Recorder};
use lifl::stimulus::{Constant, Noise, Poisson, Routing, Spike, Stream, from_fn};
use lifl::{Class, Decay, Edge, Engine, EngineBuilder, Length, Module, ModuleId, Network};
use lifl::{Neuron, SeededRng, Stdp, Stimulus, Synapse, Weight};

/// In ms. The origin of the levels moves several times in a run, where the decay is fast.
pub(crate) const STOP: f64 = 120.0;

struct Dice {
    rng: SeededRng,
    /// Whether times are whole or half ms, so that events coincide.
    on_grid: bool,
}

impl Dice {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.below(choices.len())].clone()
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.rng.below(odds) == 0
    }

    fn time(&mut self, low: f64, high: f64) -> f64 {
        let time = low + (high - low) * self.rng.uniform();
        if self.on_grid { (2.0 * time).floor() / 2.0 } else { time }
    }

    fn neuron(&mut self) -> Neuron {
        let (linear, exponential) = (Decay::Linear, Decay::Exponential);
        let decays =
            [linear(0.07), linear(0.6), exponential(20.0), exponential(0.9), exponential(0.1)];
        let (a, b) = self.pick(&[(1.0, 0.0), (1.0, 0.0), (1.0, 2.0), (1e-18, 0.0)]);
        let neuron =
            Neuron::new().lif(self.one_in(2)).latency_curve(a, b).decay(self.pick(&decays));
        neuron.refractory(self.time(1.0, 4.0)).burst(self.pick(&[1, 1, 1, 3]), 1.0)
    }

    fn weight(&mut self, mean: f64) -> Weight {
        Weight::gaussian(mean, mean * self.pick(&[0.0, 0.5]))
    }

    /// Among few neurons, so that pairs repeat.
    fn synapses(&mut self, senders: usize, receivers: usize) -> Vec<Synapse> {
        let (count, senders) = (self.pick(&[5, 60, 400]), self.pick(&[2.min(senders), senders]));
        let synapse = |_| {
            let (from, to) = (self.rng.below(senders), self.rng.below(receivers));
            let synapse = Synapse::new(from, to, 0.4 * self.rng.uniform());
            if self.one_in(5) { synapse.inverted() } else { synapse }
        };
        (0..count).map(synapse).collect()
    }

    fn module(&mut self, size: usize) -> Module {
        let mut module =
            Module::new(size).neuron(self.neuron()).amplitudes(1.0, 2.0).max_weight(0.6);
        if self.one_in(4) {
            module = module.neuron_of(Class::Inhibitory, self.neuron());
        }
        if self.one_in(5) {
            module = module.stdp(Stdp::new().learning_rates(0.1, 0.1));
        }
        match self.rng.below(6) {
            0 => module.small_world(4, 0.5).weight(self.weight(0.2)),
            1 => module.listed(self.synapses(size, size)),
            _ => module,
        }
    }

    fn delay(&mut self) -> f64 {
        if self.one_in(12) { self.pick(&[0.0, 1e-30, 0.01]) } else { self.time(1.0, 6.0) }
    }

    fn edge(&mut self, sizes: &[usize]) -> Edge {
        let [from, to] = [(); 2].map(|()| self.rng.below(sizes.len()));
        let edge = Edge::new(ModuleId::new(from), ModuleId::new(to));
        let length = match self.rng.below(4) {
            0 => Length::gamma(5.0, self.pick(&[3.0, 40.0])),
            _ => Length::fixed(self.delay()),
        };
        if self.one_in(3) {
            let delays = [(); 3].map(|()| self.delay());
            let (delays, mut synapses) =
                (&delays[..self.pick(&[1, 3])], self.synapses(sizes[from], sizes[to]));
            if self.one_in(3) {
                synapses.sort_by_key(|synapse| (synapse.from, synapse.to));
            }
            let edge = if self.one_in(2) { edge.length(length) } else { edge };
            return edge.listed(synapses.into_iter().map(|it| it.delay(self.pick(delays))));
        }
        let synapses = self.pick(&[0, 3, sizes[from], 6 * sizes[from], 40 * sizes[from]]);
        let mean = (6.0 * sizes[to] as f64 / synapses as f64).min(3.0) / 10.0;
        edge.synapses(synapses).length(length).weight(self.weight(mean))
    }

    fn stimulus(&mut self, module: usize, size: usize) -> Stimulus {
        let (module, sources) = (ModuleId::new(module), self.pick(&[3, size, size, 2 * size + 1]));
        let stimulus = match self.rng.below(8) {
            0 => Stimulus::new(module, Constant::new(sources, self.time(2.0, 5.0))),
            1 => Stimulus::new(module, Noise::new(sources, 4.0)),
            2 => Stimulus::new(module, Poisson::new(sources, 200.0).on_grid(0.5)),
            3 => {
                let spike = |_| {
                    let (time, source) = (self.time(0.0, STOP), self.rng.below(sources));
                    let end = self.pick(&[source + 1, source + 1, sources]);
                    Spike::volley(time, source..end).scaled(self.pick(&[1.0, 1.0, -0.5, 2.0]))
                };
                Stimulus::new(module, Stream::new(sources, (0..150).map(spike)))
            }
            4 => {
                let mut time = 0.0;
                let generator = from_fn(sources, move |rng| {
                    time += 0.3 * rng.exponential();
                    Some(Spike::new(time, rng.below(sources)))
                });
                Stimulus::new(module, generator)
            }
            _ => Stimulus::new(module, Poisson::new(sources, self.pick(&[5.0, 300.0, 900.0]))),
        };
        let routing = match self.rng.below(8) {
            0 if sources == 3 => Routing::All,
            1 => Routing::Random(3),
            2 => Routing::Strided(2),
            _ => Routing::OneEach,
        };
        let (start, end) = self.pick(&[(0.0, f64::INFINITY), (0.0, f64::INFINITY), (7.0, 70.0)]);
        stimulus.routing(routing).amplitude(self.pick(&[0.3, 0.6, 1.2, -0.2])).start(start).end(end)
    }
}

pub(crate) fn model(seed: u64) -> EngineBuilder {
    let mut dice = Dice { rng: SeededRng::new(seed), on_grid: seed.is_multiple_of(2) };
    let sizes: Vec<usize> =
        (0..dice.pick(&[1, 1, 2, 4])).map(|_| dice.pick(&[6, 20, 50, 130])).collect();
    let mut network = Network::builder().seed(seed).conduction_speed(1.0);
    for &size in &sizes {
        network.add_module(dice.module(size));
    }
    for _ in 0..=dice.rng.below(2 * sizes.len()) {
        network.add_edge(dice.edge(&sizes));
    }
    let driven = (0..sizes.len() + dice.rng.below(3)).map(|turn| turn % sizes.len());
    let stimuli = driven.map(|module| dice.stimulus(module, sizes[module]));
    Engine::builder(&network.build().unwrap()).stimuli(stimuli).signal_bin(0.5)
}

pub(crate) fn inject(engine: &mut Engine) {
    for (time, neuron, amplitude) in [(3.0, 5, 1.5), (3.0, 0, 1.5), (60.0, 2, 3.0), (99.5, 4, -1.0)]
    {
        engine.inject(time, ModuleId::new(0), neuron, amplitude).unwrap();
    }
}

pub(crate) fn everything() -> Interest {
    Interest::FIRINGS | Interest::BURNINGS | Interest::INPUTS | Interest::SIGNAL
}

/// FNV-1a over what was recorded, and over the states, weights, counts and fingerprint at the end.
pub(crate) fn hash(engine: &Engine, recorder: &Recorder) -> u64 {
    let (outline, counts) = (engine.network().outline(), engine.counts());
    let mut numbers = Vec::new();
    let place = |module: ModuleId, number: usize| (1_000 * number + module.index()) as f64;
    numbers.extend(recorder.firings().iter().flat_map(|it| [it.time, place(it.module, it.neuron)]));
    for input in recorder.inputs() {
        numbers.extend([
            input.time,
            place(input.module, input.source),
            input.stimulus.index() as f64,
        ]);
    }
    for it in recorder.burnings() {
        let sender = match it.sender {
            lifl::sink::Sender::Neuron { module, neuron } => place(module, neuron),
            lifl::sink::Sender::Source { stimulus, source } => {
                -1.0 - (1_000 * source + stimulus.index()) as f64
            }
            _ => 0.5,
        };
        numbers.extend([it.time, place(it.module, it.neuron), sender, it.sent_at, it.weight]);
        numbers.extend([it.amplitude, it.before, it.after, it.fires_at.unwrap_or(-1.0)]);
        numbers.push(u8::from(it.refractory).into());
    }
    numbers.extend(recorder.signals().flat_map(|(_, signal)| signal));
    numbers.extend(outline.modules().flat_map(|module| engine.states(module.id()).unwrap()));
    let inside = outline.modules().flat_map(|module| engine.module_synapses(module.id()).unwrap());
    for it in inside.chain(outline.edges().flat_map(|edge| engine.edge_synapses(edge.id).unwrap()))
    {
        numbers.extend([
            it.from as f64,
            it.to as f64,
            it.weight,
            it.delay,
            u8::from(it.inverted).into(),
        ]);
    }
    let totals = [counts.spikes, counts.pulses, counts.pulses_sent, counts.pulses_in_flight];
    let words = numbers.into_iter().map(f64::to_bits).chain(totals).chain([engine.fingerprint()]);
    words.fold(0xcbf2_9ce4_8422_2325, |hash, word| {
        ((hash ^ word).wrapping_mul(0x100_0000_01b3)).rotate_left(23)
    })
}
